"""A rough prototype for lot rules without changeovers.

Each product is planned alone by a DP over (period, batches made, what a carried lot still lacks of its
minimum). Subgradient steps price the periods' time and links. Then ruin and recreate: take a few products out
of a few periods, and put each back by that DP into the room that is left. It makes whole batches in every
period and lets a lot span two periods at most, so it cannot reach every plan, and its Lagrangean value is not
a bound for the true problem.
"""

import math
import time

import numpy as np
from numba import njit

INF, WIDTH, STATES = 1e18, 64, 6
# State 0: no lot is carried in; 1 + d: one is, and lacks d batches


@njit(cache=True)
def plan_one(j, a, b, data, need, path, price, link_price, room, penalty, work):
    """The cheapest path of product j through periods a..b-1, between its present states.

    Rows: made, state, setup.
    """
    setup_cost, setup_time, batch_time, batch_holding, least, most = data[j]
    best, back = work
    last = b == len(price)
    best[a : b + 1] = INF
    best[a, path[j, 0, a] - need[j, a], path[j, 1, a]] = 0.0
    top = need[j, -1] + int(least) if last else path[j, 0, b]
    for t in range(a, b):
        for w in range(min(WIDTH, top - need[j, t] + 1)):
            for s in range(int(least) + 2):
                here = best[t, w, s]
                if here >= INF:
                    continue
                k = need[j, t] + w
                for q in range(
                    max(0, need[j, t + 1] - k), min(int(most), top - k, WIDTH - 1 + need[j, t + 1] - k) + 1
                ):
                    v = k + q - need[j, t + 1]
                    for link in range(2):
                        if (s and (link or q < s - 1)) or (not s and not link and 0 < q < least):
                            continue
                        setup = not s and (q > 0 or link)
                        used = batch_time * q + setup_time * setup
                        cost = here + setup_cost * setup + batch_holding * v + price[t] * used
                        cost += link_price[t] * link + penalty * max(0.0, used - max(room[t], 0.0))
                        after = (1 + max(0, int(least) - q)) * link
                        if cost < best[t + 1, v, after]:
                            best[t + 1, v, after], back[t + 1, v, after] = cost, w * STATES + s
    w, s = (np.argmin(best[b, :, 0]), 0) if last else (path[j, 0, b] - need[j, b], path[j, 1, b])
    value = best[b, w, s]
    if value < INF:
        for t in range(b, a, -1):
            path[j, 0, t], path[j, 1, t] = need[j, t] + w, s
            w, s = divmod(back[t, w, s], STATES)
        for t in range(a, b):
            path[j, 2, t] = path[j, 1, t] == 0 and (
                path[j, 0, t + 1] > path[j, 0, t] or path[j, 1, t + 1] > 0
            )
    return value


@njit(cache=True)
def book(j, a, b, sign, data, need, path, room, links):
    cost = 0.0
    for t in range(a, b):
        room[t] -= sign * (data[j, 2] * (path[j, 0, t + 1] - path[j, 0, t]) + data[j, 1] * path[j, 2, t])
        links[t] += sign * (path[j, 1, t + 1] > 0)
        cost += data[j, 0] * path[j, 2, t] + data[j, 3] * (path[j, 0, t + 1] - need[j, t + 1])
    return sign * cost


@njit(cache=True)
def rounds(
    count, heat, penalty, data, need, path, price, link_price, room, links, work, cost, record, best_path
):
    n, periods, fitted = len(data), len(price), 0
    for _ in range(count):
        length = np.random.randint(2, min(periods, 9) + 1)
        a = min(max(np.random.randint(-2, periods - length + 3), 0), periods - length)
        b, chosen = a + length, np.random.permutation(n)[: np.random.randint(2, 6)]
        kept, kept_room, kept_links, new = path[chosen], room.copy(), links.copy(), cost
        for j in chosen:
            new += book(j, a, b, -1, data, need, path, room, links)
        for rank, j in enumerate(chosen):
            weight = np.random.random() * 1.3 * (rank < len(chosen) - 1)
            noisy = weight * (price + np.random.normal(0, 0.15 * price.mean() + 1e-9, periods))
            plan_one(
                j, a, b, data, need, path, noisy, weight * link_price + 1e9 * (links > 0), room, penalty, work
            )
            new += book(j, a, b, 1, data, need, path, room, links)
        over, before = -np.minimum(room, 0).sum(), -np.minimum(kept_room, 0).sum()
        if links.max() <= 1 and new - cost + penalty * (over - before) < -heat * math.log(np.random.random()):
            cost, before = new, over
            if over < 1e-9 and cost < record:
                record, best_path[:] = cost, path
        else:
            path[chosen], room[:], links[:] = kept, kept_room, kept_links
        fitted += before < 1e-9
    return cost, record, fitted / count


def search(case, seconds):
    rows, hours = case["products"], np.array(case["capacity"], float)
    n, periods, start = len(rows), len(hours), time.time()
    data = np.array(
        [
            [
                p["setup_cost"],
                p["setup_time"],
                p["unit_time"] * p["batch_size"],
                p["holding_cost"] * p["batch_size"],
                p["min_lot"] // p["batch_size"],
                hours.max() // (p["unit_time"] * p["batch_size"]),
            ]
            for p in rows
        ]
    )
    need = np.array(
        [
            [max(0, -((p["initial_stock"] - d) // p["batch_size"])) for d in np.cumsum([0, *p["demand"]])]
            for p in rows
        ]
    )
    path = np.zeros((n, 3, periods + 1), np.int64)
    work = np.empty((periods + 1, WIDTH, STATES)), np.zeros((periods + 1, WIDTH, STATES), np.int64)
    price, link_price, scale = np.zeros(periods), np.zeros(periods), data[:, 0].mean()
    for step in range(60):
        room, links = hours.copy(), np.zeros(periods, np.int64)
        for j in range(n):
            plan_one(j, 0, periods, data, need, path, price, link_price, hours, 0.0, work)
            book(j, 0, periods, 1, data, need, path, room, links)
        price = np.maximum(0, price - 0.94**step * scale * n / 25 * room / hours**2 * 4)
        link_price = np.maximum(0, link_price + 0.94**step * scale * 0.15 * np.minimum(links - 1, 3))
    room, links, cost, penalty = hours.copy(), np.zeros(periods, np.int64), 0.0, scale * n / hours.mean()
    for j in np.argsort(-need[:, -1] * data[:, 2]):
        plan_one(j, 0, periods, data, need, path, price, link_price + 1e9 * (links > 0), room, penalty, work)
        cost += book(j, 0, periods, 1, data, need, path, room, links)
    record, best_path, first = INF, path.copy(), None
    while (spent := (time.time() - start) / seconds) < 1:
        heat = scale * 0.06 * 0.05**spent
        cost, record, fitted = rounds(
            200,
            heat,
            penalty,
            data,
            need,
            path,
            price,
            link_price,
            room,
            links,
            work,
            cost,
            record,
            best_path,
        )
        penalty *= 1.15 if fitted < 0.3 else 0.95
        first = first or (time.time() - start if record < INF else None)
    return best_path, first


def checked_cost(case, path):
    import lotlib

    instance, steps = lotlib.Instance(**case), []
    for t in range(instance.horizon):
        for j in sorted(range(len(path)), key=lambda j: int(path[j, 1, t + 1] > 0) - int(path[j, 1, t] > 0)):
            p = instance.products[j]
            quantity = float(path[j, 0, t + 1] - path[j, 0, t]) * p.batch_size
            if path[j, 2, t]:
                steps.append(lotlib.Step(kind="setup", product=p.name, period=t + 1, duration=p.setup_time))
            if quantity:
                steps.append(
                    lotlib.Step(
                        kind="run",
                        product=p.name,
                        period=t + 1,
                        duration=quantity * p.unit_time,
                        quantity=quantity,
                    )
                )
    report = lotlib.check(instance, lotlib.Plan.from_sequence(instance, steps))
    return round(report.cost, 2) if report.ok else None
