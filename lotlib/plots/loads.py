"""Each resource's time in use against its capacity, period by period."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from lotlib.instance import Resource
from lotlib.plots.style import (
    COLOURS,
    EXTRA_TIME,
    INK,
    WIDTH,
    axes_for,
    legend_below,
    new_figure,
    short,
    styled,
)
from lotlib.plots.subject import Drawable, Periods, Subject

_LOOKS: dict[str, dict[str, Any]] = {
    "run": {"label": "production", "facecolor": COLOURS[0]},
    "setup": {"label": "setup", "facecolor": "white", "edgecolor": INK, "hatch": "/////", "linewidth": 0.6},
    "outage": {"label": "outage", "facecolor": INK},
}


def load(
    source: Drawable,
    ax: Axes | None = None,
    title: str | None = None,
    resource: str | None = None,
    *,
    periods: Periods = None,
) -> Axes:
    """Time in use against the capacity. Without `ax` or `resource`, each resource gets a panel.

    Returns the first panel. With `ax` alone, the first resource is drawn.
    """
    subject = Subject.of(source, periods)
    everything = subject.instance.resources
    resources = everything if resource is None else (subject.instance.resource(resource),)
    with styled():
        axes = [ax]
        if ax is None:
            size = (WIDTH, 1.7 + 1.3 * len(resources))
            axes = list(new_figure(*size).subplots(len(resources), sharex=True, squeeze=False)[:, 0])
        panels = [axes_for(panel, 0) for panel in axes]
        keys: dict[str, Artist] = {}
        for panel, shown in zip(panels, resources, strict=False):
            keys |= _draw_load(panel, subject, shown)
            unlimited = "\n(unlimited)" * bool(np.isinf(subject.cut(shown.capacity)).all())
            subject.frame(panel, f"{short(shown.name)}\n" * (len(everything) > 1) + "time used" + unlimited)
            if panel is not panels[-1]:
                panel.set_xlabel("")
        subject.entitle(panels[0], title)
        legend_below(panels[-1], list(keys.values()))
        return panels[0]


def _draw_load(ax: Axes, subject: Subject, resource: Resource) -> dict[str, Artist]:
    used = {kind: np.zeros(subject.instance.horizon) for kind in (*_LOOKS, "off")}
    for step in subject.plan.on(resource.name):
        used[step.kind][step.period - 1] += step.duration
    keys: dict[str, Artist] = {}
    base = np.zeros(len(subject.periods))
    for kind, look in _LOOKS.items():
        if (times := subject.cut(used[kind])).any():
            ax.bar(subject.periods, times, bottom=base, **look)
            keys[kind] = Patch(**look)
            base += times
    tops: list[float] = base.tolist()
    for period in subject.periods:
        for kind, (start, end) in subject.extra_time(resource, period).items():
            ax.bar(period, end - start, bottom=start, gid=kind, **EXTRA_TIME[kind])
            keys[kind] = Patch(label=kind, **EXTRA_TIME[kind])
            tops.append(end)
    lines: dict[str, Any] = {"capacity": resource.capacity}
    if resource.overtime_cost is not None and resource.max_overtime:
        lines["with all overtime"] = np.add(resource.capacity, resource.max_overtime)
    for (name, times), dashes in zip(lines.items(), ("-", ":"), strict=False):
        if limited := [time for time in subject.cut(times) if time < math.inf]:
            keys[name] = subject.stairs(ax, times, color=INK, label=name, linestyle=dashes)
            tops += limited
    ax.set_ylim(0, 1.08 * max(tops) or 1)
    return keys
