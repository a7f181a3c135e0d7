"""The faults of the printed models, each on an instance small enough to check by eye."""

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

import lotlib
from lotlib import Instance, Result
from lotlib.labels.variant import Block
from lotlib.models.machine.core import Model
from lotlib.models.machine.sequencing import NOTHING
from lotlib.models.machine.setting import Setting


def _instance(name: str, capacity: list[float], **products: dict[str, Any]) -> Instance:
    """Setups cost 10 and holding a unit costs 1, unless a product says otherwise."""
    listed = [{"name": key, "setup_cost": 10, "holding_cost": 1, **data} for key, data in products.items()]
    return Instance(name=name, capacity=capacity, products=listed)


@dataclass(frozen=True)
class Counterexample:
    instance: Instance
    label: str

    def printed(self) -> Result:
        return lotlib.solve(self.instance, f"{self.label}/printed")

    def mended(self) -> Result:
        return lotlib.solve(self.instance, f"{self.label}/-")


# In each, that fault alone is enough for the wrong answer.
COUNTEREXAMPLES = {
    1: Counterexample(
        _instance("fault 1", [2, 2], A={"demand": [1, 0], "batch_size": 2}, B={"demand": [0, 1]}), "PLSP/bat"
    ),
    2: Counterexample(
        _instance(
            "fault 2",
            [2, 2, 2],
            A={"demand": [2, 0, 0]},
            B={"demand": [0, 2, 0]},
            C={"demand": [0, 0, 2], "min_lot": 1, "batch_size": 2},
        ),
        "PLSP/all",
    ),
    3: Counterexample(
        _instance("fault 3", [3], A={"demand": [1], "min_lot": 2}, B={"demand": [1], "min_lot": 2}),
        "CLSPL/min",
    ),
    4: Counterexample(
        _instance("fault 4", [1, 1, 1], A={"demand": [0, 1, 0]}, B={"demand": [0, 0, 1], "setup_time": 1}),
        "CLSPL/POST1",
    ),
}


def verdict(result: Result) -> str:
    """What a model claimed, and whether the checker bears it out."""
    if result.objective is None:
        return result.status
    claim = f"{round(result.objective, 6):g}"
    if result.cost is None:
        return f"{claim}, with an impossible plan"
    return (
        claim
        if abs(result.cost - result.objective) < 1e-6
        else f"{claim}, for a plan that costs {result.cost:g}"
    )


def hide_in_finished_lots(m: Model, s: Setting) -> None:
    m.only_a_running_lot_holds_back.deactivate()


def set_up_from_the_first_period(m: Model, s: Setting) -> None:
    for t in m.periods:
        m.unset[t].fix(0)


def start_in_no_state(m: Model, s: Setting) -> None:
    m.unset[0].fix(0)


def enter_the_first_state_for_free(m: Model, s: Setting) -> None:
    for row in m.change_of_state_is_a_changeover[NOTHING, :, :]:
        row.deactivate()


def compare_a_position_with_itself(m: Model, s: Setting) -> None:
    for (i, j, t), row in m.no_subtour.items():
        row.set_value(len(m.jobs) * (1 - m.changeover[i, j, t]) >= 1)


def price_shares_without_demand(m: Model, s: Setting) -> None:
    holding = sum(s.products[j].holding_cost[t - 1] * (u - t) * m.share[j, t, u] for j, t, u in m.share)
    m.cost.set_value(m.setup_cost + holding)


def lift_the_counter_a_period_late(m: Model, s: Setting) -> None:
    for (j, t), row in m.lot_grows_at_least.items():
        row.set_value(m.lot[j, t] >= m.lot[j, t - 1] + m.output[j, t] - s.most_in_lot(j) * m.setup[j, t])


def let_only_set_up_products_be_first(m: Model, s: Setting) -> None:
    for (end, j, t), row in m.ends_are_made.items():
        row.set_value(m.component(end)[j, t] <= m.setup[j, t])


class Slip(NamedTuple):
    instance: Instance
    label: str
    block: Block  # turns our model into the printed one


def slips() -> dict[str, Slip]:
    """The smaller faults, by their equations."""
    basic, lots = lotlib.load("table-2-2"), lotlib.load("table-3-2")
    hiding = _instance(
        "hiding",
        [2] * 4,
        A={"demand": [1, 0, 0, 0], "batch_size": 1, "min_lot": 2},
        B={"demand": [0, 1, 0, 0]},
    )
    late = _instance("late start", [1, 3], A={"demand": [0, 1], "setup_time": 2})
    return {
        "(6-25) with (6-29)": Slip(hiding, "PLSP/all+flow/-", hide_in_finished_lots),
        "(6-1)": Slip(late, "PLSP/-/-", set_up_from_the_first_period),
        "(2-44)": Slip(basic, "CLSD/-/-", start_in_no_state),
        "(2-53)": Slip(basic, "GLSP/-/-", enter_the_first_state_for_free),
        "(2-42)": Slip(basic, "CLSD/-/-", compare_a_position_with_itself),
        "(5-1)": Slip(basic, "CLSP/SPL", price_shares_without_demand),
        "(7-11), tried on its twin (6-19)": Slip(lots, "PLSP/min/-", lift_the_counter_a_period_late),
        "(A-11) and (A-12)": Slip(basic, "Gopalakrishnan", let_only_set_up_products_be_first),
    }


def further_faults() -> pd.DataFrame:
    """Each suspect equation put back as printed, beside the mended model."""
    rows = {}
    with warnings.catch_warnings(action="ignore", category=lotlib.IgnoredDataWarning):
        for equations, (instance, label, block) in slips().items():
            as_printed = lotlib.Variant(equations, label, add=[block])
            printed, mended = (verdict(lotlib.solve(instance, form)) for form in (as_printed, label))
            rows[equations] = (
                instance.name,
                printed,
                mended,
                "confirmed" if printed != mended else "no effect",
            )
    return pd.DataFrame.from_dict(rows, orient="index", columns=["instance", "as printed", "mended", "fault"])


def holding_in_a_chain() -> pd.Series:
    """Summerauer's (9) on a parent and its component, both made one period before the parent is due."""
    parent = {"demand": [0, 1], "holding_cost": 3, "components": {"component": 1}}
    chain = _instance("chain", [2, 0], parent=parent, component={"demand": [0, 0]})
    result = lotlib.solve(chain, "MLCLSP")
    made = result.quantities()
    unit_periods = (made.cumsum(axis=1) - list(chain.product("parent").demand)).sum(axis=1)
    full = pd.Series({product.name: product.holding_cost[0] for product in chain.products})
    echelon = full - pd.Series({"parent": full["component"], "component": 0})
    return pd.Series(
        {
            "(9) with full holding costs": unit_periods @ full,
            "(9) with echelon holding costs": unit_periods @ echelon,
            "the checker": result.costs["holding"],
        },
        name="holding cost",
    )
