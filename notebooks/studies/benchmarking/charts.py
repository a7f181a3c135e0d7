"""The kinds of chart in chapter 7. A published value is always a black star."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, SymmetricalLogLocator

from lotlib.plots import COLOURS, proven_over_time
from lotlib.plots.style import WIDTH, axes_for, line_looks, plain, styled

PUBLISHED: dict[str, Any] = {"marker": "*", "color": "black", "markersize": 10, "linestyle": "", "zorder": 4}


def progress(runs: pd.DataFrame, title: str, by: str = "label") -> list[Axes]:
    """Proofs over time as in the thesis, continued on the right by the gaps that remain at the limit."""
    limit = runs["time_limit"].max()
    with styled():
        left, right = plt.subplots(1, 2, figsize=(WIDTH, 3.4), sharey=True)[1]
        proven_over_time(runs, by, left, limit=limit)
        widest = 1.1 * max([1.0, *runs["end_gap"].dropna()])
        for (_, group), look in zip(runs.groupby(by, sort=False), line_looks(), strict=False):
            gaps = sorted(group["end_gap"].dropna())
            right.step([0, *gaps, widest], [*range(len(gaps) + 1), len(gaps)], where="post", **look)
        if widest > 100:
            right.set_xscale("symlog", linthresh=10)
            right.xaxis.set_major_locator(SymmetricalLogLocator(base=10, linthresh=10, subs=(1, 3)))
            right.xaxis.set_major_formatter("{x:g}")
        unit = "%, logarithmic above 10" if widest > 100 else "%"
        right.set(
            xlim=(0, widest), xlabel=f"gap after {limit:g} s ({unit})", ylabel="instances within the gap"
        )
        right.grid()
        left.get_legend().remove()
        right.legend(
            *left.get_legend_handles_labels(),
            title="(proven of all)",
            loc="center left",
            bbox_to_anchor=(1, 0.5),
        )
        left.figure.suptitle(plain(title), x=0.01, ha="left", fontsize=10)
        return [left, right]


def bars(table: pd.DataFrame, unit: str, title: str, ax: Axes | None = None) -> Axes:
    """A group of horizontal bars for each row, with their values. A missing value shows as a dash."""
    with styled():
        ax = axes_for(ax, 1.1 + 0.17 * len(table) * (len(table.columns) + 0.6))
        table.astype(float).plot.barh(ax=ax, width=0.8)
        for column, drawn in zip(table, ax.containers, strict=True):
            texts = ["–" if pd.isna(value) else f"{value:.1f}" for value in table[column]]
            ax.bar_label(drawn, texts, padding=2, fontsize=7)  # type: ignore[arg-type]
        ax.invert_yaxis()
        low, high = min(0, table.min().min()), max(1, table.max().max())
        ax.set_xlim(low - 0.1 * (high - low) * (low < 0), high + 0.13 * (high - low))
        ax.set(xlabel=unit, ylabel="", title=plain(title))
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
        return ax


def dots(
    runs: pd.DataFrame,
    value: str,
    by: str,
    unit: str,
    ax: Axes | None = None,
    *,
    colour: str | None = None,
    published: Mapping[str, float] | None = None,
    paired: bool = False,
) -> Axes:
    """A row for each case of the column `by`, with a dot for each run and a bar at their mean.

    `colour` is the column that colours the dots. `paired` joins the dots of one instance.
    """
    cases = list(runs[by].unique())
    rows = runs[by].map(cases.index)
    # Each instance keeps its own small offset, so that equal values do not hide each other.
    rows = rows + 0.3 * (runs["instance"].rank(method="dense") / (runs["instance"].nunique() + 1) - 0.5)
    with styled():
        ax = axes_for(ax, 1.2 + 0.4 * len(cases))
        for _, own in runs.groupby("instance") if paired else ():
            ax.plot(own[value], rows[own.index], color="0.8", linewidth=0.7)
        groups = runs.groupby(colour, sort=False) if colour else [("one instance", runs)]
        for (name, own), shade in zip(groups, cycle(COLOURS)):
            ax.plot(
                own[value], rows[own.index], "o", markersize=4, color=shade, alpha=0.85, label=plain(name)
            )
        means = runs.groupby(by)[value].mean()[cases]
        ax.plot(means, range(len(cases)), "|", color="0.25", markersize=16, markeredgewidth=2, label="mean")
        if marks := {
            cases.index(case): mark for case, mark in dict(published or {}).items() if case in cases
        }:
            ax.plot(list(marks.values()), list(marks), label="thesis", **PUBLISHED)
        missing = runs[value].isna().groupby(runs[by]).sum()
        names = [plain(case) + f"\n({missing[case]} without a plan)" * bool(missing[case]) for case in cases]
        ax.set(yticks=range(len(cases)), yticklabels=names, ylim=(len(cases) - 0.5, -0.5), xlabel=unit)
        ax.grid(axis="x")
        return ax


def finish(ax: Axes, title: str) -> None:
    """A title, and one legend below all the panels of the figure."""
    figure: Any = ax.figure
    entries = {
        name: mark
        for each in figure.axes
        for mark, name in zip(*each.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=min(len(entries), 6))
    figure.suptitle(plain(title), x=0.01, ha="left", fontsize=10)


def seconds_axis(ax: Axes, limit: float, axis: str = "x") -> None:
    """A logarithmic axis with a line at the time limit, where the runs without a proof lie."""
    ax.set(**{f"{axis}scale": "log"})
    getattr(ax, f"{axis}axis").set_major_locator(LogLocator(subs=(1, 2, 5)))
    getattr(ax, f"{axis}axis").set_major_formatter("{x:g}")
    getattr(ax, f"{axis}axis").set_minor_formatter("")
    (ax.axvline if axis == "x" else ax.axhline)(
        limit, color="0.4", linestyle=":", label="time limit: no proof"
    )
