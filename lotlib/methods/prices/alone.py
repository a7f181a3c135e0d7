"""Each product's cheapest plan on its own, at given prices: a recursion over periods, rungs and setup states.

A state has one bit for each of the product's lines, which says that a lot runs on into the next period there.
The minimum and the maximum bind only lots that stay within a period; whole batches bind all.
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
    spare: np.ndarray  # [1, rung]
    marks: np.ndarray  # [2, rung]
    ways: np.ndarray  # [period, line or lost sales, state, rung]: how each value was reached


@kernel()
def _work_on_line(shop: Shop, ladders: Ladders, market: Market, j: int, t: int, bit: int, state: int) -> None:
    """One period on one line, for the two states that differ in that line's bit."""
    ladder, price, carried = (
        ladders.ladders[j],
        market.prices[market.homes[bit], j, t],
        shop.rules[0].carry_over,
    )
    rungs, noise = ladders.rungs[ladder.first : ladder.last], shop.items[j].noise
    off, on = market.value[state], market.value[state | 1 << bit]
    ways_off, ways_on = market.ways[t, bit, state], market.ways[t, bit, state | 1 << bit]
    # `free`: the best cost, less the price of the level, at which the line is free for a setup
    free, source, queue = market.spare[0], market.marks[0], market.marks[1]
    going = opened = math.inf
    going_from = opened_from = head = tail = 0
    start = waiting = ladders.lowest[j, t - 1] if t > 1 else 0
    goes_on = carried or t == 1
    for k in range(start, len(rungs)):
        level, whole = rungs[k].level, rungs[k].whole
        worth = price.unit * level
        if on[k] - worth < going or not goes_on:
            going, going_from = on[k] - worth, k
        ends = whole and goes_on and going < off[k] - worth
        free[k], source[k] = going if ends else off[k] - worth, going_from if ends else NONE
        if free[k] < opened:
            opened, opened_from = free[k], k
        # The queue holds the rungs from which a lot up to here keeps the rules, the cheapest first.
        while waiting <= k and (level - rungs[waiting].level >= ladder.least - noise or k == len(rungs) - 1):
            if free[waiting] < math.inf:
                while tail > head and free[queue[tail - 1]] >= free[waiting]:
                    tail -= 1
                queue[tail], tail = waiting, tail + 1
            waiting += 1
        while head < tail and level - rungs[queue[head]].level > ladder.largest + noise:
            head += 1
        sets_up = whole and head < tail and free[queue[head]] + price.setup < free[k]
        began, way = queue[head] if sets_up else k, ways_off[k]
        off[k] = free[began] + worth + (price.setup if sets_up else 0.0)
        way.rung, way.linked, way.setup = (
            began if source[began] == NONE else source[began],
            source[began] != NONE,
            sets_up,
        )
        way = ways_on[k]
        if opened + price.setup < going + price.through:
            on[k], linked = opened + price.setup + price.link + worth, source[opened_from] != NONE
            way.rung, way.linked, way.setup = source[opened_from] if linked else opened_from, linked, True
        else:
            on[k] = going + price.through + price.link + worth
            way.rung, way.linked, way.setup = going_from, True, False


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
