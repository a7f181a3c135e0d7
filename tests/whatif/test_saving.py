import json
from pathlib import Path

import pytest

import lotlib
from lotlib import InputError, ReadingWarning
from lotlib.whatif import read_scenarios

# As the first release with scenario files wrote it. Never change it; a new version gets a new sample.
SAMPLE = Path(__file__).parents[1] / "formats/1/scenarios.json"


def edited(tmp_path, edit):
    content = json.loads(SAMPLE.read_text())
    edit(content)
    (path := tmp_path / "edited.json").write_text(json.dumps(content))
    return path


def test_the_sample_opens_whole_and_is_written_back_the_same(tmp_path):
    saved = read_scenarios(SAMPLE)
    assert saved.costs["status"].to_dict() == {
        "today": "optimal",
        "=short": "optimal",
        "frozen": "optimal",
        "closed": "infeasible",
    }
    for name in ("today", "=short"):
        assert saved.results[name].cost == pytest.approx(lotlib.solve(saved.results[name].instance).cost)
    assert saved.results["=short"].plan.lost_sales and "frozen" in saved.results["frozen"].details
    saved.save(tmp_path / "again.json")
    assert read_scenarios(tmp_path / "again.json") == saved


def test_an_edited_scenario_loses_its_proof(tmp_path):
    path = edited(
        tmp_path, lambda content: content["scenarios"][1]["instance"]["resources"][0].update(capacity=99)
    )
    with pytest.warns(ReadingWarning, match="'=short' is not as it was saved"):
        result = read_scenarios(path).results["=short"]
    assert (result.status, result.bound) == ("feasible", None)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda content: content.update(format_version=2), "format_version is 2"),
        (lambda content: content.update(scenarios=[]), "no saved scenarios"),
        (lambda content: content["scenarios"].append(5), "scenario 5: entry"),
        (
            lambda content: content["scenarios"][0]["plan"]["steps"][0].pop("period"),
            "scenario 1: plan.steps.0.period",
        ),
        (lambda content: content["scenarios"][1].update(name="today"), "duplicate"),
    ],
)
def test_a_broken_file_is_refused(tmp_path, edit, cause):
    with pytest.raises(InputError, match=cause):
        read_scenarios(edited(tmp_path, edit))
