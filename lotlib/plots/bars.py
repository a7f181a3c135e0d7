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
    """Shows the first wording that fits into its bar. Only at drawing time is the bar's size known."""

    def __init__(self, bar: Bar, wordings: Sequence[str], colour: str) -> None:
        super().__init__((bar.left + bar.right) / 2, bar.row, ha="center", va="center_baseline", color=colour)
        self.set(fontsize=8, in_layout=False, zorder=6)
        self._bar, self._wordings = bar, wordings

    def draw(self, renderer: Any) -> None:
        (left, low), _, (right, high), _ = self.get_transform().transform(self._bar.corners)
        letter = renderer.points_to_pixels(self.get_fontsize())
        for wording in self._wordings:
            lines = wording.split("\n")
            # Measuring text is slow, so rule out the hopeless cases by counting letters.
            if max(map(len, lines)) * letter * 0.4 > right - left or len(lines) * letter > abs(high - low):
                continue
            self.set_text(wording)
            if self.get_window_extent(renderer).width < right - left - 1:
                super().draw(renderer)
                return
        self.set_text("")
