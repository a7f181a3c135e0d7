"""Section 7.6 of Suerie (2005): does the lead over Kallrath's formulation depend on the solver?"""

from typing import Any

import pandas as pd

from lotlib.errors import InputError
from lotlib.experiments import Run, grid

from . import Claim, Comparison, Estimate, compare, estimate, recorded
from .benchmarking.judging import easier, handicap_in
from .benchmarking.measures import cost_after, excess, measured, select
from .benchmarking.sizes import Size
from .benchmarking.summaries import FACTORIAL_INSTANCES, share, table_of, thesis

NOTEBOOK = "11-solver-dependence"

SIZES = {
    "sample": {"solvers": Size(18, 60), "optima": Size(18, 60)},
    "thesis": {"solvers": Size(180, 600), "optima": Size(180, 600)},
}
SOLVERS = ("highs", "scip", "gurobi", "cplex", "xpress", "cbc", "glpk")
# rules -> the thesis's formulation and Kallrath's, which have the same optimum
PAIRS = {rule: (f"PLSP/{rule}+K/vi-C&B", f"Kallrath/{rule}/vi-C&B") for rule in ("minmax", "all")}
LABELS = [label for pair in PAIRS.values() for label in pair]
# The thesis looks after 15, 30, 60, 120, 180, 300 and all of its 600 seconds.
_SHARES_OF_THE_LIMIT = (0.025, 0.05, 0.1, 0.2, 0.3, 0.5, 1)


def installed() -> list[str]:
    from lotlib.solver.others import open_solver

    def opens(name: str) -> bool:
        try:
            open_solver(name)
        except InputError:
            return False
        return True

    return [name for name in SOLVERS if name == "highs" or opens(name)]


def design(profile: str) -> list[Run]:
    if profile == "quick":
        return [run for name in installed() for run in grid("table-3-2", LABELS, "mip", solver=name)]
    size = SIZES[profile]
    labels = [label.replace("Kallrath", "Kallrath(6)") for label in LABELS]  # with six campaigns
    runs = [
        run
        for name in (installed() if profile == "thesis" else SOLVERS[:2])
        for run in size["solvers"].contest("TC1", labels, "solvers", solver=name)
    ]
    return runs + size["optima"].runs("TC1", [f"PLSP/{rule}+K" for rule in PAIRS], "auto", "optima")


def compared(runs: pd.DataFrame, rule: str) -> pd.DataFrame:
    """The runs behind Figs. 7-21 and 7-22, with formulation and solver as `case`."""
    own = select(runs, part="solvers", label=PAIRS[rule])
    return own.assign(case=own["label"] + ", " + own["solver"])


def quality(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7-57: the gap to the best known plan, and the per cent of runs with a plan, as time passes.

    A solver that does not tell when it found each plan has one row, at the limit.
    """
    moments = []
    for solver, own in select(runs, part="solvers").groupby("solver", sort=False):
        tells_when = own["trace"].map(len).max() > 1
        at_limit = own["cost"].mask(own["late"] & tells_when)
        for part in _SHARES_OF_THE_LIMIT if tells_when else [1]:
            seconds = part * own["time_limit"].max()
            cost = at_limit if part == 1 else own["trace"].apply(cost_after, seconds=seconds)
            moments.append(own.assign(cost=cost, moment=f"{solver}, {seconds:g} s"))

    def row(then: pd.DataFrame) -> dict[str, Any]:
        figures: dict[str, Any] = {}
        for label in LABELS:
            own = select(then, label=label)
            figures[f"{label} gap"] = estimate(excess(own["cost"], own["best_cost"]))
            figures[f"{label} plans"] = share(own["cost"].notna())
        return figures

    return table_of(pd.concat(moments, ignore_index=True), "moment", row)


def published_quality() -> pd.DataFrame:
    """Table 7-57 in the layout of `quality`."""
    table = thesis("7-57")
    for label in LABELS:
        table[f"{label} plans"] *= 100 / FACTORIAL_INSTANCES
    return table[[f"{label} {word}" for label in LABELS for word in ("gap", "plans")]]


def quality_beside_the_thesis(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 7-57 with a column a solver, and a row for each formulation and share of the solver's limit."""
    cells: dict[tuple[str, str], dict[tuple[str, str], str]] = {}
    for source, table in (("thesis", published_quality()), ("ours", quality(runs))):
        moments = table.index.to_series().str.extract(r"(.+), (.+) s").astype({1: float})
        limits = moments.groupby(0)[1].max()
        for moment, (solver, seconds) in moments.iterrows():
            column = cells.setdefault((source, f"{solver}, {limits[solver]:g} s"), {})
            for label in LABELS:
                gap, plans = table.at[moment, f"{label} gap"], table.at[moment, f"{label} plans"]
                text = f"{gap.mean if isinstance(gap, Estimate) else gap:.2f}"
                text += f" ({plans:.0f}%)" * bool(plans < 100)
                column[label, f"{seconds / limits[solver]:.1%}"] = text if plans else "no plan"
    rows = [LABELS, [f"{part:.1%}" for part in _SHARES_OF_THE_LIMIT]]
    order = pd.MultiIndex.from_product(rows, names=["formulation", "share of the limit"])
    return pd.DataFrame(cells).reindex(order).fillna("")


def _formulation_outweighs_solver(runs: pd.DataFrame) -> Claim:
    own = select(runs, part="solvers")
    effort = own.pivot(index=["instance", "solver"], columns="label", values="effort")
    by_formulation = sum(effort[rival] - effort[ours] for ours, rival in PAIRS.values()) / len(PAIRS)
    by_solver = (effort.groupby("instance").max() - effort.groupby("instance").min()).mean(axis=1)
    sides = by_solver, pd.Series(by_formulation).groupby("instance").mean()
    return compare(
        "Table 7-57",
        "The formulation matters more than the solver",
        "so for two releases of Xpress and for CPLEX",
        [Comparison(("between solvers", "between formulations"), *sides)],
        data=own,
        measure="difference in effort",
        handicap=handicap_in(own) or ("Only one solver ran." if own["solver"].nunique() < 2 else ""),
    )


def claims(runs: pd.DataFrame | None = None) -> list[Claim]:
    runs = measured(recorded(NOTEBOOK) if runs is None else runs)
    found = [_formulation_outweighs_solver(runs)]
    for item, (rule, (ours, rival)) in zip(("Fig. 7-21", "Fig. 7-22"), PAIRS.items(), strict=True):
        own = compared(runs, rule)
        pairs = [(f"{ours}, {solver}", f"{rival}, {solver}") for solver in own["solver"].unique()]
        claim = f"Under {rule}, every solver finds Kallrath's model harder"
        found.append(easier(item, claim, "so for all three solvers", own, pairs, by="case"))
    return found
