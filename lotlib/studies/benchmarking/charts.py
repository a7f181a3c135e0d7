"""The two kinds of chart in chapter 7."""

from itertools import cycle

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes

from lotlib.plots import proven_over_time
from lotlib.plots.style import WIDTH, axes_for, plain, styled


def progress(runs: pd.DataFrame, title: str, by: str = "label") -> list[Axes]:
    """Proofs over time as in the thesis, continued on the right by the gaps that remain at the limit."""
    limit = runs["time_limit"].max()
    with styled():
        left, right = plt.subplots(1, 2, figsize=(WIDTH, 3.4), sharey=True)[1]
        proven_over_time(runs, by, left, limit=limit)
        widest = 1.1 * max([1.0, *runs["end_gap"].dropna()])
        for (_, group), dashes in zip(runs.groupby(by, sort=False), cycle(("-", "--", "-.", ":"))):
            gaps = sorted(group["end_gap"].dropna())
            right.step([0, *gaps, widest], [*range(len(gaps) + 1), len(gaps)], dashes, where="post")
        if widest > 100:
            right.set_xscale("symlog", linthresh=10)
            right.xaxis.set_major_formatter("{x:g}")
        right.set(xlim=(0, widest), xlabel=f"gap after {limit:g} s (%)", ylabel="instances within the gap")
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
