"""What the valid inequalities do to the linear relaxation: Tables 6-1, 7-7 and 7-8."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lotlib.api import build
from lotlib.clock import Clock
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.result import Result

_VARIABLES = {"relaxed_setups": "Y", "relaxed_links": "W"}


def cumulative_slack(instance: Instance) -> pd.Series:
    """The capacity left up to each period after demand, and one setup for each product demanded by then."""
    demand = np.array([product.net_demand for product in instance.products]).cumsum(axis=1)
    work = np.array([product.unit_time for product in instance.products]) @ demand
    setups = np.array([product.setup_time for product in instance.products]) @ (demand > 0)
    return pd.Series(np.cumsum(instance.capacity) - work - setups, [f"period {t}" for t in instance.periods])


def barred_products(instance: Instance) -> dict[int, list[str]]:
    """Period -> the products that (6-9) forbids to have the machine to themselves in it."""
    barred: dict[int, list[str]] = {}
    for product, first, last in build(instance, "I&L/ext/vi-C&B").inequalities.no_single_product:
        if first == last:
            barred.setdefault(first, []).append(product)
    return barred


def relaxation(instance: Instance, label: str) -> dict[str, Any]:
    """The relaxation's cost, and its values of Y and W with one list a product."""
    from lotlib.solver import Solver

    model = build(instance, label)
    solver = Solver(model)
    solution = solver.solve(Clock(), relax=solver.integers)
    if solution.values is None:
        raise InputError(f"{instance.name}: even the relaxation of {label} is infeasible")
    solver.load(solution)

    def values(variable: Any, shift: int) -> list[list[float]]:
        return [
            [round(variable[product.name, t - shift].value or 0.0, 4) for t in instance.periods]
            for product in instance.products
        ]

    # The link into period t is the state at the end of the period before.
    setups, links = values(model.setup, 0), values(model.state, 1)
    return {"relaxed_cost": solution.objective, "relaxed_setups": setups, "relaxed_links": links}


def relaxed_binaries(result: Result) -> dict[str, Any]:
    return relaxation(result.instance, result.label)


def lp_bounds(result: Result) -> dict[str, float | None]:
    """The LP bound of the model as written, and of what the MIP presolve of HiGHS leaves of it."""
    from lotlib.solver import Solver
    from lotlib.solver.highs import Session

    solver = Solver(build(result.instance, result.label))
    session = Session(solver.matrix)
    highs = session.highs
    highs.presolve()
    presolved = highs.getPresolvedLp()
    presolved.integrality_ = []
    highs.passModel(presolved)
    highs.run()
    return {
        "lp_bound": solver.solve(Clock(), relax=solver.integers).bound,
        "presolved_lp_bound": highs.getObjectiveValue() / session.scale,
    }


def binaries(relaxed: Mapping[str, Any]) -> pd.DataFrame:
    """The layout of Table 7-7, from `relaxation` or a recorded row: Y and W of each product, by period."""
    rows = {
        (product + 1, name): relaxed[column][product]
        for product in range(len(relaxed["relaxed_setups"]))
        for column, name in _VARIABLES.items()
    }
    table = pd.DataFrame(rows).T.rename_axis(["product", "variable"])
    return table.set_axis(pd.RangeIndex(1, table.shape[1] + 1, name="period"), axis=1)


def count_values(table: pd.DataFrame) -> pd.Series:
    values = table.to_numpy()
    fractional = (values > 0) & (values < 1)
    counts = fractional, fractional & (values > 0.5), values == 1
    return pd.Series([int(c.sum()) for c in counts], ["fractional", "fractional above 0.5", "equal to 1"])
