"""Sheet 1: plan by hand."""

from typing import Any

from lotlib.checker.report import number
from lotlib.classroom.sheet import Sheet, Wrong, as_number, audited, best, given, listed, question, same
from lotlib.data.files import read_plan
from lotlib.instance import Instance, Product


def _loads(instance: Instance) -> list[float]:
    """The machine time of each period when everything is made in the period of its demand."""
    return [
        sum(p.setup_time + p.unit_time * p.demand[t] for p in instance.products if p.demand[t])
        for t in range(instance.horizon)
    ]


class ByHand(Sheet):
    """Sheet 1: plan three products over four periods with pencil and paper."""

    title = "sheet 1"

    def draw(self) -> Instance:
        products = [
            Product(
                name=name,
                demand=[self.whole(0, 20 if t < 2 else 45, 5) for t in range(4)],
                setup_cost=self.whole(30, 90, 10),
                holding_cost=self.whole(1, 3),
                setup_time=self.whole(5, 15, 5),
            )
            for name in "ABC"
        ]
        return Instance(name="your data", capacity=100, products=products)

    def suits(self, instance: Instance) -> bool:
        loads = _loads(instance)
        overloaded = sum(load > 100 for load in loads)
        return overloaded == 1 and sum(loads) < 350 and best(instance, "CLSP").plan is not None

    def chart(self, plan: Any) -> None:
        """Draw a plan's Gantt chart. Its title gives no answer away before that task is solved.

        Args:
            plan: A list of quantities for each product.
        """
        from lotlib.plots import gantt

        steps = read_plan(plan, self.instance, "CLSP")
        ax = gantt((self.instance, steps, "CLSP"), title=None if self._has_passed("check_cost") else "")
        if not self._has_passed("check_overload"):
            ax.set_title("", loc="left")

    @question
    def check_overload(self, answer: Any) -> str:
        """Task 1: the period that overflows when each demand is made in its own period.

        Args:
            answer: The period, counted from 1.
        """
        loads, period = _loads(self.instance), as_number(answer)
        if period not in self.instance.periods:
            raise Wrong(f"The periods count from 1 to {self.instance.horizon}.")
        load, capacity = loads[int(period) - 1], self.instance.capacity[int(period) - 1]
        verdict = (
            f"With its setups, period {period:g} takes {number(load)} of the {number(capacity)} available."
        )
        if load <= capacity:
            raise Wrong(verdict)
        return verdict

    @question
    def check_plan(self, answer: Any) -> str:
        """Task 2: a plan that keeps the rules.

        Args:
            answer: A list of quantities for each product.
        """
        audited(self.instance, answer, "CLSP")
        return "Your plan keeps every rule."

    @question
    def check_cost(self, answer: Any) -> str:
        """Task 3: what a plan costs.

        Args:
            answer: The pair (plan, cost).
        """
        if not isinstance(answer, tuple) or len(answer) != 2:
            raise Wrong("Give your plan and its cost.")
        report, cost = audited(self.instance, given(answer[0]), "CLSP"), as_number(given(answer[1]))
        for part, other in (("setup", "holding"), ("holding", "setup")):
            if same(cost, report.costs[part]) and report.costs[other]:
                raise Wrong(f"That is the {part} cost alone. Add the {other} cost.")
        if not same(cost, report.cost or 0):
            setups, stock = number(report.costs["setup"]), listed(report.stock)
            raise Wrong(f"Your setups cost {setups}. Your stock at the period ends is {stock}.")
        return repr(report)

    @question
    def check_best_plan(self, answer: Any) -> str:
        """Task 4: a plan that no other beats.

        Args:
            answer: A list of quantities for each product.
        """
        report, cheapest = audited(self.instance, answer, "CLSP"), best(self.instance, "CLSP")
        excess = (report.cost or 0) - (cheapest.cost or 0)
        # The plan may be that of task 3, which asks for its cost.
        verdict = repr(report) if self._has_passed("check_cost") else "The plan keeps every rule."
        if not same(excess, 0):
            part = max(report.costs, key=lambda name: report.costs[name] - cheapest.costs[name])
            advice = "Try merging two lots." if part == "setup" else "Try making something later."
            raise Wrong(f"{verdict} One can save {number(excess)} more, with less {part} cost. {advice}")
        return f"{verdict} No plan costs less."
