"""The compiled entry points: placing a whole plan, annealing it, and writing it out."""

import math
from typing import NamedTuple

import numpy as np

from lotlib.compiling import NO_ALLOCATION, Kernels, by_reference, copy_record, kernel
from lotlib.methods.search.ledger import LEVEL, Books, overtime_row, stock_terms, storage_fault, storage_row
from lotlib.methods.search.lots import Lists, uniform, unsettle
from lotlib.methods.search.moves import propose
from lotlib.methods.search.placing import place_carried, place_unmade, place_within_periods
from lotlib.methods.search.replay import begin, keep, replay, take_back, take_stock
from lotlib.methods.search.shop import NONE, Shop, records

KERNELS = Kernels(__package__)
STEP = records(amount=float, period=int, kind=int, lot=int)
RECORD = records(cost=float, top=int, wait=int)
FAULTLESS = 1e-9  # of a typical lot's time


@kernel()
def _recount(shop: Shop, lists: Lists, books: Books) -> None:
    """Add up the totals afresh, so that rounding errors cannot pile up, and space out the keys."""
    lots, tally, horizon = lists.lots, lists.tally[0], shop.rules[0].horizon
    cost, fault = shop.rules[0].idle_cost, 0.0
    for i in range(tally.top):
        if lots[i].alive:
            cost, fault = cost + lots[i].cost, fault + lots[i].fault
    for line in range(len(shop.lines)):
        i, key = 2 * line, 0.0
        while i != NONE:
            lots[i].key, key, i = key, key + 1, lots[i].after
        for t in range(1, horizon + 1):
            cost += shop.lines[line].overtime_cost * books.rows[overtime_row(shop, line), t]
    for t in range(1, horizon + 1 if shop.rules[0].watches else 0):
        fault += storage_fault(shop, t, books.rows[storage_row(shop), t])
        for j in range(len(shop.items)):
            if shop.items[j].watched:
                terms = stock_terms(shop, j, t, books.rows[LEVEL * len(shop.items) + j, t])
                cost, fault = cost + terms[0], fault + terms[1]
    tally.cost, tally.fault = cost, fault


class Best(NamedTuple):
    lots: np.ndarray
    rows: np.ndarray  # those of the books that placing reads
    record: np.ndarray


class Climate(NamedTuple):
    temperature: float
    fine: float  # for a unit of fault
    reordering: float  # the share of the moves that only change the order
    first: int  # moves begin at lots of these periods
    last: int


@kernel()
def _remember(lists: Lists, books: Books, best: Best) -> None:
    tally, record = lists.tally[0], best.record[0]
    for i in range(tally.top):
        copy_record(best.lots, i, lists.lots, i)
    for row in range(best.rows.shape[0]):
        for t in range(best.rows.shape[1]):
            best.rows[row, t] = books.rows[row, t]
    record.cost, record.top, record.wait = tally.cost, tally.top, tally.top // 16


@KERNELS.entry(**NO_ALLOCATION)
def anneal(shop: Shop, lists: Lists, books: Books, best: Best, moves: int, climate: Climate) -> float:
    """Try so many moves; with none, place every lot afresh. Returns the share that left no fault.

    A better plan is copied out, but not at every move, as that takes time.
    """
    return _anneal(by_reference(shop), by_reference(lists), by_reference(books), best, moves, climate)


@kernel()
def _anneal(shop: Shop, lists: Lists, books: Books, best: Best, moves: int, climate: Climate) -> float:
    tally, record, faultless = lists.tally[0], best.record[0], 0
    _recount(shop, lists, books)
    for move in range(max(moves, 1)):
        begin(lists)
        ceiling = tally.cost + climate.fine * tally.fault - climate.temperature * math.log(uniform(lists))
        if moves:
            made = propose(shop, lists, books, _some_lot(lists, climate), climate.reordering)
        else:
            made, ceiling = True, math.inf
            if shop.rules[0].levels > 1:
                _unsettle_all(lists)
                take_stock(shop, lists, books)
            _unsettle_all(lists)
        if made and replay(shop, lists, books, climate.fine, ceiling):
            keep(shop, lists, books)
        else:
            take_back(lists, books)
        record.wait -= record.wait > 0
        if move >= moves - 1:
            record.wait = 0
            _recount(shop, lists, books)
        if tally.fault <= FAULTLESS * shop.rules[0].time_scale:
            faultless += 1
            if record.wait == 0 and tally.cost < record.cost - 1e-9 * shop.rules[0].cost_scale:
                _remember(lists, books, best)
    return faultless / max(moves, 1)


@kernel()
def _unsettle_all(lists: Lists) -> None:
    for i in range(lists.tally[0].top):
        if lists.lots[i].alive and (lists.lots[i].after != NONE or lists.lots[i].line == NONE):
            unsettle(lists, i)


@kernel(forceinline=True)
def _some_lot(lists: Lists, climate: Climate) -> int:
    i = 0
    for _ in range(50):
        i = int(uniform(lists) * lists.tally[0].top)
        if (
            lists.lots[i].alive
            and climate.first <= lists.lots[i].last
            and lists.lots[i].period <= climate.last
        ):
            break
    return i


@KERNELS.entry(**NO_ALLOCATION)
def write_steps(shop: Shop, lists: Lists, books: Books, order: np.ndarray, steps: np.ndarray) -> int:
    """Place these lots, the latest first, and list their pieces. Returns how many there are, room or not."""
    return _write_steps(by_reference(shop), by_reference(lists), by_reference(books), order, steps)


@kernel()
def _write_steps(shop: Shop, lists: Lists, books: Books, order: np.ndarray, steps: np.ndarray) -> int:
    count = 0
    for i in order:
        lists.tally[0].pieces = 0
        if lists.lots[i].line == NONE:
            place_unmade(shop, lists, books, i)
        elif shop.rules[0].carry_over:
            place_carried(shop, lists, books, i, True)
        else:
            place_within_periods(shop, lists, books, i, True)
        for k in range(lists.tally[0].pieces):
            if count < len(steps):
                step, piece = steps[count], books.pieces[k]
                step.amount, step.period, step.kind, step.lot = piece.amount, piece.period, piece.kind, i
            count += 1
    return count
