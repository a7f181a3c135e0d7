"""Giving a lot its periods: as late as its units are due and the lots after it allow.

So carry-over, changeovers and lot rules need no special case, and whatever does not fit pushes the earlier
lots on.
"""

import math

from lotlib.compiling import kernel
from lotlib.methods.search.ledger import LOST, RUN, SETUP, UNFINISHED_SETUP, Books, overtime_row
from lotlib.methods.search.lots import Lists, save, twin_after
from lotlib.methods.search.shop import NONE, Shop

_FITS = 1 + 1e-10


@kernel(forceinline=True)
def capacity_of(shop: Shop, books: Books, line: int, period: int) -> float:
    return shop.slots[line, period].capacity + books.rows[overtime_row(shop, line), period]


@kernel(forceinline=True)
def setup_terms(shop: Shop, line: int, source: int, target: int, period: int) -> tuple[float, float]:
    cost, time = shop.setup_cost[line, target, period], shop.routes[line, target].setup_time
    table = shop.lines[line].table
    if table != NONE and source != NONE:
        listed = shop.changeovers[table, source, target]
        return cost if math.isnan(listed.cost) else listed.cost, time if math.isnan(
            listed.time
        ) else listed.time
    return cost, time


@kernel(forceinline=True)
def is_first(shop: Shop, i: int) -> bool:
    """Whether this is the lot that a machine starts with, or its end mark."""
    return i < 2 * len(shop.lines)


@kernel()
def mark_of(shop: Shop, j: int) -> int:
    return 2 * len(shop.lines) + j


@kernel(forceinline=True)
def _note(lists: Lists, books: Books, kind: int, period: int, amount: float) -> None:
    piece = books.pieces[lists.tally[0].pieces]
    piece.kind, piece.period, piece.amount = kind, period, amount
    lists.tally[0].pieces += 1


@kernel(forceinline=True)
def _top_and_excess(shop: Shop, lists: Lists, books: Books, i: int) -> tuple[float, float]:
    """The last unit that the lot makes, and its fault for being too large.

    A line's last lot need not be whole.
    """
    lot, rules = lists.lots[i], shop.rules[0]
    item, high = shop.items[lot.product], lot.high
    if lot.next == NONE and is_first(shop, lot.after) and not rules.whole_last_lot:
        high = max(lot.low, min(high, books.rows[lot.product, rules.horizon]))
    excess = high - lot.low + (shop.lines[lot.line].begun if is_first(shop, i) else 0.0) - item.largest
    return high, item.weight * excess if excess > item.noise else 0.0


@kernel()
def place_carried(shop: Shop, lists: Lists, books: Books, i: int, notes: bool) -> None:
    """With carry-over: the lot may span periods, and idle in between."""
    lots, rules = lists.lots, shop.rules[0]
    lot, after = lots[i], lots[lots[i].after]
    j, line, p, used, cost, last = lot.product, lot.line, after.period, after.used, 0.0, 0
    noise, unit_time = shop.items[j].noise, shop.routes[line, j].unit_time
    high, fault = _top_and_excess(shop, lists, books, i)
    while high > lot.low + noise:
        # Units that are due before period p cannot be made in it.
        floor = lot.low if p <= lot.waits_until else max(lot.low, books.rows[j, p - 1])
        if high > floor + noise and p <= lot.ends_by:
            amount, free = high - floor, capacity_of(shop, books, line, p) - used
            if amount * unit_time > free * _FITS:
                amount = free / unit_time
            if amount > noise:
                high, used, last = high - amount, used + amount * unit_time, max(last, p)
                cost += amount * shop.rate[j, p]
                fault += amount * unit_time if p == 0 else 0.0
                if notes:
                    _note(lists, books, RUN, p, amount)
        if high > lot.low + noise:
            p, used = p - 1, 0.0
    lot.finish = p
    if not is_first(shop, i):
        source, twin = lots[lot.before].product, twin_after(lots, i)
        time = setup_terms(shop, line, source, j, p)[1]
        while p > 0 and (
            (twin != NONE and lots[twin].finish == p)
            or (p <= rules.small_buckets and after.finish == p)
            or (not rules.post and used + time > capacity_of(shop, books, line, p) * _FITS)
        ):
            p, used = p - 1, 0.0
        lot.finish, kind = p, SETUP
        cost += setup_terms(shop, line, source, j, p)[0]
        while used + time > capacity_of(shop, books, line, p) * _FITS:
            part = max(capacity_of(shop, books, line, p) - used, 0.0)
            if notes:
                _note(lists, books, kind, p, part)
            p, used, time, kind = p - 1, 0.0, time - part, UNFINISHED_SETUP
        if notes:
            _note(lists, books, kind, p, time)
        used += time
        fault += time + 0.1 * rules.time_scale if p == 0 else 0.0
        fault += rules.time_scale if source == j and lot.finish < shop.lines[line].repeats_from else 0.0
    lot.span = used - after.used if p == after.period else used
    lot.period, lot.used, lot.last, lot.cost, lot.fault = p, used if p else 0.0, max(last, p), cost, fault


@kernel(forceinline=True)
def slide(shop: Shop, lists: Lists, books: Books, i: int) -> int:
    """From lot i backwards, shift the lots that stay within their period. Returns the first other one.

    That is most of what a change does, and it needs none of the rules.
    """
    lots = lists.lots
    after = lots[lots[i].after]
    p, used = after.period, after.used
    if p <= shop.rules[0].small_buckets or not shop.rules[0].carry_over:
        return i
    capacity = capacity_of(shop, books, after.line, p) * _FITS
    while True:
        lot = lots[i]
        used += lot.span
        if (
            lot.stale
            or lot.period != p
            or lot.last != p
            or lot.finish != p
            or used > capacity
            or lot.before == NONE
        ):
            return i
        save(lists, i)
        lot.used, i = used, lot.before


@kernel()
def place_within_periods(shop: Shop, lists: Lists, books: Books, i: int, notes: bool) -> None:
    """Without carry-over: the lot lies in one period, or pays a setup for each of its parts.

    Each counts on starting from no setup. The lot that comes to stand before it corrects that.
    """
    lots, rules = lists.lots, shop.rules[0]
    lot, after = lots[i], lots[lots[i].after]
    j, line, p, used, cost, last = lot.product, lot.line, after.period, after.used, 0.0, 0
    item, route, twin, first = shop.items[j], shop.routes[line, j], twin_after(lots, i), is_first(shop, i)
    high, fault = _top_and_excess(shop, lists, books, i)
    left, setup_time = high - lot.low, 0.0 if first else route.setup_time
    while p > (1 if first else max(lot.waits_until, 1)) and (
        first or books.rows[j, p - 1] > lot.low + item.noise
    ):
        p, used = p - 1, 0.0
    while True:
        extra_cost = extra_time = 0.0
        if p == after.period and p > 0 and not is_first(shop, lot.after):
            listed, own = (
                setup_terms(shop, line, j, after.product, p),
                setup_terms(shop, line, NONE, after.product, p),
            )
            extra_cost, extra_time = listed[0] - own[0], listed[1] - own[1]
            if first and after.product == j and shop.lines[line].table != NONE:
                fault += rules.time_scale
        room = (capacity_of(shop, books, line, p) * _FITS - used - extra_time - setup_time) / route.unit_time
        amount = left
        if p > lot.ends_by or (p > 0 and not first and twin != NONE and lots[twin].period == p):
            amount = -1.0
        elif room < left:
            rest = max(left - room, item.smallest)
            amount = left - (item.batch * math.ceil(rest / item.batch - 1e-9) if item.batch else rest)
            if first or lot.whole or amount < max(item.smallest - item.noise, 2 * item.noise):
                amount = -1.0
        if amount >= 0:
            left, used, last = (
                left - amount,
                used + extra_time + setup_time + amount * route.unit_time,
                max(last, p),
            )
            cost += extra_cost + amount * shop.rate[j, p] + (0.0 if first else shop.setup_cost[line, j, p])
            fault += used + 0.1 * rules.time_scale if p == 0 else 0.0
            if notes:
                _note(lists, books, RUN, p, amount)
                if not first:
                    _note(lists, books, SETUP, p, setup_time)
            if left <= item.noise:
                break
        p, used = p - 1, 0.0
    lot.period = lot.finish = p
    lot.used, lot.last, lot.cost, lot.fault = used if p else 0.0, last, cost, fault


@kernel()
def place_unmade(shop: Shop, lists: Lists, books: Books, i: int) -> None:
    """What a lot on no line covers is given up where it is a sale that may be lost, and else stays short."""
    lot, horizon = lists.lots[i], shop.rules[0].horizon
    j = lot.product
    lot.cost, lot.fault, lot.period, lot.last = 0.0, 0.0, horizon, 0
    for t in range(horizon, 0, -1):
        amount = min(lot.high, books.rows[j, t]) - max(lot.low, books.rows[j, t - 1])
        if amount > shop.items[j].noise:
            lot.period, lot.last, cell = t, max(lot.last, t), shop.cells[j, t]
            if cell.losable and not lot.whole:
                lot.cost += amount * cell.losable * cell.lost_rate
                _note(lists, books, LOST, t, amount * cell.losable)
    lot.last = max(lot.last, lot.period)
