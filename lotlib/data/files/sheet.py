"""A table found in rows of cells, whatever kind of file they came from."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

from lotlib.data.files.headings import REMARK, Vocabulary, squeezed
from lotlib.data.files.numerals import Cell, Numerals
from lotlib.data.files.text import assume
from lotlib.errors import InputError

LINES_ABOVE_HEADER = 100
# A CSV cell that starts like a formula is written behind an apostrophe.
FORMULA = re.compile(r"'*[=+\-@]")


def as_cell(value: Any) -> Cell:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value).replace("\u200b", "").replace("\xa0", " ").strip()
    if isinstance(value, dt.datetime):
        return str(value.date() if value.time() == dt.time() else value)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_ticked(cell: Cell) -> bool:
    word = as_text(cell).casefold()
    if word in ("1", "1.0", "x", "y", "yes", "true", "wahr", "vrai"):
        return True
    if word in ("", "-", "0", "0.0", "n", "no", "false", "falsch", "faux"):
        return False
    raise InputError(f"must be yes or no, got {cell!r}")


def known_headings(cells: Iterable[Cell], known: Vocabulary) -> int:
    return len({known.get(squeezed(as_text(cell)), REMARK) for cell in cells} - {REMARK})


def header_of(rows: list[list[Cell]], known: Vocabulary) -> tuple[int, int]:
    """The index of the row with the most known headings, and their number."""
    scores = [
        known_headings(row[:LINES_ABOVE_HEADER], known) if sum(cell != "" for cell in row) > 1 else 0
        for row in rows[:LINES_ABOVE_HEADER]
    ]
    return (scores.index(max(scores)), max(scores)) if scores else (0, 0)


@dataclass(frozen=True)
class Row:
    number: int  # as the file's own editor counts
    cells: list[Cell]


class Sheet:
    """`columns` has the position of each known column by key, and `others` of the rest by heading.

    `first_number` is 0 for rows made from JSON, whose header is not one of the entries.
    """

    def __init__(
        self,
        rows: list[list[Cell]],
        known: Vocabulary,
        usual_decimal: str | None = None,
        first_number: int = 1,
    ) -> None:
        top, score = header_of(rows, known)
        # pandas leaves the heading above its index empty.
        if not score and not (rows and rows[0][:1] == [""] and any(rows[0])):
            raise InputError("there is no header row: one of the first rows must name a product column")
        self.usual_decimal, self.first_number = usual_decimal, first_number
        self.headings = [as_text(cell) for cell in rows[top]]
        self.rows = [
            Row(number, cells)
            for number, cells in enumerate(rows[top + 1 :], top + 1 + first_number)
            if any(cell != "" for cell in cells) and cells != rows[top] and not _is_comment(cells)
        ]
        self.columns: dict[str, int] = {}
        self.others: dict[str, int] = {}
        self._sort_columns(known)
        self._square_up()

    def _sort_columns(self, known: Vocabulary) -> None:
        for index, heading in enumerate(self.headings):
            key = known.get(squeezed(heading))
            if key == REMARK or not heading or re.fullmatch(r"Unnamed: \d+", heading):
                self.headings[index] = heading if key else ""
                continue
            group, name = (self.columns, key) if key else (self.others, heading)
            if name in group:
                raise InputError(
                    f"column {heading!r} is a duplicate of column {self.headings[group[name]]!r}"
                )
            group[name] = index

    def _square_up(self) -> None:
        width = max(index for index, heading in enumerate(self.headings) if heading) + 1
        for row in self.rows:
            if beyond := [cell for cell in row.cells[width:] if cell != ""]:
                raise InputError(
                    f"row {row.number} has more cells than the header, which leaves {as_text(beyond[0])!r} "
                    "without a column. In a CSV file, a number or name with a comma needs quotes"
                )
        short = [row for row in self.rows if 1 < len(row.cells) < width]
        if short:
            assume(
                f"row {short[0].number} has {len(short[0].cells)} of {width} cells; the last count as empty"
            )
        for row in self.rows:
            row.cells.extend([""] * (width - len(row.cells)))
        first = min([*self.columns.values(), *self.others.values()])
        for index in range(width):
            used = [] if self.headings[index] else [row for row in self.rows if row.cells[index] != ""]
            if used and index > first:
                value = as_text(used[0].cells[index])
                raise InputError(
                    f"column {index + 1} has no heading, but row {used[0].number} holds {value!r}"
                )
            if used:  # a DataFrame's index: the products, unless they have a column of their own
                self.columns.setdefault("product", index)

    def cell(self, row: Row, key: str) -> Cell:
        return row.cells[self.columns[key]] if key in self.columns else ""

    def text(self, row: Row, key: str) -> str:
        return as_text(self.cell(row, key))

    def numerals(self, keys: Iterable[str], decimal: str | None) -> Numerals:
        """A reader for the numbers under these keys and in the other columns."""
        places = [*(self.columns[key] for key in keys if key in self.columns), *self.others.values()]
        return Numerals((row.cells[i] for row in self.rows for i in places), decimal, self.usual_decimal)


def _is_comment(cells: list[Cell]) -> bool:
    return str(cells[0]).startswith("# ") and not any(cells[1:])
