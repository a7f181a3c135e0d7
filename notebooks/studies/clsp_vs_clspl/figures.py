"""The notebook's charts."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from lotlib.plots import COLOURS


def pattern_chart(patterns: dict[str, list[str]]) -> Axes:
    """As Table 7-2: the CLSP's setups are shaded, the CLSPL's are letters."""
    clsp, clspl = (np.array([list(line) for line in patterns[model]]) for model in ("CLSP", "CLSPL"))
    products, periods = (np.arange(1, size + 1) for size in clsp.shape)
    ax = plt.subplots(figsize=(8, 2.8))[1]
    shades = ListedColormap(["white", COLOURS[3]])
    ax.pcolormesh(periods, products, clsp != ".", cmap=shades, edgecolors="#cccccc", linewidth=0.5)
    for (j, t), letter in np.ndenumerate(clspl):
        ax.text(t + 1, j + 1, {".": "", "B": "OX"}.get(letter, letter), ha="center", va="center")
    ax.set(xticks=periods, yticks=products, xlabel="period", ylabel="product")
    ax.invert_yaxis()
    ax.set_title("TT1/F1. Shaded: a setup under the CLSP. X: a setup, O: a carry-over under the CLSPL")
    return ax


def savings_chart(savings: pd.DataFrame, published: pd.Series) -> Axes:
    ordered = savings.sort_values("saving")
    rank = np.arange(1, len(ordered) + 1)
    ax = plt.subplots()[1]
    ax.vlines(rank, ordered["least"], ordered["most"], color=COLOURS[3], label="range that the bounds allow")
    ax.plot(rank, ordered["saving"], ".", color=COLOURS[0], label="between our two plans")
    ax.axhline(published["mean"], color=COLOURS[4], label="thesis: mean")
    ax.axhline(published["min"], color=COLOURS[4], linestyle=":", label="thesis: minimum and maximum")
    ax.axhline(published["max"], color=COLOURS[4], linestyle=":")
    ax.set(xlabel="instances of TT1, in order of saving", ylabel="saving (% of the CLSP's cost)")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return ax
