"""Charts of many runs."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from lotlib.errors import InputError, did_you_mean
from lotlib.plots.style import WIDTH, axes_for, ink_on, legend, line_looks, plain, styled

if TYPE_CHECKING:
    import pandas as pd


@styled()
def proven_over_time(
    runs: "pd.DataFrame",
    by: str = "label",
    ax: Axes | None = None,
    title: str | None = None,
    *,
    limit: float | None = None,
    log: bool = False,
) -> Axes:
    """How many runs were proven optimal within each time.

    Args:
        runs: A row a run, with the columns `status` and `seconds`, as `experiment` returns them.
        by: The column that has a line for each of its values.
        ax: The axes to draw on, in place of a new figure.
        title: Stands above the chart.
        limit: The seconds at which the lines end. By default those of the longest run.
        log: Whether time is on a logarithmic axis.
    """
    for column in (by, "status", "seconds"):
        if column not in runs:
            raise InputError(f"the runs have no column {column!r}{did_you_mean(column, map(str, runs))}")
    if runs.empty:
        raise InputError("there are no runs to draw")
    end = limit or runs["seconds"].max()
    begin = max(runs["seconds"].min() / 2, 1e-3) if log else 0.0
    groups = runs.groupby(by, sort=False, observed=True)
    ax = axes_for(ax, 3.6)
    for (name, group), look in zip(groups, line_looks(), strict=False):
        times = sorted(group.loc[(group["status"] == "optimal") & (group["seconds"] <= end), "seconds"])
        counts = [*range(len(times) + 1), len(times)]
        text = plain(f"{name} ({len(times)} of {len(group)})")
        ax.step([begin, *times, end], counts, where="post", label=text, **look)
    if log:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        ax.xaxis.set_minor_formatter(NullFormatter())
    most = groups.size().max()
    ax.set(xlim=(begin, end), ylim=(-0.02 * most, 1.04 * most))
    ax.set(xlabel="time (s)", ylabel="instances proven optimal")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_title(plain(title or ""), loc="left")
    ax.grid()
    legend(ax, list(ax.lines), loc="center left", bbox_to_anchor=(1, 0.5))
    return ax


@styled()
def heat_map(
    table: "pd.DataFrame",
    ax: Axes | None = None,
    title: str | None = None,
    *,
    unit: str = "",
    fmt: str = "{:.1f}",
    limits: tuple[float, float] | None = None,
) -> Axes:
    """A table as coloured cells with their values.

    Args:
        table: Numbers. The names of its index and columns label the axes.
        ax: The axes to draw on, in place of a new figure.
        title: Stands above the chart.
        unit: Labels the colour bar.
        fmt: The format of a cell's value.
        limits: The ends of the colour scale. Give two maps the same to compare them.
    """
    if table.empty:
        raise InputError("the table to draw is empty")
    values = table.to_numpy(dtype=float, na_value=np.nan)
    height, width = values.shape
    low, high = limits or (None, None)
    ax = axes_for(ax, 1.2 + 0.35 * height, min(WIDTH, 3 + 0.8 * width))
    image = ax.imshow(np.ma.masked_invalid(values), aspect="auto", vmin=low, vmax=high)
    for (row, column), value in np.ndenumerate(values):
        known = np.isfinite(value)
        ink = ink_on(image.cmap(image.norm(value))) if known else "black"
        ax.text(column, row, plain(fmt.format(value)) if known else "–", ha="center", va="center", color=ink)
    for axis, index in ((ax.xaxis, table.columns), (ax.yaxis, table.index)):
        labels = [", ".join(map(str, key)) if isinstance(key, tuple) else key for key in index]
        axis.set_ticks(range(len(index)), [plain(label) for label in labels])
        axis.set_label_text(plain(", ".join(str(name) for name in index.names if name is not None)))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.set_title(plain(title or ""), loc="left")
    ax.figure.colorbar(image, ax=ax, label=plain(unit))
    return ax
