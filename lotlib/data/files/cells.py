"""The cells of one table, read with their units and put among the facts."""

import re
from collections import defaultdict

from lotlib.data.files.facts import Facts, Owner, alike
from lotlib.data.files.keys import FLAGS, LINE, LINE_KEYS, NOT_OF_A_PRODUCT, NUMBERS, RESOURCE_KEYS
from lotlib.data.files.measures import Units, is_relative, measure_of
from lotlib.data.files.numerals import Cell, is_numeral
from lotlib.data.files.periods import shape
from lotlib.data.files.sheet import Row, is_ticked
from lotlib.data.files.tables import Entry, Table
from lotlib.data.files.text import assume, at, note
from lotlib.errors import InputError, did_you_mean
from lotlib.instance.series import BY_PERIOD

_ATTRIBUTES = {*NUMBERS, *FLAGS} - {"demand", "initial_lot", "per_unit"}
_DASH_IS_ZERO = ("setup_cost", "holding_cost", "capacity")  # elsewhere it means that there is no such rule
# A merged cell does not say whether each of its rows has that much, or all of them together.
_AMOUNTS = ("demand", "open_orders", "initial_stock")


def _with_percent(label: str, cell: Cell) -> str:
    return f"{label} (%)" if isinstance(cell, str) and cell.endswith("%") and "%" not in label else label


class CellReader:
    def __init__(self, table: Table, facts: Facts, units: Units) -> None:
        self.table, self.sheet, self.facts, self.units = table, table.sheet, facts, units
        self.names = self._spellings()
        self.seen: dict[tuple[str, ...], Row] = {}
        earlier = [*facts.columns, *(period for _, period in facts.listed)]
        self.periods = {alike(period): period for period in earlier}
        numbered = {found[0].lstrip("0"): p for p in earlier if len(found := re.findall(r"\d+", p)) == 1}
        self.by_number = numbered if len(numbered) == len(self.periods) else {}
        self.columns = {self._period(h) if earlier else h: index for h, index in self.sheet.others.items()}
        if len(self.columns) < len(self.sheet.others):
            raise InputError("two of its columns stand for the same period")

    def _spellings(self) -> dict[str, str]:
        """Each product's name as it is written here, with the name that it stands for."""
        table, sheet = self.table, self.sheet
        rows: dict[str, list[Row]] = defaultdict(list)
        for entry in table.entries:
            rows[entry.product].append(entry.row)
        rows.pop("", None)
        if table.known:
            return {name: name for name in table.known}

        def stated(name: str, key: str) -> set[str]:
            return {sheet.text(row, key) for row in rows[name]} - {""}

        names: dict[str, str] = {}
        first: dict[str, str] = {}
        for name in sorted(rows, key=lambda name: -len(rows[name])) if table.is_long else rows:
            names[name], other = name, first.setdefault(alike(name), name)
            if table.is_long and other != name:
                shared = stated(name, "period") & stated(other, "period")
                keys = ("setup_cost", "holding_cost", "unit_time")
                same = all(stated(name, key) <= stated(other, key) for key in keys)
                if same and 2 * len(shared) <= len(stated(other, "period")):
                    names[name] = other
                count = "one product" if names[name] == other else "two products"
                assume(f"{name!r} and {other!r} are taken as {count}")
        for name in rows:
            self.facts.products.setdefault(names[name], [])
        return names

    def _product(self, text: str) -> str:
        if text not in self.names:
            found = [name for name in self.facts.products if alike(name) == alike(text)]
            if len(found) != 1:
                raise InputError(f"unknown product {text!r}{did_you_mean(text, self.facts.products)}")
            note(f"{text!r} is read as {found[0]!r}")
            self.names[text] = found[0]
        return self.names[text]

    def _period(self, text: str) -> str:
        """As an earlier sheet or row spells it. 'W7' and '7' stand for 'Week 7'."""
        if alike(text) not in self.periods:
            number = re.fullmatch(r"(?:[^\W\d]+\W*)?(\d+)", text)
            same = self.by_number.get(number[1].lstrip("0"), "") if number else ""
            if same and "M" not in shape(text) + shape(same):
                note(f"the periods of sheet {self.sheet.grid.title!r} are matched by their numbers")
                return same
        return self.periods.setdefault(alike(text), text)

    def read(self) -> None:
        sheet, entries = self.sheet, self.table.entries
        if self.columns and self.table.gives("demand"):
            self.facts.columns = list(self.columns)
        else:
            self.facts.listed += [(sheet.grid.title, period) for period in self.columns]
        self._warn_of_what_is_unseen()
        for entry in entries:
            with at(entry.row.place):
                texts = (entry.product, sheet.text(entry.row, "after"), sheet.text(entry.row, "component"))
                product, after, component = (text and self._product(text) for text in texts)
                if (after or component) and not product:
                    raise InputError("a changeover or a component needs a product")
            entry = entry._replace(product=product)
            if after:
                self._changeover(entry, after)
                continue
            if component:
                self._component(entry, component)
            self._row(entry, component)

    def _warn_of_what_is_unseen(self) -> None:
        sheet = self.sheet
        if hidden := [repr(entry.product or entry.label) for entry in self.table.entries if entry.row.hidden]:
            assume(f"hidden rows are read like the others: {', '.join(dict.fromkeys(hidden)):.100}")
        read = {*sheet.columns.values(), *sheet.others.values()}
        if hidden := [repr(sheet.headings[index]) for index in sorted(read & sheet.grid.hidden_columns)]:
            assume(f"hidden columns are read like the others: {', '.join(hidden):.100}")
        for text in (text for row in sheet.above for text in row):
            if measure_of(text).scale >= 1000 and not text.isdigit():
                assume(f"the title {text!r:.60} scales nothing; (1000 units) counts only in a heading")

    def _value(self, entry: Entry, key: str, index: int, label: str | None = None) -> float | None:
        cell, heading = entry.row.cells[index], self.sheet.headings[index]
        try:
            way = entry.row.merged.get(index)
            is_amount = key in _AMOUNTS and not (self.table.is_long and key == "initial_stock")
            if way == "across" or (way and is_amount):
                raise InputError(
                    "the cell is merged with its neighbour; unmerge it, and give each cell its own number"
                )
            if key in FLAGS:
                return None if cell == "" else float(is_ticked(cell))
            return self.units.read(key, label or heading, cell, self.table.numerals)
        except InputError as error:
            column = f"{key} in column {heading!r}" if heading in self.sheet.others else f"column {heading!r}"
            raise InputError(
                f"{entry.row.place} ({entry.product or entry.label or entry.resource!r}), {column}: {error}"
            ) from None

    def _optional(self, entry: Entry, key: str) -> float | None:
        return self._value(entry, key, self.sheet.columns[key]) if key in self.sheet.columns else None

    def _once(self, entry: Entry, what: str, *identity: str) -> None:
        if (first := self.seen.setdefault(identity, entry.row)) is not entry.row:
            raise InputError(
                f"{entry.row.place}: {what} is a duplicate of "
                f"{'the capacity row, ' * (entry.key == 'capacity')}{first.place}"
            )

    def _changeover(self, entry: Entry, source: str) -> None:
        pair = (entry.resource, source, entry.product)
        self._once(entry, f"the changeover from {source!r} to {entry.product!r}", "changeover", *pair)
        terms = self.facts.changeovers.setdefault(pair, {})
        for key, index in (*self.sheet.columns.items(), *self.sheet.others.items()):
            if key in ("setup_cost", "setup_time") and (value := self._value(entry, key, index)) is not None:
                if terms.setdefault(key.removeprefix("setup_"), value) != value:
                    raise InputError(f"{entry.row.place}: another sheet gives this changeover another {key}")
            elif (key in NUMBERS or key in self.sheet.others) and entry.row.cells[index] not in ("", "-"):
                raise InputError(
                    f"{entry.row.place}: a changeover has a setup_cost and a setup_time, but no {key!r}"
                )

    def _component(self, entry: Entry, component: str) -> None:
        if component in self.facts.components[entry.product]:
            raise InputError(
                f"{entry.row.place}: component {component!r} of {entry.product!r} is a duplicate"
            )
        quantity = self._optional(entry, "per_unit")
        if quantity is None:
            assume(f"{entry.product!r} is taken to need 1 of {component!r}, as there is no per_unit")
        self.facts.components[entry.product][component] = 1.0 if quantity is None else quantity

    def _row(self, entry: Entry, component: str) -> None:
        sheet, row, facts = self.sheet, entry.row, self.facts
        period = re.sub(r"^(\d+)[.,]0+$", r"\1", sheet.text(row, "period"))
        is_amount = (entry.product or entry.key == "capacity") and sheet.cell(row, "demand") != ""
        if self.table.is_long and is_amount and not period:
            raise InputError(f"{row.place} ({entry.product or entry.label!r}) has no period")
        if period:
            year = sheet.text(row, "year")
            period = self._period(f"{year} {self._with_unit(period)}" if year else period)
            facts.listed.append((entry.product, period))
        elif not self.table.is_long:
            identity = (entry.product, entry.resource, entry.key, component)
            self._once(entry, repr(entry.product or entry.label), *identity)
        if entry.product and entry.resource and entry.resource not in facts.products[entry.product]:
            facts.products[entry.product].append(entry.resource)
        if entry.key == LINE:
            facts.with_lines.add(entry.product)
        self._attributes(entry, period)
        self._initial_state(entry)
        if "demand" in sheet.columns:
            self._listed_amount(entry, period)
        elif any(row.cells[index] != "" or index in row.merged for index in self.columns.values()):
            self._by_period(entry)

    def _with_unit(self, period: str) -> str:
        heading = self.sheet.headings[self.sheet.columns["period"]]
        return f"{heading} {period}" if period.isdigit() and measure_of(heading).time != "month" else period

    def _put(self, entry: Entry, key: str, label: str, period: str, value: float) -> Owner:
        if key in NOT_OF_A_PRODUCT:
            owner = Owner(resource=entry.resource * (key in RESOURCE_KEYS))
        else:
            owner = Owner(entry.product, entry.resource * (key in LINE_KEYS))
        terms = label if is_relative(key, label) else ""
        first = self.facts.relative.setdefault((owner, key), terms)
        if measure_of(first) != measure_of(terms):
            raise InputError(
                f"{owner}{key} is in the terms of {first or terms!r} in some cells, but not in all"
            )
        self.facts.put(owner, key, period * (key in BY_PERIOD), value)
        return owner

    def _attributes(self, entry: Entry, period: str) -> None:
        for key, index in self.sheet.columns.items():
            cell, label = entry.row.cells[index], self.sheet.headings[index]
            if key not in _ATTRIBUTES or (cell == "" and index not in entry.row.merged):
                continue
            if not entry.product and key not in NOT_OF_A_PRODUCT:
                self._setting(entry, key, index)
                continue
            value = self._value(entry, key, index)
            if value == 0 and key in ("batch_size", "max_lot"):
                note(f"a {key} of 0 means no such rule")
            elif value is not None or key in _DASH_IS_ZERO:
                stated = "unit_time" if key == "rate" else key
                self._put(entry, stated, _with_percent(label, cell), period, value or 0.0)

    def _setting(self, entry: Entry, column: str, index: int) -> None:
        """A row such as carry_over has its one value in whichever cell."""
        value = None if entry.key in BY_PERIOD else self._value(entry, entry.key, index, entry.label)
        if value is not None:
            self._put(entry, entry.key, entry.label, "", value)
        elif is_numeral(entry.row.cells[index]) and (value := self._value(entry, column, index)):
            raise InputError(
                f"the {entry.key} row has {value:g} under {column}; its values belong under the periods"
            )

    def _initial_state(self, entry: Entry) -> None:
        sheet, row = self.sheet, entry.row
        lot, text = self._optional(entry, "initial_lot"), sheet.text(row, "initial_setup").strip("-")
        with at(f"{row.place}, column initial_setup"):
            if entry.product:
                product = entry.product if is_ticked(text) or lot else ""
            else:  # a resource's row names the product
                product = text and self._product(text)
        if product:
            owner = Owner(product, entry.resource)
            known = self.facts.initial.get(owner)
            if known and lot and known != lot:
                raise InputError(f"{owner}initial_lot is {known:g} in one row and {lot:g} in another")
            self.facts.initial[owner] = lot or known or 0.0

    def _listed_amount(self, entry: Entry, period: str) -> None:
        index = self.sheet.columns["demand"]
        label = (
            entry.label
            if self.sheet.text(entry.row, "key") or not entry.product
            else self.sheet.headings[index]
        )
        if (value := self._value(entry, entry.key, index, label)) is None:
            return
        so_far = self.facts.values[Owner(entry.product)].get(entry.key, {})
        if entry.key in ("demand", "open_orders") and period in so_far:
            if self.seen.setdefault(("order lines",), entry.row) is entry.row:
                assume(
                    f"rows of the same product and period are added up, such as {entry.product!r} in "
                    f"{period!r} ({entry.row.place})"
                )
            value += so_far.pop(period)
        self._put(entry, entry.key, _with_percent(label, entry.row.cells[index]), period, value)

    def _by_period(self, entry: Entry) -> None:
        key = "demand" if entry.key == LINE else entry.key
        if key == "demand" and key in self.facts.values[Owner(entry.product)]:
            assume(f"the demand of {entry.product!r} stands in several rows; it counts once")
        for period, index in self.columns.items():
            cell, label = entry.row.cells[index], self.table.label(key, entry.label, index)
            value = self._value(entry, key, index, label)
            if value is not None or (cell != "" and key in BY_PERIOD):
                owner = self._put(entry, key, _with_percent(label, cell), period, value or 0.0)
                if key in BY_PERIOD:
                    self.facts.whole_rows.add((owner, key))
