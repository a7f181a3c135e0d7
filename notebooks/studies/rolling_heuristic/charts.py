"""Figs. 6-5 and 7-14 to 7-16."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes

from lotlib.methods.rolling.windows import parse_windows
from lotlib.plots import COLOURS

from .. import describe
from ..benchmarking.charts import PUBLISHED, dots, finish
from ..benchmarking.judging import with_tbo
from ..benchmarking.measures import select
from ..benchmarking.summaries import TBO_LEVELS, overall

_GAP = "cost above the MIP's final plan (%)"


def scheme(window: str, horizon: int) -> Axes:
    """Fig. 6-5: what each step does with each period."""
    steps = parse_windows(window)[0].windows(horizon)
    _, ax = plt.subplots(figsize=(8, 0.25 * len(steps) + 1.2))
    looks = {"setups fixed": "0.55", "setups binary": COLOURS[0], "setups relaxed": COLOURS[1]}
    looks["stock and capacity only"] = "0.92"
    for number, step in enumerate(steps, 1):
        edges = [0, step.fixed, step.integral, step.last, horizon]
        for (name, colour), left, right in zip(looks.items(), edges, edges[1:], strict=False):
            ax.barh(number, right - left, left=left + 0.5, color=colour, label=name if number == 1 else None)
    ax.set(xlabel="period", ylabel="step", title=f"Rolling scheme {window}", xlim=(0.5, horizon + 0.5))
    ax.set(xticks=range(1, horizon + 1), yticks=range(1, len(steps) + 1), ylim=(len(steps) + 0.6, 0.4))
    ax.grid(False)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def ranges(runs_by_set: Mapping[str, pd.DataFrame], cases: list[str]) -> None:
    """Fig. 7-14: each instance's gap in some cases, with their mean times and the means of Table 7-36."""
    _, axes = plt.subplots(1, len(runs_by_set), figsize=(10, 4), sharex=True, squeeze=False)
    for ax, (name, runs) in zip(axes[0], runs_by_set.items(), strict=True):
        own = select(select(with_tbo(runs), tbo=TBO_LEVELS), case=cases)
        seconds = own.groupby("case")["seconds"].mean()
        rows = {case: f"{case} ({seconds[case]:.0f} s)" for case in seconds.index}
        theirs = {row: mark for case, row in rows.items() if (mark := overall("7-36").get(f"{name} {case}"))}
        ax.axvline(0, color="0.4", linewidth=0.8)
        dots(own.assign(row=own["case"].map(rows)), "over_mip", "row", "", ax, colour="tbo", published=theirs)
        ax.set_title(f"{name}, MIP for {select(runs, case='MIP')['time_limit'].max():g} s")
    axes[0, len(runs_by_set) // 2].set_xlabel(_GAP)
    finish(ax, "Fig. 7-14: left of the line, a plan beats the whole MIP")


def quality_against_time(
    runs: pd.DataFrame, title: str, published: Mapping[str, float] | None = None
) -> Axes:
    """Figs. 7-15 and 7-16. The heuristic pays where it lies left of the MIP's line or below it.

    The axis covers the heuristic's points. A published gap is drawn at our time for the same case.
    """
    points = runs.groupby("case", sort=False)[["seconds", "over_mip"]].mean().dropna()
    is_mip = points.index.str.startswith("MIP")
    _, ax = plt.subplots(figsize=(8, 3.8))
    ax.plot(*points[is_mip].sort_values("seconds").to_numpy().T, "o-", color="0.3", label="whole MIP")
    for colour, marker, (name, point) in zip(COLOURS, "s^v<>D", points[~is_mip].iterrows(), strict=False):
        ax.plot(*point, marker, color=colour, markersize=8, label=name)
    marks = {case: gap for case, gap in dict(published or {}).items() if case in points.index}
    for case, gap in marks.items():
        ax.plot(points.at[case, "seconds"], gap, label="thesis" if case == min(marks) else None, **PUBLISHED)
        ax.annotate(case, (points.at[case, "seconds"], gap), (7, -3), textcoords="offset points", fontsize=8)
    band = [0, *points.loc[~is_mip, "over_mip"], *marks.values()]
    ax.axhline(0, color="0.8", linewidth=0.8, zorder=0)
    ax.set(xlabel="our mean time (s)", ylabel=_GAP, xlim=(0, 1.1 * points["seconds"].max()))
    ax.set_title(f"{title}. The MIP: {describe(select(runs, case='MIP'))}")
    ax.set_ylim(min(band) - 0.5, max(band) + 1)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax
