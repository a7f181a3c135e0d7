"""Completing a plan made by hand, which may leave out times, setups and the order within a period."""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any, NamedTuple

from lotlib.data.files.drafts import LOST_SALE, Draft, timed
from lotlib.data.files.lost_sales import with_cheapest_lost_sales
from lotlib.instance import Instance, Station
from lotlib.labels import Label
from lotlib.plan import LostSale, Plan, Step

_MOST_PERMUTED = 5  # products in a period; beyond, the nearest changeover comes next
_EFFORT = 200  # states kept, times the runs of a period
_SLACK = 1e-6


def complete(instance: Instance, label: Label, drafts: list[Draft], in_order: bool) -> Plan:
    """If no draft is a setup or has a start time, the setups and the lost sales that the runs need are added.

    The instance has only the data that the label reads.
    """
    lost = [LostSale(d.product, d.period, d.quantity) for d in drafts if d.kind == LOST_SALE and d.quantity]
    work = [draft for draft in drafts if draft.kind != LOST_SALE]
    only_runs = all(draft.kind == "run" and draft.start is None for draft in work)
    steps: list[Step] = []
    for resource in instance.resources:
        station = Station(instance, resource)
        periods: list[list[Draft]] = [[] for _ in instance.periods]
        for draft in work:
            if draft.resource == resource.name and (draft.quantity or not only_runs):
                periods[draft.period - 1].append(draft)
        if only_runs and not instance.is_plant:
            periods = _Search(instance, station, label, in_order).with_setups(periods)
        steps += timed(instance, station, periods)
    plan = Plan(tuple(steps), tuple(lost))
    return with_cheapest_lost_sales(instance, plan) if only_runs and len(work) == len(drafts) else plan


class _Path(NamedTuple):
    faults: int
    cost: float
    extras: int  # setups made ahead of their period or repeated, which ties avoid
    state: str | None
    lot_of: str | None
    lot: float
    busy: float = 0.0
    set_up: tuple[str, ...] = ()
    moves: tuple[Draft, ...] = ()
    before: Any = None  # the path up to the end of the last period

    @property
    def score(self) -> tuple[int, float, int]:
        return self.faults, round(self.cost, 7), self.extras


class _Search:
    """The order and the setups for one resource's runs that break the fewest rules, then cost least.

    A dynamic programme over the periods, whose state is the product that is set up and the size of its lot.
    """

    def __init__(self, instance: Instance, station: Station, label: Label, in_order: bool) -> None:
        self.instance, self.station, self.label, self.in_order = instance, station, label, in_order
        self.resource, self.period = station.resource, 1
        self.ruled = {name for name, p in station.products.items() if p.min_lot or p.max_lot or p.batch_size}

    def with_setups(self, periods: list[list[Draft]]) -> list[list[Draft]]:
        first = self.resource.initial_setup
        paths = [_Path(0, 0.0, 0, first, first, self.resource.initial_lot)]
        for self.period, runs in enumerate(periods, 1):
            coming = next((later for later in periods[self.period :] if later), [])
            wanted = [run.product for run in (coming[:1] if self.in_order else coming)]
            reached: dict[tuple[str | None, str | None, float], _Path] = {}
            for path in paths:
                begun = path._replace(busy=0.0, set_up=(), moves=(), before=path)
                for worked in self._ways(begun, runs, wanted):
                    for ended in map(self._closed, self._endings(worked, wanted)):
                        size = round(ended.lot, 6) if ended.lot_of in self.ruled else 0.0
                        key = (ended.state, ended.lot_of, size)
                        if key not in reached or ended.score < reached[key].score:
                            reached[key] = ended
            paths = self._promising(list(reached.values()), coming)
        if self.instance.whole_last_lot:
            paths = [p._replace(faults=p.faults + self._is_unfinished(p.lot_of, p.lot)) for p in paths]
        best, found = min(paths, key=lambda path: path.score), []
        while best.before is not None:
            found.append(list(best.moves))
            best = best.before
        return found[::-1]

    def _promising(self, paths: list[_Path], coming: list[Draft]) -> list[_Path]:
        most = max(4, _EFFORT // max(1, len(coming)))
        made = {run.product for run in coming}

        def outlook(path: _Path) -> tuple[int, float]:
            if path.state is not None and path.state in made:
                return path.faults, path.cost - self.station.setup(None, path.state, self.period)[0]
            return path.faults + self._is_unfinished(path.lot_of, path.lot), path.cost

        return paths if len(paths) <= most else sorted(paths, key=outlook)[:most]

    def _least(self, name: str, size: float) -> float:
        """The smallest lot of at least that size that keeps the minimum and the batch size."""
        product = self.station.products[name]
        size = max(size, product.min_lot or 0.0)
        batch = product.batch_size
        return math.ceil(size / batch - _SLACK) * batch if batch else size

    def _is_unfinished(self, name: str | None, size: float) -> bool:
        return name in self.ruled and self._least(name or "", size) > size * (1 + _SLACK) + 1e-9

    def _set_up(self, path: _Path, name: str, extra: int = 0) -> _Path:
        cost, time = self.station.setup(path.state, name, self.period)
        faults = path.faults + self._is_unfinished(path.lot_of, path.lot) + (name in path.set_up)
        return _Path(
            faults,
            path.cost + cost,
            path.extras + extra,
            name,
            name,
            0.0,
            path.busy + time,
            (*path.set_up, name),
            (*path.moves, Draft("setup", name, self.period, self.station.name)),
            path.before,
        )

    def _run(self, path: _Path, run: Draft) -> _Path:
        path = path if path.state == run.product else self._set_up(path, run.product)
        product, lot = self.station.products[run.product], path.lot + run.quantity
        overflows = path.lot <= (product.max_lot or math.inf) * (1 + _SLACK) < lot
        faults, cost, extras, state, _, _, busy, set_up, moves, before = path
        busy += product.unit_time * run.quantity
        return _Path(faults + overflows, cost, extras, state, state, lot, busy, set_up, (*moves, run), before)

    def _may_repeat(self) -> bool:
        return self.label.may_repeat_in(self.period) and not self.resource.changeovers

    def _heads(self, path: _Path, run: Draft) -> list[float]:
        """How much of the period's quantity may go to the lot that was carried in."""
        if run.product not in self.ruled and not self.station.changeovers:
            return [run.quantity]
        heads = [run.quantity, 0.0]
        if run.product in self.ruled and run.duration is None:
            product = self.station.products[run.product]
            largest = min(product.max_lot or math.inf, path.lot + run.quantity)
            batch = product.batch_size
            whole = math.floor(largest / batch + _SLACK) * batch if batch else largest
            heads += [
                self._least(run.product, path.lot) - path.lot,
                whole - path.lot,
                run.quantity - self._least(run.product, 0.0),
            ]
        inside = [head for head in heads[2:] if _SLACK < head / run.quantity < 1 - _SLACK]
        return list(dict.fromkeys(heads[:2] + inside))

    def _ways(self, path: _Path, runs: list[Draft], wanted: list[str]) -> Iterator[_Path]:
        own = next((run for run in (runs[:1] if self.in_order else runs) if run.product == path.state), None)
        for head in self._heads(path, own) if own else [0.0]:
            start, rest = path, [run for run in runs if run is not own]
            if own and head:
                start = self._run(path, own._replace(quantity=head))
            if own and head < own.quantity:
                rest.insert(0, own._replace(quantity=own.quantity - head))
            for order in [rest] if self.in_order else self._orders(start.state, rest, wanted):
                way = start
                if order and own and head < own.quantity and order[0].product == own.product:
                    if not self._may_repeat():
                        continue
                    way = self._set_up(way, own.product, extra=1)
                for run in order:
                    way = self._run(way, run)
                yield way

    def _orders(self, state: str | None, runs: list[Draft], wanted: list[str]) -> Iterator[Sequence[Draft]]:
        if self.station.changeovers and len(runs) <= _MOST_PERMUTED:
            yield from permutations(runs)
            return
        order = self._tour(state, runs) if self.station.changeovers else runs
        if self.resource.changeovers and len(order) > 1 and order[0].product == state:
            order = [*order[1:], order[0]]
        yield order
        for last in order[:-1]:
            is_carried = last.product in wanted and self.instance.carry_over
            if is_carried or self._is_unfinished(last.product, last.quantity):
                yield [*(run for run in order if run is not last), last]

    def _tour(self, state: str | None, runs: list[Draft]) -> list[Draft]:
        """Next comes the changeover that saves the most over a setup from nothing."""
        order, left = [], list(runs)

        def surcharge(run: Draft) -> tuple[bool, float, float]:
            cost, time = self.station.setup(state, run.product, self.period)
            usual, _ = self.station.setup(None, run.product, self.period)
            return run.product == state, cost - usual, time

        while left:
            order.append(nearest := min(left, key=surcharge))
            left.remove(nearest)
            state = nearest.product
        return order

    def _endings(self, path: _Path, wanted: list[str]) -> Iterator[_Path]:
        yield path
        for name in wanted if self.instance.carry_over else ():
            is_useful = name != path.state or (name in self.ruled and self._may_repeat())
            if is_useful and name not in path.set_up:
                yield self._set_up(path, name, extra=1)

    def _closed(self, path: _Path) -> _Path:
        capacity = self.resource.capacity[self.period - 1]
        overfull = path.busy > (capacity + self.resource.most_overtime(self.period)) * (1 + _SLACK)
        crowded = self.label.one_setup_in(self.period) and len(path.set_up) > 1
        overtime = (self.resource.overtime_cost or 0.0) * max(0.0, path.busy - capacity)
        if not (overfull or crowded or overtime) and self.instance.carry_over:
            return path
        return path._replace(
            faults=path.faults + overfull + crowded,
            cost=path.cost + overtime,
            state=path.state if self.instance.carry_over else None,
        )
