"""The sheets of xlsx, xls and ods workbooks, with what bare values hide.

That is: per-cent formats, merged and hidden cells, error values, and formulas that were never calculated.
"""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import Any
from xml.etree import ElementTree

from lotlib.data.files.numerals import Cell
from lotlib.data.files.sheet import Grid, as_cell
from lotlib.errors import InputError

MOST_UNPACKED_BYTES = 50_000_000
MOST_SHEET_CELLS = 10_000_000

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("table", "office", "text")
)

Cells = dict[tuple[int, int], Cell]  # by row and column, from 0
Span = tuple[range, range]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def grids_of(data: bytes) -> list[Grid]:
    try:
        if data.startswith(_OLD_OFFICE):
            return list(_xls(data))
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"unpacked, it is beyond the size limit of {MOST_UNPACKED_BYTES // 10**6} MB"
                )
            if "content.xml" in archive.namelist():
                return list(_ods(archive.read("content.xml")))
            return list(_xlsx(data, archive))
    except InputError:
        raise
    except Exception as error:  # the libraries let through whatever their parsers raise
        kind = "xls workbook, or has a password" if data.startswith(_OLD_OFFICE) else "xlsx or ods workbook"
        raise InputError(f"it is not a readable {kind} ({error}); save it as plain .xlsx or CSV") from None


def _require_size(title: str, cells: int) -> None:
    if cells > MOST_SHEET_CELLS:
        raise InputError(f"sheet {title!r} is beyond the limit of {MOST_SHEET_CELLS:,} cells")


def _grid(title: str, cells: Cells, spans: list[Span], **marks: Any) -> Grid:
    cells = {place: cell for place, cell in cells.items() if cell != ""}
    height, width = (max((place[axis] + 1 for place in cells), default=0) for axis in (0, 1))
    _require_size(title, height * width)
    grid = Grid([[] for _ in range(height)], title, **marks)
    for (row, column), cell in cells.items():
        grid.rows[row] = grid.rows[row] or [""] * width
        grid.rows[row][column] = cell
    for rows, columns in spans:
        cell = cells.get((rows[0], columns[0]), "")
        is_number = not isinstance(cell, str) or re.fullmatch(r"[\d.,: ]+", cell)
        covered = columns[:width] if is_number else columns[:1]
        for row, column in product(rows[: max(0, height - rows[0])], covered):
            if cell != "" and grid.rows[row] and column < width and (row, column) != (rows[0], columns[0]):
                grid.merged[row, column] = "down" if column == columns[0] else "across"
                grid.rows[row][column] = cell if column == columns[0] else ""
    return grid


def _as_shown(value: Any, number_format: str) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in number_format:
            is_scaled = "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
            return f"{value * (100 if is_scaled else 1):.12g}%"
        if value == int(value) and re.fullmatch("00+", number_format):
            return str(int(value)).zfill(len(number_format))
    return as_cell(value)


def _uncalculated(formula: str) -> str:
    return f"{formula[:20]} (a formula that was never calculated)"


def _xlsx(data: bytes, archive: zipfile.ZipFile) -> Iterator[Grid]:
    from openpyxl import load_workbook
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    # openpyxl's own rows are padded up to the last formatted cell, and lack merged and hidden cells.
    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> tuple[dict[str, Any], str | None]:
            formula = element.find(FORMULA_TAG)
            return super().parse_cell(element), None if formula is None else f"={formula.text or ''}"

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    # Programs that cannot calculate store 0 for a formula, and ask for a calculation on opening.
    settings = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("/workbook.xml"))
    is_pending = re.search(rb'fullCalcOnLoad="(1|true)"', settings) is not None
    for sheet in book.worksheets:
        cells: Cells = {}
        formulas = {}
        with sheet._get_source() as source:
            parser = Parser(
                source, sheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats
            )
            for cell, formula in (entry for _, row in parser.parse() for entry in row):
                place = (cell["row"] - 1, cell["column"] - 1)
                if cell["value"] is not None:
                    shown = ReadOnlyCell(sheet, **cell).number_format if cell["style_id"] else ""
                    cells[place] = _as_shown(cell["value"], shown or "")
                if formula and cell["value"] is None and cell["data_type"] == "n":
                    cells[place] = _uncalculated(formula)
                elif formula and is_pending:
                    formulas[place] = (formula, cell["value"])
        zeros = {place: formula for place, (formula, value) in formulas.items() if value == 0}
        doubts = []
        if len(zeros) == len(formulas):
            cells |= {place: _uncalculated(formula) for place, formula in zeros.items()}
        elif zeros:
            first = next(iter(zeros.values()))
            doubts = [f"the formula {first:.40} is read as 0, but may never have been calculated"]
        merged = parser.merged_cells.mergeCell if parser.merged_cells else []
        columns = [c for c in parser.column_dimensions.values() if c.get("hidden") in ("1", "true")]
        yield _grid(
            sheet.title,
            cells,
            [(range(m.min_row - 1, m.max_row), range(m.min_col - 1, m.max_col)) for m in merged],
            hidden=sheet.sheet_state != "visible",
            hidden_rows={
                int(n) - 1 for n, r in parser.row_dimensions.items() if r.get("hidden") in ("1", "true")
            },
            hidden_columns={
                n - 1 for c in columns for n in range(int(c["min"]), min(int(c["max"]), 2**14) + 1)
            },
            doubts=doubts,
        )


def _xls(data: bytes) -> Iterator[Grid]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value_of(cell: Any) -> Cell:
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key) if cell.value != "" else None
        form = shown.format_str or "" if shown else ""
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE and not re.search("[dy]|mmm", form.lower()):
            return as_cell(dt.timedelta(days=cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return as_cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return _as_shown(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, form)

    for sheet in book.sheets():
        yield _grid(
            sheet.name,
            {(r, c): value_of(cell) for r in range(sheet.nrows) for c, cell in enumerate(sheet.row(r))},
            [(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells],
            hidden=bool(sheet.visibility),
            hidden_rows={number for number, row in sheet.rowinfo_map.items() if row.hidden},
            hidden_columns={number for number, column in sheet.colinfo_map.items() if column.hidden},
        )


def _ods(content: bytes) -> Iterator[Grid]:
    """From the XML itself, since python-calamine gives no per-cent formats, merged cells or hidden rows."""
    root = ElementTree.fromstring(content)
    unseen = {
        next((value for key, value in style.items() if key.endswith("}name")), None)
        for styles in root.iter(_OFFICE + "automatic-styles")
        for style in styles
        if any(part.get(_TABLE + "display") == "false" for part in style)
    }
    for table in root.iter(_TABLE + "table"):
        title, spans = table.get(_TABLE + "name", ""), []
        cells: Cells = {}
        hidden_rows: set[int] = set()
        for rows, row in _repeated(table.iter(_TABLE + "table-row"), "rows"):
            for columns, cell in _repeated(iter(row), "columns"):
                if (value := _ods_value(cell)) != "":
                    _require_size(title, rows.stop * columns.stop)
                    cells |= dict.fromkeys(product(rows, columns), value)
                    hidden_rows.update(rows if _is_hidden(row) else ())
                    down, across = (
                        int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns")
                    )
                    if down * across > 1:
                        spans.append((range(rows[0], rows[0] + down), range(columns[0], columns[0] + across)))
        layout = _repeated(table.iter(_TABLE + "table-column"), "columns")
        yield _grid(
            title,
            cells,
            spans,
            hidden=table.get(_TABLE + "style-name", "") in unseen,
            hidden_rows=hidden_rows,
            hidden_columns={n for columns, column in layout if _is_hidden(column) for n in columns[: 2**14]},
        )


def _repeated(
    elements: Iterator[ElementTree.Element], way: str
) -> Iterator[tuple[range, ElementTree.Element]]:
    places = range(0)
    for element in elements:
        places = range(places.stop, places.stop + int(element.get(f"{_TABLE}number-{way}-repeated", 1)))
        yield places, element


def _is_hidden(element: ElementTree.Element) -> bool:
    return element.get(_TABLE + "visibility", "visible") != "visible"


def _ods_value(cell: ElementTree.Element) -> Cell:
    for spaces in cell.iter(_TEXT + "s"):
        spaces.text = " " * min(int(spaces.get(_TEXT + "c", 1)), 100)
    text = "\n".join("".join(paragraph.itertext()) for paragraph in cell.findall(_TEXT + "p"))
    kind, formula = cell.get(_OFFICE + "value-type"), cell.get(_TABLE + "formula")
    if formula and not kind and cell.find(_TEXT + "p") is None:
        return _uncalculated(formula.removeprefix("of:"))
    if kind in ("float", "currency", "percentage") and not re.match(r"#[A-Z]|Err:|0\d+$", text):
        return _as_shown(float(cell.get(_OFFICE + "value", "")), "%" * (kind == "percentage"))
    if kind == "date":
        return as_cell(dt.datetime.fromisoformat(cell.get(_OFFICE + "date-value", "")))
    if kind == "time" and (
        clock := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(_OFFICE + "time-value", ""))
    ):
        return as_cell(dt.timedelta(hours=int(clock[1]), minutes=int(clock[2]), seconds=float(clock[3])))
    return cell.get(_OFFICE + "boolean-value", "") if kind == "boolean" else as_cell(text)
