"""Results side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from lotlib.checker.report import TOLERANCE, number
from lotlib.errors import InputError
from lotlib.plots import gantts
from lotlib.result import Result

_MOST_MOVES_SHOWN = 30


def figures(results: Mapping[Any, Result]) -> pd.DataFrame:
    """One row a result. What a result without a plan does not have is NaN."""
    parts = list(dict.fromkeys(part for result in results.values() for part in result.costs))
    rows = []
    for result in results.values():
        row: dict[str, Any] = {"label": result.label, "status": result.status, "cost": result.cost}
        if result.plan is not None:
            row |= {part: result.costs.get(part, 0.0) for part in parts}
            row["setups"] = sum(step.kind == "setup" and not step.unfinished for step in result.plan)
        rows.append({**row, "gap": result.gap})
    numbers = ["cost", *parts, "setups", "gap"]
    table = pd.DataFrame(rows, index=list(results), columns=["label", "status", *numbers])
    return table.astype(dict.fromkeys(numbers, float))


def as_html(table: pd.DataFrame, **options: Any) -> str:
    # These classes stop MathJax from reading a $ in a name as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{table.to_html(border=0, **options)}</div>'


def readable(table: pd.DataFrame) -> pd.DataFrame:
    shown = table.map(
        lambda value: value if isinstance(value, str) else "-" if pd.isna(value) else number(value)
    )
    for column, form in {"gap": "{:.2%}", "relative change": "{:+.1%}"}.items():
        if column in table:
            shown[column] = ["-" if pd.isna(share) else form.format(share) for share in table[column]]
    return (
        shown.drop(columns="gap") if "gap" in table and not (table["status"] == "feasible").any() else shown
    )


@dataclass(frozen=True)
class Comparison:
    """The first result is the baseline."""

    results: dict[str, Result]

    @property
    def costs(self) -> pd.DataFrame:
        """Cost, cost parts and setups of each result, and the change against the baseline."""
        table = figures(self.results)
        base = table["cost"].iloc[0]
        table["change"] = (table["cost"] - base).mask((table["cost"] - base).abs() <= 1e-9 * base, 0.0)
        table["relative change"] = table["change"] / (base or float("nan"))
        return table

    @property
    def moves(self) -> pd.DataFrame:
        """Each product and period in which a scenario makes another quantity than the baseline."""
        made = {name: _made(result) for name, result in self.results.items() if result.plan is not None}
        first = next(iter(self.results))
        before, rows = made.get(first, {}), []
        for name, after in made.items() if first in made else ():
            instances = (self.results[name].instance, self.results[first].instance)
            longer = max(instances, key=lambda instance: instance.horizon)
            for product, period in before | after:
                old, new = before.get((product, period), 0.0), after.get((product, period), 0.0)
                if abs(new - old) > TOLERANCE * max(old, new):
                    rows.append((name, product, longer.period_name(period), old, new, new - old))
        return pd.DataFrame(rows, columns=["scenario", "product", "period", "before", "after", "change"])

    def gantt(self) -> list[Axes]:
        return gantts(self.results)

    def notes(self) -> list[str]:
        return [f"{name}: {note}" for name, result in self.results.items() for note in result.notes]

    def __repr__(self) -> str:
        return "\n".join([readable(self.costs).to_string(), *self.notes()])

    def _repr_html_(self) -> str:
        notes = "".join(
            f'<p class="tex2jax_ignore mathjax_ignore">{escape(note)}</p>' for note in self.notes()
        )
        return as_html(readable(self.costs)) + notes

    def moves_html(self) -> str:
        moves = readable(self.moves.drop(columns="scenario"))
        return as_html(moves, index=False, max_rows=_MOST_MOVES_SHOWN) if len(moves) else ""


def _made(result: Result) -> dict[tuple[str, int], float]:
    output = result.plan.output(result.instance) if result.plan is not None else {}
    return {(name, t): quantity for name, row in output.items() for t, quantity in enumerate(row, 1)}


def compare(*results: Result | Mapping[str, Result], **named: Result) -> Comparison:
    """`compare(today, larger)`, `compare(today=..., larger=...)`, or a mapping of names to results."""
    found: dict[str, Any] = {}
    for position, given in enumerate(results):
        name = f"scenario {position}" if position else "baseline"
        found |= (
            {str(key): value for key, value in given.items()} if isinstance(given, Mapping) else {name: given}
        )
    if twice := found.keys() & named.keys():
        raise InputError(f"two results are named {min(twice)!r}")
    found |= named
    for name, result in found.items():
        if not isinstance(result, Result):
            raise InputError(f"{name} must be a Result of lotlib.solve, got {result!r:.60}")
    if len(found) < 2:
        raise InputError("a comparison needs at least two results")
    return Comparison(found)
