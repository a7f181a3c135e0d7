"""Many bars at once, and labels that show only where they fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.text import Text


@dataclass(frozen=True)
class Bar:
    left: float
    right: float
    row: float
    height: float = 0.7

    @property
    def corners(self) -> list[tuple[float, float]]:
        low, high = self.row - self.height / 2, self.row + self.height / 2
        return [(self.left, low), (self.right, low), (self.right, high), (self.left, high)]


def draw_bars(ax: Axes, kind: str, bars: Sequence[Bar], **look: Any) -> None:
    if bars:
        ax.add_collection(PolyCollection([bar.corners for bar in bars], gid=kind, **look), autolim=False)


class FittedLabel(Text):
    """Shows the first wording that fits into its bar, or else into the free room `beside` it.

    Only at drawing time is the bar's size known.
    """

    def __init__(
        self, bar: Bar, wordings: Sequence[str], colour: str, size: float = 8, beside: Bar | None = None
    ) -> None:
        super().__init__(0, bar.row, va="center_baseline", fontsize=size, in_layout=False, zorder=6)
        self._places = [(bar, (bar.left + bar.right) / 2, "center", colour)]
        self._places += [(beside, beside.left, "left", "black")] if beside else []
        self._wordings = wordings

    def draw(self, renderer: Any) -> None:
        for bar, x, alignment, colour in self._places:
            self.set(x=x, horizontalalignment=alignment, color=colour)
            if any(self._fits(wording, bar, renderer) for wording in self._wordings):
                super().draw(renderer)
                return
        self.set_text("")

    def _fits(self, wording: str, bar: Bar, renderer: Any) -> bool:
        (left, low), _, (right, high), _ = self.get_transform().transform(bar.corners)
        letter, lines = renderer.points_to_pixels(self.get_fontsize()), wording.split("\n")
        # Measuring text is slow, so rule out the hopeless cases by counting letters.
        if max(map(len, lines)) * letter * 0.4 > right - left or len(lines) * letter > abs(high - low):
            return False
        self.set_text(wording)
        return self.get_window_extent(renderer).width < right - left - 1
