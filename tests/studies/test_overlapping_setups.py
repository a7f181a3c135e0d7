import pytest

import lotlib
from lotlib.data import long_setups, names
from lotlib.experiments import grid
from studies import overlapping_setups as study
from studies.benchmarking.sizes import across_blocks
from studies.overlapping_setups import tables
from studies.overlapping_setups.experiment import HAASE, PLAIN, POST, block_of
from tests.studies.pretend import NO_PLAN, items, outcomes, pretend, verdicts

INFEASIBLE = {"cost": None, "status": "infeasible"}


@pytest.mark.parametrize("test_set", ["TS1", "TS2"])
def test_blocks_are_those_of_the_instances(test_set):
    assert sorted(across_blocks(test_set, 40)) == sorted(names(test_set))
    assert len({block_of(name)[1] for name in across_blocks(test_set, 4)}) == 4
    for name in across_blocks(test_set, 8):
        products = lotlib.load(name).products
        times = {product.setup_time for product in products}
        setups = "setup mixed" if len(times) > 1 else f"setup {times.pop():g}"
        assert block_of(name) == ("tight" if max(max(p.demand) for p in products) > 24 else "loose", setups)


@pytest.mark.parametrize(
    ("post", "haase", "verdict"),
    [
        ({}, {}, "same"),
        ({}, {"cost": None, "objective": 100, "bound": 100}, "same"),
        ({}, {"cost": None, "objective": 90, "bound": 50}, "other"),
        ({}, {"cost": 120, "bound": 110}, "other"),
        ({}, {"cost": 100, "bound": 90}, "open"),
        ({"bound": 80}, {"cost": None, "objective": 90, "bound": 90}, "open"),
        ({"bound": 80}, {"cost": 100, "bound": 80}, "open"),
        ({}, NO_PLAN, "open"),
        (NO_PLAN, {}, "open"),
    ],
)
def test_the_reconstruction_is_right_or_wrong_only_by_proof(post, haase, verdict):
    ends = {POST: post, PLAIN: {"cost": 108}, HAASE: haase}
    each = tables.rivals(pretend(grid("TS1/6", ends, tag="haase"), lambda run: ends[run.label]))
    assert each.at["TS1/6", "Haase optimum"] == verdict
    assert each.at["TS1/6", "block"] == "tight, setup 80"


def test_proofs_are_compared_in_per_cent_of_each_level():
    theirs, ours = tables.proofs_on_tc1(pretend(study.design("sample")))
    assert set(theirs.loc["PLSP"]) == set(ours.loc["PLSP"]) == {100}
    assert theirs.at["CLSPL", "utilisation low"] == 50


def test_gaps_on_ts2_use_three_bounds():
    ends = {"PLSP/POST1/-": {"cost": 150, "bound": 75}, "PLSP/POST2/-": {"cost": 130, "bound": 100}}
    table = tables.gaps_on_ts2(pretend(grid("TS2/46", ends, tag="TS2"), lambda run: ends[run.label]))
    assert [cell.mean for cell in table.filter(like="setup 80").iloc[0]] == [150, 100, 50]


@pytest.mark.parametrize(("hardest", "verdict"), [("setup 80", "same conclusion"), ("setup 120", "differs")])
def test_claims_cover_every_item_and_follow_the_runs(hardest, verdict):
    def outcome(run):
        if not run.tag.startswith(("haase", "variants")):
            return {}
        setups = block_of(run.columns()["instance"])[1]
        if run.label == PLAIN and setups in ("setup 120", "setup mixed"):
            return INFEASIBLE
        return {"bound": 50} if setups == hardest else {}

    found = verdicts(study.claims(outcomes(study.design("sample"), outcome)))
    assert set(found) == {"Footnote 105", *items(range(42, 48), [17])}
    assert found["Table 7-42"] == ["same conclusion", "not run"]
    assert (found["Table 7-43"][-1], found["Footnote 105"]) == (verdict, ["same conclusion"])


@pytest.mark.parametrize("name", long_setups.INFEASIBLE)
def test_an_infeasible_draw_keeps_its_name_and_gives_way_to_one_with_a_plan(name):
    first, redrawn = lotlib.load(name), long_setups.with_plan(name)
    # Proving the first draws infeasible takes too long for a test. They share their series with TS1/2.
    assert first.products[0].demand == lotlib.load("TS1/2").products[0].demand != redrawn.products[0].demand
    assert lotlib.solve(redrawn.replace(setup_cost=0, holding_cost=0), POST, time_limit=None).cost == 0
    used = {run.columns()["instance"] for run in study.design("sample") if run.tag == "haase"}
    assert len(used) == 40 and redrawn.name in used and name not in used
