"""Moves that change how a product's need is cut into lots. Each says whether it could be made."""

import math

from lotlib.compiling import kernel
from lotlib.methods.search.ledger import Books
from lotlib.methods.search.lots import Lists, add_after, remove, uniform, unsettle
from lotlib.methods.search.placing import capacity_of, is_first
from lotlib.methods.search.replay import lawful_size
from lotlib.methods.search.seating import due_of, last_to_begin, seat
from lotlib.methods.search.shop import NONE, Shop


@kernel()
def cut(shop: Shop, lists: Lists, books: Books, i: int, level: float, reseat: bool) -> bool:
    """Let lot i end at `level`, or as little above as the rules allow. The product's next begins there."""
    lots = lists.lots
    left, k = lots[i], lots[i].next
    right, item, horizon = lots[k], shop.items[left.product], shop.rules[0].horizon
    if item.step and not item.batch:
        level = item.step * math.floor(level / item.step + 0.5)
    size = lawful_size(shop, lists, i, level - left.low)
    top = books.rows[left.product, horizon] if right.next == NONE else right.high
    rest = top - left.low - size
    if left.line == NONE and rest > item.noise and right.next != NONE:
        rest = lawful_size(shop, lists, k, rest)
        size = top - left.low - rest
    if rest > item.noise and right.next != NONE and lawful_size(shop, lists, k, rest) > rest + item.noise:
        if rest >= item.smallest:
            return False
        rest = 0.0
    if rest <= item.noise:
        size, rest = lawful_size(shop, lists, i, top - left.low), 0.0
    is_shortcut = left.line != NONE and shop.lines[left.line].has_shortcuts and right.before != NONE
    if (
        is_first(shop, k)
        or size < -item.noise
        or (size <= item.noise and not (is_shortcut or is_first(shop, i)))
    ):
        return False
    if (abs(size - left.quantity) <= item.noise and rest and right.quantity) or (
        left.line != NONE and size > item.largest + item.noise
    ):
        return False
    if right.line != NONE and rest > max(item.largest + item.noise, right.quantity) and right.before != NONE:
        return False
    was_due = due_of(shop, books, left.product, right.low, right.period)
    unsettle(lists, i)
    unsettle(lists, k)
    left.quantity, left.high = size, left.low + size
    if not rest:
        remove(lists, k)
        return True
    rest = lawful_size(shop, lists, k, rest) if right.next == NONE else rest
    right.low, right.high, right.quantity = left.high, left.high + rest, rest
    due = due_of(shop, books, left.product, right.low, was_due)
    if right.before == NONE or (reseat and due != was_due):
        right.waits_until, right.ends_by = 0, horizon
        early = int(uniform(lists) ** 6 * (2 + horizon / 20))
        seat(shop, lists, books, k, max(due - early, 1))
        # Two lots are not set up in one period, and the first would push all others on its way out.
        if (
            left.finish >= due > 1
            and left.line == right.line
            and not is_first(shop, i)
            and uniform(lists) < 0.8
        ):
            seat(shop, lists, books, i, due - 1)
    return True


@kernel()
def level_beside(shop: Shop, lists: Lists, books: Books, i: int, later: bool) -> float:
    """The need of a period shortly after or before the end of lot i."""
    lot, horizon = lists.lots[i], shop.rules[0].horizon
    j, item, steps = lot.product, shop.items[lot.product], 1 if uniform(lists) < 0.8 else 2
    t, level = due_of(shop, books, j, lot.high, lot.last), lot.high
    while steps and 0 < t <= horizon:
        need = books.rows[j, t]
        if need > level + item.noise if later else need <= level - max(item.batch - item.noise, item.noise):
            level, steps = need, steps - 1
        t += 1 if later else -1
    return level


@kernel()
def _level_inside(
    shop: Shop, lists: Lists, books: Books, j: int, low: float, high: float, near: int
) -> float:
    """The need of a period between two levels, more often in the middle."""
    high = min(high, books.rows[j, shop.rules[0].horizon])
    level = low + (high - low) * (uniform(lists) + uniform(lists)) / 2
    t = due_of(shop, books, j, level, near)
    below, above = books.rows[j, t - 1], books.rows[j, t]
    if below > low + shop.items[j].noise and (
        above >= high - shop.items[j].smallest or level - below < above - level
    ):
        return below
    return above if above < high - shop.items[j].noise else level


@kernel()
def some_line(shop: Shop, lists: Lists, j: int) -> int:
    """One of the product's lines, or now and then none where its need may go unmet."""
    if shop.items[j].may_lapse and uniform(lists) < (
        0.3 if shop.cells[j, shop.rules[0].horizon].lost_rate else 0.1
    ):
        return NONE
    skipped = int(uniform(lists) * shop.items[j].lines)
    for line in range(len(shop.lines)):
        skipped -= shop.routes[line, j].unit_time > 0
        if skipped < 0:
            return line
    return NONE


@kernel()
def split(shop: Shop, lists: Lists, books: Books, i: int, level: float) -> bool:
    lot = lists.lots[i]
    line = lot.line if lot.line != NONE and uniform(lists) < 0.6 else some_line(shop, lists, lot.product)
    k = add_after(lists, i, line, shop.rules[0].horizon)
    return k != NONE and cut(shop, lists, books, i, level, True) and lists.lots[k].alive


@kernel()
def give_to_next(shop: Shop, lists: Lists, i: int) -> bool:
    """Remove lot i; its product's next lot makes its units too, from where it stands."""
    lot, right = lists.lots[i], lists.lots[lists.lots[i].next]
    size = lot.quantity + right.quantity
    if is_first(shop, i) or lawful_size(shop, lists, lot.next, size) > size + shop.items[lot.product].noise:
        return False
    if right.line != NONE and size > shop.items[lot.product].largest:
        return False
    remove(lists, i)
    right.low, right.quantity = lot.low, size
    if shop.items[lot.product].may_wait:
        right.waits_until = right.finish
    return True


@kernel()
def level_that_fills(shop: Shop, lists: Lists, books: Books, i: int) -> float:
    """The end of lot i at which the period of its product's next lot, or its own, is just full."""
    lots = lists.lots
    own = uniform(lists) < 0.3
    lot = lots[i] if own else lots[lots[i].next]
    if lot.line == NONE:
        return lots[i].high
    period = max(lot.period if own else lot.last, 1)
    earlier = lots[last_to_begin(lists, books, lot.line, period - 1)]
    first, unit_time = lots[earlier.after], shop.routes[lot.line, lot.product].unit_time
    if earlier.last >= period and earlier.period < period:
        overflow = earlier.used - (
            shop.routes[lot.line, earlier.product].setup_time if uniform(lists) < 0.5 else 0.0
        )
    else:
        overflow = (first.used if first.period == period else 0.0) - capacity_of(
            shop, books, lot.line, period
        )
    return (
        lots[i].high + (-overflow if own else overflow) / unit_time
        if math.isfinite(overflow)
        else lots[i].high
    )


@kernel()
def resize(shop: Shop, lists: Lists, books: Books, i: int) -> bool:
    """One of the ways to cut the need differently around lot i."""
    lots, draw = lists.lots, uniform(lists)
    lot, item = lots[i], shop.items[lots[i].product]
    j, k = lot.product, lot.next
    if draw < 0.2 or k == NONE:
        # One lot more, and perhaps the next one later for it
        top = lot.high + (0.5 * lots[k].quantity if k != NONE and draw < 0.1 else 0.0)
        level = _level_inside(shop, lists, books, j, lot.low, top, lot.period)
        if top > lot.high and not cut(shop, lists, books, i, level_beside(shop, lists, books, i, True), True):
            return False
        return split(shop, lists, books, i, level)
    if draw < 0.4:
        # One lot less, and perhaps the next one earlier for it
        low, high, following = lots[k].low, lots[k].high, lots[k].next
        if not cut(shop, lists, books, i, high, True):
            return False
        if draw < 0.32 and following != NONE and lot.next == following:
            return cut(
                shop, lists, books, i, _level_inside(shop, lists, books, j, low, high, lot.period), True
            )
        if uniform(lists) < 0.25 and not is_first(shop, i):
            seat(shop, lists, books, i, due_of(shop, books, j, lot.low, lot.period))
        return True
    if draw < 0.44:
        return give_to_next(shop, lists, i)
    if draw < 0.6:
        if draw < 0.5 or item.batch:
            step = item.step + max(lot.quantity, 3 * item.step) * uniform(lists) ** 3
            step = item.step * math.floor(step / item.step) if item.step else step
            level = lot.high + (step if uniform(lists) < 0.5 else -step)
            return cut(shop, lists, books, i, level, uniform(lists) < 0.7)
        return cut(shop, lists, books, i, level_that_fills(shop, lists, books, i), uniform(lists) < 0.3)
    later = uniform(lists) < 0.5
    if not cut(shop, lists, books, i, level_beside(shop, lists, books, i, later), uniform(lists) < 0.9):
        return False
    while uniform(lists) < 0.3 and lots[i].next != NONE and lots[lots[i].next].next != NONE:
        i = lots[i].next
        if not cut(shop, lists, books, i, level_beside(shop, lists, books, i, later), True):
            break
    return True
