"""Reading and writing plans."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from lotlib.data.files.drafts import Draft, complete
from lotlib.data.files.headings import refuse_misspelt, squeezed, vocabulary
from lotlib.data.files.numerals import Numerals
from lotlib.data.files.sheet import Row, Sheet, as_cell, as_text, is_ticked
from lotlib.data.files.sources import sheet_from_bytes, sheet_from_frame
from lotlib.data.files.text import at, decode, is_json, parse_json, read_bytes
from lotlib.data.files.writing import format_of, write_json, write_sheets
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance
from lotlib.labels import label_for
from lotlib.plan import Kind, Plan
from lotlib.result import Result

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1

_COLUMNS = ("resource", "period", "kind", "product", "quantity", "start", "duration", "unfinished")
_NUMBERS = ("quantity", "start", "duration")
_HEADINGS = vocabulary(
    **dict.fromkeys(("start", "duration", "unfinished", "format_version"), ""),
    resource="machine",
    kind="type activity",
    quantity="qty amount units",
)


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    steps = [
        {**asdict(step), "period": int(step.period), "unfinished": bool(step.unfinished)} for step in plan
    ]
    return {"format_version": FORMAT_VERSION, "steps": steps}


def write_plan(source: Result | Plan, path: str | os.PathLike[str]) -> None:
    """Write the steps as CSV, xlsx or JSON. A Result's workbook also gets the quantities and the costs."""
    plan, target = source.plan if isinstance(source, Result) else source, Path(path)
    if not isinstance(plan, Plan):
        raise InputError(f"cannot write {target}: there is no plan")
    content = plan_to_dict(plan)
    if format_of(target) == ".json":
        write_json(target, content)
        return
    steps = [[*(step[key] for key in _COLUMNS), FORMAT_VERSION] for step in content["steps"]]
    sheets: dict[str, list[Any]] = {"plan": [[*_COLUMNS, "format_version"], *steps]}
    if isinstance(source, Result):
        instance = source.instance
        sheets["quantities"] = [
            ["product", *(instance.period_names or instance.periods)],
            *([name, *made] for name, made in plan.output(instance).items()),
        ]
        figures = [[key, getattr(source, key)] for key in ("label", "status", "bound", "cost")]
        sheets["summary"] = [["instance", instance.name], *figures, *source.costs.items()]
    write_sheets(target, sheets)


def read_plan(
    source: "str | os.PathLike[str] | pd.DataFrame | Mapping[str, Any]",
    instance: Instance,
    label: str | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Plan:
    """Read a list of steps, or quantities by product and period, from a file, a DataFrame or a mapping.

    Start times, durations and setups that the source leaves out are filled in under the label's rules.
    """
    rules = label_for(instance, label)
    with at(source if isinstance(source, str | os.PathLike) else "plan"):
        if isinstance(source, str | os.PathLike):
            data = read_bytes(Path(source))
            if is_json(Path(source), data):
                sheet = _sheet_from_json(parse_json(decode(data, encoding)))
            else:
                sheet = sheet_from_bytes(data, _HEADINGS, None, encoding)
        elif hasattr(source, "columns"):
            sheet = sheet_from_frame(source, _HEADINGS)
        else:
            sheet = _sheet_from_json(source)
        numerals = sheet.numerals(_NUMBERS, decimal)
        listed = "period" in sheet.columns
        drafts = list((_listed_steps if listed else _tabled_quantities)(sheet, instance, numerals))
        return complete(instance, rules, drafts, in_order=listed)


def _require_version(version: object) -> None:
    if version not in (FORMAT_VERSION, str(FORMAT_VERSION), f"{FORMAT_VERSION}.0", ""):
        raise InputError(f"format_version is {version!r}; this lotlib reads version {FORMAT_VERSION}")


def _sheet_from_json(content: Any) -> Sheet:
    if isinstance(content, Mapping) and "status" in content and "plan" in content:  # from `solve --json`
        content = content["plan"]
    content = {"steps": content} if isinstance(content, list) else content
    if not isinstance(content, Mapping) or not content:
        raise InputError(f"it holds no plan, but {content!r:.40}")
    _require_version(content.get("format_version", FORMAT_VERSION))
    entries = {key: value for key, value in content.items() if key != "format_version"}
    steps = entries.get("steps")
    if isinstance(steps, list) and all(isinstance(step, Mapping) for step in steps):
        keys = list(dict.fromkeys(key for step in steps for key in step)) or list(_COLUMNS)
        rows = [keys, *([step.get(key) for key in keys] for step in steps)]
    else:
        rows = [["product"]]
        for name, quantities in entries.items():
            if isinstance(quantities, str | Mapping) or not hasattr(quantities, "__len__"):
                raise InputError(
                    f"expected steps, or a list of quantities for each product; {name!r} is neither"
                )
            rows.append([name, *quantities])
            if len(rows[-1]) != len(rows[1]):
                raise InputError(f"{name!r} has {len(quantities)} quantities, unlike {rows[1][0]!r}")
        rows[0] += range(1, len(rows[-1]))
    return Sheet([[as_cell(value) for value in row] for row in rows], _HEADINGS, "point", first_number=0)


def _listed_steps(sheet: Sheet, instance: Instance, numerals: Numerals) -> Iterator[Draft]:
    for heading in sheet.others:
        refuse_misspelt(heading, _HEADINGS)
        raise InputError(f"unknown column {heading!r}; a list of steps has {', '.join(_COLUMNS)}")
    for key in ("product", "quantity"):
        if key not in sheet.columns:
            raise InputError(f"the column {key} is missing")
    # Exports count periods from 1, even if the periods are named 14, 15, 16.
    periods = _periods(instance, numbers_first="format_version" in sheet.columns or sheet.first_number == 0)
    for row in sheet.rows:
        with at(f"row {row.number}"):
            _require_version(sheet.text(row, "format_version"))
            yield _step(sheet, row, instance, periods, numerals)


def _step(sheet: Sheet, row: Row, instance: Instance, periods: dict[str, int], numerals: Numerals) -> Draft:
    kind: Any = squeezed(sheet.text(row, "kind")) or "run"
    kind = {"production": "run", "produce": "run", "make": "run", "changeover": "setup"}.get(kind, kind)
    if kind not in get_args(Kind):
        raise InputError(f"kind must be one of {', '.join(get_args(Kind))}, got {sheet.text(row, 'kind')!r}")
    numbers: dict[str, Any] = {}
    for key in _NUMBERS:
        with at(f"column {key}"):
            numbers[key] = numerals.read(sheet.cell(row, key))
    if kind != "run" and numbers["quantity"]:
        raise InputError(f"only a run has a quantity, but this {kind} has {numbers['quantity']:g}")
    product = sheet.text(row, "product")
    if kind in ("setup", "run"):
        product = _product(instance, product)
    with at("column unfinished"):
        unfinished = is_ticked(sheet.cell(row, "unfinished"))
    resource = _resource(instance, sheet.text(row, "resource"), product)
    period = _period(instance, periods, sheet.text(row, "period"))
    return Draft(kind, product, period, resource, unfinished=unfinished, **numbers)


def _tabled_quantities(sheet: Sheet, instance: Instance, numerals: Numerals) -> Iterator[Draft]:
    if "product" not in sheet.columns or not sheet.others or sheet.columns.keys() - {"product", "resource"}:
        raise InputError("a plan has the columns period, product and quantity, or product and one a period")
    periods = _periods(instance, numbers_first=sheet.first_number == 0)
    columns = {_period(instance, periods, heading): index for heading, index in sheet.others.items()}
    if len(columns) != instance.horizon or len(sheet.others) != instance.horizon:
        raise InputError(f"it has {len(sheet.others)} periods, but {instance.name} has {instance.horizon}")
    seen = set()
    for row in sheet.rows:
        with at(f"row {row.number}"):
            product = _product(instance, sheet.text(row, "product"))
            resource = _resource(instance, sheet.text(row, "resource"), product)
            if product in seen:
                raise InputError(f"product {product!r} is a duplicate")
            seen.add(product)
        for period, index in columns.items():
            with at(f"row {row.number} ({product!r}), column {sheet.headings[index]!r}"):
                if quantity := numerals.read(row.cells[index]):
                    yield Draft("run", product, period, resource, quantity)


def _periods(instance: Instance, numbers_first: bool) -> dict[str, int]:
    numbered = {f"{word}{period}": period for period in instance.periods for word in ("", "period")}
    named = {"".join(name.casefold().split()): period for period, name in enumerate(instance.period_names, 1)}
    if numbers_first:
        return named | numbered
    return named if any(name.isdigit() for name in named) else numbered | named


def _period(instance: Instance, periods: dict[str, int], text: str) -> int:
    if (key := "".join(text.casefold().split()).removesuffix(".0")) in periods:
        return periods[key]
    span = f"{instance.period_name(1)} to {instance.period_name(instance.horizon)}"
    raise InputError(f"unknown period {text!r}; {instance.name} has {span}")


def _named(kind: str, text: str, names: list[str]) -> str:
    """The name as the instance spells it. Case matters only if it tells two names apart."""
    if text in names:
        return text
    if len(alike := [name for name in names if as_text(as_cell(name)).casefold() == text.casefold()]) == 1:
        return alike[0]
    raise InputError(f"unknown {kind} {text!r}{did_you_mean(text, names)}")


def _product(instance: Instance, text: str) -> str:
    return _named("product", text, [product.name for product in instance.products])


def _resource(instance: Instance, text: str, product: str) -> str:
    if text:
        return _named("resource", text, [resource.name for resource in instance.resources])
    able = [r for r in instance.resources if any(p.name == product for p in instance.made_on(r))]
    if len(candidates := able or instance.resources) > 1:
        raise InputError(f"name the resource for {product!r}: {' or '.join(r.name for r in candidates)}")
    return candidates[0].name
