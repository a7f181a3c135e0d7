"""A plan as a grid of quantities, which stays readable where a Gantt chart's bars are slivers."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from lotlib import tallies
from lotlib.checker.report import TOLERANCE
from lotlib.errors import InputError
from lotlib.plan import Plan
from lotlib.plots.bars import Bar, FittedLabel, draw_bars
from lotlib.plots.style import ALERT, COLOURS, IDLE, INK, amount, axes_for, legend_below, short, styled
from lotlib.plots.subject import Drawable, Periods, Products, Subject

Made = dict[tuple[str, int], dict[str, float]]  # (product, period) -> resource -> quantity

_ROW, _WIDEST, _TALLEST = 0.17, 30.0, 24.0  # inches


def _pale(colour: str, strength: float = 0.45) -> tuple[float, ...]:
    return tuple(1 - strength * (1 - part) for part in to_rgb(colour))


_CHANGES: dict[str, Any] = {
    "unchanged": "#dddddd",
    "more": _pale(COLOURS[0], 0.6),
    "less": _pale(COLOURS[1], 0.6),
    "other line": _pale(COLOURS[2]),
}
_LOADS = {"load": IDLE, "overtime": _pale(COLOURS[6], 0.6), "beyond capacity": _pale(ALERT, 0.7)}


@styled()
def quantities(
    source: Drawable,
    ax: Axes | None = None,
    title: str | None = None,
    *,
    against: Drawable | None = None,
    periods: Periods = None,
    products: Products = None,
) -> Axes:
    """A grid of what is made of each product in each period, with backlog, lost sales and the loads.

    Args:
        source: A Result, (instance, plan) or (instance, plan, label).
        ax: The axes to draw on, in place of a new figure.
        title: Replaces the instance, label and cost above the chart.
        against: Another plan. A cell's colour then shows how it differs from that, in place of its line.
        periods: Shows only those from the first to the last given, such as (5, 12) or ("May", "July").
        products: Shows only those with these names.
    """
    subject = Subject.of(source, periods, products)
    before = None if against is None else Subject.of(against)
    if before is not None and not before.has_plan:
        raise InputError(f"there is no plan to compare against ({before.heading})")
    made = _made(subject.plan)
    rows = [short(name) for name in subject.products]
    rows += ["", *(f"{short(r.name)}, % load" for r in subject.resources)]
    letters = max([3, *(len(amount(sum(cell.values()))) for cell in made.values())])
    width = 1.6 + len(subject.periods) * (0.08 + 0.06 * letters)
    ax = axes_for(ax, min(_TALLEST, 1.4 + _ROW * max(len(rows), 7)), min(_WIDEST, max(6.5, width)))
    _frame(ax, subject, rows)
    keys = _draw_cells(ax, subject, made, _made(before.plan) if before and subject.has_plan else None)
    keys += _draw_unmet(ax, subject) + (_draw_loads(ax, subject) if subject.has_plan else [])
    subject.entitle(ax, title)
    legend_below(ax, keys, 4)
    return ax


def _made(plan: Plan) -> Made:
    made: Made = {}
    for (resource, product, period), quantity in tallies.made(plan).items():
        made.setdefault((product, period), {})[resource] = quantity
    return made


def _change(old: dict[str, float], new: dict[str, float]) -> str:
    was, now = sum(old.values()), sum(new.values())
    slack = TOLERANCE * max(was, now)
    if abs(now - was) > slack:
        return "more" if now > was else "less"
    moved = any(abs(new.get(line, 0.0) - quantity) > slack for line, quantity in old.items())
    return "other line" if moved else "unchanged"


def _cell(period: int, row: int) -> Bar:
    return Bar(period - 0.5, period + 0.5, row, 1)


def _draw_cells(ax: Axes, subject: Subject, made: Made, before: Made | None) -> list[Artist]:
    lines = [resource.name for resource in subject.instance.resources]
    looks: dict[str, Any] = {line: _pale(COLOURS[m % len(COLOURS)]) for m, line in enumerate(lines)}
    looks = looks if before is None else _CHANGES
    bars: dict[str, list[Bar]] = defaultdict(list)
    for row, product in enumerate(subject.products):
        for period in subject.periods:
            new, old = made.get((product, period), {}), (before or {}).get((product, period), {})
            if not new and not old:
                continue
            total, left = sum(new.values()), period - 0.5
            ax.add_artist(FittedLabel(_cell(period, row), [amount(total)], INK, 7))
            if before is not None:
                bars[_change(old, new)].append(_cell(period, row))
                continue
            for line, quantity in new.items():
                bars[line].append(Bar(left, left + quantity / total, row, 1))
                left += quantity / total
    keys = _fill(ax, bars, looks)
    return [] if before is None and len(lines) == 1 else keys


def _fill(ax: Axes, bars: dict[str, list[Bar]], colours: dict[str, Any]) -> list[Artist]:
    """Colour the cells by their kind, and return a legend entry for each kind that is there."""
    for kind, colour in colours.items():
        draw_bars(ax, kind, bars[kind], facecolor=colour, linewidth=0, zorder=1)
    return [Patch(facecolor=colour, label=short(kind)) for kind, colour in colours.items() if bars[kind]]


def _draw_unmet(ax: Axes, subject: Subject) -> list[Artist]:
    """A backlog underlines its cell, and a lost sale marks the corner."""
    late: dict[str, list[Bar]] = {"backlog": [], "short": []}
    lost = []
    for row, name in enumerate(subject.products):
        kind = "backlog" if subject.instance.product(name).backlog_penalty else "short"
        cells = zip(subject.periods, subject.stock(name), subject.lost(name), strict=True)
        for period, level, quantity in cells:
            if level < 0:
                late[kind].append(Bar(period - 0.5, period + 0.5, row + 0.41, 0.16))
            if quantity:
                lost.append((period + 0.4, row - 0.25))
    keys: list[Artist] = []
    for kind, colour in (("backlog", ALERT), ("short", INK)):
        draw_bars(ax, kind, late[kind], facecolor=colour, linewidth=0, zorder=4)
        keys += ax.plot([], [], color=colour, linewidth=2, label=kind) if late[kind] else []
    if lost:
        look: dict[str, Any] = {"color": ALERT, "markersize": 4, "markeredgewidth": 1.2, "zorder": 7}
        keys += ax.plot(*np.transpose(lost), "x", gid="lost sales", label="lost sales", **look)
    return keys


def _draw_loads(ax: Axes, subject: Subject) -> list[Artist]:
    bars: dict[str, list[Bar]] = defaultdict(list)
    for row, resource in enumerate(subject.resources, len(subject.products) + 1):
        for period in subject.periods:
            used = subject.loads[resource.name, period]
            share = "–" if used.utilisation is None else f"{100 * used.utilisation:.0f}"
            bars[["load", *used.extra_time][-1]].append(_cell(period, row))
            ax.add_artist(FittedLabel(_cell(period, row), [share], INK, 7))
    return [key for key in _fill(ax, bars, _LOADS) if key.get_label() != "load"]


def _frame(ax: Axes, subject: Subject, rows: list[str]) -> None:
    left, right, last = subject.periods[0] - 0.5, subject.periods[-1] + 0.5, len(subject.products) - 0.5
    ax.set(xlim=(left, right), ylim=(len(rows) - 0.5, -0.5))
    labels = subject.period_labels(ax)
    ax.xaxis.tick_top()
    ax.set_xticks(list(labels), labels.values(), fontsize=8)
    every = math.ceil(0.11 * len(rows) / _TALLEST)
    ax.set_yticks(range(0, len(rows), every), rows[::every], fontsize=7.5)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    look: dict[str, Any] = {"color": "#cccccc", "linewidth": 0.4, "zorder": 2, "clip_on": False}
    ax.hlines(np.arange(len(rows) + 1) - 0.5, left, right, **look)
    for top, bottom in ((-0.5, last), (last + 1, len(rows) - 0.5)):
        ax.vlines(np.arange(left, right + 1), top, bottom, **look)
