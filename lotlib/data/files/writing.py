"""Writing tables and JSON. A name stays plain text, even if it looks like a formula."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from textwrap import wrap
from typing import Any, Literal, NamedTuple

from lotlib.data.files.sheet import FORMULA
from lotlib.data.files.text import at
from lotlib.errors import InputError
from lotlib.files import replacing, write_text

FORMATS = (".csv", ".xlsx", ".json")

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 1_048_576, 16_384, 32_767  # of a sheet in Excel
_FILLS = {"heading": "DDE5EE", "alert": "F8CBAD", "notice": "FFEEB3"}
_WIDEST, _LINE_HEIGHT = 48, 15

Tone = Literal["alert", "notice", "quiet", "bold", None]


class Shown(NamedTuple):
    """A cell with a look of its own in a workbook."""

    value: Any
    tone: Tone = None
    number_format: str | None = None


@dataclass(frozen=True)
class Page:
    """One sheet. `formats` has a number format a column; the last one holds for all further columns."""

    title: str
    rows: Sequence[Sequence[Any]]
    formats: Sequence[str] = ("General",)
    frozen_columns: int = 1
    has_header: bool = True
    hidden: bool = False
    hidden_columns: Sequence[int] = ()


def format_of(path: Path, formats: Sequence[str] = FORMATS) -> str:
    if path.suffix.lower() not in formats:
        raise InputError(f"cannot write {path}: its name must end in one of {', '.join(formats)}")
    return path.suffix.lower()


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    """One line for each product, resource or step."""

    def shown(value: Any) -> str:
        if value and isinstance(value, list) and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(shown, value)) + "]"
        return json.dumps(value, ensure_ascii=False)

    write_text(path, "{" + ",\n ".join(f'"{key}": {shown(value)}' for key, value in content.items()) + "}\n")


def write_pages(path: Path, pages: Sequence[Page], opens_at: int = 0) -> None:
    """A workbook takes all the pages, a CSV file the first."""
    if format_of(path) == ".xlsx":
        _write_workbook(path, pages, opens_at)
        return
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_csv_cell(value) for value in row] for row in pages[0].rows)
    text = buffer.getvalue()
    # Excel takes UTF-8 for a Windows code page unless it is marked.
    write_text(path, text if text.isascii() else "\ufeff" + text)


def _digits(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return _digits(value)
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value.lstrip()) else value


def _write_workbook(path: Path, pages: Sequence[Page], opens_at: int) -> None:
    from openpyxl import Workbook

    workbook = Workbook()
    workbook.remove(workbook.active)
    for page in pages:
        with at(f"cannot write {path}"):
            _require_room(page)
            _fill(workbook.create_sheet(page.title), page)
    workbook.active = opens_at
    for index, sheet in enumerate(workbook):
        sheet.sheet_view.tabSelected = index == opens_at
    with replacing(path) as scratch:
        workbook.save(scratch)


def _require_room(page: Page) -> None:
    sizes = {"rows": (len(page.rows), _MOST_ROWS), "columns": (max(map(len, page.rows)), _MOST_COLUMNS)}
    for kind, (size, most) in sizes.items():
        if size > most:
            raise InputError(
                f"it needs {size:,} {kind}, and a workbook's limit is {most:,}; use .csv or .json"
            )


def _fill(sheet: Any, page: Page) -> None:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    fills = {tone: PatternFill("solid", fgColor=colour) for tone, colour in _FILLS.items()}
    bold, grey = Font(name="Calibri", size=11, bold=True), Font(name="Calibri", size=11, color="666666")
    fonts = {"heading": bold, "bold": bold, "quiet": grey}
    indented = Alignment(horizontal="left", indent=1)
    widths: dict[int, int] = {}
    numeric = set()
    for number, row in enumerate(page.rows, 1):
        for column, entry in enumerate(row):
            value, tone, form = entry if isinstance(entry, Shown) else (entry, None, None)
            look = "heading" if number == 1 and page.has_header else tone
            if value is None:
                continue
            cell = sheet.cell(number, column + 1)
            if isinstance(value, str):
                if ILLEGAL_CHARACTERS_RE.search(value) or len(value) > _LONGEST_TEXT:
                    raise InputError(f"a workbook cannot hold the name {value!r:.60}")
                cell.value = value
                cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", bool(FORMULA.match(value))
                if len(value) > _WIDEST:
                    cell.alignment = Alignment(wrap_text=True, vertical="top")
                    lines = min(25, len(wrap(value, _WIDEST - 6)))
                    sheet.row_dimensions[number].height = _LINE_HEIGHT * lines
                elif column and page.has_header:
                    cell.alignment = indented
            elif look == "heading":
                cell.value = value
            else:
                cell.value, cell.data_type = _digits(value), "n"  # openpyxl would drop the 17th digit
                cell.number_format = form or page.formats[min(column, len(page.formats) - 1)]
                numeric.add(column)
            if look in fills:
                cell.fill = fills[look]
            if look in fonts:
                cell.font = fonts[look]
            widths[column] = max(widths.get(column, 4), _width(value, cell.number_format))
    for column, width in widths.items():
        layout = sheet.column_dimensions[get_column_letter(column + 1)]
        layout.width, layout.hidden = min(_WIDEST, width + 2), column in page.hidden_columns
        if page.has_header and column in numeric:
            sheet.cell(1, column + 1).alignment = Alignment(horizontal="right")
    sheet.freeze_panes = f"{get_column_letter(page.frozen_columns + 1)}{1 + page.has_header}"
    sheet.sheet_state = "hidden" if page.hidden else "visible"
    if page.has_header:
        sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape" if len(widths) > 10 else "portrait"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1 + len(widths) // 32, 0


def _width(value: Any, number_format: str) -> int:
    if isinstance(value, str):
        return len(value) + 2
    if number_format == "General":
        return len(f"{value:.8g}")
    return len(f"{value:,.{number_format.split(';')[0].partition('.')[2].count('0')}f}")
