"""Reading the numbers of a plain text file, with errors that name the file."""

import re
from pathlib import Path

import numpy as np

from lotlib.data.originals import locate
from lotlib.errors import InputError

_PADDING = "\x00\x1a"


class Numbers:
    """A file's numbers in order. `legend` matches the words between them that are to be passed over."""

    def __init__(self, folder: Path, name: str, legend: str = r"#.*") -> None:
        self.path = locate(folder, name) or folder / name
        try:
            text = self.path.read_text(encoding="latin-1")
        except OSError as error:
            raise InputError(f"cannot read {self.path}: {error.strerror}") from None
        self._values: list[float] = []
        self._lines: list[int] = []
        for number, line in enumerate(text.splitlines(), 1):
            for word in re.findall(rf"[^\s,{_PADDING}]+", re.sub(legend, " ", line)):
                if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?", word):
                    raise InputError(f"{self.path}, line {number}: {word[:20]!r} is not a number")
                self._values.append(float(word))
                self._lines.append(number)

    @property
    def left(self) -> int:
        return len(self._values)

    @property
    def width(self) -> int:
        """How many numbers are left on the current line."""
        return self._lines.count(self._lines[0]) if self._lines else 0

    def take(self, *shape: int) -> np.ndarray:
        count = int(np.prod(shape, dtype=object))
        if count > self.left:
            raise InputError(f"{self.path} ends early: {count} more numbers are needed, {self.left} are left")
        taken, self._values, self._lines = self._values[:count], self._values[count:], self._lines[count:]
        return np.reshape(taken, shape)

    def count(self) -> int:
        return self.indices(self.take(1), 1_000_000)[0]

    def only(self, *shape: int) -> np.ndarray:
        """All that is left, which must have this shape."""
        taken = self.take(*shape)
        if self.left:
            raise InputError(f"{self.path} has {self.left} numbers too many")
        return taken

    def rows(self, columns: int) -> np.ndarray:
        """All that is left, in rows."""
        if self.left % columns:
            raise InputError(f"{self.path} must have {columns} numbers in each row")
        return self.take(self.left // columns, columns)

    def indices(self, values: np.ndarray, largest: int) -> list[int]:
        for value in values:
            if not (1 <= value <= largest and value == int(value)):
                raise InputError(f"{self.path}: {value:g} must be a whole number from 1 to {largest}")
        return [int(value) for value in values]

    def edges(self, rows: np.ndarray, items: int) -> list[tuple[int, int, float]]:
        """Rows that begin with parent, component and quantity."""
        ends = (self.indices(rows[:, side], items) for side in (0, 1))
        return list(zip(*ends, rows[:, 2].tolist(), strict=True))

    def lead_times(self, components: np.ndarray, lead_times: np.ndarray, items: int) -> list[float]:
        """The files give a lead time for each edge; it must be the same for all uses of a component."""
        found: dict[int, float] = {}
        for component, lead_time in zip(self.indices(components, items), lead_times, strict=True):
            if found.setdefault(component, lead_time) != lead_time:
                raise InputError(f"{self.path}: item {component} has more than one lead time")
        return [found.get(item, 0.0) for item in range(1, items + 1)]
