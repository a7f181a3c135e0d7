"""Rows of cells from CSV text, a workbook or a DataFrame."""

import csv
import io
import re
import warnings
import zipfile
from itertools import islice
from typing import TYPE_CHECKING, Any

from lotlib.data.files.headings import Vocabulary
from lotlib.data.files.numerals import Cell
from lotlib.data.files.sheet import FORMULA, LINES_ABOVE_HEADER, Sheet, as_cell, header_of, known_headings
from lotlib.data.files.text import decode
from lotlib.errors import InputError, did_you_mean

if TYPE_CHECKING:
    import pandas as pd

MOST_UNPACKED_BYTES = 50_000_000
MOST_SHEET_CELLS = 10_000_000

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def sheet_from_bytes(data: bytes, known: Vocabulary, name: str | None, encoding: str | None) -> Sheet:
    if data.startswith(_OLD_OFFICE):
        raise InputError("it is an old (.xls) or password-protected workbook; save it as plain .xlsx or CSV")
    if data.startswith(_ZIP):
        return Sheet(_pick_sheet(_workbook(data, name), known), known)
    return _sheet_from_text(decode(data, encoding), known)


def sheet_from_frame(frame: "pd.DataFrame", known: Vocabulary) -> Sheet:
    if frame.columns.nlevels > 1:
        raise InputError("its columns have several levels; lotlib needs one heading a column")
    headings = [as_cell(heading) for heading in (*frame.index.names, *frame.columns)]
    labels = frame.index.tolist() if frame.index.nlevels > 1 else [(label,) for label in frame.index]
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = [[as_cell(value) for value in (*label, *row)] for label, row in zip(labels, values, strict=True)]
    has_products = any(
        known_headings([h], {w: k for w, k in known.items() if k == "product"}) for h in headings
    )
    # An index that only counts the rows would make an empty row look used.
    skip = int(has_products and frame.index.nlevels == 1 and not known_headings(headings[:1], known))
    return Sheet([row[skip:] for row in (headings, *rows)], known)


def _sheet_from_text(text: str, known: Vocabulary) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        starts = {mark: _split(text, mark, LINES_ABOVE_HEADER) for mark in ",;\t|"}
        delimiter = max(starts, key=lambda mark: (header_of(starts[mark], known)[1], len(starts[mark][0])))
    if text.count(delimiter) + text.count("\n") > MOST_SHEET_CELLS:
        raise InputError(f"the table is beyond the limit of {MOST_SHEET_CELLS:,} cells")
    return Sheet(_split(text, delimiter), known, usual_decimal="point" if delimiter == "," else None)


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


def _pick_sheet(sheets: dict[str, list[list[Cell]]], known: Vocabulary) -> list[list[Cell]]:
    scores = {name: header_of(rows, known)[1] for name, rows in sheets.items()}
    best = [name for name, score in scores.items() if score >= min(3, max(scores.values()))]
    if len(best) > 1 and scores[best[0]]:
        raise InputError(f"several sheets hold such a table ({', '.join(best)}); choose one (--sheet)")
    return sheets[best[0]] if best else []


def _workbook(data: bytes, wanted: str | None) -> dict[str, list[list[Cell]]]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"unpacked, it is beyond the size limit of {MOST_UNPACKED_BYTES // 10**6} MB"
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
            )
            titles = [sheet.title for sheet in values.worksheets]
            if wanted is not None and wanted not in titles:
                raise InputError(f"it has no sheet {wanted!r}{did_you_mean(wanted, titles)}, only {titles}")
            shown = [wanted] if wanted else [t for t in titles if values[t].sheet_state == "visible"]
            return {title: _rows(values[title], formulas[title]) for title in shown}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(f"it is not a readable xlsx workbook ({error}); save it as .xlsx or CSV") from None


def _rows(values: Any, formulas: Any) -> list[list[Cell]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state them wrongly
    rows: list[list[Cell]] = []
    width = 0
    for computed, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        cells = [_workbook_cell(*pair) for pair in zip(computed, written, strict=True)]
        while cells and cells[-1] == "":
            cells.pop()
        rows.append(cells)
        width = max(width, len(cells))
        if cells and width * len(rows) > MOST_SHEET_CELLS:
            raise InputError(f"sheet {values.title!r} is beyond the limit of {MOST_SHEET_CELLS:,} cells")
    return [[*cells, *[""] * (width - len(cells))] if cells else [] for cells in rows]


def _workbook_cell(computed: Any, written: Any) -> Cell:
    if computed.value is None and computed.data_type == "n" and written.data_type == "f":
        return f"{written.value} (a formula that was never calculated)"
    if type(computed.value) is int and re.fullmatch("00+", computed.number_format or ""):
        return str(computed.value).zfill(len(computed.number_format))
    return as_cell(computed.value)
