"""The optimum of a tiny instance, by trying everything that the machine can do in every tick of time.

It shares no code with the models or the checker. All data must be whole numbers, and all unit times 1.
"""

from typing import NamedTuple

from lotlib.labels import parse_label


class Machine(NamedTuple):
    stock: tuple  # all that is made and not yet delivered
    ready: int | None = None  # the product it is set up for
    lot_of: int | None = None  # the product of the latest lot, while that can still turn out to be the last
    lot: int = 0
    in_reactor: int = 0  # the most that the lot could hold back
    setup: tuple | None = None  # (product, ticks done, the product before it)
    # The rest starts afresh in every period.
    finished: tuple = ()
    worked: int = 0
    prepared: int = 0
    disturbed: bool = False


def optimum(instance, label):
    """The least cost, or None if there is no plan."""
    return Search(instance, parse_label(label)).run()


class Search:
    def __init__(self, instance, label):
        assert all(product.unit_time == 1 for product in instance.products)
        self.label, self.base = label, label.base
        self.products, self.resource = instance.products, instance.machine
        self.names = [product.name for product in self.products]

    def run(self):
        stock = [product.initial_stock for product in self.products]
        start = Machine(tuple(stock))
        if self.resource.initial_setup is not None:
            first, lot = self.names.index(self.resource.initial_setup), self.resource.initial_lot
            inside = lot % self.batch(first) if self.label.flow and self.batch(first) else 0
            stock[first] += inside
            start = Machine(tuple(stock), ready=first, lot_of=first, lot=lot, in_reactor=inside)
        best = {start: 0}
        for period, capacity in enumerate(self.resource.capacity, 1):
            best = self.through_period(best, period, int(capacity))
        ends = [
            cost
            for machine, cost in best.items()
            if machine.setup is None and (not self.label.binds_last_lot or self.lot_may_end(machine))
        ]
        return min(ends, default=None)

    def batch(self, j):
        return self.products[j].batch_size if self.label.batch else None

    def lot_may_end(self, machine):
        if machine.lot_of is None:
            return True
        least = self.products[machine.lot_of].min_lot if self.label.min_lot else None
        batch = self.batch(machine.lot_of)
        return machine.lot >= (least or 0) and not (batch and machine.lot % batch)

    def through_period(self, best, period, capacity):
        seen = {m._replace(disturbed=m.ready is None): cost for m, cost in best.items()}
        waiting, after = list(seen), {}
        while waiting:
            machine = waiting.pop()
            for successor, price in self.moves(machine, period, capacity):
                if seen[machine] + price < seen.get(successor, float("inf")):
                    seen[successor] = seen[machine] + price
                    waiting.append(successor)
        for machine, cost in seen.items():
            for successor, price in self.period_ends(machine, period, capacity):
                after[successor] = min(cost + price, after.get(successor, float("inf")))
        return after

    def cost_and_time(self, before, j):
        product = self.products[j]
        if self.base in ("CLSD", "GLSP") and before is not None:
            for listed in self.resource.changeovers:
                if (listed.source, listed.target) == (self.names[before], product.name):
                    return listed.cost, listed.time
        return product.setup_cost, product.setup_time

    def may_finish(self, machine, j, period):
        if self.base in ("PLSP", "DLSP", "CSLP") or period <= self.label.plsp_periods:
            return not machine.finished
        if self.base == "GLSP":
            return len(machine.finished) < (self.label.micro_periods or len(self.products) + 1)
        return j not in machine.finished

    def may_follow_itself(self, period):
        return self.label.repeat or (self.base in ("CLSP", "CLSPL") and period > self.label.plsp_periods)

    def moves(self, m, period, capacity):
        has_time = m.worked + m.prepared < capacity
        if m.setup is not None:
            j, done, before = m.setup
            cost, time = self.cost_and_time(before, j)
            if done < time and has_time:
                yield m._replace(setup=(j, done + 1, before), prepared=m.prepared + 1), 0
            if (
                done == time
                and self.may_finish(m, j, period)
                and (j != before or self.may_follow_itself(period))
            ):
                yield (
                    m._replace(setup=None, ready=j, lot_of=j, finished=tuple(sorted((*m.finished, j)))),
                    cost,
                )
            return
        if m.ready is not None and has_time:
            yield from self.make_one(m)
        if not self.lot_may_end(m) or (self.base in ("DLSP", "CSLP") and m.worked):
            return
        stopped = m._replace(ready=None, lot_of=None, lot=0, in_reactor=0, disturbed=True)
        for j in range(len(self.products)):
            yield stopped._replace(setup=(j, 0, m.ready)), 0
        if self.label.utilisation and self.label.utilisation.mode != "On" and self.may_finish(m, -1, period):
            yield stopped._replace(finished=(-1, *m.finished)), 0

    def make_one(self, m):
        most = self.products[m.ready].max_lot if self.label.max_lot else None
        if most and m.lot >= most:
            return
        stock = tuple(level + (j == m.ready) for j, level in enumerate(m.stock))
        # Going on with the incoming lot takes one of the GLSP's micro-periods.
        finished = m.finished or ((m.ready,) if self.base == "GLSP" else ())
        lot, inside = m.lot + self.label.has_lot_rules, m.in_reactor + self.label.flow
        yield m._replace(stock=stock, lot=lot, in_reactor=inside, worked=m.worked + 1, finished=finished), 0

    def is_busy_enough(self, m, capacity):
        rule = self.label.utilisation
        if self.base == "DLSP":
            return m.worked + m.prepared == capacity or not (m.worked or m.finished)
        if rule is None or (rule.mode != "On" and m.disturbed):
            return True
        return 100 * m.worked >= rule.percent * (capacity - m.prepared)

    def period_ends(self, m, period, capacity):
        if (m.setup is not None and not self.label.post) or not self.is_busy_enough(m, capacity):
            return
        stock = tuple(level - p.demand[period - 1] for level, p in zip(m.stock, self.products, strict=True))
        batch = self.batch(m.ready) if self.label.flow and m.ready is not None else None
        options = (
            [h for h in range(int(min(batch, m.in_reactor)) + 1) if (m.lot - h) % batch == 0]
            if batch
            else [0]
        )
        keeps = [self.base != "CLSP"]
        if self.base == "DLSP":
            keeps = [bool(m.worked or m.finished)] + [True] * (capacity == 0)
        for held in options:
            free = [level - held * (j == m.ready) for j, level in enumerate(stock)]
            if min(free) < 0:
                continue
            cost = sum(
                p.holding_cost[period - 1] * level for p, level in zip(self.products, free, strict=True)
            )
            if self.label.utilisation and period == len(self.resource.capacity):
                cost += sum(p.excess_cost * level for p, level in zip(self.products, free, strict=True))
            for keep in keeps:
                yield Machine(stock, m.ready if keep else None, m.lot_of, m.lot, held, m.setup), cost
