"""A plan as linked lists of lots, and edits to it that can be taken back.

Each lot stands in two lists: its line's, in time order, and its product's, where it makes the units from
`low` to `high` of that product's cumulative need. Line r runs from the lot 2r, which the machine starts with,
to the end mark 2r + 1. Then comes a mark for each product, which opens its list. A lot on no line is never
made.
"""

from typing import NamedTuple

import numpy as np

from lotlib.compiling import copy_record, kernel
from lotlib.methods.search.shop import NONE, records

MARK = -2  # the line of the mark that opens a product's list

LOT = records(
    low=float,
    high=float,
    quantity=float,
    used=float,  # the time from the lot's start to the end of that period
    span=float,  # the time that it takes in that period
    cost=float,
    fault=float,
    key=float,  # rises along the line
    stamp=int,  # the last move that saved this lot
    product=int,
    line=int,
    before=int,  # on the line
    after=int,  # on the line; for a free place, the next one
    prior=int,  # of the product
    next=int,
    period=int,  # in which its setup begins
    finish=int,  # in which that ends
    last=int,  # the last period with output
    waits_until=int,  # units that are due before this period count as due then
    ends_by=int,
    index=int,
    alive=bool,
    stale=bool,  # it must be placed again
    whole=bool,  # without carry-over: it moves to an earlier period whole, rather than pay a second setup
)
TALLY = records(
    cost=float,
    fault=float,
    stamp=int,
    random=int,
    free=int,  # the first free place below `top`
    top=int,
    saved=int,
    pending=int,
    written=int,
    touched=int,
    pieces=int,
    broken=bool,  # the move has run out of room, and must be taken back
)


class Lists(NamedTuple):
    lots: np.ndarray
    saved: np.ndarray  # the lots that this move has changed, as they were
    pending: np.ndarray  # those that it has made stale
    tally: np.ndarray  # two records: now, and before the move


@kernel(forceinline=True)
def uniform(lists: Lists) -> float:
    """Marsaglia's xorshift, which gives the same numbers in Python and compiled."""
    x = lists.tally[0].random
    x ^= (x << 13) & 0xFFFFFFFF
    x ^= x >> 17
    x ^= (x << 5) & 0xFFFFFFFF
    lists.tally[0].random = x
    return x * 2.0**-32


@kernel(forceinline=True)
def save(lists: Lists, i: int) -> None:
    tally = lists.tally[0]
    if lists.lots[i].stamp != tally.stamp:
        copy_record(lists.saved, tally.saved, lists.lots, i)
        tally.saved += 1
        lists.lots[i].stamp = tally.stamp


@kernel()
def unsettle(lists: Lists, i: int) -> None:
    """Announce a change to a lot, before making it."""
    if i == NONE:
        return
    save(lists, i)
    tally = lists.tally[0]
    if not lists.lots[i].stale:
        lists.lots[i].stale = True
        if tally.pending < len(lists.pending):
            lists.pending[tally.pending] = i
            tally.pending += 1
        else:
            tally.broken = True


@kernel(forceinline=True)
def twin_before(lots: np.ndarray, i: int) -> int:
    """The product's previous lot on the same line."""
    k = lots[i].prior
    while k != NONE and lots[k].line != lots[i].line:
        k = lots[k].prior
    return k


@kernel(forceinline=True)
def twin_after(lots: np.ndarray, i: int) -> int:
    k = lots[i].next
    while k != NONE and lots[k].line != lots[i].line:
        k = lots[k].next
    return k


@kernel()
def leave_line(lists: Lists, i: int) -> None:
    lots = lists.lots
    before, after = lots[i].before, lots[i].after
    unsettle(lists, i)
    if before != NONE:
        unsettle(lists, before)
        unsettle(lists, after)
        lots[before].after, lots[after].before = after, before
        lots[i].before = lots[i].after = NONE


@kernel()
def join_line(lists: Lists, i: int, before: int) -> None:
    lots = lists.lots
    after = lots[before].after
    unsettle(lists, i)
    unsettle(lists, before)
    unsettle(lists, after)
    lots[before].after = lots[after].before = i
    lots[i].before, lots[i].after = before, after
    lots[i].key = (lots[before].key + lots[after].key) / 2
    if not lots[before].key < lots[i].key < lots[after].key:
        lists.tally[0].broken = True


@kernel()
def leave_product(lists: Lists, i: int) -> None:
    lots = lists.lots
    prior, following = lots[i].prior, lots[i].next
    unsettle(lists, i)
    unsettle(lists, twin_before(lots, i))
    unsettle(lists, prior)
    unsettle(lists, following)
    if prior != NONE:
        lots[prior].next = following
    if following != NONE:
        lots[following].prior = prior


@kernel()
def join_product(lists: Lists, i: int, prior: int, following: int) -> None:
    lots = lists.lots
    unsettle(lists, prior)
    unsettle(lists, following)
    lots[i].prior, lots[i].next = prior, following
    if prior != NONE:
        lots[prior].next = i
    if following != NONE:
        lots[following].prior = i


@kernel()
def remove(lists: Lists, i: int) -> None:
    """The lot's place is given up only once the move stands."""
    leave_line(lists, i)
    leave_product(lists, i)
    lists.lots[i].alive = False


@kernel()
def add_after(lists: Lists, prior: int, line: int, horizon: int) -> int:
    """An empty lot that follows `prior` in its product's list, and has no seat on its line yet."""
    lots, tally = lists.lots, lists.tally[0]
    i = tally.free
    if i != NONE:
        tally.free = lots[i].after
    elif tally.top < len(lots):
        i = tally.top
        tally.top += 1
    else:
        return NONE
    unsettle(lists, i)
    lot = lots[i]
    lot.alive, lot.product, lot.line, lot.whole = True, lots[prior].product, line, lots[prior].whole
    lot.before = lot.after = NONE
    lot.low = lot.high = lots[prior].high
    lot.quantity = lot.cost = lot.fault = 0.0
    lot.period = lot.finish = lot.last = lots[prior].period
    lot.waits_until, lot.ends_by = 0, horizon
    join_product(lists, i, prior, lots[prior].next)
    return i
