"""A table found in rows of cells, whatever kind of file they came from."""

import datetime as dt
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import zip_longest
from numbers import Real
from typing import Any

from lotlib.data.files.headings import DESCRIPTIVE, REMARK, Vocabulary, folded, key_of, squeezed
from lotlib.data.files.numerals import Cell, Numerals, is_numeral
from lotlib.data.files.text import assume, note
from lotlib.errors import InputError

LINES_ABOVE_HEADER = 100
# A CSV cell that starts like a formula is written behind an apostrophe.
FORMULA = re.compile(r"'*[=+\-@]")
_UNITS = ("", "unit", "units", "einheit", "unite")  # what a row of units has under "product"


def as_cell(value: Any) -> Cell:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value).replace("\u200b", "").replace("\xa0", " ").strip()
    if isinstance(value, dt.datetime):
        return str(value.date() if value.time() == dt.time() else value)
    if isinstance(value, dt.timedelta) and value >= dt.timedelta():
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_ticked(cell: Cell) -> bool:
    word = folded(as_text(cell))
    if word in ("1", "1.0", "x", "y", "yes", "true", "wahr", "vrai", "ja", "oui", "si", "sim"):
        return True
    if word in ("", "-", "0", "0.0", "n", "no", "false", "falsch", "faux", "nein", "non", "nao", "nee"):
        return False
    raise InputError(f"must be yes or no, got {cell!r}")


def filled(cells: Iterable[Cell]) -> int:
    return sum(cell != "" for cell in cells)


def keys_in(cells: Iterable[Cell], known: Vocabulary) -> set[str]:
    words = (cell for cell in cells if isinstance(cell, str) and not cell.isdigit())
    return {key_of(word, known) or REMARK for word in words} - {REMARK}


def header_of(rows: list[list[Cell]], known: Vocabulary) -> tuple[int, int]:
    """The index of the row with the most known headings, and their number."""
    scores = [
        len(keys_in(row[:LINES_ABOVE_HEADER], known)) if filled(row) > 1 else 0
        for row in rows[:LINES_ABOVE_HEADER]
    ]
    return (scores.index(max(scores)), max(scores)) if scores else (0, 0)


@dataclass(eq=False)
class Grid:
    """The cells of one sheet. Places count from 0."""

    rows: list[list[Cell]]
    title: str = ""
    usual_decimal: str | None = None
    first_number: int = 1  # 0 for rows made from JSON, whose header is not one of the entries
    # The cells that a merged cell covers: "down" ones repeat its value, "across" ones are empty.
    merged: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    doubts: list[str] = field(default_factory=list)
    is_turned: bool = False

    def turned(self, top: int) -> "Grid":
        """Rows as columns, without those above `top`."""
        rows = [list(column) for column in zip_longest(*self.rows[top:], fillvalue="")]
        merged = {
            (c, r - top): "down" if way == "across" else "across"
            for (r, c), way in self.merged.items()
            if r >= top
        }
        for (row, column), way in sorted(merged.items()):
            if way == "down":
                rows[row][column] = rows[row - 1][column]
        hidden_columns = {row - top for row in self.hidden_rows}
        return replace(
            self,
            rows=rows,
            merged=merged,
            hidden_rows=self.hidden_columns,
            hidden_columns=hidden_columns,
            is_turned=True,
        )


@dataclass(frozen=True, eq=False)
class Row:
    place: str  # as the file's own editor counts
    cells: list[Cell]
    merged: dict[int, str]
    hidden: bool


class Sheet:
    """`columns` has the position of each known column by key, and `others` of the rest by heading."""

    def __init__(self, grid: Grid, known: Vocabulary, top: int | None = None) -> None:
        self.grid, rows = grid, grid.rows
        if top is None:
            top, score = header_of(rows, known)
            # pandas leaves the heading above its index empty.
            if not score and not (rows and rows[0][:1] == [""] and any(rows[0])):
                raise InputError("there is no header row: one of the first rows must name a product column")
        self.headings = [re.sub(r"^Unnamed: \d+$", "", as_text(cell)) for cell in rows[top]]
        self.above = [[as_text(cell) for cell in row] for row in rows[:top] if filled(row)]
        merged: dict[int, dict[int, str]] = defaultdict(dict)
        for (number, column), way in grid.merged.items():
            merged[number][column] = way
        word = "column" if grid.is_turned else "row"
        self.rows = [
            Row(f"{word} {n + grid.first_number}", list(cells), merged.get(n, {}), n in grid.hidden_rows)
            for n, cells in enumerate(rows[top + 1 :], top + 1)
            if filled(cells) and cells != rows[top] and not _is_comment(cells)
        ]
        self.columns: dict[str, int] = {}
        self.others: dict[str, int] = {}
        self.units: dict[int, str] = {}  # of the other columns
        self._join_row_below(known)
        self._join_row_above(known)
        self._sort_columns(known)
        self._square_up()
        for doubt in grid.doubts:
            assume(doubt)

    def _join_row_below(self, known: Vocabulary) -> None:
        """Units may stand below their headings, and weeks below a month that spans them."""
        if not self.rows:
            return
        headings, below = map(
            list, zip(*zip_longest(self.headings, self.rows[0].cells, fillvalue=""), strict=True)
        )
        keys = [key_of(heading, known) for heading in headings]
        if "product" not in keys:
            return
        first = keys.index("product")
        used = [index for index in range(first + 1, len(below)) if below[index] not in ("", headings[index])]
        is_grouped = any(not headings[index] for index in used)
        periods = [index for index in used if is_grouped and keys[index] in (None, "period", "demand")]
        is_nameless = squeezed(as_text(below[first])) in (*_UNITS, squeezed(headings[first]))
        is_data = any(
            is_numeral(below[index]) and below[index] != "'000" for index in used if index not in periods
        )
        if not is_nameless or is_data or not (used or self.rows[0].merged):
            return
        self.above += [headings[:]] * is_grouped
        for index in used:
            text = as_text(below[index])
            if index in periods:
                headings[index] = text
            elif keys[index]:
                headings[index] += f" ({text.strip('()[]')})"
            else:
                self.units[index] = text
        self.headings = headings
        note(f"{self.rows.pop(0).place} is read as part of the header")

    def _join_row_above(self, known: Vocabulary) -> None:
        """'Week 1' may come again under each month."""
        counts = Counter(heading for heading in self.headings if heading and not key_of(heading, known))
        if self.above and max(counts.values(), default=0) > 1:
            group = ""
            for index, (heading, text) in enumerate(zip_longest(self.headings, self.above[-1], fillvalue="")):
                group = text or group
                if heading in counts and group != heading:
                    self.headings[index] = f"{group} {heading}".strip()
            note("the periods' names are joined from two rows")

    def _sort_columns(self, known: Vocabulary) -> None:
        keys = {index: key_of(heading, known) for index, heading in enumerate(self.headings) if heading}
        naming = [index for index, key in keys.items() if key == "product"]
        if len({squeezed(self.headings[index]) for index in naming}) > 1:
            naming.sort(key=lambda index: squeezed(self.headings[index]) in DESCRIPTIVE.split())
            note(f"column {self.headings[naming[0]]!r} names the products")
            keys |= dict.fromkeys(naming[1:], REMARK)
        for index, key in keys.items():
            heading = self.headings[index]
            # Beside the costs, these name something in a few rows. With a number in all, it is a period.
            if key in ("after", "key", "component") and "holding_cost" in keys.values():
                numbers = (index < len(row.cells) and is_numeral(row.cells[index]) for row in self.rows)
                key = None if "period" not in keys.values() and all(numbers) else key
            if key == REMARK:
                note(f"column {heading!r} is skipped")
                continue
            group, name = (self.columns, key) if key else (self.others, heading)
            if name in group:
                raise InputError(
                    f"column {heading!r} is a duplicate of column {self.headings[group[name]]!r}"
                )
            group[name] = index

    def _square_up(self) -> None:
        if not self.columns and not self.others:
            raise InputError("there is no header row: one of the first rows must name a product column")
        width = max(index for index, heading in enumerate(self.headings) if heading) + 1
        for row in self.rows:
            if beyond := [cell for cell in row.cells[width:] if cell != ""]:
                raise InputError(
                    f"{row.place} has more cells than the header, which leaves {as_text(beyond[0])!r} "
                    "without a column. In a CSV file, a number or name with a comma needs quotes"
                )
        short = [row for row in self.rows if 1 < len(row.cells) < width]
        if short:
            assume(f"{short[0].place} has {len(short[0].cells)} of {width} cells; the last count as empty")
        for row in self.rows:
            row.cells.extend([""] * (width - len(row.cells)))
        first = min([*self.columns.values(), *self.others.values()])
        for index in range(width):
            used = [] if self.headings[index] else [row for row in self.rows if row.cells[index] != ""]
            if used and index > first:
                value = as_text(used[0].cells[index])
                raise InputError(f"column {index + 1} has no heading, but {used[0].place} holds {value!r}")
            if used:  # a DataFrame's index: the products, unless they have a column of their own
                self.columns.setdefault("product", index)

    def cell(self, row: Row, key: str) -> Cell:
        return row.cells[self.columns[key]] if key in self.columns else ""

    def text(self, row: Row, key: str) -> str:
        return as_text(self.cell(row, key))

    def numerals(self, keys: Iterable[str], decimal: str | None) -> Numerals:
        """A reader for the numbers under these keys and in the other columns."""
        places = [*(self.columns[key] for key in keys if key in self.columns), *self.others.values()]
        return Numerals((row.cells[i] for row in self.rows for i in places), decimal, self.grid.usual_decimal)


def _is_comment(cells: list[Cell]) -> bool:
    return str(cells[0]).startswith("# ") and not any(cells[1:])
