"""The optimum of a tiny shop, by trying everything that each line can do in each period.

It shares no code with the models or the checker. All data must be whole numbers, and all unit times 1.
"""

from functools import cache
from itertools import product as combinations


def at(value, t, absent=0):
    if isinstance(value, tuple):
        return value[t] if value else absent
    return value


def optimum(shop):
    """The least cost, or None if there is no plan."""
    products, horizon = shop.products, shop.horizon
    lines = [Line(shop, resource) for resource in shop.resources]
    # A state: each line's (product set up, product of its latest lot, that lot's size), net stock, output
    # under way
    start = (
        tuple(line.start for line in lines),
        tuple(p.initial_stock for p in products),
        ((),) * len(products),
    )
    best = {start: 0}
    for t in range(horizon):
        after = {}
        for (machines, stock, under_way), so_far in best.items():
            for choice in combinations(
                *(line.periods(m, t).items() for line, m in zip(lines, machines, strict=True))
            ):
                made = tuple(map(sum, zip(*(output for (_, output), _ in choice), strict=True)))
                for (new_stock, new_way), cost in material(shop, t, stock, under_way, made):
                    state = (tuple(machine for (machine, _), _ in choice), new_stock, new_way)
                    total = so_far + cost + sum(price for _, price in choice)
                    after[state] = min(total, after.get(state, total))
        best = after
    ends = [
        cost
        for (machines, _, _), cost in best.items()
        if not shop.whole_last_lot or all(line.may_end(m) for line, m in zip(lines, machines, strict=True))
    ]
    return min(ends, default=None)


def material(shop, t, stock, under_way, made):
    """Every way to end the period: each choice of sales to give up that keeps the limits."""
    products, options, ways = shop.products, [], []
    for j, p in enumerate(products):
        queue = (*under_way[j], made[j])
        arrives, queue = (queue[0], queue[1:]) if len(queue) > p.lead_time else (0, queue)
        used = sum(
            c.quantity * made[k]
            for k, parent in enumerate(products)
            for c in parent.components
            if c.product == p.name
        )
        level = stock[j] + arrives + at(p.open_orders, t) - p.demand[t] - used
        losses = range(int(p.demand[t]) + 1) if p.lost_sale_cost else [0]
        options.append(
            [(level + lost, lost) for lost in losses if allowed(p, t, level + lost, t == shop.horizon - 1)]
        )
        ways.append(queue)
    for choice in combinations(*options):
        if sum(p.space * max(level, 0) for p, (level, _) in zip(products, choice, strict=True)) > at(
            shop.storage_limit, t, 1e9
        ):
            continue
        cost = 0
        for p, (level, lost), output in zip(products, choice, made, strict=True):
            cost += p.holding_cost[t] * max(level, 0) + at(p.backlog_penalty, t) * max(-level, 0)
            cost += at(p.safety_stock_penalty, t) * max(at(p.safety_stock, t) - max(level, 0), 0)
            cost += at(p.lost_sale_cost, t) * lost + at(p.unit_cost, t) * output
        yield (tuple(level for level, _ in choice), tuple(ways)), cost


def allowed(p, t, level, is_last):
    return not (
        (level < 0 and not p.backlog_penalty)
        or (not p.safety_stock_penalty and max(level, 0) < at(p.safety_stock, t))
        or (is_last and p.final_stock is not None and level < p.final_stock)
        or (p.max_stock is not None and level > p.max_stock)
    )


class Line:
    def __init__(self, shop, resource):
        self.shop, self.resource, self.products = shop, resource, shop.products
        names = [p.name for p in shop.products]
        self.own = {}
        for j, p in enumerate(shop.products):
            line = next((line for line in p.lines if line.resource == resource.name), None)
            if line or (not p.lines and p.resource in (None, resource.name)):
                self.own[j] = [
                    getattr(p if getattr(line, key, None) is None else line, key)
                    for key in ("setup_cost", "setup_time")
                ]
        first = None if resource.initial_setup is None else names.index(resource.initial_setup)
        self.start = (first, first, resource.initial_lot)
        self.listed = {(names.index(c.source), names.index(c.target)): c for c in resource.changeovers}
        self.periods = cache(self.periods)

    def may_end(self, machine):
        _, j, size = machine
        p = None if j is None else self.products[j]
        return p is None or (size >= (p.min_lot or 0) and not (p.batch_size and size % p.batch_size))

    def periods(self, machine, t):
        """(the machine afterwards, the output of each product) -> the least cost of setups and overtime."""
        resource, found = self.resource, {}
        capacity = resource.capacity[t]
        limit = capacity + (0 if resource.overtime_cost is None else resource.max_overtime[t])
        waiting = [(machine, (0,) * len(self.products), 0, (), 0)]
        while waiting:
            (ready, latest, size), output, time, set_up, cost = waiting.pop()
            if time > limit:
                continue
            key = ((ready if self.shop.carry_over else None, latest, size), output)
            total = cost + (resource.overtime_cost or 0) * max(time - capacity, 0)
            found[key] = min(total, found.get(key, total))
            if ready is not None and size < (self.products[ready].max_lot or 1e9):
                p, more = self.products[ready], tuple(q + (j == ready) for j, q in enumerate(output))
                ruled = bool(p.min_lot or p.max_lot or p.batch_size)
                waiting.append(((ready, ready, size + ruled), more, time + 1, set_up, cost))
            for j in self.own if self.may_end((ready, latest, size)) else ():
                if j not in set_up and not (j == ready and self.listed):
                    price, takes = at(self.own[j][0], t), self.own[j][1]
                    if listed := self.listed.get((ready, j)):
                        price = price if listed.cost is None else listed.cost
                        takes = takes if listed.time is None else listed.time
                    waiting.append(((j, j, 0), output, time + takes, (*set_up, j), cost + price))
        return found
