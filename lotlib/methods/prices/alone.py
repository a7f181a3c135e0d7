"""Each product's cheapest plan on its own, at given prices: a recursion over periods, rungs and setup states.

A state has one bit for each of the product's lines, which says that a lot runs on into the next period there.
The minimum binds only lots that stay within a period, and the maximum each period's part of a lot.
"""

import math
from typing import NamedTuple

import numpy as np

from lotlib.compiling import NO_ALLOCATION, Kernels, by_reference, kernel
from lotlib.methods.prices.ladders import Ladders
from lotlib.methods.search.shop import NONE, Shop, records

KERNELS = Kernels(__package__)
# By [line, product, period]. `link` leaves the period; `through` comes in too, with no setup between.
TERMS = records(unit=float, setup=float, link=float, through=float)
WAY = records(rung=np.int32, linked=np.int8, setup=np.int8)


class Market(NamedTuple):
    prices: np.ndarray
    room_price: np.ndarray
    uses: np.ndarray  # like `prices`: what the plans take of each
    room: np.ndarray
    homes: np.ndarray  # the rest is room to work in
    value: np.ndarray  # [state, rung]
    spare: np.ndarray  # [2, rung]
    source: np.ndarray  # [rung]
    ways: np.ndarray  # [period, line or lost sales, state, rung]: how each value was reached


@kernel(forceinline=True)
def _cheapest(values: np.ndarray, best: int, first: int, last: int, new: int) -> int:
    """Where the least value from `first` to `last` is. It was at `best` before those from `new` on came."""
    if best < first:
        best, new = NONE, first
    for k in range(max(new, first), last + 1):
        if best == NONE or values[k] < values[best]:
            best = k
    return best


@kernel()
def _work_on_line(shop: Shop, ladders: Ladders, market: Market, j: int, t: int, bit: int, state: int) -> None:
    """One period on one line, for the two states that differ in that line's bit."""
    ladder, price = ladders.ladders[j], market.prices[market.homes[bit], j, t]
    rungs, noise = ladders.rungs[ladder.first : ladder.last], shop.items[j].noise
    off, on = market.value[state], market.value[state | 1 << bit]
    ways_off, ways_on = market.ways[t, bit, state], market.ways[t, bit, state | 1 << bit]
    # The best costs, less the price of the level: with the lot that came in still running, and free for a
    # setup
    running, free, source = market.spare[0], market.spare[1], market.source
    going = opened = closed = (
        NONE  # the best rungs from which to go on, to open a lot, and to make a whole one
    )
    start = lowest = reached = ladders.lowest[j, t - 1] if t > 1 else 0
    goes_on = shop.rules[0].carry_over or t == 1
    for k in range(start, len(rungs)):
        level, whole = rungs[k].level, rungs[k].whole
        worth, new = price.unit * level, reached
        while level - rungs[lowest].level > ladder.largest + noise:
            lowest += 1
        while reached <= k and (level - rungs[reached].level >= ladder.least - noise or k == len(rungs) - 1):
            reached += 1
        running[k] = on[k] - worth
        going = _cheapest(running, going, lowest, k, k) if goes_on else k
        ends = whole and goes_on and running[going] < off[k] - worth
        free[k], source[k] = running[going] if ends else off[k] - worth, going if ends else NONE
        opened, closed = (
            _cheapest(free, opened, lowest, k, k),
            _cheapest(free, closed, lowest, reached - 1, new),
        )
        sets_up = whole and closed != NONE and free[closed] + price.setup < free[k]
        began, way = closed if sets_up else k, ways_off[k]
        off[k], linked = free[began] + worth + (price.setup if sets_up else 0.0), source[began] != NONE
        way.rung, way.linked, way.setup = source[began] if linked else began, linked, sets_up
        way = ways_on[k]
        if free[opened] + price.setup < running[going] + price.through:
            on[k], linked = free[opened] + price.setup + price.link + worth, source[opened] != NONE
            way.rung, way.linked, way.setup = source[opened] if linked else opened, linked, True
        else:
            on[k] = running[going] + price.through + price.link + worth
            way.rung, way.linked, way.setup = going, True, False


@kernel()
def _end_period(shop: Shop, ladders: Ladders, market: Market, j: int, t: int, lines: int, state: int) -> None:
    """Give up sales, and pay for the stock."""
    ladder, item, value = ladders.ladders[j], shop.items[j], market.value[state]
    rungs, arrival = ladders.rungs[ladder.first : ladder.last], t + item.lead
    if ladder.loses:
        best, best_from, rate = math.inf, 0, shop.cells[j, t].lost_rate
        for k in range(len(rungs)):
            if value[k] - rate * rungs[k].level < best:
                best, best_from = value[k] - rate * rungs[k].level, k
            value[k], market.ways[t, lines, state, k].rung = best + rate * rungs[k].level, best_from
    for k in range(ladders.lowest[j, t - 1] if t > 1 else 0, ladders.lowest[j, t]):
        value[k] = math.inf
    for k in range(ladders.highest[j, t] + 1, len(rungs)):
        value[k] = math.inf
    if ladder.priced and arrival <= shop.rules[0].horizon:
        cell, room_price = shop.cells[j, arrival], market.room_price[arrival] * item.space
        for k in range(ladders.lowest[j, t], len(rungs)):
            level = ladders.base[j, arrival] + rungs[k].level
            held = max(level, 0.0)
            value[k] += (
                cell.late * (held - level) + cell.penalty * max(cell.safety - held, 0.0) + room_price * held
            )


@kernel()
def _plan_product(shop: Shop, ladders: Ladders, market: Market, j: int) -> float:
    ladder, item, rules = ladders.ladders[j], shop.items[j], shop.rules[0]
    rungs, lines, state = ladders.rungs[ladder.first : ladder.last], 0, 0
    for line in range(len(shop.lines)):
        if shop.routes[line, j].unit_time:
            market.homes[lines] = line
            state |= (shop.lines[line].first == j) << lines
            lines += 1
    for s in range(1 << lines):
        for k in range(len(rungs)):
            market.value[s, k] = 0.0 if s == state and k == 0 else math.inf
    for t in range(1, rules.horizon + 1):
        for bit in range(lines):
            for s in range(1 << lines):
                if not s >> bit & 1:
                    _work_on_line(shop, ladders, market, j, t, bit, s)
        for s in range(1 << lines):
            _end_period(shop, ladders, market, j, t, lines, s)
    best, rung = math.inf, 0
    for s in range(1 << lines):
        for k in range(len(rungs)):
            if market.value[s, k] < best and (rungs[k].whole or not rules.whole_last_lot):
                best, state, rung = market.value[s, k], s, k
    for t in range(rules.horizon if best < math.inf else 0, 0, -1):
        if ladder.priced and t + item.lead <= rules.horizon:
            market.room[t + item.lead] += item.space * max(
                ladders.base[j, t + item.lead] + rungs[rung].level, 0.0
            )
        if ladder.loses:
            rung = market.ways[t, lines, state, rung].rung
        for bit in range(lines - 1, -1, -1):
            way, use = market.ways[t, bit, state, rung], market.uses[market.homes[bit], j, t]
            use.unit, use.setup, use.link = (
                rungs[rung].level - rungs[way.rung].level,
                way.setup,
                state >> bit & 1,
            )
            use.through = use.link * (1 - way.setup)
            rung, state = way.rung, state & ~(1 << bit) | way.linked << bit
    return best


@KERNELS.entry(**NO_ALLOCATION)
def plan_alone(shop: Shop, ladders: Ladders, market: Market) -> float:
    """The sum of the products' least costs. What their plans use is left in the market."""
    whole, steps, place, total = by_reference(shop), by_reference(ladders), by_reference(market), 0.0
    for j in range(len(shop.items)):
        total += _plan_product(whole, steps, place, j)
    return total


@KERNELS.entry(**NO_ALLOCATION)
def cheapest_sources(
    listed: np.ndarray,
    own_cost: np.ndarray,
    own_time: np.ndarray,
    time_price: np.ndarray,
    leaving: np.ndarray,
    entering: np.ndarray,
    family: np.ndarray,
    tolls: np.ndarray,
    found: np.ndarray,
) -> None:
    """For each [target, period], the price, source and time of the cheapest changeover.

    `leaving[period, source]` is what it costs to be a source, and its last column stands for no setup.
    `entering[target, period]` is the reward for coming from outside the target's family. `tolls`, if there
    are any, are for going from one product to another.
    """
    count = len(own_time)
    for j in range(count):
        for t in range(1, len(time_price)):
            reward = entering[j, t]
            own = own_cost[j, t] + time_price[t] * own_time[j]
            best, source, time = own + leaving[t, count] - reward, count, own_time[j]
            for i in range(count):
                cost, needs = listed[j, i].cost, listed[j, i].time
                needs = own_time[j] if math.isnan(needs) else needs
                price = (own_cost[j, t] if math.isnan(cost) else cost) + time_price[t] * needs + leaving[t, i]
                price -= reward if family[i] != family[j] else 0.0
                price += tolls[j, i, t] if len(tolls) else 0.0
                if price < best and i != j:
                    best, source, time = price, i, needs
            found[0, j, t], found[1, j, t], found[2, j, t] = best, source, time
