"""One parameter over a range of values."""

from collections.abc import Iterable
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
from lotlib.plots.style import ALERT, COLOURS, INK, axes_for, plain, styled
from lotlib.result import Result
from lotlib.whatif.comparison import as_html, figures, readable
from lotlib.whatif.scenarios import scaled


@dataclass(frozen=True)
class Sweep:
    parameter: str
    results: dict[float, Result]

    @property
    def table(self) -> pd.DataFrame:
        """Status, cost, cost parts and gap for each value."""
        return figures(self.results).rename_axis(self.parameter)

    def plot(self, ax: Axes | None = None, title: str | None = None) -> Axes:
        """The cost curve. A bar reaches down to the bound of an unproven cost; a cross marks 'no plan'."""
        table, first = self.table.sort_index(), next(iter(self.results.values()))
        parts = table.columns[table.columns.get_loc("cost") + 1 : table.columns.get_loc("setups")]
        with styled():
            ax = axes_for(ax, 3.4)
            ax.plot(table.index, table["cost"], marker="o", color=INK, label="total")
            for part, colour, marker in zip(parts, cycle(COLOURS), cycle("s^vD")):
                ax.plot(table.index, table[part], "--", marker=marker, ms=4, color=colour, label=part)
            if unproven := {value: r for value, r in self.results.items() if r.status == "feasible"}:
                low, high = zip(*((r.bound or 0.0, r.cost) for r in unproven.values()), strict=True)
                ax.vlines(list(unproven), low, high, color=INK, alpha=0.3, lw=5, label="down to the bound")
            for status, marker, meaning in (
                ("infeasible", "x", "no plan exists"),
                ("no_solution", "|", "none found"),
            ):
                if len(values := table.index[table["status"] == status]):
                    ax.plot(
                        values, [0] * len(values), marker, color=ALERT, mew=2, clip_on=False, label=meaning
                    )
            ax.set(
                xlabel=plain(self.parameter.replace("_", " ")), ylabel="cost (money units)", ylim=(0, None)
            )
            ax.set_title(
                plain(f"{first.instance.name}, {first.label}" if title is None else title), loc="left"
            )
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
    values: Iterable[float],
    label: str | None = None,
    *,
    relative: bool = False,
    only: str | None = None,
    **options: Any,
) -> Sweep:
    """Solve once for each value of a parameter, or with `relative` for each factor on it.

    `only` names the one product or resource to change. `options` go to `solve`, so a time limit is
    for each value. Ctrl-C ends the sweep and keeps what is done.
    """
    numbers = list(values) if isinstance(values, Iterable) else []
    if not numbers or not all(map(is_number, numbers)):
        raise InputError(f"a sweep needs a list of numbers, got {values!r:.60}")
    scenarios = {}
    for value in numbers:
        change: dict[str, Any] = {parameter: value if only is None else {only: value}}
        with at(f"{parameter} {value:g}"):
            scenarios[value] = scaled(instance, **change) if relative else instance.replace(**change)
    results = {}
    try:
        for value, scenario in scenarios.items():
            results[value] = solve(scenario, label, **options)
            if results[value].interrupted:
                break
    except KeyboardInterrupt:
        if not results:
            raise
    return Sweep(parameter + f" of {only}" * (only is not None) + " (factor)" * relative, results)
