"""The rolling scheme (Fig. 6-5) and the split of the time limit (section 6.2.1)."""

import re
from dataclasses import dataclass

from lotlib.errors import InputError

MULTIPLE_RUN = "4/0/2,5/0/2,6/0/2,5/0/3,6/0/3"


@dataclass(frozen=True)
class Window:
    """Periods up to `fixed` are decided. Setups are binary up to `integral`, and modelled up to `last`."""

    fixed: int
    integral: int
    last: int


@dataclass(frozen=True)
class Shape:
    length: int  # Delta
    relaxed: int  # Psi
    overlap: int  # Phi

    def __str__(self) -> str:
        return f"{self.length}/{self.relaxed}/{self.overlap}"

    def windows(self, horizon: int) -> list[Window]:
        """The last window takes all that is left, once that is at most one and a half strides."""
        stride, fixed, windows = self.length - self.overlap, 0, []
        while horizon - (fixed + self.overlap) > 1.5 * stride:
            last = fixed + self.length
            windows.append(Window(fixed, last - self.relaxed, last))
            fixed += stride
        return [*windows, Window(fixed, horizon, horizon)]


def parse_windows(text: str) -> list[Shape]:
    shapes = []
    for part in (MULTIPLE_RUN if text == "multiple" else str(text)).split(","):
        match = re.fullmatch(r"(\d+)/(\d+)/(\d+)", part.replace(" ", ""))
        if not match:
            raise InputError(f"a window is length/relaxed/overlap, such as 6/2/2, got {part!r}")
        shape = Shape(*map(int, match.groups()))
        if not shape.length > shape.overlap >= shape.relaxed:
            raise InputError(f"window {shape} must have length > overlap >= relaxed (6-100)")
        shapes.append(shape)
    return shapes


def time_weights(steps: int) -> list[float]:
    """Each step's time, as a multiple of an equal share: falling from 125% to 75%, but 125% for the last."""
    return [1.25 - 0.5 * step / (steps - 1) for step in range(steps - 1)] + [1.25]
