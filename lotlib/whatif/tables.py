"""Tables of results, with each change of cost and how sure it is."""

from collections.abc import Mapping
from html import escape
from typing import Any

import pandas as pd

from lotlib.checker.report import number
from lotlib.result import Result

UNSURE = "too close to tell"
# These classes stop MathJax from reading a $ in a name as mathematics.
_PLAIN_TEXT = 'class="tex2jax_ignore mathjax_ignore"'

_CHANGES = ["change", "relative change", "least change", "most change"]
_ROUNDING = 1e-9


def figures(results: Mapping[Any, Result], baseline: Result) -> pd.DataFrame:
    """One row a result. What a result without a plan does not have is NaN."""
    parts = list(dict.fromkeys(part for result in results.values() for part in result.costs))
    rows = []
    for result in results.values():
        row: dict[str, Any] = {"label": result.label, "status": result.status, "cost": result.cost}
        if result.plan is not None:
            row |= {part: result.costs.get(part, 0.0) for part in parts}
            row["setups"] = sum(step.kind == "setup" and not step.unfinished for step in result.plan)
        rows.append({**row, "gap": result.gap, **change_of(result, baseline)})
    numbers = ["cost", *parts, "setups", "gap", *_CHANGES]
    table = pd.DataFrame(rows, index=list(results), columns=["label", "status", *numbers, "verdict"])
    return table.astype(dict.fromkeys(numbers, float))


def change_of(result: Result, baseline: Result) -> dict[str, Any]:
    """The change between the two plans, and the range in which the change between the two optima lies."""
    if result.cost is None or baseline.cost is None:
        return {}
    differences = (
        result.cost - baseline.cost,
        _floor(result) - baseline.cost,
        result.cost - _floor(baseline),
    )
    change, least, most = (
        0.0 if abs(d) <= _ROUNDING * baseline.cost or result is baseline else d for d in differences
    )
    verdict = "dearer" if least > 0 else "cheaper" if most < 0 else "no change" if least == most else UNSURE
    relative = change / (baseline.cost or float("nan"))
    return dict(zip(_CHANGES, (change, relative, least, most), strict=True), verdict=verdict)


def _floor(result: Result) -> float:
    """The least that the optimum can cost."""
    if result.status == "optimal":
        return result.cost or 0.0
    # The bound of an edited model is one on its own objective, which may be no cost at all.
    cost = result.cost or 0.0
    has_other_objective = result.edited and abs((result.objective or 0.0) - cost) > 1e-5 * cost
    return 0.0 if has_other_objective else result.bound or 0.0


def signed(value: float) -> str:
    return "+" * (value > 0) + number(value)


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """As text. Gaps, ranges and verdicts show only where a cost is unproven."""
    shown = table.map(
        lambda value: value if isinstance(value, str) else "-" if pd.isna(value) else number(value)
    )
    for column, form in {"gap": "{:.2%}", "relative change": "{:+.1%}"}.items():
        if column in table:
            shown[column] = ["-" if pd.isna(share) else form.format(share) for share in table[column]]
    if "verdict" not in table:
        return shown
    ends = zip(table["least change"], table["most change"], strict=True)
    shown["least change"] = [f"{signed(low)} to {signed(high)}" if low < high else "-" for low, high in ends]
    shown = shown.drop(columns="most change").rename(columns={"least change": "range"})
    return shown if (table["status"] == "feasible").any() else shown.drop(columns=["gap", "range", "verdict"])


def as_html(table: pd.DataFrame, **options: Any) -> str:
    with pd.option_context("display.max_colwidth", None):
        return f"<div {_PLAIN_TEXT}>{table.to_html(border=0, **options)}</div>"


def paragraph(text: str, style: str = "") -> str:
    return f'<p {_PLAIN_TEXT} style="{style}">{escape(text)}</p>'
