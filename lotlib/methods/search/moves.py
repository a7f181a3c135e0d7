"""Moves that change order, line, timing and overtime, and the choice among all moves."""

from lotlib.compiling import kernel
from lotlib.methods.search.ledger import Books, overtime_row, write
from lotlib.methods.search.lots import Lists, add_after, join_line, remove, uniform, unsettle
from lotlib.methods.search.placing import capacity_of, is_first, mark_of
from lotlib.methods.search.replay import lawful_size
from lotlib.methods.search.seating import detour, due_of, last_to_begin, move_block, seat, seat_for
from lotlib.methods.search.shop import NONE, Shop
from lotlib.methods.search.sizing import resize, some_line


@kernel()
def _walk(lists: Lists, i: int, steps: int) -> int:
    """So many lots on along the line, or back; at most to its first and its last lot."""
    lots = lists.lots
    for _ in range(abs(steps)):
        k = lots[i].after if steps > 0 else lots[i].before
        if k == NONE or lots[k].after == NONE:
            break
        i = k
    return i


@kernel()
def reorder(shop: Shop, lists: Lists, books: Books, i: int) -> bool:
    """Swap lot i with one nearby, or move a block that begins with it."""
    lots, draw = lists.lots, uniform(lists)
    lot, reach = lots[i], 1 + int(uniform(lists) ** 2 * (min(len(shop.items), 25) + 5))
    if draw < 0.15:
        k = _walk(lists, i, reach)
        if k == i:
            return False
        before, behind = lot.before, lots[k].before
        move_block(lists, k, 1, before)
        if behind != i:
            move_block(lists, i, 1, behind)
        return True
    last, count = i, 1
    for _ in range(int(uniform(lists) ** 3 * (8 if shop.lines[lot.line].table != NONE else 3))):
        if lots[lots[last].after].after != NONE:
            last, count = lots[last].after, count + 1
    if draw < 0.5:
        before = _walk(lists, last, reach) if uniform(lists) < 0.5 else _walk(lists, lot.before, -reach)
    else:
        due = max(due_of(shop, books, lot.product, lot.low, lot.period), lot.waits_until)
        period = max(due - (uniform(lists) < 0.3) if draw < 0.85 else lot.period - 1, 1)
        # The block steps aside, so that the seat is judged without it.
        ahead, behind = lot.before, lots[last].after
        lots[ahead].after, lots[behind].before, line = behind, ahead, lot.line
        k = i
        for _ in range(count):
            lots[k].alive, k = False, lots[k].after
        before = seat_for(shop, lists, books, line, period, lot.product, lots[last].product)
        lots[ahead].after, lots[behind].before, k = i, last, i
        for _ in range(count):
            lots[k].alive, k = True, lots[k].after
    if before == last or before == lot.before:
        return False
    move_block(lists, i, count, before)
    return True


@kernel()
def change_line(shop: Shop, lists: Lists, books: Books, i: int) -> bool:
    lot = lists.lots[i]
    line = some_line(shop, lists, lot.product)
    k = NONE if line == lot.line else add_after(lists, i, line, shop.rules[0].horizon)
    if k == NONE:
        return False
    lists.lots[k].quantity = lawful_size(shop, lists, k, lot.quantity)
    remove(lists, i)
    seat(shop, lists, books, k, due_of(shop, books, lot.product, lot.low, lot.period))
    return True


@kernel()
def retime(shop: Shop, lists: Lists, books: Books, i: int) -> bool:
    """Let a lot be late or early, or on time again. Without carry-over, let it be parted or not."""
    lot, item, horizon = lists.lots[i], shop.items[lists.lots[i].product], shop.rules[0].horizon
    unsettle(lists, i)
    if lot.line == NONE or (not shop.rules[0].carry_over and uniform(lists) < 0.5):
        lot.whole = not lot.whole
        return True
    due, shift = (
        due_of(shop, books, lot.product, lot.low, lot.period),
        int(uniform(lists) ** 3 * min(horizon, 6)),
    )
    if item.may_wait and (not item.may_hurry or uniform(lists) < 0.5):
        period = min(due + shift + (lot.waits_until <= due), horizon)
        lot.waits_until, lot.ends_by = period if period > due else 0, horizon
    elif item.may_hurry:
        lot.waits_until, lot.ends_by = (
            0,
            horizon if lot.ends_by < horizon and uniform(lists) < 0.3 else max(lot.last - 1 - shift, 1),
        )
        period = min(due, lot.ends_by)
    else:
        return False
    if not is_first(shop, i) and uniform(lists) < 0.8:
        seat(shop, lists, books, i, period)
    return True


@kernel()
def change_overtime(shop: Shop, lists: Lists, books: Books, line: int, period: int) -> bool:
    """Buy just what the period lacks, give back what it leaves idle, or try some amount."""
    lots, draw, row = lists.lots, uniform(lists), overtime_row(shop, line)
    i = last_to_begin(lists, books, line, period - 1)
    first, old = lots[lots[i].after], books.rows[row, period]
    if draw < 0.3 and old and lots[i].last < period:
        new = old - capacity_of(shop, books, line, period) + (first.used if first.period == period else 0.0)
    elif draw < 0.3:
        new = old + lots[i].used * (lots[i].last >= period) + lots[i].fault
    else:
        step = shop.rules[0].time_scale * 3 * uniform(lists) ** 3
        new = old - step if old and draw < 0.7 else old + step
    new = min(max(new, 0.0), shop.slots[line, period].most_overtime)
    if abs(new - old) <= 1e-9 * shop.rules[0].time_scale:
        return False
    write(books, lists, row, period, new)
    lists.tally[0].cost += (new - old) * shop.lines[line].overtime_cost
    while lots[i].after != NONE and lots[i].period <= period:
        unsettle(lists, i)
        i = lots[i].after
    return True


@kernel()
def add_shortcut(shop: Shop, lists: Lists, i: int) -> bool:
    """Reach lot i by way of an empty lot of another product, or exchange the one that stands there."""
    lots, lot = lists.lots, lists.lots[i]
    if lots[lot.before].quantity == 0 and not is_first(shop, lot.before):
        remove(lists, lot.before)
    best, least = NONE, 0.0
    for _ in range(min(len(shop.items), 20)):
        j = int(uniform(lists) * len(shop.items))
        if (
            shop.routes[lot.line, j].unit_time
            and not shop.items[j].least
            and j != lot.product
            and j != lots[lot.before].product
        ):
            change = detour(shop, lists, lot.before, j, j, lot.finish)
            if change < least:
                best, least = j, change
    if best == NONE:
        return lot.stale
    prior = mark_of(shop, best)
    while lots[prior].next != NONE and lots[lots[prior].next].period < lot.period:
        prior = lots[prior].next
    k = add_after(lists, prior, lot.line, shop.rules[0].horizon)
    if k != NONE:
        join_line(lists, k, lot.before)
    return k != NONE


@kernel()
def propose(shop: Shop, lists: Lists, books: Books, i: int, reordering: float) -> bool:
    """Make one move around lot i, at random.

    `reordering` is the share of those that only change the order.
    """
    lots, rules = lists.lots, shop.rules[0]
    lot = lots[i]
    if not lot.alive or lot.product == NONE:
        return False
    item, draw, movable = shop.items[lot.product], uniform(lists), not is_first(shop, i)
    if draw < 0.04 and rules.has_overtime and lot.line != NONE:
        return change_overtime(shop, lists, books, lot.line, max(lot.last if draw < 0.02 else lot.period, 1))
    if 0.04 < draw < 0.1 and (item.may_wait or item.may_hurry or not rules.carry_over):
        return retime(shop, lists, books, i)
    if 0.1 < draw < (0.2 if item.lines > 1 else 0.13) and (item.lines > 1 or item.may_lapse) and movable:
        return change_line(shop, lists, books, i)
    if draw > 0.94 and movable and lot.line != NONE and shop.lines[lot.line].has_shortcuts:
        return add_shortcut(shop, lists, i)
    if uniform(lists) < reordering and movable and lot.line != NONE:
        return reorder(shop, lists, books, i)
    return resize(shop, lists, books, i)
