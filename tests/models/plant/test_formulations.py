import pytest

import lotlib
from lotlib.solver import Solver
from studies import published
from studies.chemical_plant import INSTANCES, cost_table, with_easy_changeover
from tests.plants import best_in_whole_hours, outage, plant_of, product, random_plant

PUBLISHED = ["PLANT/-/-", "PLANT/vi-C&B", "PLANT/vi-B&C", "PLANT/Karimi", "PLANT/Ierapetritou", "PLANT/Lee"]
ALL = ["PLANT", *PUBLISHED]


@pytest.mark.parametrize("name", INSTANCES)
def test_table_7_55(name):
    result = lotlib.solve(lotlib.load(name), time_limit=None)
    theirs, ours = published("table-7-55", index_col=0).loc[name], cost_table({name: result}).loc[name]
    assert (result.status, result.notes, round(result.cost)) == ("optimal", (), theirs["total"])
    # KM5's printed parts add up to a dollar more than its total: its backlog is rounded up from 19,051.49.
    assert ours.to_dict() == pytest.approx(theirs.to_dict(), abs=0.52)


@pytest.mark.parametrize(
    ("name", "label"),
    [*(("KM2", label) for label in PUBLISHED), ("KM4", "PLANT/Lee"), ("KM4", "PLANT/Karimi")],
)
def test_published_formulations_reach_the_optimum_and_name_their_restriction(name, label):
    result = lotlib.solve(lotlib.load(name), label, time_limit=None)
    assert result.status == "optimal"
    assert round(result.cost) == published("table-7-55", index_col=0).at[name, "total"]
    assert "restriction" in result.notes[0]


@pytest.mark.parametrize("name", INSTANCES)
def test_the_split_of_periods_gives_the_binaries_of_table_7_56(name):
    size = Solver(lotlib.build(lotlib.load(name), "PLANT/-/-")).size
    assert size["integers"] == published("table-7-56", index_col=[0, 1]).at[(name, "Suerie"), "binaries"]


def test_lee_without_a_121_pays_for_the_cycle_of_section_7_5_3():
    result = lotlib.solve(with_easy_changeover(), "PLANT/Lee/printed", time_limit=None)
    assert result.plan is None and not result.report.ok
    assert "form a cycle" in result.notes[0]
    assert result.objective == pytest.approx(43_272 - 8_000 + 5_600, abs=1)


@pytest.mark.parametrize("seed", range(40))
def test_the_flow_is_as_cheap_as_any_plan_in_whole_hours(seed):
    plant = random_plant(seed, fixed_rates=True)
    result, on_the_hour = lotlib.solve(plant), best_in_whole_hours(plant)
    assert result.rejected_plan is None
    if result.status == "infeasible":
        assert on_the_hour is None
    else:
        assert result.status == "optimal"
        assert result.cost == pytest.approx(result.objective, abs=1e-4)
        assert on_the_hour is None or result.cost <= on_the_hour + 1e-6


@pytest.mark.parametrize("seed", [100, 101, 102, 104, 106, 108])
def test_no_formulation_undercuts_the_flow_or_breaks_a_rule(seed):
    plant = random_plant(seed, resources=1 + seed % 2)
    exact = lotlib.solve(plant)
    results = {label: lotlib.solve(plant, label) for label in PUBLISHED if label != "PLANT/vi-B&C"}
    for result in results.values():
        assert result.rejected_plan is None and result.status != "infeasible"
        if result.plan is not None:
            assert result.cost == pytest.approx(result.objective, abs=1e-4)
            assert result.cost >= exact.cost - 1e-6
    assert results["PLANT/vi-C&B"].cost == pytest.approx(results["PLANT/-/-"].cost)


# name -> (plant, optimum worked out by hand)
CASES = {
    "outages at both edges": (
        plant_of(
            product("A", [4, 4]), capacity=[6, 6], outages=[outage("x", 2, 0, 2), outage("y", 2, 10, 99)]
        ),
        10,
    ),
    "an outage fills the first period": (
        plant_of(product("A", [0, 4]), capacity=[6, 6], outages=[outage("x", 6, 0, 6)]),
        10,
    ),
    "a window at the end of a period": (
        plant_of(
            product("A", [8, 0], minimum=3),
            capacity=[10, 10],
            outages=[outage("x", 2, 8, 10)],
            startup_cost=7,
        ),
        7,
    ),
    "the first campaign is owed": (
        plant_of(
            product("A", [0, 0], minimum=9, holding_cost=[2, 0]),
            capacity=[4, 4],
            initial_setup="A",
            initial_campaign=6,
        ),
        3,
    ),
    "the horizon cuts off the last campaign": (
        plant_of(product("A", [0, 2], minimum=1e9, holding_cost=1), capacity=[4, 4]),
        11,
    ),
    "demand is served before the safety stock": (
        plant_of(
            product("A", [6], rates=(0, 1), safety_stock=4, safety_stock_penalty=9, backlog_penalty=1),
            capacity=[4],
            initial_setup="A",
        ),
        4 * 9 + 2,
    ),
}


@pytest.mark.parametrize("label", ALL)
@pytest.mark.parametrize("case", CASES)
def test_edge_cases(case, label):
    plant, optimum = CASES[case]
    result = lotlib.solve(plant, label)
    assert (result.status, result.cost) == ("optimal", pytest.approx(optimum))


def test_lee_keeps_an_outage_in_a_window_inside_a_period():
    late = {"backlog_penalty": 1, "setup_cost": 0}
    plant = plant_of(product("A", [8], **late), capacity=[10], outages=[outage("x", 2, 3, 6)])
    assert lotlib.solve(plant, "PLANT/Lee").cost == pytest.approx(3)  # A once, from 5 to 10
    assert lotlib.solve(plant).cost == 0


def test_the_flow_passes_through_a_cheap_product_twice():
    cheap = [{"source": i, "target": j, "cost": 1} for i, j in ("AH", "HB", "BH", "HC")]
    products = [product(name, [3], minimum=1) for name in "ABC"] + [product("H", [0], minimum=0.5)]
    result = lotlib.solve(plant_of(*products, capacity=[10], initial_setup="A", changeovers=cheap))
    assert (result.status, result.cost) == ("optimal", 4)
    assert [step.product for step in result.plan if step.kind == "run"] == list("AHBHC")


def test_the_flow_stops_for_an_instant_if_a_start_is_cheaper_than_a_changeover():
    plant = plant_of(product("A", [5]), product("B", [5]), capacity=[10], initial_setup="A", startup_cost=2)
    result = lotlib.solve(plant)
    assert (result.cost, [step.kind for step in result.plan]) == (2, ["run", "off", "setup", "run"])


def test_the_inequalities_raise_the_lp_bound():
    plain, tightened = (
        lotlib.solve(lotlib.load("KM2"), label, bounds=True).lp_bound
        for label in ("PLANT/-/-", "PLANT/vi-C&B")
    )
    assert plain + 1 < tightened < 16_704


def test_a_benchmark_takes_no_inequalities():
    with pytest.raises(lotlib.InputError, match="belong to the thesis's model"):
        lotlib.build(lotlib.load("KM2"), "PLANT/Lee/vi-C&B")


def test_a_built_model_takes_a_further_constraint():
    model = lotlib.build(CASES["outages at both edges"][0].replace(backlog_penalty=100))
    model.resource["R"].X["A", 2].setub(3)
    assert lotlib.solve(model).cost == pytest.approx(110)
