"""The compiled entry points: placing a whole plan, annealing it, and writing it out."""

import math

import numpy as np

from lotlib.compiling import NO_ALLOCATION, Kernels, by_reference, copy_record, kernel
from lotlib.methods.search.ledger import LEVEL, Books, overtime_row, stock_terms, storage_fault, storage_row
from lotlib.methods.search.lots import Lists, uniform, unsettle
from lotlib.methods.search.moves import propose
from lotlib.methods.search.placing import place_carried, place_unmade, place_within_periods
from lotlib.methods.search.replay import begin, keep, replay, take_back
from lotlib.methods.search.shop import NONE, Shop, records

KERNELS = Kernels(__package__)
STEP = records(amount=float, period=int, kind=int, lot=int)
RECORD = records(cost=float, top=int, free=int, wait=int)
_FAULTLESS = 1e-9  # of a typical lot's time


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


@kernel()
def is_faultless(shop: Shop, lists: Lists) -> bool:
    return lists.tally[0].fault <= _FAULTLESS * shop.rules[0].time_scale


@kernel()
def _remember(
    lists: Lists, books: Books, best_lots: np.ndarray, best_rows: np.ndarray, record: np.ndarray
) -> None:
    tally = lists.tally[0]
    for i in range(tally.top):
        copy_record(best_lots, i, lists.lots, i)
    for row in range(best_rows.shape[0]):
        for t in range(best_rows.shape[1]):
            best_rows[row, t] = books.rows[row, t]
    record[0].cost, record[0].top, record[0].free = tally.cost, tally.top, tally.free
    record[0].wait = tally.top // 16


@KERNELS.entry(**NO_ALLOCATION)
def anneal(
    shop: Shop,
    lists: Lists,
    books: Books,
    best_lots: np.ndarray,
    best_rows: np.ndarray,
    record: np.ndarray,
    moves: int,
    temperature: float,
    fine: float,
    reordering: float,
) -> float:
    """Try so many moves; with none, place every lot afresh. Returns the share of them that ended without a
    fault.

    A better plan is copied out, but not at every move, as that takes time.
    """
    return _anneal(
        by_reference(shop),
        by_reference(lists),
        by_reference(books),
        best_lots,
        best_rows,
        record,
        moves,
        temperature,
        fine,
        reordering,
    )


@kernel()
def _anneal(
    shop: Shop,
    lists: Lists,
    books: Books,
    best_lots: np.ndarray,
    best_rows: np.ndarray,
    record: np.ndarray,
    moves: int,
    temperature: float,
    fine: float,
    reordering: float,
) -> float:
    tally, faultless = lists.tally[0], 0
    _recount(shop, lists, books)
    for move in range(max(moves, 1)):
        begin(lists)
        ceiling = tally.cost + fine * tally.fault - temperature * math.log(uniform(lists))
        for i in range(0 if moves else tally.top):
            if lists.lots[i].alive and (lists.lots[i].after != NONE or lists.lots[i].line == NONE):
                unsettle(lists, i)
        if (not moves or propose(shop, lists, books, reordering)) and replay(
            shop, lists, books, fine, ceiling if moves else math.inf
        ):
            keep(shop, lists, books)
        else:
            take_back(lists, books)
        record[0].wait -= record[0].wait > 0
        if move >= moves - 1:
            _recount(shop, lists, books)
        if is_faultless(shop, lists):
            faultless += 1
            due = record[0].wait == 0 or move >= moves - 1
            if due and tally.cost < record[0].cost - 1e-9 * shop.rules[0].cost_scale:
                _remember(lists, books, best_lots, best_rows, record)
    return faultless / max(moves, 1)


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
