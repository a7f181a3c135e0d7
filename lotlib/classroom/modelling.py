"""Sheets 3 and 4: the student's own Pyomo models, judged by their optima."""

import math
from typing import Any

import pyomo.environ as pyo

from lotlib.checker import check
from lotlib.checker.report import number
from lotlib.classroom.sheet import Sheet, Wrong, as_number, called, optimum, question, same
from lotlib.clock import Clock
from lotlib.data.files import read_plan
from lotlib.instance import Instance, Product
from lotlib.solver import Solver

_SECONDS = 30


def _probe(name: str, capacity: list[int], **demand: list[int]) -> Instance:
    """A small case that one forgotten rule gets wrong."""
    products = [
        Product(name=j, demand=row, setup_cost=100, holding_cost=3, setup_time=10, unit_time=2)
        for j, row in demand.items()
    ]
    return Instance(name=name, capacity=capacity, products=products)


_PROBES = (
    _probe("a tight last period", [100, 100, 60], A=[0, 0, 20], B=[0, 0, 20]),
    _probe("one lot for the whole horizon", [400, 100, 100], A=[150, 5, 5]),
    _probe("two products in every period", [200] * 4, A=[40] * 4, B=[40] * 4),
    _probe("a guest in the middle", [200] * 3, A=[40, 40, 40], B=[0, 40, 0]),
)


def solved(model: Any, relaxed: bool = False) -> float:
    """The optimum of a student's model, whose variables then hold the solution. Infinite if there is none."""
    if not isinstance(model, pyo.ConcreteModel):
        raise Wrong(f"Expected a Pyomo ConcreteModel, got {model!r:.60}.")
    solver = Solver(model)
    solution = solver.solve(Clock(_SECONDS), relax=solver.integers if relaxed else ())
    if solution.infeasible:
        return math.inf
    if not solution.proven or solution.objective is None:
        raise Wrong("The solver found no optimum. Is a variable free to be negative?")
    solver.load(solution)
    return solution.objective


def _judge(build: Any, instance: Instance, label: str, too_dear: str) -> None:
    model, right = called(build, instance), optimum(instance, label)
    theirs = solved(model)
    demand = {product.name: [int(due) for due in product.demand] for product in instance.products}
    case = f"On {instance.name} (demand {demand}, capacity {[int(c) for c in instance.capacity]})"
    output = model.component("output")
    if output is None or any((j, t) not in output for j in demand for t in instance.periods):
        raise Wrong("The model needs a variable output[j, t], by product name and by period from 1.")
    if theirs == math.inf:
        raise Wrong(f"{case} your model has no solution, but a plan exists. {too_dear}")
    if same(theirs, right):
        return
    if theirs > right:
        raise Wrong(f"{case} your optimum is {number(theirs)}, but a plan costs {number(right)}. {too_dear}")
    made = {j: [round(output[j, t].value or 0.0, 6) for t in instance.periods] for j in demand}
    report = check(instance, read_plan(made, instance, label), label)
    raise Wrong(f"{case} your model makes {made} for {number(theirs)}, which is too cheap. {report!r}")


class _ThreeProducts(Sheet):
    def draw(self) -> Instance:
        products = [
            Product(
                name=name,
                demand=[self.whole(0, 20 if t == 0 else 40, 5) for t in range(5)],
                setup_cost=self.whole(60, 160, 10),
                holding_cost=self.whole(1, 3),
                setup_time=self.whole(5, 20, 5),
                unit_time=self.whole(1, 2),
            )
            for name in "ABC"
        ]
        return Instance(name="your data", capacity=self.whole(140, 170, 5), products=products)

    def suits(self, instance: Instance) -> bool:
        return optimum(instance, "CLSPL") < optimum(instance, "CLSP") < math.inf


class FirstModel(_ThreeProducts):
    @question
    def check_model(self, answer: Any) -> str:
        for instance in (self.instance, *_PROBES):
            _judge(answer, instance, "CLSP", "Is your big-M too small, or a cost counted twice?")
        return f"Your model finds the optimum of your data and of {len(_PROBES)} more cases."

    @question
    def check_least_capacity(self, answer: Any) -> str:
        capacity = as_number(answer)
        if not capacity.is_integer() or capacity < 1:
            raise Wrong("Give a whole number above 0.")
        if optimum(self.instance.replace(capacity=capacity), "CLSP") == math.inf:
            raise Wrong(f"With a capacity of {capacity:g} there is no plan.")
        if (cost := optimum(self.instance.replace(capacity=capacity - 1), "CLSP")) < math.inf:
            raise Wrong(f"With {capacity - 1:g} there is still a plan, which costs {number(cost)}.")
        return f"There is a plan with a capacity of {capacity:g}, and none with {capacity - 1:g}."


class CarryOver(_ThreeProducts):
    @question
    def check_saving(self, answer: Any) -> str:
        without, with_it = optimum(self.instance, "CLSP"), optimum(self.instance, "CLSPL")
        percent, saved = as_number(answer), without - with_it
        if abs(percent - 100 * saved / without) <= 0.051:
            return f"Carry-over cuts the cost from {number(without)} to {number(with_it)}."
        if abs(percent - 100 * saved / with_it) <= 0.051:
            raise Wrong("You divided by the cost with carry-over. The saving is a share of the cost without.")
        raise Wrong(f"The CLSP costs {number(without)}. Give the saving in per cent of that, to one decimal.")

    @question
    def check_model(self, answer: Any) -> str:
        for instance in (self.instance, *_PROBES):
            _judge(answer, instance, "CLSPL", "Can a setup be carried over, even through a whole period?")
        return f"Your model finds the optimum of your data and of {len(_PROBES)} more cases."
