"""Sheet 2: one product without a capacity limit."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product as combinations
from typing import Any

from lotlib.checker.report import number
from lotlib.classroom.sheet import Sheet, Wrong, as_number, audited, called, question, same
from lotlib.instance import Instance, Product

_FURTHER_CASES = 12
_LONGEST_SERIES = 12
_TARGET_EXCESS = 0.25


def _instance(demand: Sequence[float], setup_cost: float, holding_cost: float) -> Instance:
    item = Product(name="A", demand=demand, setup_cost=setup_cost, holding_cost=holding_cost)
    return Instance(name="your data", capacity=10 * sum(item.demand) + 1, products=[item])


def _cost(item: Product, starts: Sequence[bool]) -> float:
    """The cost of lots that begin in the marked periods, each lasting until the next."""
    cost, made_in = 0.0, None
    for t, (demand, is_start) in enumerate(zip(item.demand, starts, strict=True)):
        if is_start:
            cost, made_in = cost + item.setup_cost, t
        if demand:
            cost += math.inf if made_in is None else (t - made_in) * item.holding_cost[0] * demand
    return cost


def _least_cost(item: Product) -> float:
    """By trying every set of periods, so that the answer to task 2 cannot be copied from here."""
    return min(_cost(item, starts) for starts in combinations((False, True), repeat=len(item.demand)))


def _averages(item: Product, start: int) -> Iterator[float]:
    """The cost a period of a lot made in `start`, as it covers more and more periods."""
    cost = item.setup_cost
    for age, demand in enumerate(item.demand[start:]):
        cost += age * item.holding_cost[0] * demand
        yield cost / (age + 1)


def _silver_meal(item: Product) -> list[float]:
    lots, start = [0.0] * len(item.demand), 0
    while start < len(lots):
        averages = list(_averages(item, start))
        span = next((n for n in range(1, len(averages)) if averages[n] > averages[n - 1]), len(averages))
        lots[start] = sum(item.demand[start : start + span])
        start += span
    return lots


def _excess(item: Product) -> float:
    return _cost(item, [lot > 0 for lot in _silver_meal(item)]) / _least_cost(item) - 1


class SingleItem(Sheet):
    """Sheet 2: program Silver-Meal and Wagner-Whitin."""

    title = "sheet 2"

    @cached_property
    def _cases(self) -> list[Instance]:
        return [self.instance, *(self.draw() for _ in range(_FURTHER_CASES))]

    def draw(self) -> Instance:
        return _instance([self.whole(5, 90, 5) for _ in range(8)], self.whole(80, 250, 10), self.whole(1, 2))

    def suits(self, instance: Instance) -> bool:
        return 0 < _excess(instance.products[0]) < _TARGET_EXCESS

    def _tried(self, function: Any) -> Iterator[tuple[Instance, list[float], str]]:
        for instance in self._cases:
            item = instance.products[0]
            arguments = (
                [int(demand) for demand in item.demand],
                int(item.setup_cost),
                int(item.holding_cost[0]),
            )
            case = "For demand {}, setup cost {} and holding cost {}".format(*arguments)
            lots = called(function, *arguments)
            if not hasattr(lots, "__len__") or len(lots) != instance.horizon:
                raise Wrong(f"{case} you return {lots!r:.60}. Return one quantity a period, 0 for no lot.")
            yield instance, [as_number(lot) for lot in lots], case

    @question
    def check_silver_meal(self, answer: Any) -> str:
        """Task 1: the rule of Silver and Meal.

        Args:
            answer: A function of (demand, setup_cost, holding_cost) that returns one quantity a period.
        """
        for instance, lots, case in self._tried(answer):
            item = instance.products[0]
            for start, (theirs, right) in enumerate(zip(lots, _silver_meal(item), strict=True)):
                if not same(theirs, right):
                    averages = ", ".join(map(number, _averages(item, start)))
                    raise Wrong(
                        f"{case} you make {number(theirs)} in period {start + 1}. "
                        + (
                            f"As that lot covers more periods, its cost per period goes {averages}."
                            if right
                            else "An earlier lot covers that period already."
                        )
                    )
        return f"Your function follows the rule on your data and on {_FURTHER_CASES} more cases."

    @question
    def check_wagner_whitin(self, answer: Any) -> str:
        """Task 2: an optimal plan for one product.

        Args:
            answer: A function of (demand, setup_cost, holding_cost) that returns one quantity a period.
        """
        for instance, lots, case in self._tried(answer):
            try:
                cost = audited(instance, {"A": lots}, "CLSP").cost or 0
            except Wrong as fault:
                raise Wrong(f"{case} you return {', '.join(map(number, lots))}. {fault}") from None
            if not same(cost, least := _least_cost(instance.products[0])):
                raise Wrong(f"{case} your lots cost {number(cost)}, but {number(least)} is possible.")
        excess = _excess(self.instance.products[0])
        return f"It is optimal in all cases. On your data, Silver-Meal costs {excess:.1%} more."

    @question
    def check_bad_case(self, answer: Any) -> str:
        """Task 3: demand on which Silver-Meal costs at least 25% more than the optimum.

        Args:
            answer: A list of at most 12 demands.
        """
        own = self.instance.products[0]
        if not isinstance(answer, list | tuple) or not 0 < len(answer) <= _LONGEST_SERIES:
            raise Wrong(f"Give a list of at most {_LONGEST_SERIES} demands.")
        item = _instance(answer, own.setup_cost, own.holding_cost[0]).products[0]
        if not item.demand[0]:
            raise Wrong("The first period needs some demand.")
        lots = ", ".join(map(number, _silver_meal(item)))
        verdict = f"Silver-Meal makes {lots}, which costs {_excess(item):.1%} more than the optimum."
        if _excess(item) < _TARGET_EXCESS:
            raise Wrong(f"{verdict} The target is {_TARGET_EXCESS:.0%}.")
        return verdict
