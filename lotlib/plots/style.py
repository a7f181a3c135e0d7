"""The look that all charts share, and saving them."""

import math
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from lotlib.errors import InputError
from lotlib.files import replacing

# Petroff (2021), "Accessible Color Sequences for Data Visualization": ten colours, with the greys put last.
COLOURS = (
    "#3f90da", "#ffa90e", "#832db6", "#92dadd", "#bd1f01",
    "#b9ac70", "#e76300", "#a96b59", "#94a4a2", "#717581",
)  # fmt: skip
INK, IDLE, ALERT = "#222222", "#eeeeee", "#bd1f01"
WIDTH = 9.0  # inches
EXTRA_TIME: dict[str, dict[str, Any]] = {
    "overtime": {"facecolor": "none", "edgecolor": COLOURS[6], "hatch": "....", "linewidth": 1.2},
    "beyond capacity": {"facecolor": "none", "edgecolor": ALERT, "linewidth": 1.5},
}

_FALLBACK_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")
_LONGEST_NAME = 24
# Not the palest colour, which fades as a line, nor the second orange
_LINE_COLOURS = tuple(COLOURS[place] for place in (0, 1, 2, 4, 5, 9, 7))

_drawing = threading.RLock()
_figure_maker: ContextVar[Callable[..., Figure]] = ContextVar("figure_maker")


@cache
def _settings() -> dict[Any, Any]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return {
        "axes.prop_cycle": mpl.rcsetup.cycler(color=COLOURS),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 10,
        "axes.axisbelow": True,
        "figure.constrained_layout.use": True,
        "figure.dpi": 90,
        "figure.figsize": (WIDTH, 3.5),
        "font.family": ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)],
        "font.size": 9,
        "grid.color": "#dddddd",
        "hatch.linewidth": 0.8,
        "image.cmap": "cividis",
        "legend.frameon": False,
    }


def line_looks() -> Iterator[dict[str, Any]]:
    """A colour and dashes for each line of a chart."""
    for colour, dashes in zip(cycle(_LINE_COLOURS), cycle(("-", "--", "-.", (0, (1, 0.7))))):
        yield {"color": colour, "linestyle": dashes}


def use_style() -> None:
    """Give your own matplotlib and seaborn charts the look of lotlib's."""
    mpl.rcParams.update(_settings())


@contextmanager
def styled() -> Iterator[None]:
    # The settings are global, and the explorer draws in a thread: take turns, and put back only our own.
    with _drawing:
        before = {key: mpl.rcParams[key] for key in _settings()}
        use_style()
        try:
            yield
        finally:
            mpl.rcParams.update(before)


@contextmanager
def off_screen() -> Iterator[None]:
    """New figures stay unknown to pyplot, which would show them in a notebook or open a window for them."""
    token = _figure_maker.set(Figure)
    try:
        yield
    finally:
        _figure_maker.reset(token)


def new_figure(width: float, height: float) -> Figure:
    return _figure_maker.get(plt.figure)(figsize=(width, height))


def panels(rows: Sequence[float], height: float, width: float = WIDTH, sharex: bool = False) -> list[Axes]:
    """One above the other on a new figure, with heights in the proportions of `rows`."""
    grid = new_figure(width, height).subplots(len(rows), height_ratios=rows, sharex=sharex, squeeze=False)
    return list(grid[:, 0])


def axes_for(ax: Axes | None, height: float, width: float = WIDTH) -> Axes:
    if ax is None:
        return new_figure(width, height).subplots()
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    return ax


def inches_across(ax: Axes) -> float:
    return ax.get_position().width * ax.figure.figure.get_figwidth()


def plain(text: object) -> str:
    """Text that matplotlib will not read as mathematics."""
    return str(text).replace("$", r"\$")


def short(name: object) -> str:
    """A name cut in the middle, since long names tend to differ at either end."""
    text, half = " ".join(str(name).split()), _LONGEST_NAME // 2
    return plain(text if len(text) <= _LONGEST_NAME else f"{text[: half - 1]}…{text[-half:]}")


def ink_on(colour: Any) -> str:
    red, green, blue = to_rgb(colour)
    return "black" if 0.299 * red + 0.587 * green + 0.114 * blue > 0.5 else "white"


def amount(quantity: float) -> str:
    """A quantity in few letters, for a bar or a cell."""
    for size, unit in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if quantity >= max(0.9995 * size, 1e5):
            return f"{quantity / size:.3g}{unit}"
    return f"{quantity:.0f}" if quantity >= 100 else f"{quantity:.3g}"


def legend(ax: Axes, handles: Sequence[Artist], **layout: Any) -> None:
    """A legend that keeps the names with a leading underscore, which matplotlib would take for hidden."""
    box = ax.legend(handles, ["name"] * len(handles), **layout)
    for text, handle in zip(box.get_texts(), handles, strict=True):
        text.set_text(str(handle.get_label()))


def legend_below(ax: Axes, handles: Sequence[Artist], points: float = 30) -> None:
    if not handles:
        return
    figure: Any = ax.get_figure()
    longest = max(len(str(handle.get_label())) for handle in handles)
    rows = math.ceil(len(handles) / max(1, int(inches_across(ax) / (0.4 + 0.045 * longest))))
    legend(
        ax,
        handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=offset_copy(ax.transAxes, figure, y=-points, units="points"),
        ncols=math.ceil(len(handles) / rows),
        handlelength=1.4,
        columnspacing=1.2,
        fontsize=8,
    )


def save(name: str, figure: Figure | Axes | None = None) -> None:
    """Write a figure as NAME.png into the figures folder.

    That is $LOTLIB_FIGURES if set, else `figures` beside the `notebooks` folder or in the working folder.

    Args:
        name: The file's name, with or without .png.
        figure: A figure, or axes on it. By default the current one, so save before `plt.show()`.
    """
    here = Path.cwd()
    root = here.parent if here.name == "notebooks" else here
    folder = Path(os.environ.get("LOTLIB_FIGURES") or root / "figures")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error
    write(folder / f"{name.removesuffix('.png')}.png", figure)


def write(path: str | os.PathLike[str], figure: Figure | Axes | None = None) -> None:
    """Write a figure in the format that the path's suffix names."""
    if figure is None and not plt.get_fignums():
        raise InputError("there is no figure to save: save it before plt.show(), or pass the figure")
    whole: Any = figure.figure if figure is not None else plt.gcf()
    # Without the version stamp, an unchanged chart stays an unchanged file.
    metadata = {"Software": None} if Path(path).suffix == ".png" else None
    with replacing(path) as scratch:
        whole.savefig(scratch, dpi=110, metadata=metadata)
