"""Stock, for the products whose stock has a price or a limit that no single lot can answer for.

All numbers by period that a move can change are rows of one array, so that one journal can take them back.
"""

from typing import NamedTuple

import numpy as np

from lotlib.compiling import kernel
from lotlib.methods.search.lots import Lists
from lotlib.methods.search.shop import NONE, Shop, records

ENTRY = records(old=float, row=int, period=int)
PIECE = records(amount=float, period=int, kind=int)
RUN, SETUP, UNFINISHED_SETUP, LOST = range(4)
# Each of these has a row for every product. Then come the room taken, the lines' overtime and the lots'
# output.
NEED, GROSS, LEVEL = range(3)
ARRIVING, TAKEN = range(2)


class Books(NamedTuple):
    rows: np.ndarray
    journal: np.ndarray
    changes: np.ndarray  # [ARRIVING or TAKEN, product, period]: what this move has not yet entered
    touched: np.ndarray  # the products with such changes
    marks: np.ndarray  # [product]: whether it is among them
    pieces: np.ndarray  # what the lot placed last does, from its end backwards
    anchors: np.ndarray  # [line, period]: a lot that was lately seen there


@kernel(forceinline=True)
def storage_row(shop: Shop) -> int:
    return 3 * len(shop.items)


@kernel(forceinline=True)
def overtime_row(shop: Shop, line: int) -> int:
    return storage_row(shop) + 1 + line


@kernel()
def output_row(shop: Shop, lot: int) -> int:
    return overtime_row(shop, len(shop.lines)) + lot


@kernel(forceinline=True)
def write(books: Books, lists: Lists, row: int, period: int, value: float) -> None:
    tally = lists.tally[0]
    if tally.written < len(books.journal):
        entry = books.journal[tally.written]
        entry.old, entry.row, entry.period = books.rows[row, period], row, period
        tally.written += 1
        books.rows[row, period] = value
    else:
        tally.broken = True


@kernel(forceinline=True)
def _touch(books: Books, lists: Lists, j: int) -> None:
    if not books.marks[j]:
        books.marks[j] = True
        books.touched[lists.tally[0].touched] = j
        lists.tally[0].touched += 1


@kernel()
def book_output(shop: Shop, lists: Lists, books: Books, i: int, first: int, last: int) -> None:
    """Replace what lot i made from period `first` to `last` by its pieces."""
    lot, row, piece, count = lists.lots[i], output_row(shop, i), 0, lists.tally[0].pieces
    j, item = lot.product, shop.items[lot.product]
    for t in range(last, first - 1, -1):
        amount = 0.0
        while piece < count and books.pieces[piece].period >= t:
            if books.pieces[piece].kind == RUN or books.pieces[piece].kind == LOST:
                amount += books.pieces[piece].amount
            piece += 1
        change = amount - books.rows[row, t]
        if change == 0:
            continue
        write(books, lists, row, t, amount)
        _touch(books, lists, j)
        if t + item.lead <= shop.rules[0].horizon:
            books.changes[ARRIVING, j, t + item.lead] += change
        for k in range(item.first_part, item.last_part if lot.line != NONE else 0):
            part = shop.parts[k]
            _touch(books, lists, part.product)
            books.changes[TAKEN, part.product, t] += change * part.quantity


@kernel()
def renew_need(shop: Shop, lists: Lists, books: Books, j: int, follows: bool) -> tuple[float, float]:
    """Enter what the parents now take of component j.

    If it `follows` them, its need changes too, and the span of the units with a new due period is returned.
    """
    count, horizon, item = len(shop.items), shop.rules[0].horizon, shop.items[j]
    taken, changed = 0.0, False
    for t in range(horizon + 1):
        taken += books.changes[TAKEN, j, t]
        books.changes[ARRIVING, j, t] -= books.changes[TAKEN, j, t]
        books.changes[TAKEN, j, t] = 0.0
        if t and abs(taken) > 1e-4 * item.noise:
            write(books, lists, GROSS * count + j, t, books.rows[GROSS * count + j, t] + taken)
            changed = True
    low, high, need, seen = np.inf, -np.inf, 0.0, 0
    for t in range(1, horizon + 1 if changed and follows else 0):
        while seen < min(t + item.lead, horizon):
            seen += 1
            need = max(need, books.rows[GROSS * count + j, seen])
        if abs(need - books.rows[j, t]) > 0.1 * item.noise:
            low, high = min(low, need, books.rows[j, t]), max(high, need, books.rows[j, t])
            write(books, lists, j, t, need)
    return low, high


@kernel(forceinline=True)
def stock_terms(shop: Shop, j: int, t: int, level: float) -> tuple[float, float]:
    """The cost of a net stock beyond holding it, and its fault."""
    cell, item = shop.cells[j, t], shop.items[j]
    cost = cell.late * max(-level, 0.0) + cell.penalty * max(cell.safety - max(level, 0.0), 0.0)
    beyond = max(cell.floor - level, level - cell.ceiling)
    return cost, item.weight * beyond if beyond > 10 * item.noise else 0.0


@kernel()
def storage_fault(shop: Shop, t: int, room: float) -> float:
    beyond = room - shop.storage[t] * (1 + 1e-9)
    return shop.rules[0].room_weight * beyond if beyond > 0 else 0.0


@kernel()
def settle_stock(shop: Shop, lists: Lists, books: Books) -> None:
    """Enter the move's changes in the net stock of each product that it touched."""
    tally, room_row = lists.tally[0], storage_row(shop)
    for k in range(tally.touched):
        j = books.touched[k]
        item, row, change = shop.items[j], LEVEL * len(shop.items) + j, 0.0
        books.marks[j] = False
        for t in range(shop.rules[0].horizon + 1):
            change += books.changes[ARRIVING, j, t]
            books.changes[ARRIVING, j, t] = 0.0
            if t == 0 or abs(change) <= 1e-4 * item.noise:
                continue
            old = books.rows[row, t]
            write(books, lists, row, t, old + change)
            (cost, fault), (new_cost, new_fault) = (
                stock_terms(shop, j, t, old),
                stock_terms(shop, j, t, old + change),
            )
            tally.cost += new_cost - cost
            tally.fault += new_fault - fault
            if item.space:
                room = books.rows[room_row, t]
                new_room = room + item.space * (max(old + change, 0.0) - max(old, 0.0))
                write(books, lists, room_row, t, new_room)
                tally.fault += storage_fault(shop, t, new_room) - storage_fault(shop, t, room)
    tally.touched = 0
