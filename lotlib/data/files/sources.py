"""Rows of cells from CSV text, a workbook or a DataFrame."""

import csv
import io
import re
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from lotlib.data.files import workbooks
from lotlib.data.files.headings import Vocabulary, key_of
from lotlib.data.files.numerals import Cell
from lotlib.data.files.sheet import FORMULA, LINES_ABOVE_HEADER, Grid, as_cell, as_text, header_of, keys_in
from lotlib.data.files.text import decode
from lotlib.errors import InputError, did_you_mean

if TYPE_CHECKING:
    import pandas as pd


def grids_from_bytes(data: bytes, known: Vocabulary, encoding: str | None) -> list[Grid]:
    if workbooks.is_workbook(data):
        return workbooks.grids_of(data)
    return [_grid_from_text(decode(data, encoding), known)]


def titled(grids: list[Grid], title: str) -> Grid:
    titles = [grid.title for grid in grids]
    if title not in titles:
        raise InputError(f"it has no sheet {title!r}{did_you_mean(title, titles)}, only {titles}")
    return grids[titles.index(title)]


def grid_from_frame(frame: "pd.DataFrame", known: Vocabulary, title: str = "") -> Grid:
    if frame.columns.nlevels > 1:
        raise InputError("its columns have several levels; lotlib needs one heading a column")

    def cells(*values: object) -> list[Cell]:
        return [_unguarded(value) if isinstance(value, str) else as_cell(value) for value in values]

    headings = cells(*frame.index.names, *frame.columns)
    labels = frame.index.tolist() if frame.index.nlevels > 1 else [(label,) for label in frame.index]
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = [cells(*label, *row) for label, row in zip(labels, values, strict=True)]
    has_products = any(key_of(as_text(heading), known) == "product" for heading in headings)
    counts_rows = frame.index.name is None and frame.index.tolist() == list(range(len(frame)))
    # An index that only counts the rows would make an empty row look used.
    is_plain = frame.index.nlevels == 1 and not keys_in(headings[:1], known)
    skip = int(is_plain and (has_products or (counts_rows and bool(title))))
    # This word makes pandas keep a whole column as text, with the decimal points that it would have read.
    usual = "point" if any("unlimited" in row for row in rows) else None
    return Grid([row[skip:] for row in (headings, *rows)], title, usual)


def _grid_from_text(text: str, known: Vocabulary) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        scores = {",": (0, 0)}
        for mark in ",;\t|":
            with suppress(InputError):  # the wrong mark makes a long line one huge field
                start = _split(text, mark, LINES_ABOVE_HEADER)
                sideways = keys_in((row[0] for row in start if len(row) > 1), known)
                scores[mark] = (header_of(start, known)[1] + len(sideways), len(start[0]))
        delimiter = max(scores, key=scores.__getitem__)
    if text.count(delimiter) + text.count("\n") > workbooks.MOST_SHEET_CELLS:
        raise InputError(f"the table is beyond the limit of {workbooks.MOST_SHEET_CELLS:,} cells")
    return Grid(_split(text, delimiter), usual_decimal="point" if delimiter == "," else None)


def _split(text: str, delimiter: str, most: int | None = None) -> list[list[Cell]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
    try:
        return [[_unguarded(cell) for cell in row] for row in islice(reader, most)]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; is a quote left open?") from None


def _unguarded(text: str) -> Cell:
    if text.isdigit():
        return text
    if text.startswith('="') and text.endswith('"'):  # how exports keep Excel from turning 007 into 7
        return as_cell(text[2:-1])
    return as_cell(text[1:] if text.startswith("'") and FORMULA.match(text) else text)
