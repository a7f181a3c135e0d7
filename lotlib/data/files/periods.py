"""The order of the periods in a table. The rows of a long one may come in any order."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

from lotlib.data.files.text import assume
from lotlib.errors import InputError

_DATES = ("%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%d-%m-%Y", "%d-%b-%y")
_MONTHS = ("%b %Y", "%B %Y", "%b-%y", "%m/%Y", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y")


def in_order(entries: list[tuple[str, str]]) -> list[str]:
    """The periods of (product, period) rows: by their number or date, else as the rows list them."""
    names = list(dict.fromkeys(period for _, period in entries))
    if ordered := _by_number(names) or _by_date(names):
        return ordered
    ordered = _as_listed(entries, names)
    numbers = [int(found[0]) for name in ordered if (found := re.search(r"\d{1,9}", name))]
    if len(numbers) == len(names) and all(b == a + 1 or (b == 1 and a > 1) for a, b in pairwise(numbers)):
        return ordered  # weeks that run over the new year
    if len(names) > 1 and (numbers or ordered == sorted(ordered)):
        assume(f"the periods are taken to follow each other as the rows list them: {', '.join(ordered):.100}")
    return ordered


def warn_if_backwards(names: list[str]) -> None:
    """A wide table's columns count as they stand, even if their numbers or dates fall."""
    if len(names) > 2 and (_by_number(names) or _by_date(names)) == names[::-1]:
        assume(f"the periods are taken from left to right, so {names[0]!r} comes before {names[-1]!r}")


def _by_number(names: list[str]) -> list[str] | None:
    if len({re.sub(r"\d+", "0", name) for name in names}) > 1:
        return None
    numbers = {name: [int(digits) for digits in re.findall(r"\d{1,18}", name)] for name in names}
    ordered = sorted(names, key=numbers.__getitem__)
    counted = [numbers[name] for name in ordered]
    year_first = all(found and found[0] > 1900 for found in counted)
    gapless = all(len(a) == 1 and b[0] == a[0] + 1 for a, b in pairwise(counted))
    return ordered if year_first or gapless else None


def _by_date(names: list[str]) -> list[str] | None:
    orders = set()
    for form in (*_DATES, *_MONTHS):
        with suppress(ValueError):
            dates = {name: datetime.strptime(name, form) for name in names}
            orders.add(tuple(sorted(names, key=dates.__getitem__)))
    return list(orders.pop()) if len(orders) == 1 else None


def _as_listed(entries: list[tuple[str, str]], names: list[str]) -> list[str]:
    if len(list(groupby(period for _, period in entries))) == len(names):
        return names
    listed: dict[str, list[str]] = {}
    for product, period in entries:
        listed.setdefault(product, []).append(period)
    ordered = _only_order(names, listed.values())
    if ordered is None:
        raise InputError(
            f"the order of the periods ({', '.join(names):.60}) is unclear: number them 1, 2, 3, write dates "
            "as 2025-01-31, or list them in order for each product"
        )
    return ordered


def _only_order(names: list[str], sequences: Iterable[list[str]]) -> list[str] | None:
    steps = {step for sequence in sequences for step in pairwise(sequence)}
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(names, ()))
    for earlier, later in steps:
        sorter.add(later, earlier)
    try:
        ordered = list(sorter.static_order())
    except CycleError:
        return None
    return ordered if steps.issuperset(pairwise(ordered)) else None
