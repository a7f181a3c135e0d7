"""Sheet 1: plan by hand."""

from typing import Any

from lotlib.checker.report import number
from lotlib.classroom.sheet import Sheet, Wrong, as_number, audited, best, question, same
from lotlib.instance import Instance, Product


def _loads(instance: Instance) -> list[float]:
    """The machine time of each period when everything is made in the period of its demand."""
    return [
        sum(p.setup_time + p.unit_time * p.demand[t] for p in instance.products if p.demand[t])
        for t in range(instance.horizon)
    ]


class ByHand(Sheet):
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

    @question
    def check_overload(self, answer: Any) -> str:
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
        audited(self.instance, answer, "CLSP")
        return "Your plan keeps every rule."

    @question
    def check_cost(self, answer: Any) -> str:
        if not isinstance(answer, tuple) or len(answer) != 2 or any(part is ... for part in answer):
            raise Wrong("Give your plan and its cost.")
        report, cost = audited(self.instance, answer[0], "CLSP"), as_number(answer[1])
        for part, other in (("setup", "holding"), ("holding", "setup")):
            if same(cost, report.costs[part]) and report.costs[other]:
                raise Wrong(f"That is the {part} cost alone. Add the {other} cost.")
        if not same(cost, report.cost or 0):
            stock = "; ".join(f"{name}: {', '.join(map(number, row))}" for name, row in report.stock.items())
            raise Wrong(
                f"Your setups cost {number(report.costs['setup'])}. Your stock at the period ends is {stock}."
            )
        return repr(report)

    @question
    def check_best_plan(self, answer: Any) -> str:
        report, cheapest = audited(self.instance, answer, "CLSP"), best(self.instance, "CLSP")
        excess = (report.cost or 0) - (cheapest.cost or 0)
        if not same(excess, 0):
            part = max(report.costs, key=lambda name: report.costs[name] - cheapest.costs[name])
            advice = "Try merging two lots." if part == "setup" else "Try making something later."
            raise Wrong(f"{report!r} One can save {number(excess)} more, with less {part} cost. {advice}")
        return f"No plan costs less than your {number(report.cost or 0)}."
