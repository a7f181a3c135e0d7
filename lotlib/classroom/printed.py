"""Sheet 6: a fault in a printed model."""

import math
from itertools import accumulate
from typing import Any

from lotlib.api import build, solve
from lotlib.checker.report import number
from lotlib.classroom.sheet import Sheet, Wrong, as_number, audited, best, called, optimum, question, same
from lotlib.instance import Instance, Product

_RIGHT, _PRINTED = "PLSP/bat", "PLSP/bat/printed"
_LARGEST = 24  # products x periods of a student's own instance


class PrintedFault(Sheet):
    """Sheet 6: refute and mend two models as Suerie (2005) prints them."""

    title = "sheet 6"

    def draw(self) -> Instance:
        products = [
            Product(
                name=name,
                demand=[self.whole(0, 20, 5) * (name == "B"), *(self.whole(15, 40, 5) for _ in range(3))],
                setup_cost=self.whole(10, 30, 5),
                holding_cost=1,
                setup_time=10,
                batch_size=self.whole(20, 30, 10),
            )
            for name in "AB"
        ]
        return Instance(name="your data", capacity=self.whole(80, 100, 10), products=products)

    def suits(self, instance: Instance) -> bool:
        result = best(instance, _RIGHT)
        if result.plan is None or not any(self._beyond_demand(instance, result.plan.output(instance))):
            return False
        return (result.cost or 0) + 1 < optimum(instance, _PRINTED) < math.inf

    @staticmethod
    def _beyond_demand(instance: Instance, made: dict[str, list[float]]) -> list[str]:
        return [
            f"{number(made[p.name][t])} of {p.name} in period {t + 1}"
            for p in instance.products
            for t in range(instance.horizon)
            if made[p.name][t] > sum(p.demand[t:]) + 1e-6
        ]

    @question
    def check_cheaper_plan(self, answer: Any) -> str:
        """Task 1: a plan that is cheaper than the printed model's optimum.

        Args:
            answer: A list of quantities for each product.
        """
        report, claimed = audited(self.instance, answer, _RIGHT), optimum(self.instance, _PRINTED)
        if (report.cost or 0) > claimed - 0.01:
            raise Wrong(f"{report!r} That is not below the printed model's {number(claimed)}.")
        return f"{report!r} So the printed model's {number(claimed)} is not the optimum."

    @question
    def check_big_m(self, answer: Any) -> str:
        """Task 2: a limit on a period's output that is right with batches.

        Args:
            answer: A function of (remaining_demand, batch_size) that returns the limit.
        """
        model = build(self.instance, _RIGHT)
        for product in self.instance.products:
            batch = product.batch_size or 0.0
            for t, remaining in zip(
                self.instance.periods[::-1], accumulate(product.demand[::-1]), strict=True
            ):
                limit = as_number(called(answer, remaining, batch))
                if limit > remaining + batch + 1e-9:
                    raise Wrong(
                        f"For a remaining demand of {number(remaining)} and batches of {number(batch)} you "
                        f"allow {number(limit)}. That is safe, but no lot needs a batch that meets no demand."
                    )
                model.output[product.name, t].setub(max(limit, 0.0))
        result, right = solve(model, time_limit=None), best(self.instance, _RIGHT)
        if result.cost is None or not same(result.cost, right.cost or 0):
            made = right.plan.output(self.instance) if right.plan else {}
            needed = " and ".join(self._beyond_demand(self.instance, made))
            raise Wrong(f"Your limit still forbids the best plan, which makes {needed}.")
        # A lot that made one unit of a new batch in the period before has to finish that batch.
        for remaining, batch in ((0, 20), (20, 20), (60, 30)):
            if as_number(called(answer, remaining, batch)) < remaining + batch - 1:
                raise Wrong(
                    f"It works on your data, but not always. Take batches of {batch} and a remaining demand "
                    f"of {remaining}. The period before began a new batch, and sold its one unit. What now?"
                )
        return f"With your limit the model finds the true optimum, {number(result.cost)}."

    @question
    def check_too_cheap(self, answer: Any) -> str:
        """Task 3: data on which the printed model with minimum lots claims too little.

        Args:
            answer: An Instance of at most 24 products x periods.
        """
        if not isinstance(answer, Instance) or len(answer.products) * answer.horizon > _LARGEST:
            raise Wrong(f"Give a lotlib.Instance with at most {_LARGEST} products x periods.")
        printed, right = best(answer, "CLSPL/min/printed"), optimum(answer, "CLSPL/min")
        if printed.objective is None:
            raise Wrong("The printed model finds no plan here. Give it more capacity or more demand.")
        if printed.objective > right - 0.01:
            raise Wrong(
                f"The printed model claims {number(printed.objective)}, and the optimum is {number(right)}. "
                "Make a lot below the minimum pay, in a place where the model does not look."
            )
        return f"The printed model claims {number(printed.objective)}. {printed.report!r}"
