import pandas as pd
import pytest

import lotlib
from lotlib.data import names
from studies import batch_sizes as study
from studies.batch_sizes import tables
from studies.batch_sizes.experiment import with_batch
from tests.studies.pretend import items, outcomes, pretend, verdicts

DESIGN = study.design("sample")


def growing(run):
    """The cost is 1,000 plus the batch size."""
    batched = "bat" in run.label or "all" in run.label
    return {"cost": 1000 + batched * run.changes.get("batch_size", 250)}


def test_minimum_lots_shrink_with_the_batch():
    usual = lotlib.load("TC1-synthetic/X11117A")
    halved = usual.replace(**with_batch(125))
    assert [p.min_lot for p in halved.products] == [p.min_lot / 2 for p in usual.products]
    assert {(p.batch_size, p.max_lot) for p in halved.products} == {(125, 3000)}


def test_the_sample_has_the_usual_batch_size_on_all_instances():
    solved = {(run.instance, run.label) for run in DESIGN if run.method == "dp" and not run.changes}
    assert solved == {(name, label) for name in names("TC1") for label in ("PLSP/bat", "PLSP/all")}


def test_table_7_26_and_the_curve_tell_the_batch_sizes_apart():
    runs = pretend(DESIGN, growing)
    means = tables.gaps_and_increases(runs).loc[tables.CASES, "increase mean"]
    assert [cell.mean for cell in means] == [25, 12.5, 5] * 2
    curve = tables.curve(runs)
    assert curve.index.is_monotonic_increasing
    assert list(curve.iloc[:, 0]) == list(1000 + curve.index)


def test_fig_7_7_shows_what_is_unproven():
    runs = pretend(DESIGN, lambda run: growing(run) | ({"bound": 1020} if run.tag.endswith(" 50") else {}))
    assert list(tables.increase_ranges(runs).loc["all 50"]) == [5, 2]


def test_an_offer_repays_its_price_only_if_it_saves():
    curve = pd.DataFrame({"plant": [900.0, 1100.0, 1000.0]}, index=[100, 200, 250])
    table = tables.worth(curve, 250, [100, 200], price=450)
    assert table.fillna(-1).to_numpy().tolist() == [[100, 4.5], [-100, -1]]
    with pytest.raises(lotlib.InputError, match="no batch size 125"):
        tables.worth(curve, 250, [125], price=450)


@pytest.mark.parametrize(
    ("outcome", "verdict"),
    [(growing, "same conclusion"), (lambda run: {"cost": 3000 - growing(run)["cost"]}, "differs")],
)
def test_claims_cover_every_item_and_follow_the_runs(outcome, verdict):
    found = verdicts(study.claims(outcomes(DESIGN, outcome)))
    assert set(found) == items([26], [7, 8])
    assert found["Fig. 7-7"] == [verdict]
