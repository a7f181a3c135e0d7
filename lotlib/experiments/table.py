"""The tidy table of runs, in memory and as CSV."""

import json
import os
import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from lotlib.errors import InputError
from lotlib.experiments.rows import FIGURES, LISTS
from lotlib.experiments.run import Run, as_json
from lotlib.files import write_text

# Version 2 puts an apostrophe before text that a spreadsheet would take for a formula.
# A table without such text is written as version 1.
FORMAT_VERSION = 2
_FORMULA = re.compile(r"['\s]*[=+\-@]")
_COLUMNS = (*Run("").columns(), "status", *FIGURES)
_TEXT = ("instance", "test_set", "label", "method", "tag", "solver", "options", "changes", "status")
_REMARKS = ("notes", "error")


def as_table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """The standard columns are always there. An unknown number is NaN, an absent text is empty."""
    table = pd.DataFrame(rows)
    others = [column for column in table if column not in (*_COLUMNS, *LISTS, *_REMARKS)]
    table = table.reindex(columns=[*_COLUMNS, *others, *LISTS, *_REMARKS])
    for column in (*_TEXT, *_REMARKS):
        table[column] = pd.Series(["" if pd.isna(text) else text for text in table[column]], dtype=str)
    for column in LISTS:
        table[column] = pd.Series([v if isinstance(v, list) else [] for v in table[column]], dtype=object)
    table["threads"] = table["threads"].fillna(1).astype(int)  # older tables lack the column
    return table.astype(dict.fromkeys(("time_limit", *FIGURES), float))


def write_table(table: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write runs as CSV. Lists and mappings become JSON in their cells, and `json_columns` says where.

    Args:
        table: The runs, as `experiment` returns them.
        path: The file to write.
    """
    nested = [name for name in table if any(isinstance(value, list | dict) for value in table[name])]
    encoded = {
        name: [as_json(value) if isinstance(value, list | dict) else "" for value in table[name]]
        for name in nested
    }
    flat = table.assign(
        **encoded,
        json_columns=" ".join(name for name in nested if name not in LISTS),
    )
    shielded = _with_texts(flat, lambda text: f"'{text}" if _FORMULA.match(text) else text)
    flat = shielded.assign(format_version=1 if shielded.equals(flat) else FORMAT_VERSION)
    write_text(path, flat.to_csv(index=False, float_format="%.12g", lineterminator="\n"))


def _with_texts(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    """A copy with every heading and every cell of text changed."""

    def changed(value: Any) -> Any:
        return change(value) if isinstance(value, str) else value

    table = table.copy()
    for name in table:
        if any(isinstance(value, str) and change(value) != value for value in table[name]):
            table[name] = [changed(value) for value in table[name]]
    return table.rename(columns=changed)


def read_table(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read runs that `write_table` has written.

    Args:
        path: The CSV file.
    """
    text = dict.fromkeys((*_TEXT, *_REMARKS, "commit", "json_columns"), str)
    try:
        table = pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""])
        if set(table["format_version"]) - {1, FORMAT_VERSION}:
            raise ValueError(f"this lotlib reads format versions up to {FORMAT_VERSION} only")
        if (table["format_version"] > 1).any():
            table = _with_texts(table, lambda text: text.removeprefix("'") if _FORMULA.match(text) else text)
        for name in {*LISTS, *" ".join(table["json_columns"].dropna().unique()).split()}:
            table[name] = [json.loads(cell) if isinstance(cell, str) else None for cell in table[name]]
    except (OSError, ValueError, KeyError) as error:
        cause = f"the column {error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"cannot read the runs in {path}: {cause}") from None
    return as_table(table.drop(columns=["format_version", "json_columns"]).to_dict("records"))
