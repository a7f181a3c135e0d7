"""Writing tables and JSON. A name stays plain text, even if it looks like a formula."""

import csv
import io
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lotlib.data.files.sheet import FORMULA
from lotlib.errors import InputError
from lotlib.files import replacing, write_text

FORMATS = (".csv", ".xlsx", ".json")

Rows = Sequence[Sequence[Any]]


def format_of(path: Path) -> str:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"cannot write {path}: its name must end in one of {', '.join(FORMATS)}")
    return path.suffix.lower()


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    """One line for each product, resource or step."""

    def shown(value: Any) -> str:
        if value and isinstance(value, list) and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(shown, value)) + "]"
        return json.dumps(value, ensure_ascii=False)

    write_text(path, "{" + ",\n ".join(f'"{key}": {shown(value)}' for key, value in content.items()) + "}\n")


def write_sheets(path: Path, sheets: Mapping[str, Rows]) -> None:
    """A workbook takes all the sheets, a CSV file the first."""
    if format_of(path) == ".xlsx":
        _write_workbook(path, sheets)
        return
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_csv_cell(value) for value in row] for row in next(iter(sheets.values())))
    text = buffer.getvalue()
    # Excel takes UTF-8 for a Windows code page unless it is marked.
    write_text(path, text if text.isascii() else "\ufeff" + text)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return re.sub(r"\.0$", "", repr(float(value)))
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value.lstrip()) else value


def _write_workbook(path: Path, sheets: Mapping[str, Rows]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    workbook = Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if isinstance(value, str) and ILLEGAL_CHARACTERS_RE.search(value):
                    raise InputError(f"cannot write {path}: a workbook cannot hold the name {value!r}")
                cell = sheet.cell(number, column, value)
                if isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"
        for cells in sheet.columns:
            cells[0].font = Font(bold=True)
            longest = max(len(cell.value) if isinstance(cell.value, str) else 8 for cell in cells)
            sheet.column_dimensions[cells[0].column_letter].width = min(40, longest + 3)
        sheet.freeze_panes = "B2"
    with replacing(path) as scratch:
        workbook.save(scratch)
