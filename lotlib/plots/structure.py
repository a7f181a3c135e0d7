"""The bill of materials as a drawing: end items on top, and a colour for each resource."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Patch

from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.plots.style import COLOURS, INK, WIDTH, axes_for, ink_on, legend_below, plain, short, styled
from lotlib.result import Result


@styled()
def structure(source: Instance | Result, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Each product above its components. Quantities other than 1, and lead times, are written beside them.

    Args:
        source: An instance that is no plant, or a result of one.
        ax: The axes to draw on, in place of a new figure.
        title: Replaces the instance's name above the chart.
    """
    instance = source.instance if isinstance(source, Result) else source
    if not isinstance(instance, Instance) or instance.is_plant:
        raise InputError(
            f"the structure chart takes an Instance or a Result, and no plant; got {source!r:.60}"
        )
    place = _places(instance)
    levels = 1 + max(level for _, level in place.values())
    widest = max(sum(level == row for _, level in place.values()) for row in range(levels))
    colours = {r.name: COLOURS[m % len(COLOURS)] for m, r in enumerate(instance.resources)}
    ax = axes_for(ax, 1.2 + 0.5 * min(levels, 30), min(max(WIDTH, 0.35 * widest), 30))
    arcs = [(place[p.name], place[c.product], c.quantity) for p in instance.products for c in p.components]
    ax.add_collection(LineCollection([arc[:2] for arc in arcs], colors="#999999", linewidths=0.8, zorder=1))
    for parent, component, quantity in arcs:
        if quantity != 1:
            x, y = np.mean([parent, component], axis=0)
            ax.text(x, y, f" ×{quantity:g}", size=7, color=INK, va="center")
    for product in instance.products:
        home = product.resource or instance.resources[0].name
        lines = [line.resource for line in product.lines] or [home]
        colour = colours[lines[0]]
        box = {"boxstyle": "round,pad=0.3", "facecolor": colour, "edgecolor": "white"}
        text = short(product.name) + (f"\nlead {product.lead_time}" if product.lead_time else "")
        text += "".join(f"\nor on {short(line)}" for line in lines[1:])
        ax.text(*place[product.name], text, bbox=box, color=ink_on(colour), size=8, ha="center", va="center")
    ax.set(xlim=(0, 1), ylim=(levels - 0.5, -0.5), xticks=[], yticks=range(levels), ylabel="level")
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.tick_params(length=0)
    ax.set_title(plain(instance.name if title is None else title), loc="left")
    legend_below(ax, [Patch(color=colour, label=short(name)) for name, colour in colours.items()])
    return ax


def _places(instance: Instance) -> dict[str, tuple[float, int]]:
    """Each product's position across, from 0 to 1, and its level. Levels follow their parents' order."""
    level = {product.name: 0 for product in instance.products}
    parents: dict[str, list[str]] = {name: [] for name in level}
    for product in instance.parents_first():
        for component in product.components:
            level[component.product] = max(level[component.product], level[product.name] + 1)
            parents[component.product].append(product.name)
    rows = [[name for name in level if level[name] == row] for row in range(max(level.values()) + 1)]
    across = {name: (index + 0.5) / len(row) for row in rows for index, name in enumerate(row)}
    for row in rows[1:]:
        row.sort(key=lambda name: float(np.mean([across[parent] for parent in parents[name]])))
        across |= {name: (index + 0.5) / len(row) for index, name in enumerate(row)}
    return {name: (across[name], level[name]) for name in level}
