import pytest

from lotlib.data import names, sample
from studies import solver_dependence as study
from tests.studies.pretend import NO_PLAN, items, outcomes, pretend, verdicts


@pytest.fixture
def design(monkeypatch):
    monkeypatch.setattr(study, "installed", lambda: ["highs", "scip"])
    return [run for run in study.design("thesis") if run.instance in names("TC1")[:6]]


def test_a_missing_solver_is_left_out(monkeypatch):
    monkeypatch.setattr(study, "SOLVERS", ("highs", "no-such-solver"))
    assert {run.solver for run in study.design("quick")} == {"highs"}


def test_quality_follows_the_trace_where_there_is_one(design):
    table = study.quality(
        pretend(design, lambda run: {"trace": [[300, 100]]} if run.solver == "scip" else {})
    )
    assert list(table.columns) == list(study.published_quality().columns)
    assert list(table.index) == [*(f"highs, {s} s" for s in (15, 30, 60, 120, 180, 300, 600)), "scip, 600 s"]
    assert list(table[f"{study.LABELS[0]} plans"]) == [0, 0, *[100] * 6]
    assert [cell.mean for cell in table[f"{study.LABELS[0]} gap"].iloc[2:]] == [100, 100, 0, 0, 0, 0]


def test_quality_at_the_limit_leaves_out_a_plan_from_the_wait_after_it(design):
    table = study.quality(pretend(design, lambda run: {"bound": 90, "trace": [[610, 200], [611, 100]]}))
    assert set(table[f"{study.LABELS[0]} plans"]) == {0}


@pytest.mark.parametrize(
    ("fails", "verdict"),
    [
        (lambda run: "Kallrath" in run.label, "same conclusion"),
        (lambda run: "Kallrath" not in run.label, "differs"),
    ],
)
def test_claims_cover_every_item_and_follow_the_runs(design, fails, verdict):
    found = verdicts(study.claims(outcomes(design, lambda run: NO_PLAN if fails(run) else {})))
    assert found == {item: [verdict] for item in items([57], [21, 22])}


def test_table_7_57_sets_equal_shares_of_the_limit_side_by_side():
    def outcome(run):
        return NO_PLAN if run.solver == "scip" and run.instance == sample("TC1", 1)[0] else {}

    table = study.quality_beside_the_thesis(pretend(study.design("sample"), outcome))
    rival = table.loc["Kallrath/minmax/vi-C&B"]
    assert list(rival.columns.get_level_values(1)[2:]) == ["CPLEX 9.0, 600 s", "highs, 60 s", "scip, 60 s"]
    assert list(rival.loc["2.5%"]) == ["41.02 (52%)", "17.18 (76%)", "", "no plan", "no plan"]
    assert list(rival.loc["10.0%"]) == ["8.85 (97%)", "5.87 (98%)", "", "100.00", "100.00 (94%)"]
    assert list(rival.loc["100.0%"]) == ["1.29", "0.95", "1.06", "0.00", "0.00 (94%)"]
