"""Sheet 7: is a smaller reactor worth buying?"""

import math
from functools import cached_property
from itertools import pairwise
from typing import Any

from lotlib.checker.report import number
from lotlib.classroom.sheet import Sheet, Wrong, as_number, optimum, question, same
from lotlib.instance import Instance, Product

_LABEL = "PLSP/bat+flow"
_TODAY = 60
_SIZES = (_TODAY, 50, 40, 30, 20)


class Reactor(Sheet):
    """Sheet 7: decide between batch sizes from scenarios."""

    title = "sheet 7"

    @cached_property
    def offers(self) -> dict[int, int]:
        """The rent for the whole horizon of each reactor on offer, by its batch size."""
        savings = {size: self._cost(_TODAY) - self._cost(size) for size in (40, 30, 20)}
        # Rents near the savings, so that the answer takes a calculation.
        rents = sorted(
            max(10, round(saving * self.whole(50, 130, 10) / 1000) * 10) for saving in savings.values()
        )
        return dict(zip(savings, rents, strict=True))

    def draw(self) -> Instance:
        products = [
            Product(
                name=name,
                demand=[0] * first + [self.whole(15, 45, 5) for _ in range(5 - first)],
                setup_cost=self.whole(40, 80, 10),
                holding_cost=self.whole(2, 4),
                setup_time=10,
                batch_size=_TODAY,
            )
            for first, name in enumerate("AB")
        ]
        return Instance(name="your data", capacity=120, products=products)

    def suits(self, instance: Instance) -> bool:
        costs = {size: optimum(instance.replace(batch_size=size), _LABEL) for size in _SIZES}
        smaller_but_dearer = any(costs[small] > costs[large] + 1 for large, small in pairwise(_SIZES))
        return max(costs.values()) < math.inf and costs[30] + 20 < costs[_TODAY] and smaller_but_dearer

    def _cost(self, size: float) -> float:
        return optimum(self.instance.replace(batch_size=size), _LABEL)

    @question
    def check_saving(self, answer: Any) -> str:
        """Task 1: what batches of 30 save.

        Args:
            answer: The saving over the horizon.
        """
        saving, before, after = as_number(answer), self._cost(_TODAY), self._cost(30)
        if same(saving, before - after):
            return f"The cost falls from {number(before)} to {number(after)}."
        halved = self.instance.replace(batch_size=30)
        if same(saving, optimum(self.instance, "PLSP/bat") - optimum(halved, "PLSP/bat")):
            raise Wrong(f"That is the saving if half a batch could be sold. Use the label {_LABEL}.")
        raise Wrong(
            f"Today's reactor gives a cost of {number(before)}. How much less is it with batches of 30?"
        )

    @question
    def check_choice(self, answer: Any) -> str:
        """Task 2: the reactor that is cheapest with its rent.

        Args:
            answer: Its batch size; 60 keeps today's.
        """
        rents = {_TODAY: 0, **self.offers}
        if (size := as_number(answer)) not in rents:
            raise Wrong(f"Choose one of the batch sizes {list(rents)}; {_TODAY} keeps today's reactor.")
        totals = {offer: self._cost(offer) + rent for offer, rent in rents.items()}
        verdict = f"With batches of {size:g}, the plan and the rent cost {number(totals[int(size)])}."
        if not same(totals[int(size)], min(totals.values())):
            raise Wrong(f"{verdict} Another choice costs less.")
        return f"{verdict} No other choice costs less."

    @question
    def check_smaller_but_dearer(self, answer: Any) -> str:
        """Task 3: two batch sizes of which the smaller costs more.

        Args:
            answer: The pair (smaller, larger).
        """
        sizes = [as_number(size) for size in answer] if isinstance(answer, list | tuple) else []
        if len(sizes) != 2 or not 10 <= sizes[0] < sizes[1] <= _TODAY:
            raise Wrong(f"Give two batch sizes between 10 and {_TODAY}, the smaller one first.")
        small, large = map(self._cost, sizes)
        if math.inf in (small, large):
            raise Wrong("One of these sizes leaves no plan at all.")
        verdict = (
            f"Batches of {sizes[0]:g} cost {number(small)}, and batches of {sizes[1]:g} cost {number(large)}."
        )
        if small < large + 0.01:
            raise Wrong(f"{verdict} So the smaller size is not the dearer one.")
        return verdict
