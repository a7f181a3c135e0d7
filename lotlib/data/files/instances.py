"""Reading and writing instances."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotlib.data.files.joining import instance_from
from lotlib.data.files.keys import HEADINGS
from lotlib.data.files.layout import rows_of
from lotlib.data.files.sheet import Grid, as_cell
from lotlib.data.files.sources import grid_from_frame, grids_from_bytes
from lotlib.data.files.text import at, decode, is_json, parse_json, read_bytes, remarks
from lotlib.data.files.writing import Page, format_of, write_json, write_pages
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.paths import INSTANCES

if TYPE_CHECKING:
    import pandas as pd

STARTER = INSTANCES / "templates" / "paint-shop.csv"


def read_instance(
    source: "str | os.PathLike[str] | pd.DataFrame | Mapping[str, pd.DataFrame]",
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read an instance. Where the source leaves something open, a `ReadingWarning` says what was assumed.

    Args:
        source: A JSON, CSV, xlsx, xls or ods file, a file or folder of a test set, a DataFrame, or DataFrames
            by sheet name.
        sheet: The sheet to read, where several hold products or a demand.
        encoding: That of a text file, such as "cp1250", if it is not Unicode.
        decimal: "point" or "comma", where the numbers leave the decimal mark in doubt.
    """
    if not isinstance(source, str | os.PathLike):
        return _from_frames(source, sheet, decimal)
    path = Path(source)
    if path.is_dir():
        from lotlib.data.multilevel import read_prn

        return read_prn(path)
    if path.suffix.lower() in (".dat", ".psp"):
        from lotlib.data.changeovers import is_opl, read_james, read_pigment
        from lotlib.data.trigeiro import read_trigeiro

        if path.suffix.lower() == ".psp":
            return read_pigment(path)
        return read_james(path) if is_opl(path) else read_trigeiro(path)
    with at(path):
        return instance_from_bytes(read_bytes(path), path, sheet, encoding, decimal)


def instance_from_bytes(
    data: bytes, path: Path, sheet: str | None = None, encoding: str | None = None, decimal: str | None = None
) -> Instance:
    if is_json(path, data):
        content = parse_json(decode(data, encoding))
        return Instance.from_dict({"name": path.stem, **content} if isinstance(content, dict) else content)
    with remarks():
        return instance_from(grids_from_bytes(data, HEADINGS, encoding), path.stem, sheet, decimal)


def _from_frames(source: Any, sheet: str | None, decimal: str | None) -> Instance:
    frames = source if isinstance(source, Mapping) else {"": source}
    if not frames or not all(hasattr(frame, "iloc") and frame.ndim == 2 for frame in frames.values()):
        raise InputError(f"expected a path or a DataFrame, got {source!r:.60}")
    try:
        with at("DataFrame"), remarks():
            grids = [grid_from_frame(frame, HEADINGS, str(title)) for title, frame in frames.items()]
            return instance_from(grids, "instance", sheet, decimal)
    except InputError as error:
        is_nameless = str(error).endswith("no product name")
        hint = ". If it is NA, read the file with keep_default_na=False" * is_nameless
        raise InputError(f"{error}{hint}") from None


def write_instance(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write JSON, or the wide table as CSV or xlsx. Data that a table would lose is refused.

    Args:
        instance: The data to write.
        path: The file, whose suffix picks the format. A failure leaves an earlier file as it was.
    """
    target = Path(path)
    if format_of(target) == ".json":
        write_json(target, instance.to_dict())
        return
    with at(f"cannot write {target}"):
        rows = _table(instance)
    write_pages(target, [Page("instance", rows)])


def instance_to_frame(instance: Instance) -> "pd.DataFrame":
    """The table that `write_instance` writes, as a DataFrame that `read_instance` takes.

    Args:
        instance: The data. It is refused if a table would lose some of it, as a plant's.
    """
    import pandas as pd

    header, *rows = _table(instance)
    return pd.DataFrame(rows, columns=header)


def _table(instance: Instance) -> list[list[Any]]:
    rows = rows_of(instance)
    try:
        with remarks(quiet=True):
            copy = instance_from([Grid([[as_cell(value) for value in row] for row in rows])], instance.name)
    except InputError:
        copy = None
    if copy is None or any(
        value != getattr(copy, key) for key, value in instance if key not in ("source", "period_names")
    ):
        raise InputError(f"a table cannot hold all the data of {instance.name}; use .json")
    return rows
