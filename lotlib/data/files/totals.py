"""Leaving out the rows and columns that only add up others: by their names, or by their numbers."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple, Protocol

import numpy as np

from lotlib.data.files.headings import speaks_of_a_total, without_total
from lotlib.data.files.numerals import Numerals
from lotlib.data.files.periods import shape
from lotlib.data.files.sheet import Row, Sheet
from lotlib.data.files.text import assume, note
from lotlib.errors import InputError

_SUBTOTAL = re.compile(r"sub-?total|sous-total|summe|total$", re.IGNORECASE)
_MOST_ROWS_TRIED = 2000  # as sums without saying so

Line = Sequence[float]


class Entry(NamedTuple):
    """A row, with the key and the label of what it holds under the periods."""

    row: Row
    product: str
    resource: str
    key: str
    label: str


class Summed(Protocol):
    """What it takes of a table to find its totals."""

    sheet: Sheet
    numerals: Numerals
    entries: list[Entry]
    known: dict[str, None]
    is_long: bool


def drop_total_columns(table: Summed) -> None:
    others = table.sheet.others
    if len(worded := [heading for heading in others if speaks_of_a_total(heading)]) < len(others):
        for heading in worded:
            note(f"column {heading!r} is skipped as a total")
            del others[heading]
    # Q1 among months, or a year among weeks
    shapes = Counter(map(shape, others)).most_common()
    if len(shapes) < 2 or shapes[0][1] < 2:
        return
    periods = [index for heading, index in others.items() if shape(heading) == shapes[0][0]]
    for heading, index in list(others.items()):
        if shape(heading) == shapes[0][0]:
            continue
        # A total need not have a capacity. If it has one, that adds up too.
        rows = [
            e.row
            for e in table.entries
            if e.key == "demand" or (e.key == "capacity" and _amount(table, e.row, index))
        ]
        lines = {i: [_amount(table, row, i) for row in rows] for i in (*periods, index)}
        before, after = [lines[i] for i in periods if i < index], [lines[i] for i in periods if i > index]
        if any(lines[index]) and _adds_up(lines[index], before, after, fewest=2):
            assume(f"column {heading!r} adds up the periods beside it, so it is skipped as a total")
            del others[heading]


def drop_total_rows(table: Summed) -> None:
    sheet, entries = table.sheet, table.entries
    columns = [sheet.columns["demand"]] if "demand" in sheet.columns else list(sheet.others.values())
    columns = columns or [index for key, index in sheet.columns.items() if key == "setup_cost"]
    priced = {e.product for e in entries if sheet.cell(e.row, "setup_cost") != "" or e.key == "setup_cost"}
    products = set(table.known) or priced
    worded = set(filter(speaks_of_a_total, {entry.product for entry in entries})) - set(table.known)
    summands = (products - worded) | {""}

    @cache
    def line(row: Row) -> Line:
        return [_amount(table, row, index) for index in columns]

    def is_sum(entry: Entry, fewest: int, with_costs: bool = False) -> bool:
        def numbers(row: Row) -> Line:
            return [*line(row), _amount(table, row, sheet.columns["setup_cost"])] if with_costs else line(row)

        period = sheet.cell(entry.row, "period")
        near = [
            e
            for e in entries
            if e is entry or (e.product in summands and period in ("", sheet.cell(e.row, "period")))
        ]
        # A sum may take in the capacity and other rows too.
        for rows in ([e.row for e in near if e.key == entry.key], [e.row for e in near]):
            lines, place = list(map(numbers, rows)), rows.index(entry.row)
            if columns and _adds_up(lines[place], lines[:place], lines[place + 1 :], fewest):
                return True
        return False

    def is_total(entry: Entry) -> bool:
        name, period = entry.product, sheet.text(entry.row, "period")
        if name not in worded:
            return speaks_of_a_total(period)
        is_bare = without_total(name) in ("", "demand", "products", "allproducts")
        if name not in products:
            return is_bare or (table.is_long and not period) or is_sum(entry, fewest=1)
        # It has a setup cost, and "Total Care" may be a product. So the numbers must say so too.
        is_plain = is_bare or _SUBTOTAL.search(name)
        with_costs = not is_bare and "setup_cost" in sheet.columns
        own = [e for e in entries if e.product == name] if period else [entry]
        return all(is_sum(e, 1 if is_plain else 2, with_costs) for e in own)

    def is_unnamed_total(entry: Entry) -> bool:
        if not entry.product or entry.product in products or table.is_long:
            return False
        return len(entries) < _MOST_ROWS_TRIED and is_sum(entry, fewest=2) and any(line(entry.row))

    table.entries = []
    for entry in entries:
        row = f"{entry.row.place} ({entry.product!r})"
        if is_total(entry):
            note(f"{row} is skipped as a total")
        elif is_unnamed_total(entry):
            assume(f"{row} adds up the rows beside it, so it is skipped")
        else:
            table.entries.append(entry)
            if entry.product in worded and _is_largest(
                line(entry.row), [line(e.row) for e in entries if e.product in summands - {""}]
            ):
                assume(f"{row} is no sum of the others, so it is read as a product")


def _amount(table: Summed, row: Row, index: int) -> float:
    with suppress(InputError):  # reading the cell in earnest will name the fault
        return table.numerals.read(row.cells[index]) or 0.0
    return 0.0 if row.cells[index] == "unlimited" else math.nan


def _is_largest(line: Line, others: list[Line]) -> bool:
    return len(others) > 1 and all(a >= b for other in others for a, b in zip(line, other, strict=True))


def _adds_up(line: Line, before: Sequence[Line], after: Sequence[Line], fewest: int) -> bool:
    """Whether the line is the sum of at least `fewest` lines right before it, or right after it."""
    for neighbours in (before[::-1], after):
        if len(neighbours) >= fewest:
            with np.errstate(all="ignore"):
                sums = np.cumsum(np.array(neighbours, dtype=float), axis=0)[fewest - 1 :]
                if np.isclose(sums, line, rtol=1e-6, atol=0).all(axis=1).any():
                    return True
    return False
