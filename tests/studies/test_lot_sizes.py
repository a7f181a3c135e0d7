import pytest

import lotlib
from lotlib.data import sample
from studies import lot_sizes as study
from studies.benchmarking.summaries import against, speed
from studies.lot_sizes import tables
from studies.lot_sizes.experiment import AS_RUN
from tests.studies.pretend import NO_PLAN, items, outcomes, pretend, verdicts

DESIGN = study.design("sample")


def test_cost_increases_take_the_best_plan_on_the_unchanged_instance():
    def outcome(run):
        if run.changes:
            return {"cost": 50}
        if run.method == "mip":
            return {"cost": 170, "bound": 90}
        return {"cost": 130 if run.label == "PLSP/all" else 100}

    table = tables.cost_increases(pretend(DESIGN, outcome))
    assert {round(cell.mean) for cell in table.loc["mean PLSP/all"]} == {30}
    assert set(table.loc["largest PLSP/bat"]) == {0}
    assert against("7-24", table).shape == (20, 10)


def test_the_clspl_is_compared_with_the_plsp_under_the_same_maximum():
    def outcome(run):
        return {"cost": 75 if run.label.startswith("CLSPL") else 150 if run.changes else 100}

    means = tables.clspl_against_plsp(pretend(DESIGN, outcome)).groupby("case")["increase"].mean()
    assert (means["all+cc2, max lot 3000"], means["all+cc2, max lot 1500"]) == (-25, -50)


def test_setups_are_counted_apart_for_high_and_low_demand():
    row = tables.setup_counts(pretend(DESIGN)).loc["CLSPL/bat"]
    assert (row["high demand mean"].mean, row["high demand max"]) == (5, 6)
    assert (row["low demand mean"].mean, row["low demand min"]) == (2.5, 2)


def test_kallrath_is_compared_only_where_it_has_a_plan():
    first = sample("TC1", 1)[0]

    def outcome(run):
        if run.instance == first:
            return {"cost": 120, "bound": 100}
        return NO_PLAN if run.label.startswith("Kallrath") else {}

    table = speed(tables.where_kallrath_has_a_plan(pretend(DESIGN, outcome), "all"))
    assert [(round(cell.mean), cell.n) for cell in table["gap mean"]] == [(20, 1)] * 3


@pytest.mark.parametrize(
    ("rival", "verdict"), [({"cost": 200, "bound": 90}, "same conclusion"), ({}, "inconclusive")]
)
def test_claims_cover_every_item_and_follow_the_runs(rival, verdict):
    found = verdicts(study.claims(outcomes(DESIGN, lambda run: rival if "Kallrath" in run.label else {})))
    assert set(found) == items([23, 24, 25, *range(27, 36)], [6, *range(9, 14)])
    assert found["Fig. 7-9"] == found["Table 7-30"] == found["Table 7-31"] == [verdict]


def test_claims_survive_formulations_without_any_plan():
    found = verdicts(study.claims(outcomes(DESIGN, lambda run: NO_PLAN if run.method == "mip" else {})))
    assert found["Table 7-31"] == found["Table 7-28"] == ["inconclusive"]


def test_kallrath_has_six_campaigns_only_as_printed():
    instance = lotlib.load("TC1-synthetic/X11117A")
    for label, campaigns in (("Kallrath/all/vi-C&B", 10), (AS_RUN["Kallrath/all/vi-B&C"], 6)):
        assert len(lotlib.build(instance, label).campaign_size) == 4 * campaigns


def test_kallrath_as_printed_may_still_make_more_than_the_remaining_demand():
    product = {"name": "A", "demand": [1], "setup_cost": 10, "holding_cost": 1, "batch_size": 2}
    instance = lotlib.Instance(capacity=2, products=[product])
    assert lotlib.solve(instance, "PLSP/bat+K/printed").status == "infeasible"
    assert lotlib.solve(instance, "Kallrath(6)/bat/vi-C&B").cost == 11
