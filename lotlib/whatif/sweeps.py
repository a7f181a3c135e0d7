"""One parameter over a range of values."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from lotlib.api import solve
from lotlib.data.files.text import at
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.instance.record import is_number
from lotlib.labels import label_for
from lotlib.plan import Plan
from lotlib.plots.style import ALERT, COLOURS, INK, axes_for, plain, short, styled
from lotlib.plots.subject import period_number
from lotlib.result import Result
from lotlib.whatif.scenarios import scaled
from lotlib.whatif.sharing import cheapest, shared
from lotlib.whatif.tables import as_html, figures, readable

_WITHOUT_PLAN = {"infeasible": ("x", "no plan exists"), "no_solution": ("|", "none found")}


@dataclass(frozen=True)
class Sweep:
    """What `sweep` returns.

    Args:
        parameter: What was changed, in words.
        results: The result for each value.
    """

    parameter: str
    results: dict[Any, Result]

    @property
    def table(self) -> pd.DataFrame:
        """Status, cost, cost parts and gap for each value, and the change against the first with a plan."""
        baseline = min(self.results.values(), key=lambda result: result.plan is None)
        return figures(self.results, baseline).rename_axis(self.parameter)

    @styled()
    def plot(self, ax: Axes | None = None, title: str | None = None) -> Axes:
        """The cost curve. A bar reaches down to the bound of an unproven cost; a cross marks 'no plan'.

        Args:
            ax: The axes to draw on, in place of a new figure.
            title: Replaces the instance and label above the chart.
        """
        first = next(iter(self.results.values()))
        on_scale = all(
            is_number(value) and not isinstance(value, bool) and value < math.inf for value in self.results
        )
        places = {value: value if on_scale else place for place, value in enumerate(self.results)}
        table = self.table.set_axis(list(places.values())).sort_index()
        parts = table.columns[table.columns.get_loc("cost") + 1 : table.columns.get_loc("setups")]
        ax = axes_for(ax, 3.4)
        ax.plot(table.index, table["cost"], marker="o", color=INK, label="total")
        for part, colour, marker in zip(parts, cycle(COLOURS), cycle("s^vD")):
            ax.plot(table[part], "--", marker=marker, ms=4, color=colour, label=part.replace("_", " "))
        if unproven := {places[value]: r for value, r in self.results.items() if r.status == "feasible"}:
            low, high = zip(*((r.bound or 0.0, r.cost) for r in unproven.values()), strict=True)
            ax.vlines(list(unproven), low, high, color=INK, alpha=0.3, lw=5, label="down to the bound")
        for status, (marker, meaning) in _WITHOUT_PLAN.items():
            if len(values := table.index[table["status"] == status]):
                ax.plot(values, [0] * len(values), marker, color=ALERT, mew=2, clip_on=False, label=meaning)
        if not on_scale:
            ax.set_xticks(list(places.values()), [short(value) for value in places])
        ax.set(xlabel=plain(self.parameter.replace("_", " ")), ylabel="cost (money units)", ylim=(0, None))
        ax.set_title(plain(f"{first.instance.name}, {first.label}" if title is None else title), loc="left")
        ax.grid(axis="y")
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
        return ax

    def __repr__(self) -> str:
        return readable(self.table).to_string()

    def _repr_html_(self) -> str:
        return as_html(readable(self.table))


def sweep(
    instance: Instance,
    parameter: str,
    values: Iterable[Any] | Mapping[str, Any],
    label: str | None = None,
    *,
    relative: bool = False,
    only: str | None = None,
    period: int | str | None = None,
    **options: Any,
) -> Sweep:
    """Solve once for each value of a parameter. Ctrl-C ends the sweep and keeps what is done.

    Each solve starts from the best plan so far, and in the end each value takes over any that is cheaper.

    Args:
        instance: The data to vary.
        parameter: Any key of `Instance.replace`.
        values: Numbers, "unlimited", or None for no rule. Lists come in a mapping, which names them.
        label: As for `solve`.
        relative: Whether the values are factors on the instance's own.
        only: The one product or resource to change.
        period: The one period to change, by number or name.
        **options: These go to `solve`, so a time limit is for each value.
    """
    scenarios = {}
    for name, value in _named(values).items():
        with at(f"{parameter} {name:g}" if isinstance(name, float) else f"{parameter} {name}"):
            value = value if period is None else {period_number(instance, period): value}
            change: dict[str, Any] = {parameter: value if only is None else {only: value}}
            scenarios[name] = scaled(instance, **change) if relative else instance.replace(**change)
    results: dict[Any, Result] = {}
    given = options.pop("start", None)
    try:
        for name, scenario in scenarios.items():
            start = _start(results, scenario, label) if given is None else given
            results[name] = solve(scenario, label, start=start, **options)
            if results[name].interrupted:
                break
    except KeyboardInterrupt:
        if not results:
            raise
    where = f" of {only}" * (only is not None)
    if period is not None:
        where += f" in {instance.period_name(period_number(instance, period))}"
    return Sweep(parameter + where + " (factor)" * relative, shared(results, f"{parameter} "))


def _named(values: Any) -> dict[Any, Any]:
    if isinstance(values, Mapping) and values:
        return dict(values)
    listed = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    if not listed or not all(is_number(value) or isinstance(value, str | None) for value in listed):
        raise InputError(
            f"a sweep needs a list of numbers, or a mapping of names to values, got {values!r:.60}"
        )
    return {"none" if value is None else value: value for value in listed}


def _start(results: Mapping[Any, Result], scenario: Instance, label: str | None) -> Plan | None:
    """The cheapest plan that fits, or else the latest, for `solve` to mend."""
    plans = {name: result.plan for name, result in results.items() if result.plan is not None}
    best = cheapest(plans, scenario, label_for(scenario, label))
    return best[1] if best else next(reversed(plans.values()), None)
