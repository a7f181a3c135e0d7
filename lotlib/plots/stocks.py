"""Stock, backlog and lost sales, and the limits on them."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from lotlib.instance import Product
from lotlib.plots.style import ALERT, COLOURS, INK, WIDTH, axes_for, legend_below, new_figure, short, styled
from lotlib.plots.subject import Drawable, Periods, Products, Subject

_LOST: dict[str, Any] = {"facecolor": "white", "edgecolor": ALERT, "hatch": "xxxx", "linewidth": 0.6}
_LIMITS: dict[str, dict[str, Any]] = {
    "safety stock": {"color": COLOURS[6], "linestyle": "--"},
    "most stock": {"color": INK},
    "storage limit": {"color": INK},
}
_MOST_PANELS = 12


@styled()
def stock(
    source: Drawable,
    ax: Axes | None = None,
    title: str | None = None,
    *,
    periods: Periods = None,
    products: Products = None,
) -> Axes:
    """Stock at each period end, stacked by product. Shortages, backlog and lost sales point downwards.

    When colours run out, the products with the least stock are drawn as one.

    Args:
        source: A Result, (instance, plan) or (instance, plan, label).
        ax: The axes to draw on, in place of a new figure.
        title: Replaces the instance, label and cost above the chart.
        periods: Shows only those from the first to the last given, such as (5, 12) or ("May", "July").
        products: Shows only those with these names.
    """
    subject = Subject.of(source, periods, products)
    colours = subject.colours if subject.has_plan else {}
    layers = [(short(name), colour, subject.stock(name)[np.newaxis]) for name, colour in colours.items()]
    if len(layers) > len(COLOURS):
        layers.sort(key=lambda layer: -abs(layer[2]).sum())
        rest = np.vstack([rows for _, _, rows in layers[len(COLOURS) - 1 :]])
        layers = [(name, colour, rows) for (name, _, rows), colour in zip(layers, COLOURS[:-1], strict=False)]
        layers.append((f"{len(rest)} others", "#cccccc", rest))
    ax = axes_for(ax, 3.2)
    for sign in (1, -1):
        base = np.zeros(len(subject.periods))
        for _, colour, rows in layers:
            heights = sign * np.maximum(sign * rows, 0).sum(axis=0)
            _bars(ax, subject, heights, base, color=colour)
            base += heights
    keys: list[Artist] = [Patch(color=colour, label=name) for name, colour, _ in layers]
    lost = np.sum([subject.lost(name) for name in subject.products], axis=0)
    keys += _bars(ax, subject, -lost, base, label="lost sales", **_LOST)
    everything = subject.instance.products
    if len(subject.products) == 1:
        keys += _product_limits(ax, subject, subject.instance.product(subject.products[0]))
    # Only where each unit takes a room of 1 do the stack and the limit have the same unit.
    if len(subject.products) == len(everything) and all(product.space == 1 for product in everything):
        keys += _limit(ax, subject, "storage limit", subject.instance.storage_limit)
    ax.axhline(0, color=INK, linewidth=0.8)
    subject.frame(ax, "stock at period end (units)" + "\nbelow 0: not delivered" * bool((base - lost).any()))
    subject.entitle(ax, title)
    legend_below(ax, keys)
    return ax


@styled()
def limits(
    source: Drawable, title: str | None = None, *, periods: Periods = None, products: Products = None
) -> list[Axes]:
    """A panel for each product's stock against its limits, and one for the warehouse if that has a limit.

    Args:
        source: A Result, (instance, plan) or (instance, plan, label).
        title: Replaces the instance, label and cost above the chart.
        periods: Shows only those from the first to the last given, such as (5, 12) or ("May", "July").
        products: Shows only those with these names. By default, at most the twelve that miss their demand or
            meet a limit most often.
    """
    subject = Subject.of(source, periods, products)
    if products is None and len(subject.products) > _MOST_PANELS:
        worst = sorted(subject.products, key=lambda name: _strain(subject, name), reverse=True)[:_MOST_PANELS]
        subject = Subject.of(source, periods, [name for name in subject.products if name in worst])
    count = len(subject.products) + bool(subject.instance.storage_limit)
    columns = 1 if count == 1 else 2 if count in (2, 4) else 3
    rows = math.ceil(count / columns)
    figure = new_figure(WIDTH, 1.1 + 1.6 * rows)
    axes = [figure.add_subplot(rows, columns, position + 1) for position in range(count)]
    keys: list[Artist] = []
    for ax, name in zip(axes, subject.products, strict=False):
        keys += _draw_product(ax, subject, subject.instance.product(name))
    if subject.instance.storage_limit:
        room = [p.space * np.maximum(subject.stock(p.name), 0) for p in subject.instance.products]
        _bars(axes[-1], subject, np.sum(room, axis=0), color=COLOURS[8])
        keys += _limit(axes[-1], subject, "storage limit", subject.instance.storage_limit)
        axes[-1].set_title("room taken by all products", size=9)
    for position, ax in enumerate(axes):
        ax.axhline(0, color=INK, linewidth=0.8)
        subject.frame(ax, "at period end" * (position % columns == 0))
        ax.set_xlabel("period" * (position >= count - columns))
    figure.suptitle(subject.title(title, WIDTH - 1), x=0.01, ha="left", size=10, color=subject.ink)
    if keys:
        handles = list({key.get_label(): key for key in keys}.values())
        figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), fontsize=8)
    return axes


def _strain(subject: Subject, name: str) -> tuple[int, int]:
    product, levels = subject.instance.product(name), subject.stock(name)
    safety = subject.cut(product.safety_stock)
    unmet = (levels < 0) | (subject.lost(name) > 0)
    most = math.inf if product.max_stock is None else product.max_stock
    tight = ((safety > 0) & (levels <= safety)) | (levels >= most)
    return int(unmet.sum()), int(tight.sum())


def _draw_product(ax: Axes, subject: Subject, product: Product) -> list[Artist]:
    levels = subject.stock(product.name)
    below = np.minimum(levels, 0)
    ax.set_title(short(product.name), size=9)
    return [
        *_bars(ax, subject, np.maximum(levels, 0), label="stock", color=COLOURS[0]),
        *_bars(ax, subject, below, label="backlog" if product.backlog_penalty else "short", color=ALERT),
        *_bars(ax, subject, -subject.lost(product.name), below, label="lost sales", **_LOST),
        *_product_limits(ax, subject, product),
    ]


def _product_limits(ax: Axes, subject: Subject, product: Product) -> list[Artist]:
    keys = _limit(ax, subject, "safety stock", product.safety_stock) if np.any(product.safety_stock) else []
    keys += _limit(ax, subject, "most stock", product.max_stock)
    if product.final_stock is not None and subject.instance.horizon in subject.periods:
        end = subject.instance.horizon
        keys += ax.plot(end, product.final_stock, "D", color=COLOURS[2], markersize=5, label="final stock")
    return keys


def _limit(ax: Axes, subject: Subject, name: str, values: float | tuple[float, ...] | None) -> list[Artist]:
    return [] if values is None or values == () else [subject.stairs(ax, values, label=name, **_LIMITS[name])]


def _bars(
    ax: Axes,
    subject: Subject,
    heights: np.ndarray,
    base: np.ndarray | None = None,
    label: str = "",
    **look: Any,
) -> list[Artist]:
    """Draw the bars that have a height, and return a legend entry if there are any."""
    shown = heights != 0
    if not shown.any():
        return []
    periods, bottom = np.array(subject.periods)[shown], 0 if base is None else base[shown]
    for bar in ax.bar(periods, heights[shown], bottom=bottom, **look):
        bar.sticky_edges.y[:] = [0]  # or a stacked bar's foot would take the margin from a limit line
    return [Patch(label=label, **look)]
