"""Small plants, by hand or seeded, and their optimum by a search that shares nothing with the models."""

import random
from itertools import product as combinations

from lotlib import InputError, Instance

IDLE = None


def product(name, demand, *, on="R", rates=(1, 1), minimum=0, **fields):
    route = {"resource": on, "min_rate": rates[0], "max_rate": rates[1], "min_campaign": minimum}
    return {"name": name, "demand": demand, "setup_cost": 10, "holding_cost": 0, "routes": [route], **fields}


def outage(name, duration, opens, closes):
    return {"name": name, "duration": duration, "earliest_start": opens, "latest_end": closes}


def plant_of(*products, capacity, **fields):
    """A plant with the one resource R."""
    return Instance(products=list(products), resources=[{"name": "R", "capacity": capacity, **fields}])


def random_plant(seed, resources=1, fixed_rates=False):
    """Whole numbers throughout. Minimums range from 0 to beyond a period, and costs obey no triangle rule."""
    draw = random.Random(seed)
    while True:
        try:
            return _draw_plant(draw, resources, fixed_rates)
        except InputError:
            continue


def _draw_plant(draw, resources, fixed_rates):
    lengths = [draw.randint(1, 4) for _ in range(draw.randint(1, 3))]
    names, units = "ABC"[: draw.randint(1, 3)], [f"R{m}" for m in range(resources)]
    products = []
    for name in names:
        routes = []
        for unit in draw.sample(units, draw.randint(1, resources)):
            rate = draw.randint(1, 3)
            slowest = rate if fixed_rates else draw.randint(0, rate)
            minimum = draw.choice([0, 1, 1, 2, 3, 5])
            routes.append({"resource": unit, "min_rate": slowest, "max_rate": rate, "min_campaign": minimum})
        products.append({
            "name": name, "routes": routes, "setup_cost": draw.randint(0, 12),
            "demand": [draw.randint(0, length) for length in lengths],
            "holding_cost": [draw.randint(0, 3) for _ in lengths],
            "initial_stock": draw.choice([0, 0, 2]), "safety_stock": draw.choice([0, 2]),
            "safety_stock_penalty": [draw.randint(0, 8) for _ in lengths],
            "backlog_penalty": [draw.randint(0, 20) for _ in lengths] if draw.random() < 0.8 else [],
        })  # fmt: skip
    return Instance(products=products, resources=[_draw_resource(draw, u, lengths, products) for u in units])


def _draw_resource(draw, name, lengths, products):
    made = [p["name"] for p in products if any(route["resource"] == name for route in p["routes"])]
    first = draw.choice([None, *made])
    outages = []
    for number in range(draw.choice([0, 1, 1, 2])):
        opens, duration = draw.randint(0, sum(lengths) - 1), draw.randint(1, 3)
        closes = opens + duration + draw.choice([0, 1, 4])
        outages.append(outage(f"o{number}", duration, opens, closes))
    changeovers = [
        {"source": i, "target": j, "cost": draw.choice([0, 1, 25])}
        for i, j in combinations(made, made)
        if i != j and draw.random() < 0.5
    ]
    return {
        "name": name, "capacity": lengths, "outages": outages, "changeovers": changeovers,
        "initial_setup": first, "initial_campaign": draw.randint(0, 3) if first else 0,
        "startup_cost": draw.choice([None, 2, 15]),
    }  # fmt: skip


def best_in_whole_hours(plant):
    """The least cost of one resource with fixed rates that changes state on the hour, or None."""
    resource, products = plant.machine, plant.products
    routes = {p.name: p.routes[0] for p in products}
    first = resource.initial_setup
    owed = max(0, routes[first].min_campaign - resource.initial_campaign) if first else 0
    # (state, hours it must go on, outages begun, net stock of each product) -> cost so far
    costs = {(first, owed, frozenset(), tuple(p.initial_stock for p in products)): 0.0}
    price, hour = _change_costs(plant), 0
    for t, length in enumerate(resource.capacity):
        costs = {
            key: cost
            + sum(p.holding_cost[t] * max(level, 0) for p, level in zip(products, key[3], strict=True))
            for key, cost in costs.items()
        }
        for _ in range(int(length)):
            costs = _cheapest(move for item in costs.items() for move in _hour(plant, price, t, hour, *item))
            hour += 1
        costs = _cheapest(closed for item in costs.items() for closed in _period_end(products, t, *item))
    outages = {o.name for o in resource.outages}
    return min((cost for (_, _, begun, _), cost in costs.items() if begun == outages), default=None)


def _cheapest(pairs):
    best = {}
    for key, cost in pairs:
        best[key] = min(cost, best.get(key, cost))
    return best


def _change_costs(plant):
    """From state to state in no time, which may lead through idling or campaigns without a minimum."""
    resource, states = plant.machine, [IDLE, *(p.name for p in plant.products)]
    price = dict.fromkeys(combinations(states, [IDLE]), 0)
    for source, target in combinations(states, plant.products):
        starts = source is IDLE and resource.startup_cost is not None
        price[source, target.name] = (
            resource.startup_cost if starts else resource.changeover(source, target)[0]
        )
    price |= {(state, state): 0 for state in states}
    for via in [IDLE, *(p.name for p in plant.products if not p.routes[0].min_campaign)]:
        for i, j in combinations(states, states):
            price[i, j] = min(price[i, j], price[i, via] + price[via, j])
    return price


def _hour(plant, price, t, hour, key, cost):
    state, owed, begun, stock = key
    routes = {p.name: p.routes[0] for p in plant.products}
    source = state if state in routes else IDLE
    options = [(state, owed, begun, 0)] if owed or state in routes else []
    if not owed:
        options.append((IDLE, 0, begun, 0))
        options += [
            (j, route.min_campaign, begun, price[source, j]) for j, route in routes.items() if j != state
        ]
        options += [
            (o.name, o.duration, begun | {o.name}, 0)
            for o in plant.machine.outages
            if o.name not in begun
            and o.earliest_start <= hour <= min(o.latest_end, sum(plant.capacity)) - o.duration
        ]
    for new, left, now_begun, setup in options:
        made = [routes[p.name].max_rate * (p.name == new) for p in plant.products]
        holding = sum(p.holding_cost[t] * x / 2 for p, x in zip(plant.products, made, strict=True))
        yield (
            (new, max(0, left - 1), now_begun, tuple(map(sum, zip(stock, made, strict=True)))),
            cost + setup + holding,
        )


def _period_end(products, t, key, cost):
    stock = tuple(level - p.demand[t] for p, level in zip(products, key[3], strict=True))
    for p, level in zip(products, stock, strict=True):
        if level < 0 and not p.backlog_penalty:
            return
        cost += p.safety_stock_penalty[t] * max(0, p.safety_stock - max(level, 0))
        cost += p.backlog_penalty[t] * -level if level < 0 else 0
    yield (*key[:3], stock), cost
