"""Each resource's time in use against its capacity, period by period."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from lotlib.instance import Resource
from lotlib.plots.style import COLOURS, EXTRA_TIME, INK, axes_for, legend_below, panels, short, styled
from lotlib.plots.subject import Drawable, Periods, Subject

_LOOKS: dict[str, dict[str, Any]] = {
    "run": {"label": "production", "facecolor": COLOURS[0]},
    "setup": {"label": "setup", "facecolor": "white", "edgecolor": INK, "hatch": "/////", "linewidth": 0.6},
    "outage": {"label": "outage", "facecolor": INK},
}


@styled()
def load(
    source: Drawable,
    ax: Axes | None = None,
    title: str | None = None,
    resource: str | None = None,
    *,
    periods: Periods = None,
) -> Axes:
    """Time in use against the capacity, with a panel for each resource. Returns the first panel.

    Args:
        source: A Result, (instance, plan) or (instance, plan, label).
        ax: The axes to draw on, which then show one resource: by default the first.
        title: Replaces the instance, label and cost above the chart.
        resource: Shows only the one with this name.
        periods: Shows only those from the first to the last given, such as (5, 12) or ("May", "July").
    """
    subject = Subject.of(source, periods)
    everything = subject.instance.resources
    resources = everything if resource is None else (subject.instance.resource(resource),)
    rows = [1.0] * len(resources)
    axes = panels(rows, 1.7 + 1.3 * len(rows), sharex=True) if ax is None else [axes_for(ax, 0)]
    keys: dict[str, Artist] = {}
    for panel, shown in zip(axes, resources, strict=False):
        keys |= _draw_load(panel, subject, shown)
        unlimited = "\n(unlimited)" * bool(np.isinf(subject.cut(shown.capacity)).all())
        subject.frame(panel, f"{short(shown.name)}\n" * (len(everything) > 1) + "time used" + unlimited)
        if panel is not axes[-1]:
            panel.set_xlabel("")
    subject.entitle(axes[0], title)
    legend_below(axes[-1], list(keys.values()))
    return axes[0]


def _draw_load(ax: Axes, subject: Subject, resource: Resource) -> dict[str, Artist]:
    loads = [subject.loads[resource.name, period] for period in subject.periods]
    keys: dict[str, Artist] = {}
    base = np.zeros(len(subject.periods))
    for kind, look in _LOOKS.items():
        if any(times := [used.time(kind) for used in loads]):
            ax.bar(subject.periods, times, bottom=base, **look)
            keys[kind] = Patch(**look)
            base += times
    tops: list[float] = base.tolist()
    for used in loads:
        for kind, (start, end) in used.extra_time.items():
            ax.bar(used.period, end - start, bottom=start, gid=kind, **EXTRA_TIME[kind])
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
