"""Tables over many runs, in the layouts that chapter 7 uses again and again."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from lotlib.data import factors

from ..tables import Estimate, beside, estimate, published

Statistic = Callable[[pd.Series], Any]

_THREE_LEVELS = ("low", "medium", "high")
# column of a table -> the factor and its level
LEVELS: dict[str, tuple[str, object]] = {
    **{f"utilisation {w}": ("utilisation", n) for w, n in zip(_THREE_LEVELS, (75, 85, 95), strict=True)},
    **{f"TBO {w}": ("tbo", n) for w, n in zip(_THREE_LEVELS, (1, 2, 4), strict=True)},
    **{f"variation {word}": ("demand_variation", word) for word in ("low", "high")},
    **{f"setup time {word}": ("setup_time", word) for word in ("low", "high")},
}
TBO_LEVELS = [f"TBO {word}" for word in _THREE_LEVELS]
# The thesis looks after 15, 30, 60 and 90 of its 180 seconds.
_CHECKPOINTS = {f"plan in 1/{part} of the limit": part for part in (12, 6, 3, 2)}
COUNTS = (*_CHECKPOINTS, "plan in the limit", "proven")
FACTORIAL_INSTANCES = 180
_FACTORS = pd.Series({column: factor for column, (factor, _) in LEVELS.items()})
AT_EACH_LEVEL = FACTORIAL_INSTANCES // _FACTORS.map(_FACTORS.value_counts())


def table_of(runs: pd.DataFrame, by: str, row: Callable[[pd.DataFrame], dict[str, Any]]) -> pd.DataFrame:
    """One row for each value of the column `by`, in the order of the runs."""
    rows = {name: pd.Series(row(group), dtype=object) for name, group in runs.groupby(by, sort=False)}
    return pd.DataFrame(rows, dtype=object).T


def share(flags: pd.Series) -> float:
    """In per cent."""
    return 100 * float(flags.mean())


def spread(values: pd.Series, name: str) -> dict[str, Any]:
    figures = {"mean": estimate(values), "sd": values.std(), "min": values.min(), "max": values.max()}
    return {f"{name} {word}": figure for word, figure in figures.items()}


def by_factor(
    runs: pd.DataFrame, value: str, by: str = "label", statistic: Statistic = estimate
) -> pd.DataFrame:
    """A statistic of the column `value` at each level of each factor of Trigeiro's design."""

    def row(group: pd.DataFrame) -> dict[str, Any]:
        levels = pd.DataFrame([factors(name) for name in group["instance"]], index=group.index)
        return {
            column: statistic(group.loc[levels[factor] == level, value])
            for column, (factor, level) in LEVELS.items()
        }

    return table_of(runs, by, row)


def means_and_largest(table: Callable[[Statistic], pd.DataFrame]) -> pd.DataFrame:
    statistics: dict[str, Statistic] = {"mean": estimate, "largest": pd.Series.max}
    parts = [table(statistic).add_prefix(f"{name} ", axis=0) for name, statistic in statistics.items()]
    return pd.concat(parts)


def speed(runs: pd.DataFrame, by: str = "label") -> pd.DataFrame:
    """Shares of runs with a plan or a proof, mean times and gaps: the rows of Table 7-23 and its kin."""

    def row(group: pd.DataFrame) -> dict[str, Any]:
        used = group["first_plan"] / group["time_limit"]
        return {
            **{name: share(used <= 1 / part) for name, part in _CHECKPOINTS.items()},
            "plan in the limit": share(group["cost"].notna() & ~group["late"]),
            "proven": share(group["proven"]),
            "first plan (s)": estimate(group["first_plan"]),
            "optimal plan (s)": estimate(group["optimal_plan"]),
            "proof (s)": estimate(group["proof"]),
            "root gap": estimate(group["root_gap"]),
            **spread(group["end_gap"], "gap"),
            **(spread(group["increase"], "increase") if "increase" in group else {}),
        }

    return table_of(runs, by, row)


def certainty(runs: pd.DataFrame, by: str) -> pd.DataFrame:
    """How far a mean cost increase can be trusted: its sample, and the range that the bounds leave open."""

    def row(group: pd.DataFrame) -> dict[str, Any]:
        compared = group.dropna(subset="increase")
        return {
            "instances with a plan": len(compared),
            "proven": int((compared["end_gap"] < 1e-4).sum()),
            "mean increase": _mean(compared["increase"], 1),
            "by the bounds at least": _mean(compared["least_increase"], 1),
            "at most": _mean(compared["most_increase"], 1),
        }

    return table_of(runs, by, row)


def _mean(values: Any, digits: int) -> float:
    """Rounded, so that a tiny negative mean does not print as -0.0."""
    return round(estimate(values).mean, digits) + 0.0


def thesis(number: str) -> pd.DataFrame:
    """A table of the thesis, such as "7-23". Its counts of plans and proofs become per cent of the set."""
    table = published(f"table-{number}", index_col=0).rename_axis(None)
    counts = [column for column in table if column in COUNTS]
    return table.assign(**{column: 100 * table[column] / FACTORIAL_INSTANCES for column in counts})


def overall(number: str) -> pd.Series:
    """The means over all instances behind a published table by factor, whose levels are equally large."""
    return thesis(number)[TBO_LEVELS].mean(axis=1)


def against(theirs: str | pd.DataFrame, ours: pd.DataFrame, digits: int = 1) -> pd.DataFrame:
    """Each row of a published table with ours beneath it."""
    table = thesis(theirs) if isinstance(theirs, str) else theirs
    if missing := [*table.columns.difference(ours.columns), *table.index.difference(ours.index)]:
        raise KeyError(f"our table lacks {missing}")
    return beside(table.astype(object).T, ours.loc[table.index, table.columns].T, digits=digits).T


def means_against(theirs: str | pd.DataFrame, ours: pd.DataFrame, digits: int = 1) -> pd.DataFrame:
    """`against` without the margins. A table by factor starts with the instances behind each column."""
    means = ours.map(lambda cell: _mean(cell.values, digits) if isinstance(cell, Estimate) else cell)
    table = against(theirs, means.astype(object), digits)
    title = f"Table {theirs}" if isinstance(theirs, str) else None
    if list(table.columns) != list(LEVELS):
        return table.rename_axis(columns=title)
    sizes = ours.map(lambda cell: cell.n if isinstance(cell, Estimate) else 0)
    if sizes.any(axis=None):
        counts = (side.to_frame("instances").T for side in (AT_EACH_LEVEL, sizes.apply(_span)))
        table = pd.concat([against(*counts), table])
    levels = [tuple(name.rsplit(" ", 1)) for name in LEVELS]
    return table.set_axis(pd.MultiIndex.from_tuples(levels, names=[title, None]), axis=1)


def _span(sizes: pd.Series) -> str:
    """Rows can rest on different samples. One without a value shows a dash, and does not count."""
    fewest, most = sizes[sizes > 0].min(), sizes.max()
    return f"{fewest} to {most}" if fewest < most else str(most)


def text_of(table: pd.DataFrame, digits: int = 2) -> pd.DataFrame:
    """A table without a published twin, in the look of `against`."""
    return beside(table, table, digits=digits).xs("ours", axis=1, level=-1)
