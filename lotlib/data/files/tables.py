"""The table forms of an instance: wide, with a column a period, or long, with a row a product and period."""

import math
import re
from typing import Any

from lotlib.data.files.headings import refuse_misspelt, squeezed, time_unit, vocabulary
from lotlib.data.files.periods import in_order, warn_if_backwards
from lotlib.data.files.sheet import Row, Sheet, is_ticked
from lotlib.data.files.text import assume, at
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance
from lotlib.instance.instance import MOST_CELLS

ATTRIBUTES = {
    "setup_cost": "setupcosts changeovercost",
    "holding_cost": "holdingcosts inventorycost",
    "setup_time": "setuptimes changeovertime",
    "unit_time": "timeperunit",
    "initial_stock": "initialinventory openingstock",
    "min_lot": "minlotsize minimumlot minimumlotsize",
    "max_lot": "maxlotsize maximumlot maximumlotsize",
    "batch_size": "batch",
    "excess_cost": "",
    "initial_lot": "",
}
_JSON_ONLY = ("resource", "components", "lead_time", "open_orders", "safety_stock", "overtime_cost")
HEADINGS = vocabulary(
    **ATTRIBUTES, **dict.fromkeys(_JSON_ONLY, ""), initial_setup="", demand="quantity qty", capacity=""
)
# In a wide table, "period 1" and "demand 1" are periods, not misspellings.
_NOT_PERIODS = {
    word: key for word, key in HEADINGS.items() if key in (*ATTRIBUTES, *_JSON_ONLY, "initial_setup")
}


def instance_from(sheet: Sheet, name: str, decimal: str | None = None) -> Instance:
    return _Table(sheet, decimal).instance(name)


class _Table:
    def __init__(self, sheet: Sheet, decimal: str | None) -> None:
        self.sheet = sheet
        self.is_long = "period" in sheet.columns or "demand" in sheet.columns
        self._check_columns()
        self._check_size(len(sheet.rows) - 1, len(sheet.others))
        self.numerals = sheet.numerals([*ATTRIBUTES, "demand", "capacity"], decimal)
        self.capacity_rows: list[Row] = []
        self.product_rows: list[Row] = []
        self._sort_rows()

    def _check_columns(self) -> None:
        sheet = self.sheet
        first = next(iter(sheet.others), None)
        if (
            "product" not in sheet.columns
            and first
            and sheet.others[first] < min(sheet.columns.values(), default=0)
        ):
            refuse_misspelt(first, _NOT_PERIODS)
            assume(f"there is no column 'product', so {first!r} is taken to hold the products")
            sheet.columns["product"] = sheet.others.pop(first)
        if (
            sum(HEADINGS.get(squeezed(sheet.text(row, "product"))) in ATTRIBUTES for row in sheet.rows[:50])
            > 1
        ):
            raise InputError("the table is on its side: it needs one row a product, not one column")
        for heading in sheet.others:
            refuse_misspelt(heading, HEADINGS if self.is_long else _NOT_PERIODS)
            if self.is_long:
                raise InputError(f"unknown column {heading!r} in a table that has a period or demand column")
        for key in _JSON_ONLY:
            if key in sheet.columns:
                raise InputError(f"column {key}: a table describes one machine; this needs the JSON form")
        for key in ("product", "setup_cost", "holding_cost", *("period", "demand") * self.is_long):
            if key not in sheet.columns:
                raise InputError(
                    f"the column {key} is missing from the header: {', '.join(sheet.headings):.150}"
                )
        if not self.is_long and "capacity" in sheet.columns:
            raise InputError("capacity must be a row, with a value under each period, not a column")
        if not self.is_long and not sheet.others:
            raise InputError("there are no periods: add a column of demands for each")

    @staticmethod
    def _check_size(products: int, periods: int) -> None:
        if products * periods > MOST_CELLS:
            raise InputError(
                f"{products:,} products x {periods:,} periods is beyond the limit of {MOST_CELLS:,}"
            )

    def _sort_rows(self) -> None:
        sheet = self.sheet
        for row in sheet.rows:
            name = sheet.text(row, "product")
            if squeezed(name) in ("capacity", "capacities"):
                self.capacity_rows.append(row)
            elif name and sum(cell != "" for cell in row.cells) == 1:
                if len(re.findall(r"[,;\t|]\s*\d", name)) > 1:
                    raise InputError(
                        f"row {row.number} is one cell, {name!r:.40}: check its separators and quotes"
                    )
                assume(f"row {row.number} holds only {name!r:.60}, so it is passed over as a remark")
            elif not name:
                raise InputError(f"row {row.number} has no product name")
            elif not self._is_total(row, name):
                self.product_rows.append(row)
        if not self.product_rows:
            raise InputError("there are no products below the header")
        self._check_time_units()

    def _is_total(self, row: Row, name: str) -> bool:
        if squeezed(name) not in ("total", "totals", "sum", "grandtotal", "totaldemand"):
            return False
        if self.sheet.cell(row, "setup_cost") == "":
            return True
        columns = self.sheet.others.values() or [self.sheet.columns["demand"]]
        # A sum over the whole column takes in the capacity row too.
        return any(
            all(
                math.isclose(self._value(row, i) or 0, sum(self._value(r, i) or 0 for r in above))
                for i in columns
            )
            for above in (self.product_rows, self.product_rows + self.capacity_rows)
        )

    def _check_time_units(self) -> None:
        sheet = self.sheet
        named = [
            sheet.headings[sheet.columns[k]]
            for k in ("setup_time", "unit_time", "capacity")
            if k in sheet.columns
        ]
        named += [sheet.text(row, "product") for row in self.capacity_rows[:1]]
        units = {unit: text for text in named if (unit := time_unit(text))}
        if len(units) > 1:
            both = " but ".join(f"{text!r} is in {unit}" for unit, text in units.items())
            raise InputError(f"all times need the same unit: {both}")

    def _value(self, row: Row, index: int) -> float | None:
        try:
            return self.numerals.read(row.cells[index])
        except InputError as error:
            name, heading = self.sheet.text(row, "product"), self.sheet.headings[index]
            is_demand = heading in self.sheet.others and row not in self.capacity_rows
            column = f"demand in column {heading!r}" if is_demand else f"column {heading!r}"
            raise InputError(f"row {row.number} ({name!r}), {column}: {error}") from None

    def _attribute(self, row: Row, key: str) -> float | None:
        if key not in self.sheet.columns:
            return None
        value = self._value(row, self.sheet.columns[key])
        # A batch of 0 is no batch, and a dash under a cost is an accountant's 0.
        if key == "batch_size" or self.sheet.cell(row, key) == "":
            return value or None
        return 0.0 if value is None and key.endswith("_cost") else value

    def instance(self, name: str) -> Instance:
        if not self.capacity_rows and "capacity" not in self.sheet.columns:
            last = self.sheet.text(self.product_rows[-1], "product")
            hint = f" (is {last!r} meant to be it?)" if did_you_mean(last, ["capacity"]) else ""
            raise InputError(
                f"the capacity row is missing{hint}: add one with the time available in each period"
            )
        periods, capacity, products = self._long() if self.is_long else self._wide()
        numbered = periods == [str(period) for period in range(1, len(periods) + 1)]
        machine = self._initial_state(products)
        return Instance(
            name=name,
            period_names=() if numbered else periods,
            capacity=capacity,
            products=products,
            **machine,
        )

    def _initial_state(self, products: list[dict[str, Any]]) -> dict[str, Any]:
        lots = {product["name"]: product.pop("initial_lot", 0.0) for product in products}
        names = {name for name, lot in lots.items() if lot}
        for row in self.product_rows:
            with at(f"row {row.number}, column initial_setup"):
                if is_ticked(self.sheet.cell(row, "initial_setup")):
                    names.add(self.sheet.text(row, "product"))
        if len(names) > 1:
            raise InputError(f"the machine starts set up for one product at most, not for {sorted(names)}")
        return next(({"initial_setup": name, "initial_lot": lots[name]} for name in names), {})

    def _wide(self) -> tuple[list[str], list[float], list[dict[str, Any]]]:
        sheet, (row, *more) = self.sheet, self.capacity_rows
        if more:
            raise InputError(f"row {more[0].number} is a duplicate of the capacity row, row {row.number}")
        for key in ATTRIBUTES:
            if value := self._attribute(row, key):
                raise InputError(
                    f"the capacity row has {value:g} under {key}; its values belong under the periods"
                )
        for heading, index in sheet.others.items():
            if row.cells[index] == "":
                raise InputError(
                    f"column {heading!r} has no capacity. If it is a period, give it one (0 if closed); "
                    f"the other known columns are {', '.join(ATTRIBUTES)}, initial_setup and notes"
                )
        capacity = [self._value(row, index) or 0.0 for index in sheet.others.values()]
        products = [
            {
                "name": sheet.text(row, "product"),
                "demand": [self._value(row, index) or 0.0 for index in sheet.others.values()],
                **{key: value for key in ATTRIBUTES if (value := self._attribute(row, key)) is not None},
            }
            for row in self.product_rows
        ]
        warn_if_backwards(list(sheet.others))
        return list(sheet.others), capacity, products

    def _long(self) -> tuple[list[str], list[float], list[dict[str, Any]]]:
        sheet = self.sheet
        rows: dict[str, dict[str, Row]] = {}
        for row in (*self.product_rows, *self.capacity_rows):
            name, period = sheet.text(row, "product"), sheet.text(row, "period")
            if not period:
                raise InputError(f"row {row.number} ({name!r}) has no period")
            if (first := rows.setdefault(name, {}).setdefault(period, row)) is not row:
                raise InputError(
                    f"row {row.number} is a duplicate of row {first.number}: {name!r} in {period!r}"
                )
        listed = sorted((row.number, name, period) for name in rows for period, row in rows[name].items())
        periods = in_order([(name, period) for _, name, period in listed])
        names = list(dict.fromkeys(sheet.text(row, "product") for row in self.product_rows))
        self._check_size(len(names), len(periods))
        stated: dict[str, list[float | None]] = {period: [] for period in periods}
        for row in (*self.product_rows, *self.capacity_rows):
            stated[sheet.text(row, "period")].append(self._attribute(row, "capacity"))
        for row in self.capacity_rows:
            stated[sheet.text(row, "period")].append(self._attribute(row, "demand"))
        capacity = []
        for period, values in stated.items():
            if (value := _agreed(values, f"period {period!r}: capacity")) is None:
                raise InputError(f"period {period!r} has no capacity")
            capacity.append(value)
        return periods, capacity, [self._long_product(name, rows[name], periods) for name in names]

    def _long_product(self, name: str, rows: dict[str, Row], periods: list[str]) -> dict[str, Any]:
        demand = [period in rows and self._attribute(rows[period], "demand") for period in periods]
        product: dict[str, Any] = {"name": name, "demand": [value or 0.0 for value in demand]}
        for key in ATTRIBUTES:
            values = {period: self._attribute(row, key) for period, row in rows.items()}
            if key == "holding_cost" and all(values.get(period) is not None for period in periods):
                product[key] = [values[period] for period in periods]
            elif (value := _agreed(list(values.values()), f"product {name!r}: {key}")) is not None:
                product[key] = value
        return product


def _agreed(values: list[float | None], what: str) -> float | None:
    given = sorted({value for value in values if value is not None})
    if len(given) > 1:
        raise InputError(f"{what} is {given[0]:g} in one row and {given[1]:g} in another")
    return given[0] if given else None
