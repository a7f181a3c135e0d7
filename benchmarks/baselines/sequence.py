"""A rough prototype for changeovers and lot rules at once.

A plan is only a list of lots (product, quantity). Running each as late as its demand and the lots after it
allow gives the periods, so carry-over, changeovers and lot rules need no special case. Annealing moves,
swaps, cuts and joins lots, and replays backwards only as far as the change is felt. Work pushed before time 0
is fined. At most 63 products, no `max_lot`.
"""

import math
import time

import numpy as np
from numba import njit

EPS = 1e-7
# A lot makes the units LOW..HIGH of its product's cumulative need.
PRODUCT, LOW, HIGH, START, PERIOD, COST = range(6)


@njit(cache=True, inline="always")
def due(need, j, unit):
    t = 0
    top = need.shape[1] - 2
    while t < top:
        middle = (t + top) // 2
        t, top = (middle + 1, top) if need[j, middle + 1] < unit - EPS else (t, middle)
    return t


@njit(cache=True, inline="always")
def place(lots, i, before, x, p, mask, shop):
    """Put lot i as late as possible before time x in period p.

    `mask` holds the products already set up in p.
    """
    need, ends, unit_time, holding, _, _, costs, times = shop
    j, low, high = int(lots[i, PRODUCT]), lots[i, LOW], lots[i, HIGH]
    t, cost, came = due(need, j, high), costs[before, j], p
    while high > low + EPS:
        amount = high - max(low, need[j, t])
        if amount > EPS:
            if p > t:
                p, x = t, ends[t + 1]
            high -= amount
            while p >= 0 and amount * unit_time[j] > x - ends[p] + EPS:
                fits = (x - ends[p]) / unit_time[j]
                cost, amount, x, p = cost - holding[j] * fits * p, amount - fits, ends[p], p - 1
            cost, x = cost - holding[j] * amount * p, x - amount * unit_time[j]
        t -= 1
    while p >= 0 and (times[before, j] > x - ends[p] + EPS or (p == came and mask >> j & 1)):
        x, p = ends[p] - 0.01 * (p == 0), p - 1
    lots[i, START], lots[i, PERIOD], lots[i, COST] = x - times[before, j], p, cost
    return x - times[before, j], p, (mask if p == came else 0) | 1 << j


@njit(cache=True)
def anneal(steps, heat, fine, lots, masks, count, cost, best, record, shop):
    need, ends, _, _, batch, least, costs, _ = shop
    n, periods, fitted = len(need), len(ends) - 1, 0
    new, new_masks, base = np.empty_like(lots), np.empty_like(masks), np.empty(n)
    kinds, sizes = np.empty(len(lots), np.int64), np.empty(len(lots))
    for _ in range(steps):
        fitted += lots[0, START] > -EPS
        i, move = np.random.randint(count), np.random.random()
        j, k, length, cut = int(lots[i, PRODUCT]), -1, 1, 0.0
        reach = 1 + int(np.random.random() ** 2 * (n + 5))
        target = min(max(i + (reach if np.random.random() < 0.5 else -reach), 0), count - 1)
        if move < 0.35:  # move a block of lots, or swap two
            length = min(1 + int(np.random.random() ** 3 * 6), count - max(i, target))
        else:  # cut a lot, or move the cut between it and the product's next
            k = i
            if move < 0.8:
                k += 1
                while k < count and lots[k, PRODUCT] != j:
                    k += 1
                if k == count:
                    continue
            low, high = lots[i, LOW], lots[k, HIGH]
            cut = need[j, due(need, j, low + np.random.random() * (high - low)) + 1]
            if k > i and np.random.random() < 0.25:
                cut = lots[i, HIGH] + (np.random.random() - 0.5) * (4 * batch[j] or 0.2 * (high - low))
            cut = min(math.ceil(cut / batch[j] - EPS) * batch[j] if batch[j] else cut, high)
            cut = low if k > i and np.random.random() < 0.05 else high if high - cut < least[j] - EPS else cut
            if cut < low or low < cut < low + least[j] - EPS or (k == i and cut == high):
                continue
            if cut < high and (k == i or np.random.random() < 0.6):
                day = due(need, j, cut + 2 * EPS) - int(np.random.random() ** 3 * (2 + periods / 20))
                first, last = (
                    np.searchsorted(lots[:count, PERIOD], day - 0.5),
                    np.searchsorted(lots[:count, PERIOD], day + 0.5),
                )
                cheapest = np.inf
                for _ in range(np.random.randint(1, 6)):
                    at = min(np.random.randint(max(first - 1, 0), last + 1), count - 1)
                    left, right = int(lots[at - 1, PRODUCT]) if at else n, int(lots[at, PRODUCT])
                    if costs[left, j] + costs[j, right] - costs[left, right] < cheapest:
                        cheapest, target = costs[left, j] + costs[j, right] - costs[left, right], at
            else:
                target = k
        a, b = max(min(i, target) - 1, 0), min(max(i, target, k) + length + 1, count)
        size = 0
        for m in range(a, b):  # the window's new list of products and quantities
            source = m
            if move < 0.08:
                source = target if m == i else i if m == target else m
            elif move < 0.35 and min(i, target) <= m < max(i, target) + length:
                source = (
                    i + m - target
                    if target <= m < target + length
                    else m - length
                    if target < i
                    else m + length
                )
            if k >= 0 and m == target:
                kinds[size], sizes[size], size = j, lots[k, HIGH] - cut, size + 1
            amount = (
                cut - lots[i, LOW]
                if k >= 0 and m == i
                else 0.0
                if m == k
                else lots[source, HIGH] - lots[source, LOW]
            )
            kinds[size], sizes[size], size = int(lots[source, PRODUCT]), amount, size + 1
        for m in range(b - 1, a - 1, -1):
            base[int(lots[m, PRODUCT])] = lots[m, LOW]
        e = a
        for m in range(size):
            if sizes[m] > EPS:
                if e == a or new[e - 1, PRODUCT] != kinds[m]:
                    new[e, PRODUCT], new[e, LOW], e = kinds[m], base[kinds[m]], e + 1
                base[kinds[m]] += sizes[m]
                new[e - 1, HIGH] = base[kinds[m]]
        x, p, mask = (
            (lots[b, START], int(lots[b, PERIOD]), masks[b]) if b < count else (ends[-1], periods - 1, 0)
        )
        change, m = -lots[a:b, COST].sum(), e
        while m > 0 and (m > a or abs(x - lots[m, START]) > EPS or p != lots[m, PERIOD] or mask != masks[m]):
            m -= 1
            if m < a:
                new[m, PRODUCT], new[m, LOW], new[m, HIGH] = lots[m, PRODUCT], lots[m, LOW], lots[m, HIGH]
                change -= lots[m, COST]
            before = n if m == 0 else int(new[m - 1, PRODUCT] if m > a else lots[m - 1, PRODUCT])
            x, p, mask = place(new, m, before, x, p, mask, shop)
            new_masks[m], change = mask, change + new[m, COST]
        early = max(-x, 0.0) - max(-lots[0, START], 0.0) if m == 0 else 0.0
        if change + fine * early < -heat * math.log(np.random.random()):
            if e != b:
                lots[e : count + e - b], masks[e : count + e - b] = (
                    lots[b:count].copy(),
                    masks[b:count].copy(),
                )
            lots[m:e], masks[m:e], count, cost = new[m:e], new_masks[m:e], count + e - b, cost + change
            if cost < record - EPS and lots[0, START] > -EPS:
                record, best[:count], best[count, PRODUCT] = cost, lots[:count], -1
    return count, cost, record, fitted / steps


@njit(cache=True)
def replay(lots, masks, count, shop):
    x, p, mask = shop[1][-1], len(shop[1]) - 2, 0
    for i in range(count - 1, -1, -1):
        x, p, mask = place(lots, i, int(lots[i - 1, PRODUCT]) if i else len(shop[0]), x, p, mask, shop)
        masks[i] = mask
    return lots[:count, COST].sum()


def arrays(case):
    rows = case["products"]

    def column(key, default):
        return np.array([p.get(key, default) for p in rows], float)

    need = np.array(
        [np.maximum(np.cumsum([0, *p["demand"]]) - p.get("initial_stock", 0), 0) for p in rows], float
    )
    ends = np.cumsum([0, *np.broadcast_to(case["capacity"], need.shape[1] - 1)]).astype(float)
    costs, times = (np.tile(column(key, 0), (len(rows) + 1, 1)) for key in ("setup_cost", "setup_time"))
    index = {p["name"]: j for j, p in enumerate(rows)}
    for c in case.get("changeovers", []):
        costs[index[c["source"]], index[c["target"]]], times[index[c["source"]], index[c["target"]]] = (
            c["cost"],
            c.get("time", 0),
        )
    np.fill_diagonal(costs, 0)
    return (
        need,
        ends,
        column("unit_time", 1),
        column("holding_cost", 0),
        column("batch_size", 0),
        column("min_lot", 0),
        costs,
        times,
    )


def search(case, seconds):
    start, shop = time.process_time(), arrays(case)
    need, ends, _, _, batch, least, costs, _ = shop

    def whole(j, amount):
        return math.ceil(amount / batch[j] - EPS) * batch[j] if batch[j] else amount

    first = []
    for j, row in enumerate(need):  # lot for lot
        made = 0.0
        for t in range(len(row) - 1):
            if row[t + 1] > made + EPS:
                first.append((t, j, made, made := whole(j, max(row[t + 1], made + least[j]))))
    count, room = len(first), 3 * len(first) + 9
    lots, best, masks = np.zeros((room, 6)), np.zeros((room, 6)), np.zeros(room, np.int64)
    lots[:count, :3] = [lot[1:] for lot in sorted(first)]
    cost, record, found, scale = replay(lots, masks, count, shop), np.inf, None, costs.mean()
    fine = scale * len(need) / (ends[-1] / len(ends))
    while (spent := (time.process_time() - start) / seconds) < 1:
        count, cost, record, fitted = anneal(
            2000, scale * 0.15 * 0.03**spent, fine, lots, masks, count, cost, best, record, shop
        )
        fine = min(fine * 1.1, 1e9) if fitted < 0.5 else max(fine * 0.97, 1e-3)
        found = found or (time.process_time() - start if record < np.inf else None)
    return (best[: np.argmax(best[:, PRODUCT] < 0)] if found else None), found


def checked_cost(case, lots):
    import lotlib

    if lots is None:
        return None
    (need, ends, unit_time, *_, times), names = arrays(case), [p["name"] for p in case["products"]]
    steps, x, p = [], ends[-1], len(ends) - 2
    for i in range(len(lots) - 1, -1, -1):
        j, low, high = int(lots[i, PRODUCT]), lots[i, LOW], lots[i, HIGH]
        while high > low + EPS:
            t = due(need, j, high)
            p, x = (t, ends[t + 1]) if p > t else (p - 1, x) if x - ends[p] < EPS else (p, x)
            amount = float(min(high - max(low, need[j, t]), (x - ends[p]) / unit_time[j]))
            steps.append(
                lotlib.Step(
                    kind="run",
                    product=names[j],
                    period=p + 1,
                    duration=amount * float(unit_time[j]),
                    quantity=amount,
                )
            )
            high, x = high - amount, x - amount * unit_time[j]
        x, p = lots[i, START], int(lots[i, PERIOD])
        steps.append(
            lotlib.Step(
                kind="setup",
                product=names[j],
                period=p + 1,
                duration=float(times[int(lots[i - 1, PRODUCT]) if i else -1, j]),
            )
        )
    instance = lotlib.Instance(**case)
    report = lotlib.check(instance, lotlib.Plan.from_sequence(instance, steps[::-1]))
    return round(report.cost, 2) if report.ok else None
