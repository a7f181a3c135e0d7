"""Published tables, sample means, and the two side by side."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from io import StringIO
from itertools import takewhile
from typing import Any

import pandas as pd

from lotlib.errors import InputError, did_you_mean
from lotlib.paths import INSTANCES

CONFIDENCE = 0.95
_FEW = 3  # so many values say more than their interval does


def published(name: str, **options: Any) -> pd.DataFrame:
    """instances/published/NAME.csv. Leading `#` lines name its source; `options` go to `pandas.read_csv`."""
    files = {path.stem: path for path in (INSTANCES / "published").glob("*.csv")}
    if name not in files:
        raise InputError(f"there is no published table {name!r}{did_you_mean(name, files)}")
    lines = files[name].read_text(encoding="utf-8").splitlines()
    notes = list(takewhile(lambda line: line.startswith("#"), lines))
    table = pd.read_csv(StringIO("\n".join(lines[len(notes) :])), **options)
    table.attrs["source"] = " ".join(note.lstrip("# ") for note in notes)
    return table


@dataclass(frozen=True)
class Estimate:
    """A sample mean with its 95% confidence interval. `f"{it:.1f}"` gives `20.7 ± 0.4`.

    Two or three values are shown themselves, as `20.1 / 21.3`.
    """

    mean: float
    margin: float  # NaN with fewer than two values
    n: int
    values: tuple[float, ...] = field(default=(), compare=False)

    @property
    def low(self) -> float:
        return self.mean - self.margin

    @property
    def high(self) -> float:
        return self.mean + self.margin

    def __format__(self, spec: str) -> str:
        spec = spec or ".2f"
        if not self.n:
            return "–"
        if 0 < len(self.values) <= _FEW:
            return " / ".join(format(value, spec) for value in self.values)
        return f"{self.mean:{spec}}" + ("" if math.isnan(self.margin) else f" ± {self.margin:{spec}}")

    def __repr__(self) -> str:
        return format(self)


def estimate(values: Iterable[float], confidence: float = CONFIDENCE) -> Estimate:
    """Student's t interval, over the values that are known. It ignores strata, which makes it cautious."""
    from scipy.special import stdtrit

    known = pd.Series(list(values), dtype=float).dropna()
    count = len(known)
    margin = stdtrit(count - 1, (1 + confidence) / 2) * known.sem() if count > 1 else math.nan
    return Estimate(float(known.mean()), float(margin), count, tuple(known))


def beside(theirs: Any, ours: Any, *, source: str = "thesis", digits: int = 2) -> pd.DataFrame:
    """Two Series or two DataFrames as one table of text, in the published order. Gaps show as a dash."""

    def text(value: Any) -> str:
        if isinstance(value, Estimate | float):
            return "–" if pd.isna(value) else f"{value:,.{digits}f}"
        return "–" if pd.isna(value) else str(value)

    # As objects, or whole numbers would turn into floats next to a gap.
    both = pd.concat({source: theirs.astype(object), "ours": ours.astype(object)}, axis=1, sort=False)
    if isinstance(theirs, pd.DataFrame):
        both = both[[key for column in both.columns.droplevel(0).unique() for key in _pair(both, column)]]
        both = both.reorder_levels([*range(1, both.columns.nlevels), 0], axis=1)
    return both.map(text)


def _pair(both: pd.DataFrame, column: Any) -> list[Any]:
    return [key for key in both.columns if key[1:] == (column if isinstance(column, tuple) else (column,))]
