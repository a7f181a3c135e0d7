"""Gantt charts on a continuous time axis."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import accumulate
from typing import Any, Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from lotlib.checker.report import number
from lotlib.errors import InputError
from lotlib.plan import Step
from lotlib.plots.bars import Bar, FittedLabel, draw_bars
from lotlib.plots.style import (
    COLOURS,
    EXTRA_TIME,
    IDLE,
    INK,
    WIDTH,
    amount,
    axes_for,
    ink_on,
    legend_below,
    panels,
    short,
    styled,
)
from lotlib.plots.subject import Drawable, Periods, Products, Subject, thinning
from lotlib.plots.timeline import Timeline

Rows = Literal["resource", "product"]

_LOOKS: dict[str, dict[str, Any]] = {
    "setup": {"facecolor": "white", "edgecolor": INK, "hatch": "/////", "linewidth": 0.6},
    "outage": {"facecolor": INK, "edgecolor": "white", "hatch": "xx", "linewidth": 0},
    **EXTRA_TIME,
    "other products": {"facecolor": "#bbbbbb", "linewidth": 0},
    "idle": {"facecolor": IDLE, "linewidth": 0},
}
_SWITCH_OFF: dict[str, Any] = {"marker": "v", "color": INK, "linestyle": "none", "clip_on": False}
_MARGIN, _TALLEST, _WIDEST = 1.3, 18.0, 18.0  # inches


@styled()
def gantt(
    source: Drawable,
    ax: Axes | None = None,
    title: str | None = None,
    rows: Rows | None = None,
    *,
    periods: Periods = None,
    products: Products = None,
) -> Axes:
    """Setups, runs and idle time on a continuous time axis.

    Args:
        source: A Result, (instance, plan) or (instance, plan, label).
        ax: The axes to draw on, in place of a new figure.
        title: Replaces the instance, label and cost above the chart.
        rows: Gives a lane to each "resource", or to each "product", which is the default beyond ten products.
        periods: Shows only those from the first to the last given, such as (5, 12) or ("May", "July").
        products: Shows only those with these names.
    """
    chart = _Chart(Subject.of(source, periods, products), rows)
    ax = axes_for(ax, chart.height + _MARGIN, chart.width)
    legend_below(ax, list(chart.draw(ax, title).values()))
    return ax


@styled()
def gantts(
    sources: Iterable[Drawable] | Mapping[str, Drawable],
    rows: Rows | None = None,
    *,
    periods: Periods = None,
    products: Products = None,
) -> list[Axes]:
    """Several Gantt charts on a new figure, one above the other.

    Args:
        sources: What `gantt` takes, in a list or a mapping. A mapping's keys go in front of the titles.
        rows: Gives a lane to each "resource", or to each "product", which is the default beyond ten products.
        periods: Shows only those from the first to the last given, such as (5, 12) or ("May", "July").
        products: Shows only those with these names.
    """
    named = sources.items() if isinstance(sources, Mapping) else [(None, source) for source in sources]
    charts = [(name, _Chart(Subject.of(source, periods, products), rows)) for name, source in named]
    if not charts:
        raise InputError("there are no results to draw")
    heights = [chart.height for _, chart in charts]
    axes = panels(heights, sum(heights) + 0.85 * len(charts) + 0.45, max(c.width for _, c in charts))
    keys: dict[str, Artist] = {}
    colours: dict[str, str] = {}
    for _, chart in charts:
        for product in chart.colours:
            chart.colours[product] = colours.setdefault(product, COLOURS[len(colours) % len(COLOURS)])
    for ax, (name, chart) in zip(axes, charts, strict=True):
        keys |= chart.draw(ax, None if name is None else f"{name} – {chart.subject.heading}")
        if ax is not axes[-1]:
            ax.set_xlabel("")
    legend_below(axes[-1], [keys[key] for key in sorted(keys, key=lambda key: not key.startswith("run "))])
    return axes


class _Chart:
    def __init__(self, subject: Subject, rows: Rows | None) -> None:
        if rows not in (None, "resource", "product"):
            raise InputError(f"rows must be 'resource' or 'product', got {rows!r}")
        instance = subject.instance
        self.subject, self.instance, self.colours = subject, instance, subject.colours
        self.timeline = Timeline(subject)
        crowded = len(subject.products) > len(COLOURS) and not instance.is_plant
        self.by_product = rows == "product" or (rows is None and crowded)
        self.row: dict[tuple[str, str], int] = {}
        self.lanes: dict[str, range] = {}
        first = 0
        for resource in subject.resources:
            made = {product.name for product in instance.made_on(resource)} if self.by_product else ()
            products = [name for name in subject.products if name in made]
            self.row |= {(resource.name, name): first + index for index, name in enumerate(products)}
            self.lanes[resource.name] = range(first, first + max(1, len(products)))
            first = self.lanes[resource.name].stop
        self.row_count = first
        self.height = min(_TALLEST, first * (0.5 if not self.by_product else 0.22 if first <= 30 else 0.14))
        self.width = min(_WIDEST, max(WIDTH, 0.33 * len(subject.periods) * self.by_product))
        self.steps: dict[str, list[Step]] = defaultdict(list)
        for step in subject.plan:
            if step.period in subject.periods and step.resource in self.lanes:
                hidden = step.kind in ("setup", "run") and step.product not in self.colours
                if not (hidden and self.by_product):
                    self.steps["other products" if hidden else step.kind].append(step)

    def draw(self, ax: Axes, title: str | None) -> dict[str, Artist]:
        """Draw the chart, and return its legend's entries."""
        self.label_time(ax)
        self.label_rows(ax)
        self.subject.entitle(ax, title)
        bars = self.capacity_bars()
        keys: dict[str, Artist] = {}
        for kind in ("setup", "outage", "other products"):
            bars[kind] = [self.bar(step) for step in self.steps[kind]]
        self.draw_runs(ax)
        if not self.by_product and len(self.colours) <= len(COLOURS):
            keys = {f"run {name}": Patch(color=c, label=short(name)) for name, c in self.colours.items()}
        for kind, look in _LOOKS.items():
            draw_bars(ax, kind, bars[kind], zorder=0 if kind == "idle" else 3, **look)
            if bars[kind]:
                keys[kind] = Patch(label=kind, **look)
        if offs := [self.bar(step) for step in self.steps["off"]]:
            tops = [bar.row - bar.height / 2 for bar in offs]
            ax.plot([bar.left for bar in offs], tops, gid="off", zorder=5, **_SWITCH_OFF)
            keys["off"] = Line2D([], [], label="switched off", **_SWITCH_OFF)
        return keys

    def across(self, resource: str, period: int, start: float, end: float) -> Bar:
        """A bar over all rows of a resource."""
        lane, at = self.lanes[resource], self.timeline.at
        middle = (lane[0] + lane[-1]) / 2
        return Bar(at(resource, period, start), at(resource, period, end), middle, len(lane) - 0.15)

    def bar(self, step: Step) -> Bar:
        whole = self.across(step.resource, step.period, step.start, step.end)
        row = self.row.get((step.resource, step.product))
        return whole if row is None else Bar(whole.left, whole.right, row, 0.85)

    def capacity_bars(self) -> dict[str, list[Bar]]:
        bars: dict[str, list[Bar]] = {kind: [] for kind in ("idle", *EXTRA_TIME)}
        for resource in self.subject.resources:
            for period in self.subject.periods:
                spans = {"idle": (0.0, self.timeline.capacity[resource.name][period - 1])}
                for kind, span in (spans | self.subject.loads[resource.name, period].extra_time).items():
                    bars[kind].append(self.across(resource.name, period, *span))
        return bars

    def draw_runs(self, ax: Axes) -> None:
        runs = self.steps["run"]
        bars, colours = [self.bar(step) for step in runs], [self.colours[step.product] for step in runs]
        draw_bars(ax, "run", bars, facecolor=colours, edgecolor=colours, linewidth=0.4, zorder=2)
        first, last = self.timeline.borders[0], self.timeline.borders[-1]
        starts: dict[float, list[float]] = defaultdict(lambda: [last])
        for bar in (*bars, *map(self.bar, self.steps["setup"])):
            insort(starts[bar.row], bar.left)
        for step, bar, colour in zip(runs, bars, colours, strict=True):
            name, quantity = short(step.product), amount(step.quantity)
            if self.by_product:
                # A product's row is mostly empty, so a sliver's quantity finds room behind it.
                row = starts[bar.row]
                following = row[min(bisect_right(row, bar.left), len(row) - 1)]
                beside = Bar(bar.right + (last - first) / 800, following, bar.row, 1)
                size = 8 if self.row_count <= 20 else 7
                ax.add_artist(FittedLabel(bar, [quantity], ink_on(colour), size, beside))
            elif bar.right - bar.left > (last - first) / 200:
                # Where colours repeat, the name says more than the quantity.
                brief = name if len(self.colours) > len(COLOURS) else f"\n{quantity}"
                ax.add_artist(FittedLabel(bar, [f"{name}\n{quantity}", brief], ink_on(colour)))

    def label_time(self, ax: Axes) -> None:
        borders, window = self.timeline.borders, self.subject.periods
        ax.set_xlim(borders[0], borders[-1])
        look: dict[str, Any] = {"color": INK, "linewidth": 0.8 if len(window) <= 40 else 0.2, "zorder": 4}
        if self.by_product:  # where a dark line would pass for a short setup
            look = {"color": "white", "linewidth": 1.5, "zorder": 1}
        ax.vlines(borders, -0.5, self.row_count - 0.5, clip_on=False, **look)
        periods = self.subject.period_labels(ax)
        middles = [self.timeline.middle(period) for period in periods]
        if not self.timeline.is_true_time:
            ax.set_xticks(middles, periods.values())
            ax.set_xlabel("period (each spans the resource's own time)")
            return
        times = [number(time) for time in (0, *accumulate(self.instance.resources[0].capacity))]
        times = times[window[0] - 1 : window[-1] + 1]
        every = thinning(ax, times)
        ax.set_xticks(borders[::every], times[::every])
        ax.set_xlabel("time (units of capacity); periods are named above")
        ax.xaxis.remove_overlapping_locs = False
        ax.set_xticks(middles, periods.values(), minor=True)
        ax.tick_params(axis="x", which="minor", length=0, labeltop=True, labelbottom=False, labelsize=8)

    def label_rows(self, ax: Axes) -> None:
        ax.set_ylim(self.row_count - 0.5, -0.5)
        ax.tick_params(axis="y", length=0)
        ax.spines["left"].set_visible(False)
        if not self.by_product:
            ax.set_yticks(range(self.row_count), [short(name) for name in self.lanes])
            ax.set_ylabel("resource" * (len(self.instance.resources) > 1))
            return
        several = len(self.instance.resources) > 1
        names = {row: f"{short(r)}: " * several + short(product) for (r, product), row in self.row.items()}
        shown = list(names)[:: 1 + int(0.12 * self.row_count / self.height)]
        ax.set_yticks(shown, [names[row] for row in shown], fontsize=8 if self.row_count <= 30 else 7)
        ends = self.timeline.borders[0], self.timeline.borders[-1]
        ax.hlines([row + 0.5 for row in shown], *ends, color="white", linewidth=0.6, zorder=1)
        ax.hlines([lane[0] - 0.5 for lane in self.lanes.values()][1:], *ends, color=INK, linewidth=0.8)
        ax.set_ylabel("resource: product" if several else "product")
