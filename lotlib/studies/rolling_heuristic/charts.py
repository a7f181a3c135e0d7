"""Figs. 6-5 and 7-14 to 7-16."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes

from lotlib.methods.rolling.windows import parse_windows
from lotlib.plots import COLOURS

_GAP = "cost above the MIP's final plan (%)"


def scheme(window: str, horizon: int) -> Axes:
    """Fig. 6-5: what each step does with each period."""
    steps = parse_windows(window)[0].windows(horizon)
    _, ax = plt.subplots(figsize=(8, 0.45 * len(steps) + 1.4))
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
    """Fig. 7-14: the least, mean and largest gap of some cases."""
    _, axes = plt.subplots(1, len(runs_by_set), figsize=(10, 3), sharey=True, squeeze=False)
    for ax, (name, runs) in zip(axes[0], runs_by_set.items(), strict=True):
        gaps = runs.groupby("case")["over_mip"].agg(["min", "mean", "max"]).reindex(cases)
        ax.axvline(0, color="0.4", linewidth=0.8)
        ax.hlines(range(len(cases)), gaps["min"], gaps["max"], color=COLOURS[0], linewidth=2)
        ax.plot(gaps["mean"], range(len(cases)), "D", color=COLOURS[0])
        ax.set(title=name, xlabel=_GAP, yticks=range(len(cases)), yticklabels=cases)
    axes[0, 0].set(ylabel="window", ylim=(len(cases) - 0.5, -0.5))


def quality_against_time(runs: pd.DataFrame, title: str) -> Axes:
    """Figs. 7-15 and 7-16. The heuristic pays where it lies left of the MIP's line or below it."""
    points = runs.groupby("case", sort=False)[["seconds", "over_mip"]].mean().dropna()
    is_mip = points.index.str.startswith("MIP")
    _, ax = plt.subplots(figsize=(7, 3.6))
    ax.plot(*points[is_mip].sort_values("seconds").to_numpy().T, "o-", color="0.3", label="whole MIP")
    for colour, marker, (name, point) in zip(COLOURS, "s^v<>D", points[~is_mip].iterrows(), strict=False):
        ax.plot(*point, marker, color=colour, markersize=8, label=name)
    ax.set(xlabel="mean time (s)", ylabel=_GAP, title=title, xlim=(0, None))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax
