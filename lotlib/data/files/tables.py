"""What the rows and columns of one table are. It is wide, with a column a period, or long, with a row."""

import re
from collections import Counter
from collections.abc import Iterator

from lotlib.data.files.facts import require_size
from lotlib.data.files.headings import (
    BRACKETS,
    folded,
    key_of,
    refuse_misspelt,
    speaks_of_a_total,
    squeezed,
    without_total,
)
from lotlib.data.files.keys import (
    FLAGS,
    HEADINGS,
    LINE,
    NOT_OF_A_PRODUCT,
    NUMBERS,
    PRODUCT_KEYS,
    RESOURCE_KEYS,
)
from lotlib.data.files.measures import measure_of
from lotlib.data.files.numerals import is_numeral
from lotlib.data.files.periods import looks_like_period, shape
from lotlib.data.files.sheet import Row, Sheet, filled
from lotlib.data.files.text import assume, note
from lotlib.data.files.totals import Entry, drop_total_columns, drop_total_rows
from lotlib.errors import InputError, did_you_mean
from lotlib.instance.series import BY_PERIOD

# In a wide table, "period 1" and "demand 1" are periods, not misspellings.
_NOT_PERIODS = {
    word: key for word, key in HEADINGS.items() if key in {*NUMBERS, "initial_setup"} - {"demand", "capacity"}
}
_LIKE_CAPACITY = re.compile(r"capaci|kapazi|availab|verfugbar|disponib|hours|minutes|stunden|heures|\btime\b")
_MONEY = re.compile(r"cost|kosten|cout|price|preis|wage|eur|usd|[$€£]")
_NOTHING = ("", "-", "–", "—", "0", 0)


class Table:
    """`subject` is the key of the numbers under the periods, and `known` the products of the first sheet."""

    def __init__(
        self, sheet: Sheet, decimal: str | None, subject: str = "demand", known: tuple[str, ...] = ()
    ) -> None:
        self.sheet, self.subject, self.known = sheet, subject, dict.fromkeys(known)
        self.is_long = "period" in sheet.columns or "demand" in sheet.columns
        self._check_columns()
        require_size(len({sheet.cell(row, "product") for row in sheet.rows}) - 1, len(sheet.others))
        self.numerals = sheet.numerals(NUMBERS, decimal)
        names = {squeezed(sheet.text(row, "product")) for row in sheet.rows}
        self._names_capacity = "capacity" in names or "capacity" in sheet.columns
        self.entries = [entry for row in sheet.rows if (entry := self._entry(row))]
        drop_total_columns(self)
        drop_total_rows(self)
        self._find_capacity()
        self._check_periods()
        self.title, self._demand_labels = sheet.grid.title, dict(self._units_of_demand())
        self.products = tuple(dict.fromkeys(entry.product for entry in self.entries if entry.product))

    def _check_columns(self) -> None:
        sheet = self.sheet
        first = next(iter(sheet.others), None)
        needs_products = "product" not in sheet.columns and not self.known
        if needs_products and first and sheet.others[first] < min(sheet.columns.values(), default=0):
            refuse_misspelt(first, _NOT_PERIODS)
            assume(f"there is no column 'product', so {first!r} is taken to hold the products")
            sheet.columns["product"] = sheet.others.pop(first)
        shapes = Counter(map(shape, sheet.others))
        for heading in list(sheet.others):
            if self.is_long or not looks_like_period(heading):
                self._check_unknown(heading)
            elif shapes[shape(heading)] == 1:
                refuse_misspelt(heading, _NOT_PERIODS)
        for key in ["product"] * (not self.known) + ["period"] * self.is_long:
            if key not in sheet.columns:
                raise InputError(
                    f"the column {key} is missing from the header: {', '.join(sheet.headings):.150}"
                )
        if any(map(looks_like_period, sheet.others)) and "capacity" in sheet.columns:
            raise InputError("capacity must be a row, with a value under each period, not a column")

    def _check_unknown(self, heading: str) -> None:
        sheet = self.sheet
        if speaks_of_a_total(heading):
            if key := _NOT_PERIODS.get(without_total(heading)):
                raise InputError(f"column {heading!r} may be a total or the {key}; call it total, or {key}")
        else:
            measure = measure_of(heading)
            is_rate = measure.per in ("hour", "minute", "second") and not measure.time
            has_rate = sheet.columns.keys() & {"rate", "unit_time"}
            if is_rate and not has_rate and not _MONEY.search(folded(heading)):
                assume(f"column {heading!r} is taken to be the rate of production")
                sheet.columns["rate"] = sheet.others.pop(heading)
                return
            refuse_misspelt(heading, HEADINGS if self.is_long else _NOT_PERIODS)
            cells = {row.cells[sheet.others[heading]] for row in sheet.rows} - {"", "-", "unlimited"}
            if cells and not any(map(is_numeral, cells)):
                assume(f"column {heading!r} is unknown and holds only text, so it is skipped")
                del sheet.others[heading]
                return
        if self.is_long:
            raise InputError(
                f"unknown column {heading!r} in a table that has a period or demand column. If it is a "
                "remark, call it notes"
            )

    def _entry(self, row: Row) -> Entry | None:
        sheet = self.sheet
        name, resource, label = (sheet.text(row, key) for key in ("product", "resource", "key"))
        key = self._stated_key(row, label) if label else self.subject
        # Such a row's name may stand under a description instead.
        words = [name] if name else [cell for cell in row.cells if isinstance(cell, str) and cell != resource]
        for word in filter(None, words if not label and "product" in sheet.columns else ()):
            if own := self._named_by_its_key(row, word, resource):
                return own
        label = label or (sheet.grid.title if self.known else "")
        if key in NOT_OF_A_PRODUCT:
            is_resource = key in RESOURCE_KEYS and key_of(name, HEADINGS) not in NOT_OF_A_PRODUCT
            return Entry(row, "", resource or name * is_resource, key, label)
        if "product" not in sheet.columns:
            return Entry(row, "", resource, "capacity", label)
        if name and filled(row.cells) == 1 and name not in self.known:
            if len(re.findall(r"[,;\t|]\s*\d", name)) > 1:
                raise InputError(f"{row.place} is one cell, {name!r:.40}: check its separators and quotes")
            assume(f"{row.place} holds only {name!r:.60}, so it is passed over as a remark")
            return None
        if not name and any(speaks_of_a_total(cell) for cell in row.cells if isinstance(cell, str)):
            note(f"{row.place} is skipped as a total")
            return None
        if not name:
            raise InputError(f"{row.place} has no product name")
        return Entry(row, name, resource, key, label)

    @staticmethod
    def _stated_key(row: Row, label: str) -> str:
        key = LINE if squeezed(label) == LINE else key_of(label, HEADINGS)
        if key is None or key not in (*BY_PERIOD, *FLAGS, "overtime_cost", LINE):
            raise InputError(
                f"{row.place}: {label!r} is not a key that may vary by period{did_you_mean(label, BY_PERIOD)}"
            )
        return key

    def _named_by_its_key(self, row: Row, name: str, resource: str) -> Entry | None:
        """A row such as 'capacity' or 'Capacity L1'. A product called 'Hours' has costs."""
        first, _, rest = name.partition(" ")
        key = key_of(name, HEADINGS)
        says_capacity = squeezed(first) in ("capacity", "kapazitat", "capacite", "capacidad")
        if key not in NOT_OF_A_PRODUCT and rest and says_capacity:
            key, resource = "capacity", resource or BRACKETS.sub("", rest).strip(" :-")
        if key is None or key not in NOT_OF_A_PRODUCT or name in self.known:
            return None
        costs = [self.sheet.cell(row, column) for column in ("setup_cost", "holding_cost")]
        is_priced = all(map(is_numeral, costs)) and (self._names_capacity or not set(costs) <= set(_NOTHING))
        if squeezed(name) not in ("capacity", "capacities") and is_priced:
            return None
        if self.sheet.others and key in BY_PERIOD and costs[0] not in _NOTHING and is_numeral(costs[0]):
            value = self.sheet.text(row, "setup_cost")
            raise InputError(
                f"the {key} row has {value} under setup_cost; its values belong under the periods"
            )
        return Entry(row, "", resource, key, name)

    def _find_capacity(self) -> None:
        """Under a name that is not listed, such as 'Net filling hours', it is the one row without costs."""
        if self.known or self.gives("capacity"):
            return
        costs = [
            self.sheet.columns[key] for key in ("setup_cost", "holding_cost") if key in self.sheet.columns
        ]
        free = [e for e in self.entries if e.product and all(e.row.cells[i] in _NOTHING for i in costs)]
        found = [entry for entry in free if _LIKE_CAPACITY.search(folded(entry.product))]
        if costs and len(names := {entry.product for entry in found}) == 1:
            assume(f"the row {found[0].product!r} is taken to be the capacity")
            self.entries = [
                e._replace(product="", key="capacity", label=e.product) if e.product in names else e
                for e in self.entries
            ]

    def _check_periods(self) -> None:
        """An unknown column must not pass as a period."""
        others = self.sheet.others
        capacities = [entry.row for entry in self.entries if entry.key == "capacity"]
        odd = {heading for heading in others if not looks_like_period(heading)}
        has_attributes = bool(self.sheet.columns.keys() & NUMBERS.keys())
        lacks_capacity_row = not capacities or "capacity" in self.sheet.columns
        has_no_periods = len(odd) == len(others) and has_attributes and lacks_capacity_row
        shapes = Counter(map(shape, others))
        usual = next((form for form, _ in shapes.most_common() if looks_like_period(form) or "M" in form), "")
        regular = [
            i for heading, i in others.items() if usual and shapes[usual] > 1 and usual in shape(heading)
        ]
        if self.known and odd and not has_attributes and self.sheet.columns.keys() & {"after", "component"}:
            raise InputError(f"unknown column {min(odd)!r}; expected a cost, a time or a quantity")
        for heading, index in list(others.items()):
            is_beside = "M" not in shape(heading) and bool(regular) and not regular[0] <= index <= regular[-1]
            cells = {"merged" if index in row.merged else row.cells[index] for row in capacities}
            if has_no_periods and self.sheet.grid.title:
                assume(f"column {heading!r} is unknown, so it is skipped")
                del others[heading]
            elif cells == {""} or (
                cells and is_beside and cells <= set(_NOTHING) and shapes[shape(heading)] == 1
            ):
                raise InputError(
                    f"column {heading!r} has no capacity. If it is a period, name it like the others and "
                    "give it one (0 if closed). If it is a remark, call it notes. The other known columns "
                    f"are {', '.join(PRODUCT_KEYS)}"
                )
            elif regular and heading in odd:
                assume(f"column {heading!r} is taken as a period, though its name is unlike the others")

    def gives(self, key: str) -> bool:
        has_cells = bool(self.sheet.others) or "demand" in self.sheet.columns
        in_rows = has_cells and any(entry.key == key for entry in self.entries)
        return in_rows or (key != "demand" and key in self.sheet.columns)

    def labels(self) -> Iterator[tuple[str, str]]:
        """Every key with a label that may name its unit."""
        sheet = self.sheet
        yield from ((key, sheet.headings[index]) for key, index in sheet.columns.items() if key in NUMBERS)
        for key, label in dict.fromkeys((entry.key, entry.label) for entry in self.entries):
            yield from ((key, self.label(key, label, index)) for index in sheet.others.values())
            if label and self.is_long:
                yield key, label

    def label(self, key: str, label: str, index: int) -> str:
        """What names the unit under a period. A unit in the period's heading is that of the demand."""
        return (key == "demand" and self._demand_labels.get(index)) or label or key

    def _units_of_demand(self) -> Iterator[tuple[int, str]]:
        for heading, index in self.sheet.others.items():
            for unit in (*BRACKETS.findall(heading), f"({self.sheet.units.get(index, '')})"):
                if measure_of(unit).goods or measure_of(unit).scale >= 1000:
                    yield index, f"demand {unit}"
                    break
