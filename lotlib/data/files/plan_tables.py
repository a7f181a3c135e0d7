"""The rows of a plan, from a list of steps or a grid of quantities."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from lotlib.data.files.drafts import LOST_SALE, Draft
from lotlib.data.files.headings import refuse_misspelt, speaks_of_a_total, squeezed, vocabulary
from lotlib.data.files.sheet import Grid, Row, Sheet, as_cell, as_text, is_ticked
from lotlib.data.files.text import at
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance
from lotlib.plan import Kind
from lotlib.tallies import makers

VERSIONS = (1, 2)  # the second adds lost sales
COLUMNS = ("resource", "period", "kind", "product", "quantity", "start", "duration", "unfinished")
HEADINGS = vocabulary(
    **dict.fromkeys(("start", "duration", "unfinished", "format_version"), ""),
    kind="type activity",
    quantity="qty amount units menge quantité cantidad",
    remark="lot lotsize from until",
)

_NUMBERS = ("quantity", "start", "duration")
_KINDS = {
    **{kind: kind for kind in get_args(Kind)},
    **dict.fromkeys(("", "production", "produce", "make"), "run"),
    **dict.fromkeys(("lostsale", "lostsales"), LOST_SALE),
    "changeover": "setup",
}


def drafts_in(grid: Grid, instance: Instance, decimal: str | None) -> tuple[list[Draft], bool]:
    """The rows, and whether they are a list. A grid's runs have no resource where it leaves that open."""
    reader = _Reader(Sheet(grid, HEADINGS), instance, decimal)
    is_list = "period" in reader.sheet.columns
    return list(reader.listed_steps() if is_list else reader.tabled_quantities()), is_list


def require_resources(instance: Instance, drafts: list[Draft]) -> None:
    for draft in drafts:
        if draft.kind != LOST_SALE and not draft.resource:
            able = makers(instance).get(draft.product) or [resource.name for resource in instance.resources]
            raise InputError(
                f"name the resource for {draft.product!r} in a column resource: {' or '.join(able)}"
            )


def _require_version(version: object) -> None:
    if str(version).removesuffix(".0") not in ("", *map(str, VERSIONS)):
        raise InputError(f"format_version is {version!r}; this lotlib reads version 1 and {VERSIONS[-1]}")


def grid_from_json(content: Any) -> Grid:
    if isinstance(content, Mapping) and "status" in content and "plan" in content:  # from `solve --json`
        content = content["plan"]
    content = {"steps": content} if isinstance(content, list) else content
    if not isinstance(content, Mapping) or not content:
        raise InputError(f"it holds no plan, but {content!r:.40}")
    _require_version(content.get("format_version", ""))
    entries = {key: value for key, value in content.items() if key != "format_version"}
    steps, lost = entries.get("steps"), entries.get("lost_sales", [])
    if isinstance(steps, list) and all(isinstance(step, Mapping) for step in steps):
        if not isinstance(lost, list) or not all(isinstance(sale, Mapping) for sale in lost):
            raise InputError("lost_sales must be a list of objects with product, period and quantity")
        steps = [*steps, *({**sale, "kind": LOST_SALE} for sale in lost)]
        keys = list(dict.fromkeys(key for step in steps for key in step)) or list(COLUMNS)
        rows = [keys, *([step.get(key) for key in keys] for step in steps)]
    else:
        rows = _quantity_rows(entries)
    return Grid([[as_cell(value) for value in row] for row in rows], usual_decimal="point", first_number=0)


def _quantity_rows(entries: Mapping[Any, Any]) -> list[list[Any]]:
    rows: list[list[Any]] = []
    for name, made in entries.items():
        for resource, quantities in made.items() if isinstance(made, Mapping) else [("", made)]:
            if isinstance(quantities, str | Mapping) or not hasattr(quantities, "__len__"):
                raise InputError(
                    f"expected steps, or a list of quantities for each product; {name!r} is neither"
                )
            rows.append([name, resource, *quantities])
            if len(rows[-1]) != len(rows[0]):
                raise InputError(f"{name!r} has {len(quantities)} quantities, unlike {rows[0][0]!r}")
    return [["product", "resource", *range(1, len(rows[0]) - 1 if rows else 0)], *rows]


class _Reader:
    def __init__(self, sheet: Sheet, instance: Instance, decimal: str | None) -> None:
        self.sheet, self.instance, self.makers = sheet, instance, makers(instance)
        self.numerals = sheet.numerals(_NUMBERS, decimal)
        # Exports count periods from 1, even if the periods are named 14, 15, 16.
        by_position = sheet.grid.first_number == 0 or "format_version" in sheet.columns
        self.periods = _periods(instance, by_position)

    def listed_steps(self) -> Iterator[Draft]:
        sheet = self.sheet
        for heading in sheet.others:
            refuse_misspelt(heading, HEADINGS)
            raise InputError(f"unknown column {heading!r}; a list of steps has {', '.join(COLUMNS)}")
        for key in ("product", "quantity"):
            if key not in sheet.columns:
                raise InputError(f"the column {key} is missing")
        for row in sheet.rows:
            with at(row.place):
                _require_version(sheet.text(row, "format_version"))
                yield self._step(row)

    def _kind(self, row: Row) -> str:
        if (kind := _KINDS.get(squeezed(text := self.sheet.text(row, "kind")))) is None:
            raise InputError(f"kind must be one of {', '.join(get_args(Kind))}, {LOST_SALE}, got {text!r}")
        return kind

    def _step(self, row: Row) -> Draft:
        sheet, kind = self.sheet, self._kind(row)
        numbers: dict[str, Any] = {}
        for key in _NUMBERS:
            with at(f"column {key}"):
                numbers[key] = self._number(row, sheet.columns[key]) if key in sheet.columns else None
        if kind not in ("run", LOST_SALE) and numbers["quantity"]:
            raise InputError(f"only a run has a quantity, but this {kind} has {numbers['quantity']:g}")
        product = sheet.text(row, "product")
        if kind not in ("off", "outage"):
            product = _named("product", product, list(self.makers))
        with at("column unfinished"):
            unfinished = is_ticked(sheet.cell(row, "unfinished"))
        resource = self._resource(row, kind, product, is_timed=numbers["duration"] is not None)
        period, quantity = self._period(sheet.text(row, "period")), numbers.pop("quantity") or 0.0
        return Draft(kind, product, period, resource, quantity, unfinished=unfinished, **numbers)

    def _number(self, row: Row, index: int) -> float | None:
        if index in row.merged:
            raise InputError("the cell is merged with its neighbour; give each cell its own number")
        return self.numerals.read(row.cells[index])

    def tabled_quantities(self) -> Iterator[Draft]:
        sheet, instance = self.sheet, self.instance
        if not (sheet.others and {"product"} <= sheet.columns.keys() <= {"product", "resource", "kind"}):
            raise InputError(
                "a plan has the columns period, product and quantity, or product and one a period"
            )
        headings = [h for h in sheet.others if h in instance.period_names or not speaks_of_a_total(h)]
        columns = {self._period(heading): sheet.others[heading] for heading in headings}
        if len(columns) != instance.horizon or len(headings) != instance.horizon:
            raise InputError(f"it has {len(headings)} periods, but {instance.name} has {instance.horizon}")
        seen = set()
        for row in sheet.rows:
            name = sheet.text(row, "product")
            if name not in self.makers and squeezed(name) in ("total", "sum", "summe"):
                continue
            with at(row.place):
                kind, product = self._kind(row), _named("product", name, list(self.makers))
                if kind not in ("run", LOST_SALE):
                    raise InputError(f"a grid of quantities has no {kind}; list the steps for that")
                is_used = any(row.cells[index] not in ("", 0, "0", "-") for index in columns.values())
                resource = self._resource(row, kind, product, is_timed=not is_used)
                if (kind, product, resource) in seen:
                    raise InputError(f"product {product!r} is a duplicate")
                seen.add((kind, product, resource))
            for period, index in columns.items():
                with at(f"{row.place} ({product!r}), column {sheet.headings[index]!r}"):
                    quantity = self._number(row, index)
                if quantity or kind == LOST_SALE:
                    yield Draft(kind, product, period, resource, quantity or 0.0)

    def _resource(self, row: Row, kind: str, product: str, is_timed: bool) -> str:
        """A step with its times may be on the wrong resource, which is for the checker to say."""
        names = [resource.name for resource in self.instance.resources]
        able = self.makers.get(product, names) if kind != "outage" else names
        if kind == LOST_SALE:
            return ""
        if not (text := self.sheet.text(row, "resource")):
            return able[0] if len(able) == 1 else ""
        if (name := _named("resource", text, names)) not in able and not is_timed and kind != "off":
            raise InputError(f"resource {name!r} does not make {product!r}; {' or '.join(able)} does")
        return name

    def _period(self, text: str) -> int:
        if (key := "".join(text.casefold().split()).removesuffix(".0")) in self.periods:
            return self.periods[key]
        instance = self.instance
        span = f"{instance.period_name(1)} to {instance.period_name(instance.horizon)}"
        raise InputError(f"unknown period {text!r}; {instance.name} has {span}")


def _periods(instance: Instance, numbers_first: bool) -> dict[str, int]:
    numbered = {f"{word}{period}": period for period in instance.periods for word in ("", "period")}
    named = {"".join(name.casefold().split()): period for period, name in enumerate(instance.period_names, 1)}
    if numbers_first:
        return named | numbered
    return named if any(name.isdigit() for name in named) else numbered | named


def _named(kind: str, text: str, names: list[str]) -> str:
    """The name as the instance spells it. Case matters only if it tells two names apart."""
    if text in names:
        return text
    if len(alike := [name for name in names if as_text(as_cell(name)).casefold() == text.casefold()]) == 1:
        return alike[0]
    raise InputError(f"unknown {kind} {text!r}{did_you_mean(text, names)}")
