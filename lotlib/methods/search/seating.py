"""Finding a place on a line for a lot, or for several that stay together."""

import math

from lotlib.compiling import kernel
from lotlib.methods.search.ledger import Books
from lotlib.methods.search.lots import Lists, join_line, leave_line, uniform
from lotlib.methods.search.placing import setup_terms
from lotlib.methods.search.shop import NONE, Shop

_TAKES_THE_LINK = 0.2


@kernel()
def due_of(shop: Shop, books: Books, j: int, level: float, near: int) -> int:
    """The period in which the unit just above `level` is due."""
    horizon, level = shop.rules[0].horizon, level + shop.items[j].noise
    t = max(near, 1)
    while t > 1 and books.rows[j, t - 1] > level:
        t -= 1
    while t < horizon and books.rows[j, t] <= level:
        t += 1
    return t


@kernel()
def last_to_begin(lists: Lists, books: Books, line: int, period: int) -> int:
    """The last lot on the line that begins in this period or earlier."""
    lots, i = lists.lots, 2 * line
    for t in range(period, -1, -1):
        known = lots[books.anchors[line, t]]
        if known.alive and known.line == line and known.after != NONE and known.before != NONE:
            i = known.index
            break
    while lots[i].period > period and lots[i].before != NONE:
        i = lots[i].before
    while lots[i].after != 2 * line + 1 and lots[lots[i].after].period <= period:
        i = lots[i].after
    return i


@kernel(forceinline=True)
def detour(shop: Shop, lists: Lists, before: int, first: int, last: int, period: int) -> float:
    """What the setups cost more if lots of the products `first` to `last` come after the lot `before`."""
    lot = lists.lots[before]
    source, target = lot.product, lists.lots[lot.after].product
    cost = 0.0 if source == first else setup_terms(shop, lot.line, source, first, period)[0]
    if target != NONE:
        cost += 0.0 if target == last else setup_terms(shop, lot.line, last, target, period)[0]
        cost -= setup_terms(shop, lot.line, source, target, period)[0]
    return cost


@kernel()
def seat_for(shop: Shop, lists: Lists, books: Books, line: int, period: int, first: int, last: int) -> int:
    """The lot after which to put lots of the products `first` to `last`, so that they begin in this period.

    The period's last lot runs on into the next one, so that seat is seldom given away.
    """
    lots = lists.lots
    i = last_to_begin(lists, books, line, period)
    if lots[i].before == NONE or uniform(lists) < _TAKES_THE_LINK:
        return i
    if lots[i].period == period < lots[i].last:
        i = lots[i].before
    if shop.lines[line].table == NONE:
        while lots[i].period == period and lots[i].before != NONE and uniform(lists) < 0.6:
            i = lots[i].before
        return i
    best, least, blur = i, math.inf, 0.3 * shop.rules[0].cost_scale * uniform(lists) ** 2
    # Where a period holds only a lot or two, the choice reaches back into earlier ones.
    seats = int(8 * uniform(lists) ** 2)
    while True:
        seats -= 1
        cost = detour(shop, lists, i, first, last, period) + blur * uniform(lists)
        if cost < least:
            best, least = i, cost
        if (lots[i].period < period and seats < 0) or lots[i].before == NONE:
            return best
        i = lots[i].before


@kernel()
def seat(shop: Shop, lists: Lists, books: Books, i: int, period: int) -> None:
    lot = lists.lots[i]
    leave_line(lists, i)
    if lot.line != NONE:
        join_line(lists, i, seat_for(shop, lists, books, lot.line, period, lot.product, lot.product))


@kernel()
def move_block(lists: Lists, first: int, count: int, before: int) -> None:
    """Put `count` lots, from `first` on, after the lot `before`, which is none of them."""
    i = first
    for _ in range(count):
        following = lists.lots[i].after
        leave_line(lists, i)
        join_line(lists, i, before)
        before, i = i, following
