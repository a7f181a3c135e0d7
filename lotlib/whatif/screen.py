"""The explorer's answer in words and tables."""

from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets as widgets

from lotlib.checker.report import number
from lotlib.errors import InputError
from lotlib.result import Result
from lotlib.whatif.comparison import Comparison
from lotlib.whatif.tables import UNSURE, as_html, change_of, paragraph, readable, signed

STYLE = """<style>
.lotlib table {border-collapse: collapse}
.lotlib td, .lotlib th {padding: 0 .5em; text-align: right; line-height: 1.7; white-space: nowrap}
.lotlib thead th {border-bottom: 1px solid #999}
.lotlib p {line-height: 1.4; margin: .25em 0}
.lotlib .scrolling {max-height: 14em; overflow: auto}
.lotlib .outdated {opacity: .35}
</style>"""
SOLVING, IMPROVING = paragraph("Solving…", "font-weight: bold"), paragraph("Improving…", "opacity: .6")

_FIRST_COLUMNS = ("status", "cost", "change", "range", "verdict", "gap")
_VERDICTS = {"dearer": "Dearer by {}", "cheaper": "Cheaper by {}"}


def headline(comparison: Comparison, warnings: Iterable[str], improving: bool) -> str:
    baseline, scenario = comparison.results["baseline"], comparison.results["scenario"]
    costs = f"Scenario: {_cost(scenario, improving)}. Baseline: {_cost(baseline, improving)}."
    parts = [paragraph(costs, "font-weight: bold"), paragraph(_verdict(change_of(scenario, baseline)))]
    parts += [paragraph(f"Warning: {text}") for text in dict.fromkeys(warnings)]
    return "".join(parts) + IMPROVING * improving


def _cost(result: Result, improving: bool) -> str:
    if result.status == "infeasible":
        return "no plan"
    if result.cost is None:
        return "no plan yet" if improving else "no plan found in time"
    return number(result.cost) + " (not proven best)" * (result.status != "optimal")


def _verdict(change: dict[str, Any]) -> str:
    if not change:
        return ""
    found, least, most = change["change"], change["least change"], change["most change"]
    if change["verdict"] == UNSURE:
        span = f"{signed(least)} to {signed(most)}"
        return f"Too close to tell: these plans differ by {signed(found)}, the best ones by {span}."
    if change["verdict"] not in _VERDICTS:
        return "No change in cost."
    low, high = sorted((abs(least), abs(most)))
    span = f"; between the best plans, by {number(low)} to {number(high)}" * (low < high)
    return _VERDICTS[change["verdict"]].format(number(abs(found))) + span + "."


def tables(comparison: Comparison) -> str:
    """The costs, what the results note, and what moved."""
    shown = readable(comparison.costs).drop(columns="relative change")
    first = [column for column in _FIRST_COLUMNS if column in shown]
    shown = shown[[*first, *(column for column in shown if column not in (*first, "label")), "label"]]
    html = as_html(shown) + "".join(map(paragraph, comparison.notes()))
    moves = Comparison({name: comparison.results[name] for name in ("baseline", "scenario")}).moves_html()
    folded = f'<details><summary>What moved</summary><div class="scrolling">{moves}</div></details>'
    return f'<div class="scrolling">{html}</div>' + folded * bool(moves)


def error(cause: Exception) -> str:
    text = str(cause) if isinstance(cause, InputError) else f"{type(cause).__name__}: {cause}"
    return paragraph(f"Error: {text}", "color: var(--jp-error-color1, #bd1f01)")


def listed(text: str, remove: Callable[[Any], None]) -> widgets.HBox:
    """A change in force, with the button that takes it back."""
    button = widgets.Button(description="×", tooltip="Take this change back", layout={"flex": "0 0 2.4em"})
    button.on_click(remove)
    return widgets.HBox([button, widgets.HTML(paragraph(text))])
