"""Reading and writing instances."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotlib.data.files.sheet import Sheet, as_cell
from lotlib.data.files.sources import sheet_from_bytes, sheet_from_frame
from lotlib.data.files.tables import ATTRIBUTES, HEADINGS, instance_from
from lotlib.data.files.text import at, decode, is_json, parse_json, read_bytes
from lotlib.data.files.writing import format_of, write_json, write_sheets
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.paths import INSTANCES

if TYPE_CHECKING:
    import pandas as pd

STARTER = INSTANCES / "templates" / "paint-shop.csv"

_ONLY_IF_USED = ("excess_cost", "initial_setup", "initial_lot")


def read_instance(
    source: "str | os.PathLike[str] | pd.DataFrame",
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read JSON, a table (CSV, xlsx or DataFrame; wide or long), or a file or folder of a test set.

    `sheet`, `encoding` and `decimal` ("point" or "comma") settle what a file leaves in doubt.
    """
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "iloc") or source.ndim != 2:
            raise InputError(f"expected a path or a DataFrame, got {source!r:.60}")
        with at("DataFrame"):
            table = sheet_from_frame(source, HEADINGS)
            if "product" in table.columns and not all(table.text(row, "product") for row in table.rows):
                raise InputError(
                    "a product has no name. If it is NA, read the file with keep_default_na=False"
                )
            return instance_from(table, "instance", decimal)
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
    return instance_from(sheet_from_bytes(data, HEADINGS, sheet, encoding), path.stem, decimal)


def write_instance(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write JSON, or the wide table as CSV or xlsx. Data that a table would lose is refused."""
    target = Path(path)
    if format_of(target) == ".json":
        write_json(target, instance.to_dict())
        return
    rows = _wide_rows(instance)
    if not _reads_back(instance, rows):
        raise InputError(
            f"cannot write {target}: a table cannot hold all the data of {instance.name}; use .json"
        )
    write_sheets(target, {"instance": rows})


def _wide_rows(instance: Instance) -> list[list[Any]]:
    machine = instance.resources[0]
    entries: list[dict[str, Any]] = [
        {**dict(product), "holding_cost": product.holding_cost[0]}
        | (
            {"initial_setup": "yes", "initial_lot": machine.initial_lot}
            if machine.initial_setup == product.name
            else {}
        )
        for product in instance.products
    ]
    keys = [key for key in ATTRIBUTES if key not in _ONLY_IF_USED]
    keys += [key for key in _ONLY_IF_USED if any(entry.get(key) for entry in entries)]
    return [
        ["product", *keys, *(instance.period_names or instance.periods)],
        *([entry["name"], *map(entry.get, keys), *entry["demand"]] for entry in entries),
        ["capacity", *[None] * len(keys), *machine.capacity],
    ]


def _reads_back(instance: Instance, rows: list[list[Any]]) -> bool:
    try:
        copy = instance_from(
            Sheet([[as_cell(value) for value in row] for row in rows], HEADINGS), instance.name
        )
    except InputError:
        return False
    return (copy.products, copy.resources) == (instance.products, instance.resources)
