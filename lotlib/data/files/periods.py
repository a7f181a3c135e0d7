"""What the names of periods say: their order, their length, and whether one is missing."""

import math
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

from lotlib.data.files.headings import BRACKETS, folded
from lotlib.data.files.text import assume
from lotlib.errors import InputError

_DATES = (
    "%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y",
    "%d-%m-%Y", "%d-%b-%y", "%d-%b-%Y", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y",
)  # fmt: skip
_MONTHS = (
    "january januar janvier enero gennaio janeiro januari janner",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTH_NUMBERS = {
    word[:end]: number
    for number, words in enumerate(_MONTHS)
    for word in words.split()
    for end in (3, 4, None)
}
_WEEK = re.compile(r"(?<![a-z])(?:week|wk|w|cw|kw|woche|semaine|semana|settimana|sem)(?![a-z])")
_MOST_MISSING = 1000


@dataclass(frozen=True)
class Calendar:
    """Each period's place on a scale of days, weeks, months or plain numbers, and the name of any place."""

    length: str | None
    places: dict[str, int]
    name_at: Callable[[int], str]

    @property
    def step(self) -> int:
        return math.gcd(*(b - a for a, b in pairwise(self.places.values()))) or 1

    def missing(self) -> dict[str, int]:
        """The periods that an otherwise regular sequence skips. Weekends do not count."""
        places = sorted(set(self.places.values()))
        if (places[-1] - places[0]) // self.step - len(places) > _MOST_MISSING:
            return {}
        absent = sorted(set(range(places[0], places[-1], self.step)) - set(places))
        if self.length == "day":
            absent = [place for place in absent if date.fromordinal(place).weekday() < 5]
        return {self.name_at(place): place for place in absent}


def shape(name: str) -> str:
    """What the names of a series have in common: 'Week 7' gives 'week 0', and 'Feb' gives 'M'."""
    text = re.sub(
        r"[a-z]+\.?", lambda word: "M" if word[0].rstrip(".") in _MONTH_NUMBERS else word[0], folded(name)
    )
    return re.sub(r"\d+", "0", text)


def looks_like_period(name: str) -> bool:
    return bool(re.search("[0M]", shape(BRACKETS.sub("", name) or name)))


def calendar_of(names: list[str]) -> Calendar | None:
    if not names:
        return None
    return _by_date(names) or _by_month(names) or _by_number(names)


def length_of(names: list[str]) -> str | None:
    """Day, week or month, if the names say so and follow each other one by one."""
    if calendar := calendar_of(names):
        return calendar.length if calendar.step == 1 else None
    return "week" if all(_WEEK.search(folded(name)) for name in names) else None


def in_order(entries: list[tuple[str, str]]) -> list[str]:
    """The periods of (product, period) rows: by their number or date, else as the rows list them."""
    names = list(dict.fromkeys(period for _, period in entries))
    if calendar := calendar_of(names):
        ordered = sorted(names, key=calendar.places.__getitem__)
        if calendar.step > 1:
            assume(
                f"{ordered[0]!r} and {ordered[1]!r} count as neighbours; if periods lie between, give them "
                "a row"
            )
        if len(names) in {"month": (12,), "week": (52, 53)}.get(calendar.length or "", ()):
            with suppress(InputError):  # a whole year may start anywhere
                listed = _as_listed(entries, names)
                start = ordered.index(listed[0])
                has_year = re.search(r"\d{4}|\d\D+\d", names[0])
                if listed == ordered[start:] + ordered[:start] and not has_year:
                    return listed
        return ordered
    if len(set(map(shape, names))) == 1 and all(re.match(r"\D*(19|20)\d\d\D", name) for name in names):
        return sorted(names, key=_numbers)
    ordered = _as_listed(entries, names)
    is_whole = len(names) in Counter(product for product, _ in set(entries)).values()
    # Rows that were sorted as text, or that each know only some periods, say little about the order.
    if len(names) > 1 and (not is_whole or ordered == sorted(ordered) or re.search(r"\d", "".join(names))):
        assume(f"the periods are taken to follow each other as the rows list them: {', '.join(ordered):.100}")
    return ordered


def warn_if_irregular(names: list[str]) -> None:
    """A wide table's columns count as they stand, even if their numbers or dates fall or skip."""
    if len(names) < 3 or not (calendar := calendar_of(names)):
        return
    falls = [(a, b) for a, b in pairwise(names) if calendar.places[a] > calendar.places[b]]
    if len(falls) == len(names) - 1:
        falls = [(names[0], names[-1])]
    is_new_year = len(falls) == 1 and _numbers(falls[0][1]) in ([1], []) and falls[0] != (names[0], names[-1])
    if falls and not is_new_year:
        assume(f"the periods are taken from left to right, so {falls[0][0]!r} comes before {falls[0][1]!r}")
    elif not falls and (missing := calendar.missing()):
        assume(
            f"there is no column for {', '.join(missing):.100}, so the periods around it count as neighbours"
        )


def _numbers(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d{1,18}", name)]


def _over_new_year(places: dict[str, int], year: int) -> dict[str, int]:
    """Without years, the horizon starts after the longest gap."""
    ordered = sorted(places.values())
    gap, start = max(((b - a, b) for a, b in pairwise(ordered)), default=(0, 0))
    wraps = gap > ordered[0] + year - ordered[-1]
    return {name: place + year * (wraps and place < start) for name, place in places.items()}


def _monthly(places: dict[str, int]) -> Calendar:
    def name_at(place: int) -> str:
        return _MONTHS[place % 12].split()[0].title() + f" {place // 12}" * (place > 24)

    return Calendar("month", places, name_at)


def _by_month(names: list[str]) -> Calendar | None:
    found = [re.fullmatch(r"(\d{4})?\W*([a-z]+)\W*(\d{4}|\d\d)?", folded(name)) for name in names]
    parts = [(match[2], match[1] or match[3]) for match in found if match and match[2] in _MONTH_NUMBERS]
    years = {int(year) for _, year in parts if year}
    if len(parts) < len(names) or len({not year for _, year in parts}) > 1:
        return None
    if years and max(years) - min(years) > len(names) // 12 + 1:  # Jan 04, Jan 11 are days
        return None
    places = {
        n: _MONTH_NUMBERS[month] + 12 * (2000 + int(year) % 100 if year else 0)
        for n, (month, year) in zip(names, parts, strict=True)
    }
    if len({month for month, _ in parts}) == 1 < len(names):
        return None
    return _monthly(places if years else _over_new_year(places, 12))


def _by_number(names: list[str]) -> Calendar | None:
    if len({shape(name) for name in names}) > 1 or "M" in shape(names[0]):
        return None
    numbers = {name: _numbers(re.sub(r"\b(20\d\d)(\d\d)\b", r"\1-\2", name)) for name in names}
    first, is_week = names[0], bool(_WEEK.search(folded(names[0])))
    if len({tuple(found) for found in numbers.values()}) < len(names):
        return None
    if all(len(found) == 1 for found in numbers.values()):
        places = {name: found[0] for name, found in numbers.items()}
        year = max(52, *places.values())
        wraps = year <= 53 and max(places.values()) >= 50 and min(places.values()) <= 3
        wrapped = (
            _over_new_year(places, year) if wraps and (is_week or {1, 52} <= set(places.values())) else places
        )
        length = "week" if is_week else "month" if re.match("month|monat|mois|mes", folded(first)) else None

        def name_at(place: int) -> str:
            number = str(place - year * (wrapped != places and place > year))
            digits = 2 if any(re.search(r"(?<!\d)0\d", name) for name in names) else 1
            return re.sub(r"\d+", number.zfill(digits), first)

        return Calendar(length, wrapped, name_at)
    pairs = {name: sorted(found) for name, found in numbers.items()}
    if not all(len(pair) == 2 and 1 <= pair[0] <= 53 and 1900 < pair[1] < 9000 for pair in pairs.values()):
        return None
    if is_week or any(number > 12 for number, _ in pairs.values()):
        mondays = {
            n: date.fromisocalendar(y, 1, 1) + timedelta(weeks=week - 1) for n, (week, y) in pairs.items()
        }
        weeks = {name: monday.toordinal() // 7 for name, monday in mondays.items()}
        return Calendar("week", weeks, lambda place: date.fromordinal(7 * place + 1).strftime("%G-W%V"))
    if "q" in folded(first):
        quarters = {name: 4 * year + quarter - 1 for name, (quarter, year) in pairs.items()}
        return Calendar(None, quarters, lambda place: f"Q{place % 4 + 1} {place // 4}")
    if re.search("[a-ln-z]", folded(first)):  # periods of unknown length
        return None
    return _monthly({name: 12 * year + month - 1 for name, (month, year) in pairs.items()})


def _by_date(names: list[str]) -> Calendar | None:
    readings = []
    for form in _DATES:
        with suppress(ValueError):
            readings.append(_dated({name: datetime.strptime(name, form).date() for name in names}, form))
    if len({tuple(sorted(names, key=reading.places.__getitem__)) for reading in readings}) > 1:
        readings = [reading for reading in readings if reading.length == "week"]
        return readings[0] if len(readings) == 1 else None
    if len(readings) > 1 and {reading.length for reading in readings} == {"day", "month"}:
        ordered = sorted(names, key=readings[0].places.__getitem__)
        return Calendar(None, {name: place for place, name in enumerate(ordered)}, str)
    return min(readings, key=lambda reading: reading.length != "week", default=None)


def _dated(dates: dict[str, date], form: str) -> Calendar:
    days = {name: day.toordinal() for name, day in dates.items()}
    months = {name: 12 * day.year + day.month - 1 for name, day in dates.items()}
    if len(set(months.values())) == len(dates) > 1 and (
        len({d.day for d in dates.values()}) == 1 or all(d.day >= 28 for d in dates.values())
    ):
        return _monthly(months)
    if len(dates) > 1 and len(weekdays := {day % 7 for day in days.values()}) == 1:
        weekday = weekdays.pop()
        weeks = {name: day // 7 for name, day in days.items()}
        return Calendar("week", weeks, lambda place: date.fromordinal(7 * place + weekday).strftime(form))
    ordered = sorted(days.values())
    if any(b - a == 1 for a, b in pairwise(ordered)):
        return Calendar("day", days, lambda place: date.fromordinal(place).strftime(form))
    return Calendar(None, {name: ordered.index(day) for name, day in days.items()}, str)


def _as_listed(entries: list[tuple[str, str]], names: list[str]) -> list[str]:
    if len(list(groupby(period for _, period in entries))) == len(names):
        return names
    listed: dict[str, list[str]] = {}
    for product, period in entries:
        listed.setdefault(product, []).append(period)
    steps = {step for periods in listed.values() for step in pairwise(periods)}
    earlier = {name: set[str]() for name in names}
    for first, then in steps:
        earlier[then].add(first)
    with suppress(CycleError):
        ordered = list(TopologicalSorter(earlier).static_order())
        if steps.issuperset(pairwise(ordered)):  # so there is no other order
            return ordered
    raise InputError(
        f"the order of the periods ({', '.join(names):.60}) is unclear: number them 1, 2, 3, write dates "
        "as 2025-01-31, or list them in order for each product"
    )
