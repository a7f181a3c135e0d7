"""After a move's edits: put the lists in order, place again what has changed, and keep it or take it back."""

import math

from lotlib.compiling import copy_record, kernel
from lotlib.methods.search.ledger import ARRIVING, TAKEN, Books, book_output, renew_need, settle_stock
from lotlib.methods.search.lots import (
    Lists,
    join_product,
    leave_product,
    remove,
    save,
    twin_after,
    twin_before,
    unsettle,
)
from lotlib.methods.search.placing import (
    is_first,
    mark_of,
    place_carried,
    place_unmade,
    place_within_periods,
    slide,
)
from lotlib.methods.search.shop import NONE, Shop

_MOST_GAIN = 2.0  # in typical setups, from what a move has left to place


@kernel()
def lawful_size(shop: Shop, lists: Lists, i: int, size: float) -> float:
    """The least size from `size` up that the minimum and the batch allow lot i."""
    lot = lists.lots[i]
    item = shop.items[lot.product]
    if lot.line == NONE:
        return size
    begun = shop.lines[lot.line].begun if is_first(shop, i) else 0.0
    size = max(size + begun, item.least if is_first(shop, i) else item.smallest, begun)
    if item.batch:
        size = item.batch * math.ceil((size - item.noise) / item.batch - 1e-9)
    return max(size - begun, 0.0)


@kernel(forceinline=True)
def _sort(lists: Lists, i: int) -> bool:
    """Keep a product's lots on one line in time order.

    Says whether lot i had to move in its product's list.
    """
    lots = lists.lots
    earlier, later = twin_before(lots, i), twin_after(lots, i)
    if earlier != NONE and lots[earlier].key > lots[i].key:
        prior, following = lots[earlier].prior, earlier
    elif later != NONE and lots[later].key < lots[i].key:
        prior, following = later, lots[later].next
    else:
        if earlier != NONE and earlier != lots[i].prior:
            unsettle(lists, earlier)
        return False
    leave_product(lists, i)
    join_product(lists, i, prior, following)
    return True


@kernel(forceinline=True)
def _join(shop: Shop, lists: Lists, i: int) -> None:
    """Make one lot of two that follow each other, where the maximum allows."""
    lots = lists.lots
    lot, item = lots[i], shop.items[lots[i].product]
    k = lot.before if lot.line != NONE else lot.prior
    if k == NONE or lots[k].product != lot.product or lots[k].line != lot.line:
        return
    begun = shop.lines[lot.line].begun if is_first(shop, k) else 0.0
    fits = shop.rules[0].carry_over and begun + lots[k].quantity + lot.quantity <= item.largest + item.noise
    if fits if lot.line != NONE else lots[k].whole == lot.whole:
        unsettle(lists, k)
        lots[k].quantity += lot.quantity
        lots[k].ends_by = lot.ends_by
        remove(lists, i)


@kernel(forceinline=True)
def _restack(shop: Shop, lists: Lists, books: Books, i: int) -> None:
    """Stack the product's lots on each other from lot i on. The last one takes what is left of the need."""
    lots = lists.lots
    while i != NONE:
        lot = lots[i]
        low, size = lots[lot.prior].high, lot.quantity
        if lot.next == NONE:
            size = lawful_size(shop, lists, i, max(books.rows[lot.product, shop.rules[0].horizon] - low, 0.0))
        if abs(low - lot.low) + abs(low + size - lot.high) <= 1e-3 * shop.items[lot.product].noise:
            return
        unsettle(lists, i)
        lot.low, lot.high, lot.quantity, i = low, low + size, size, lot.next


@kernel(forceinline=True)
def _drop_surplus(shop: Shop, lists: Lists, books: Books, i: int) -> int:
    """Remove a product's last lots while nobody needs them. One stays, or no move could bring one back."""
    lots, j = lists.lots, lists.lots[i].product
    total = books.rows[j, shop.rules[0].horizon] - shop.items[j].noise
    while (
        lots[i].next == NONE
        and lots[i].low >= total
        and (lots[i].quantity > 0 or lots[i].line == NONE or not shop.lines[lots[i].line].has_shortcuts)
        and lots[i].prior != mark_of(shop, j)
        and not is_first(shop, i)
    ):
        remove(lists, i)
        i = lots[i].prior
    return i


@kernel()
def tidy(shop: Shop, lists: Lists, books: Books) -> None:
    """Each pass sees the lots that it makes stale itself."""
    lots, tally = lists.lots, lists.tally[0]
    for stage in range(4):
        k = 0
        while k < tally.pending:
            i, k = lists.pending[k], k + 1
            lot = lots[i]
            if not lot.alive or lot.product == NONE:
                continue
            if stage == 0:
                k = 0 if lot.line != NONE and _sort(lists, i) else k
            elif stage == 1:
                _join(shop, lists, i)
            else:
                _restack(shop, lists, books, _drop_surplus(shop, lists, books, i) if stage == 3 else i)


@kernel(forceinline=True)
def place(shop: Shop, lists: Lists, books: Books, i: int, notes: bool) -> None:
    """Place one lot, and enter the difference. With `notes`, its pieces are written down in any case."""
    lots, tally = lists.lots, lists.tally[0]
    lot = lots[i]
    lot.stale, tally.pieces = False, 0
    if lot.product == NONE:
        return
    cost, fault, first, last, finish = lot.cost, lot.fault, lot.period, lot.last, lot.finish
    watched = shop.items[lot.product].watched
    if not lot.alive:
        lot.cost = lot.fault = 0.0
    elif lot.line == NONE:
        place_unmade(shop, lists, books, i)
    else:
        if shop.rules[0].carry_over:
            place_carried(shop, lists, books, i, notes or watched)
        else:
            place_within_periods(shop, lists, books, i, notes or watched)
        # No product is set up twice in a period, so the previous lot may have to move too.
        twin = twin_before(lots, i) if lot.finish != finish else NONE
        clashes = twin != NONE and lots[twin].finish >= lot.finish
        was_blocked = twin != NONE and (lots[twin].last + 1 >= finish or not shop.rules[0].carry_over)
        if clashes or (was_blocked and finish < lot.finish):
            unsettle(lists, twin)
    tally.cost += lot.cost - cost
    tally.fault += lot.fault - fault
    if watched:
        book_output(shop, lists, books, i, min(first, lot.period), max(last, lot.last))


@kernel()
def _place_pending(shop: Shop, lists: Lists, books: Books, fine: float, ceiling: float) -> bool:
    """From the latest stale lot backwards, as far as a change is felt. False once it is hopeless."""
    lots, tally, pending, rules = lists.lots, lists.tally[0], lists.pending, shop.rules[0]
    while tally.pending:
        latest = tally.pending - 1
        for k in range(latest if latest < 64 else 0):
            if lots[pending[k]].key > lots[pending[latest]].key:
                latest = k
        i = pending[latest]
        tally.pending -= 1
        pending[latest] = pending[tally.pending]
        moved = False
        while i != NONE and (moved or lots[i].stale):
            i = slide(shop, lists, books, i) if moved else i
            lot = lots[i]
            period, used, finish, expected = lot.period, lot.used, lot.finish, lot.stale
            save(lists, i)
            place(shop, lists, books, i, False)
            moved = lot.product != NONE and (
                lot.period != period or abs(lot.used - used) > 1e-12 * used or lot.finish != finish
            )
            # Lots that are only pushed earlier add to the cost, so only those still pending can make up for
            # it.
            pushed = not expected and (lot.period < period or (lot.period == period and lot.used > used))
            excess = tally.cost + fine * tally.fault - ceiling
            if pushed and excess > 0:
                hope = rules.watches
                for k in range(tally.pending):
                    hope = hope or lots[pending[k]].stale
                if not hope or excess > _MOST_GAIN * rules.cost_scale + fine * lists.tally[1].fault:
                    return False
            i = lot.before
    return True


@kernel()
def _unsettle_units(lists: Lists, mark: int, low: float, high: float) -> None:
    i = lists.lots[mark].next
    while i != NONE:
        lot = lists.lots[i]
        if lot.low <= high and (lot.high >= low or lot.next == NONE):
            unsettle(lists, i)
        i = lot.next


@kernel()
def _forget_changes(lists: Lists, books: Books) -> None:
    for k in range(lists.tally[0].touched):
        j = books.touched[k]
        books.marks[j] = False
        for t in range(books.changes.shape[2]):
            books.changes[ARRIVING, j, t] = books.changes[TAKEN, j, t] = 0.0
    lists.tally[0].touched = 0


@kernel()
def take_stock(shop: Shop, lists: Lists, books: Books) -> None:
    """Place a draft as it is, so that components have their need before any lot counts as surplus."""
    _place_pending(shop, lists, books, 0.0, math.inf)
    for k in range(lists.tally[0].touched):
        renew_need(shop, lists, books, books.touched[k], True)
    settle_stock(shop, lists, books)


@kernel()
def replay(shop: Shop, lists: Lists, books: Books, fine: float, ceiling: float) -> bool:
    """Work out what the edits lead to, and say whether cost and fined faults stay under the ceiling."""
    tally, rules = lists.tally[0], shop.rules[0]
    for level in range(rules.levels + 1):
        tidy(shop, lists, books)
        if not _place_pending(shop, lists, books, fine, ceiling):
            _forget_changes(lists, books)
            return False
        # Components follow their parents. On shared lines that could go on for ever.
        for k in range(tally.touched if rules.levels > 1 else 0):
            j = books.touched[k]
            if shop.items[j].is_component:
                low, high = renew_need(shop, lists, books, j, level < rules.levels)
                if low <= high:
                    _unsettle_units(lists, mark_of(shop, j), low, high)
        if not tally.pending:
            break
    if rules.watches:
        settle_stock(shop, lists, books)
    return not tally.broken and tally.cost + fine * tally.fault <= ceiling


@kernel()
def begin(lists: Lists) -> None:
    tally = lists.tally[0]
    tally.stamp += 1
    tally.saved = tally.pending = tally.written = 0
    tally.broken = False
    copy_record(lists.tally, 1, lists.tally, 0)


@kernel()
def keep(shop: Shop, lists: Lists, books: Books) -> None:
    tally = lists.tally[0]
    for k in range(tally.saved):
        lot = lists.lots[lists.saved[k].index]
        if lot.alive and lot.line != NONE:
            books.anchors[lot.line, lot.period] = lot.index
        elif not lot.alive and lot.index >= mark_of(shop, len(shop.items)):
            lot.after, tally.free = tally.free, lot.index


@kernel(forceinline=True)
def take_back(lists: Lists, books: Books) -> None:
    tally, before = lists.tally[0], lists.tally[1]
    for k in range(tally.saved):
        copy_record(lists.lots, lists.saved[k].index, lists.saved, k)
    for k in range(tally.written - 1, -1, -1):
        books.rows[books.journal[k].row, books.journal[k].period] = books.journal[k].old
    tally.cost, tally.fault, tally.free, tally.top = before.cost, before.fault, before.free, before.top
