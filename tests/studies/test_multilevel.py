import pandas as pd
import pytest

import lotlib
from lotlib.experiments import grid
from studies import ant_system, lagrangean, published, recorded
from studies.ant_system import tables
from studies.ant_system.design import appendix, beats_published, plan_if_cheaper, replayed
from studies.ant_system.printed_links import as_printed
from studies.lagrangean import example
from studies.lagrangean.design import ITERATIONS, other_loading
from studies.lagrangean.tables import RULES
from tests.studies.pretend import outcomes


def test_the_rolling_example_hands_over_the_printed_stock_and_orders():
    second = example.second_window(example.printed_plan(example.first_window(), 1))
    assert [product.initial_stock for product in second.products] == [118, 47, 175]
    assert second.product("3").open_orders[:3] == (0, 422, 0)
    assert lotlib.check(second, example.printed_plan(second, 2), "MLCLSP").ok


def test_the_heuristic_plans_both_windows():
    first = example.first_window()
    for window in (first, example.second_window(example.printed_plan(first, 1))):
        found, best = (
            lotlib.solve(window, "MLCLSP", method, time_limit=None) for method in ("lagrangean", "mip")
        )
        assert found.bound - 1e-6 <= best.cost <= found.cost + 1e-6


def test_deviations_are_from_the_optimum_or_from_the_bound():
    runs = pd.DataFrame(
        [
            ("TD/g0041111", "small/optimum", "auto", "optimal", 100, 100),
            ("TD/g0041111", "small/plain", "lagrangean", "feasible", 110, 50),
            ("TD/g0061111", "large/tidied", "lagrangean", "feasible", 200, 150),
        ],
        columns=["instance", "tag", "method", "status", "cost", "bound"],
    ).assign(**{f"after_{count}": 300 for count in ITERATIONS})
    rows = lagrangean.deviations(runs)
    assert rows["deviation"].tolist() == pytest.approx([10, 25])
    assert rows["after_1"].tolist() == pytest.approx([200, 50])


def test_gains_of_other_rules_are_paired_and_in_the_measure_of_their_class():
    runs = pd.DataFrame(
        [
            ("TD/g0041111", "small/optimum", "auto", "optimal", 100, 100, None, None, None, None),
            ("TD/g0041111", "small/plain", "lagrangean", "feasible", 110, 50, None, None, None, None),
            ("TD/g0041111", "loading", "lagrangean", "feasible", 110, 50, 108, 111, 104, 120),
            ("TD/g0061111", "loading", "lagrangean", "feasible", 200, 100, 200, None, 125, 150),
        ],
        columns=["instance", "tag", "method", "status", "cost", "bound", *RULES, "both_after_1"],
    ).assign(**{f"after_{count}": 150 for count in ITERATIONS})
    small, large = (row for _, row in lagrangean.loading_gains(runs).iterrows())
    assert small[[*RULES, "both_after_1", "saving"]].tolist() == pytest.approx([2, -1, 6, 30, 6])
    assert large[["end_items_first", "both", "saving"]].tolist() == pytest.approx([0, 30, 75])
    assert pd.isna(large["shifts_compete"])


def test_each_other_rule_of_loading_gives_other_plans_and_none_beats_the_optimum():
    rows = []
    for name in ("g5147131", "k5014222", "g0047311", "k0017313", "k5214221"):
        instance = lotlib.load(f"TD-synthetic/{name}")
        plain = lotlib.solve(instance, "MLCLSP", "lagrangean", time_limit=None, tidy=False)
        rows.append({"plain": plain.cost, **other_loading(plain)})
        optimum = lotlib.solve(instance, "MLCLSP", "mip", time_limit=None).cost
        assert pd.Series(rows[-1]).min() >= optimum - 1e-2
    means = pd.DataFrame(rows).mean().round()
    assert means.is_unique


def test_the_printed_tables_add_up_to_their_overall_means():
    for _, rows in published("derstroff-deviations").groupby("class"):
        cells = rows[rows["cv"] != "mean"][list("12345")]
        assert cells.to_numpy().mean() == pytest.approx(rows["mean"].iloc[-1], abs=0.011)


def test_the_appendix_has_our_names():
    assert appendix().index.is_unique and len(appendix()) == 600 + 150 + 540 + 60
    assert appendix().loc[["TD/g0151311", "TL1/X11117A", "B+/G511130"], "cost"].tolist() == [
        324640,
        5553,
        102677,
    ]


def test_a_plan_is_kept_only_if_it_beats_a_published_cost_of_the_same_problem():
    instance = lotlib.load("table-2-2").replace(name="A+/G501130")
    cheap, linked = (lotlib.solve(instance, label, "mip") for label in ("MLCLSP", "MLCLSPL"))
    assert len(plan_if_cheaper(cheap)["plan"]) == len(cheap.plan.steps)
    assert plan_if_cheaper(linked) == {}
    assert [beats_published("TD/g0151311", "MLCLSP", cost) for cost in (324_639.6, 324_000, None)] == [
        0,
        1,
        0,
    ]


def records():
    runs = recorded("13")
    return [r for r in runs.to_dict("records") if beats_published(r["instance"], r["label"], r["cost"])]


def test_every_run_that_beats_a_published_cost_has_its_plan():
    assert [r["instance"] for r in records() if not isinstance(r.get("plan"), list)] == []


@pytest.mark.original
def test_the_stored_plans_pass_the_checker_at_their_recorded_costs():
    stored = records()
    for run in stored:
        report = replayed(run)
        assert report.ok and report.cost == pytest.approx(run["cost"], rel=1e-7), run["instance"]
    assert not replayed(stored[0] | {"plan": stored[0]["plan"][:-2]}).ok


def test_the_printed_links_skip_a_setup_that_a_machine_needs():
    steady = {"name": "steady", "demand": [10, 10, 10, 10], "setup_cost": 100, "holding_cost": 20}
    once = [
        {"name": f"once {k}", "demand": [0, 10, 0, 0], "setup_cost": 1, "holding_cost": 20} for k in range(7)
    ]
    instance = lotlib.Instance(capacity=100, products=[steady, *once])
    few = {"first_ants": 6, "iterations": 1, "ants": 1}
    printed = as_printed(instance, "CLSPL", None, **few)
    assert printed["printed_cost"] == pytest.approx(100 + 7) and printed["printed_faults"] > 0
    # The other products interrupt the steady one in period 2.
    assert lotlib.solve(instance, "CLSPL", "mip", time_limit=None).cost == pytest.approx(2 * 100 + 7)
    assert lotlib.solve(instance, "CLSPL", "ants", time_limit=None, **few).cost == pytest.approx(2 * 100 + 7)


@pytest.mark.parametrize(
    ("share", "reason"), [(1.01, "gain 9.00 ± 0.00 points and end 1.00 ± 0.00% above"), (1.1, "not known")]
)
def test_the_printed_links_are_named_as_a_cause_only_if_they_gain(share, reason):
    his = appendix()["cost"]

    def outcome(run):
        cost = his.get(run.instance, 1)
        return {"cost": 1.1 * cost, "detail_ants": 9, "printed_cost": share * cost, "printed_faults": 3}

    claims = ant_system.claims(outcomes(ant_system.design("sample"), outcome))
    assert reason in next(claim for claim in claims if claim.claim.startswith("B+")).reason


def test_instances_that_he_left_out_are_left_out():
    runs = pd.DataFrame({"instance": appendix().query("set == 'TL2'").index, "cost": 1.0})
    kept = tables.against_appendix(runs)["his"]
    assert (len(kept), kept.mean()) == (171, pytest.approx(53_151, rel=1e-3))  # his Table 6


@pytest.mark.parametrize(
    ("bounds", "costs", "place"),
    [
        ([-9, 2], [9, 5], "below our bound"),
        ([-9, 0.6], [9, 0.6], "equal to our best plan"),
        ([-9, -5], [9, 5], "between our bound and our best plan"),
        ([-9, -5], [9, -2], "above our best plan"),
    ],
)
def test_his_cost_is_placed_against_the_best_bound_and_plan_of_all_runs(bounds, costs, place):
    runs = pd.DataFrame({"bound": bounds, "cost": costs}) + appendix().at["TL1/X11117A", "cost"]
    assert tables.against_bounds(runs.assign(instance="TL1/X11117A"))["his cost is"].tolist() == [place]


def test_almeders_cost_is_estimated_from_the_ratio_of_its_group():
    design = grid("TD/g0061111", "MLCLSP", tag="auto/C")
    above = tables.against_almeder(outcomes(design, lambda run: {"cost": 56016 * 354185 / 367204}))
    assert above.iloc[0, 0] == pytest.approx(0)


@pytest.mark.parametrize(("share", "verdict"), [(0.99, "same conclusion"), (1.02, "differs")])
def test_the_ants_are_judged_against_his_appendix(share, verdict):
    his = appendix()["cost"]
    runs = outcomes(
        ant_system.design("sample"), lambda run: {"cost": share * his.get(run.instance, 1), "detail_ants": 9}
    )
    assert {claim.verdict for claim in ant_system.claims(runs) if "appendix" in claim.claim} == {verdict}
    assert ant_system.claims(runs.assign(time_limit=10))[1].verdict == "inconclusive"


@pytest.mark.parametrize(
    ("fails", "means"), [("SPL", "I&L 0.00 against SPL 3.00"), ("I&L", "I&L 0.20 against SPL 2.80")]
)
def test_a_form_of_the_pieces_without_a_plan_takes_the_worst_value(fails, means):
    design = ant_system.design("sample")
    failing = next(run for run in design if run.tag == "ants/formulations" and f"/{fails}/" in run.label)

    def outcome(run):
        cost = 103 if "/SPL/" in run.label else 100
        return {"cost": None if run == failing else cost, "detail_ants": 9}

    row = ant_system.claims(outcomes(design, outcome))[0]
    assert means in row.ours
    assert ("± 0.00" in row.ours) == (fails == "SPL")
    assert "On 1 of the instances only one form" in row.reason
    assert "On the 14 where both have one, SPL is 3.00 ± 0.00% dearer." in row.reason
