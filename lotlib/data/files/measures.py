"""The units that headings name, and the conversions that follow from them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from lotlib.data.files.headings import BRACKETS, folded
from lotlib.data.files.numerals import Cell, Numerals
from lotlib.data.files.text import assume, note
from lotlib.errors import InputError


def _words(**groups: str) -> dict[str, str]:
    return {word: name for name, words in groups.items() for word in (name, name + "s", *words.split())}


_TIMES = _words(
    second="s sec secs sek sekunde sekunden seconde secondes seg segundos secondi",
    minute="min mins mn minuten minuto minutos minuti",
    hour="h hr hrs hh std stunde stunden maschinenstunden heure heures hora horas ora ore uur uren",
    shift="schicht schichten turno turnos",
    day="d tag tage jour jours dia dias giorno giorni dag dagen",
    week="wk woche wochen semaine semaines semana semanas settimana",
    month="monat monate mois mes mese maand",
    year="yr annum jahr annee ano anno jaar",
    period="periode periodo",
)
_GOODS = _words(
    kilogram="kg", tonne="t ton tons tonnen", gram="g", litre="l liter liters", hectolitre="hl",
    pallet="palette paletten palettes", case="box boxes carton cartons karton kartons",
    unit="piece pieces pcs pc stuck stk unite unites unidad unidades",
)  # fmt: skip
_SCALES = {
    **dict.fromkeys(("1000", "000", "k", "thousand", "thousands", "keur", "teur", "kusd"), 1e3),
    **dict.fromkeys(("tsd", "tausend", "milliers", "miles", "mille", "migliaia"), 1e3),
    **dict.fromkeys(("1000000", "million", "millions", "mio"), 1e6),
    **dict.fromkeys(("100", "hundred", "hundreds"), 1e2),
    **dict.fromkeys(("ct", "cent", "cents", "pence"), 1e-2),
}
_PER = ("/", "per", "pro", "je", "par", "por", "a", "an")
_REWORDED = {
    r"\bp\.\s?a\b\.?|\bpa\b|\bpar an\b|\b(?:annual|annually|yearly|jahrlich|annuel)\b|/\s*a\b": " /year ",
    r"\bweekly\b": " /week ",
    r"\bmonthly\b": " /month ",
    r"\bper ?cent\b|\bprozent\b": "%",
    r"\bmm:ss\b(?<!:mm:ss)": "min",
    r"\bd['’]|(?<=000)['’]?s\b|(?<=\d)[,. '’](?=000)": "",
}
_SECONDS = {"second": 1, "minute": 60, "hour": 3600}
_A_YEAR = {"day": 365, "week": 52, "month": 12, "year": 1}
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_WITH_UNIT = re.compile(r"(\d[\d.,]*)\s*([^\W\d]+)\.?")

TIME_KEYS = ("capacity", "max_overtime", "setup_time", "unit_time", "rate")
_PRICES_OF_WAITING = ("holding_cost", "backlog_penalty", "safety_stock_penalty")
_QUANTITIES = ("demand", "initial_stock", "min_lot", "max_lot", "batch_size", "safety_stock", "max_stock")
_OTHER_GOODS = ("space", "storage_limit", "per_unit")  # these may count in a unit of their own


@dataclass(frozen=True)
class Measure:
    """'h per 1000 kg' has the time hour, the goods kilogram and the scale 1/1000; 'kg/h' is per hour."""

    time: str | None = None
    per: str | None = None
    goods: str | None = None
    scale: float = 1.0
    percent: bool = False


@lru_cache(maxsize=1024)
def measure_of(label: str) -> Measure:
    text = folded(label).replace("_", " ")
    for pattern, words in _REWORDED.items():
        text = re.sub(pattern, words, text)
    time = per = goods = None
    scale = 1.0
    for phrase in (*BRACKETS.findall(text), BRACKETS.sub(" ", text)):
        below, before = False, ""
        for word in re.findall(r"/|\d+|[^\W\d]+", phrase):
            below = word in _PER or (below and word not in ("in", "en"))
            if word in _TIMES and before in _PER:
                per = per or _TIMES[word]
            elif word in _TIMES:
                time = time or _TIMES[word]
            elif word in _SCALES:
                scale *= _SCALES[word] ** (-1 if below else 1)
            goods, before = goods or _GOODS.get(word), word
    return Measure(time, per, goods, scale, "%" in text)


def _time_unit(key: str, label: str) -> str | None:
    measure = measure_of(label)
    unit = measure.time or (measure.per if key in ("unit_time", "rate") else None)
    return unit or ("minute" if re.search(r"[(\[]m[)\]]", label) else None)


def _tidy(value: float) -> float:
    return float(f"{value:.15g}")


class Units:
    """Brings times to the unit of the capacity, and amounts to single units. Labels come with their keys."""

    def __init__(self, labels: Iterable[tuple[str, str]]) -> None:
        labels = list(dict.fromkeys(labels))
        self._times = [(key, label, _time_unit(key, label)) for key, label in labels if key in TIME_KEYS]
        self._stated = {unit: label for _, label, unit in self._times if unit}
        self._of_capacity = next((unit for key, _, unit in self._times if key == "capacity" and unit), None)
        self.base = self._of_capacity or next(iter(self._stated), None)
        self._check_times()
        _check_goods(labels)

    def _check_times(self) -> None:
        both = " but ".join(f"{label!r} is in {unit}s" for unit, label in self._stated.items())
        if len(self._stated) > 1 and not self._stated.keys() <= _SECONDS.keys():
            raise InputError(
                f"all times need the same unit, as a shift or a working day has no fixed length: {both}"
            )
        counted = [
            label
            for key, label, unit in self._times
            if key == "capacity" and not unit and measure_of(label).goods
        ]
        if counted and self._stated:
            raise InputError(f"{counted[0]!r} is a quantity, where lotlib needs a time: {both}")
        if not self._of_capacity and len(self._stated) > 1:
            raise InputError(f"all times need the same unit, or the capacity must name its own: {both}")
        if not self._of_capacity and self.base not in (None, "hour"):
            assume(
                f"the capacity names no unit, so it is taken to be in {self.base}s, like "
                f"{self._stated[self.base or '']!r}"
            )

    def read(self, key: str, label: str, cell: Cell, numerals: Numerals) -> float | None:
        """The number in a cell under that label. For a rate, it is the time that one unit takes."""
        measure = measure_of(label)
        if key in TIME_KEYS:
            return self._time(key, label, cell, numerals)
        if measure.percent or (isinstance(cell, str) and cell.endswith("%")):
            if key not in _PRICES_OF_WAITING and cell != "":
                raise InputError("it is in %, where lotlib needs an amount")
            cell = cell.rstrip("% ") if isinstance(cell, str) else cell
        value = numerals.read(cell)
        if value and key == "overtime_cost" and measure.per and self.base and measure.per != self.base:
            if not {measure.per, self.base} <= _SECONDS.keys():
                raise InputError(f"it is per {measure.per}, but the capacity is in {self.base}s")
            note(f"{label!r} is converted to a cost per {self.base}")
            value = _tidy(value * _SECONDS[self.base] / _SECONDS[measure.per])
        return self._scaled(value, label)

    @staticmethod
    def _scaled(value: float | None, label: str) -> float | None:
        if value is None or (scale := measure_of(label).scale) == 1:
            return value
        how = f"multiplied by {scale:,.0f}" if scale > 1 else f"divided by {1 / scale:,.0f}"
        note(f"{label!r} is {how}")
        return _tidy(value * scale)

    def _time(self, key: str, label: str, cell: Cell, numerals: Numerals) -> float | None:
        measure, unit = measure_of(label), _time_unit(key, label)
        is_rate = not measure.time and (key == "rate" or (key == "unit_time" and measure.per is not None))
        if key == "capacity" and str(cell).casefold() in ("unlimited", "inf", "∞"):
            return math.inf
        if measure.percent and cell != "":
            raise InputError("it is in %, where lotlib needs a time")
        value: float | None
        text = cell if isinstance(cell, str) and not is_rate else ""
        if clock := _CLOCK.fullmatch(text):
            value = int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
            if not clock[3] and not unit and key == "unit_time":
                assume(f"times such as 1:30 under {label!r} are taken as hours and minutes")
            unit = "minute" if not clock[3] and unit in ("minute", "second") else "hour"
            note(f"times such as 1:30 under {label!r} are {unit}s and sixtieths")
        elif (own := _WITH_UNIT.fullmatch(text)) and folded(own[2]) in _TIMES:
            value, unit = numerals.read(own[1]), _TIMES[folded(own[2])]
        else:
            value = numerals.read(cell)
        if not (value := self._scaled(value, label)):
            if is_rate and value == 0:
                raise InputError("a rate must be above 0")
            return value
        if not unit and len(self._stated) > 1 and key not in ("capacity", "max_overtime"):
            raise InputError(f"it names no unit, and the other times are in {'s and '.join(self._stated)}s")
        if is_rate:
            (note if unit else assume)(
                f"{label!r} is read as units per {unit or 'unit of capacity'}; unit_time is 1 / that"
            )
            value = 1 / value
        return self._in_base(value, unit, label)

    def _in_base(self, value: float, unit: str | None, label: str) -> float:
        if unit is None or unit == self.base:
            return value
        if self.base is None and unit == "hour":
            assume(f"{label!r} is in hours, so the times that name no unit are taken to be in hours too")
            return value
        if self.base is None or not {unit, self.base} <= _SECONDS.keys():
            raise InputError(f"it is in {unit}s; give the capacity in {unit}s too, and say so in its heading")
        note(f"{label!r} is converted from {unit}s to {self.base}s")
        return _tidy(value * _SECONDS[unit] / _SECONDS[self.base])


def _check_goods(labels: list[tuple[str, str]]) -> None:
    named = [(key, label, measure_of(label).goods) for key, label in labels if key not in _OTHER_GOODS]
    # "Per unit" may well mean per kilogram, but a demand in units and a batch in pallets do not go together.
    goods = {unit: label for key, label, unit in named if unit and (unit != "unit" or key in _QUANTITIES)}
    if not goods.keys() & {"pallet", "case"}:
        goods.pop("unit", None)
    if len(goods) > 1:
        both = " but ".join(f"{label!r} counts {unit}s" for unit, label in goods.items())
        raise InputError(f"all quantities need the same unit: {both}")
    scaled = [label for key, label in labels if key in _QUANTITIES and measure_of(label).scale != 1]
    holding = [label for key, label, unit in named if key == "holding_cost" and not unit]
    vague = [label for label in holding if measure_of(label).scale == 1]
    if scaled and vague:
        assume(f"{scaled[0]!r} is brought to single units, and {vague[0]!r} is taken to be for a single unit")


def is_relative(key: str, label: str) -> bool:
    """Whether the values depend on the length of a period or on the value of the product."""
    measure = measure_of(label)
    if key in _PRICES_OF_WAITING:
        return bool(measure.percent or measure.per or measure.time)
    if key == "lead_time":
        return bool(measure.time)
    return bool(measure.per) and key in ("capacity", "max_overtime", "demand")


def factor_for_a_period(key: str, label: str, length: str | None, unit_value: float | None) -> float:
    """What turns '18% a year' into money for one unit and one period of that `length`."""
    measure, factor = measure_of(label), 1.0
    span = measure.per or measure.time
    if measure.percent:
        if unit_value is None:
            raise InputError(
                f"{key} is in % ({label!r}), but of what? Give it in money for one unit and period, or add "
                "a column unit_value"
            )
        if span is None:
            raise InputError(
                f"{key} is in % ({label!r}), but for how long? Add (% per year) or (% per period) to its "
                "heading"
            )
        note(f"{label!r} is a share of each product's value")
        factor = unit_value / 100
    if span in ("period", length):
        return factor
    if length is None and span in ("day", "week", "month", "shift"):
        note(f"{label!r} counts in {span}s, so each period is taken to be a {span}")
        return factor
    if key not in _PRICES_OF_WAITING or length not in _A_YEAR or span not in _A_YEAR:
        periods = (
            f"the periods are {length}s" if length else "the periods' names do not say how long they are"
        )
        raise InputError(f"{label!r} counts in {span}s, but {periods}; give {key} in terms of periods")
    note(f"{label!r} is converted to a cost per {length}, at {_A_YEAR[length]} a year")
    return factor * _A_YEAR[span] / _A_YEAR[length]
