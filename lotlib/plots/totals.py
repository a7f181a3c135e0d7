"""Stock and machine load, period by period."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from lotlib.instance import Resource
from lotlib.plots.style import COLOURS, INK, WIDTH, axes_for, legend_below, short, styled
from lotlib.plots.subject import Drawable, Subject

_LOAD_LOOKS: dict[str, dict[str, Any]] = {
    "run": {"label": "production", "facecolor": COLOURS[0]},
    "setup": {"label": "setup", "facecolor": "white", "edgecolor": INK, "hatch": "/////", "linewidth": 0.6},
    "outage": {"label": "outage", "facecolor": INK},
}


def stock(source: Drawable, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Stock at each period end, stacked by product. Shortages and backlog point downwards.

    When colours run out, the products with the least stock are drawn as one.
    """
    subject = Subject.of(source)
    levels = {name: np.array(row) for name, row in (subject.report.stock if subject.report else {}).items()}
    layers = [(short(name), subject.colours[name], row[np.newaxis]) for name, row in levels.items()]
    if len(layers) > len(COLOURS):
        layers.sort(key=lambda layer: -abs(layer[2]).sum())
        rest = np.vstack([rows for _, _, rows in layers[len(COLOURS) - 1 :]])
        layers = [(name, colour, rows) for (name, _, rows), colour in zip(layers, COLOURS[:-1], strict=False)]
        layers.append((f"{len(rest)} others", "#cccccc", rest))
    with styled():
        ax = axes_for(ax, 3.2)
        periods = subject.instance.periods
        for sign in (1, -1):
            base = np.zeros(len(periods))
            for _, colour, rows in layers:
                heights = sign * np.maximum(sign * rows, 0).sum(axis=0)
                shown = heights != 0
                ax.bar(np.array(periods)[shown], heights[shown], bottom=base[shown], color=colour)
                base += heights
        ax.axhline(0, color=INK, linewidth=0.8)
        _frame(ax, subject, "stock at period end (units)")
        subject.entitle(ax, title)
        if layers:
            legend_below(ax, [Patch(color=colour, label=name) for name, colour, _ in layers])
        return ax


def load(
    source: Drawable, ax: Axes | None = None, title: str | None = None, resource: str | None = None
) -> Axes:
    """Time in use against the capacity. Without `ax` or `resource`, each resource gets a panel.

    Returns the first panel. With `ax` alone, the first resource is drawn.
    """
    subject = Subject.of(source)
    everything = subject.instance.resources
    resources = everything if resource is None else (subject.instance.resource(resource),)
    with styled():
        axes = [ax]
        if ax is None:
            size = (WIDTH, 1.7 + 1.3 * len(resources))
            axes = list(plt.subplots(len(resources), figsize=size, sharex=True, squeeze=False)[1][:, 0])
        panels = [axes_for(panel, 0) for panel in axes]
        keys: dict[str, Artist] = {}
        for panel, shown in zip(panels, resources, strict=False):
            keys |= _draw_load(panel, subject, shown)
            _frame(panel, subject, f"{short(shown.name)}\n" * (len(everything) > 1) + "time used")
            if panel is not panels[-1]:
                panel.set_xlabel("")
        subject.entitle(panels[0], title)
        legend_below(panels[-1], list(keys.values()))
        return panels[0]


def _draw_load(ax: Axes, subject: Subject, resource: Resource) -> dict[str, Artist]:
    periods = subject.instance.periods
    used = {kind: np.zeros(len(periods)) for kind in (*_LOAD_LOOKS, "off")}
    for step in subject.plan.on(resource.name):
        used[step.kind][step.period - 1] += step.duration
    keys: dict[str, Artist] = {}
    base = np.zeros(len(periods))
    for kind, look in _LOAD_LOOKS.items():
        if used[kind].any():
            ax.bar(periods, used[kind], bottom=base, **look)
            keys[kind] = Patch(**look)
            base += used[kind]
    edges = np.arange(len(periods) + 1) + 0.5
    keys["capacity"] = ax.stairs(resource.capacity, edges, baseline=None, color=INK, label="capacity", lw=1.5)
    ax.set_ylim(0, 1.08 * max(*base, *resource.capacity) or 1)
    return keys


def _frame(ax: Axes, subject: Subject, quantity: str) -> None:
    labels = subject.period_labels(ax)
    ax.set_xticks(list(labels), labels.values())
    ax.set(xlim=(0.5, subject.instance.horizon + 0.5), xlabel="period", ylabel=quantity)
    ax.grid(axis="y")
