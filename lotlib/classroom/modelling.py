"""Sheets 3 and 4: the student's own Pyomo models, judged by their optima."""

import math
from typing import Any

import pyomo.environ as pyo

from lotlib.checker.report import number
from lotlib.classroom.sheet import Sheet, Wrong, as_number, called, listed, optimum, question, same
from lotlib.classroom.slips import loose_big_m, slip_in
from lotlib.clock import Clock
from lotlib.errors import InputError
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


_PROBE_DATA = "A setup takes 10 and costs 100. A unit takes 2, and costs 3 a period to hold."
_PROBES = (
    _probe("a tight last period", [100, 100, 60], A=[0, 0, 20], B=[0, 0, 20]),
    _probe("one lot for the whole horizon", [400, 100, 100], A=[150, 5, 5]),
    _probe("two products in every period", [200] * 4, A=[40] * 4, B=[40] * 4),
    _probe("a guest in the middle", [200] * 3, A=[40, 40, 40], B=[0, 40, 0]),
)


def _solved(model: Any, relaxed: bool) -> float:
    if not isinstance(model, pyo.ConcreteModel):
        raise InputError(f"Expected a Pyomo ConcreteModel, got {model!r:.60}. Does your function return it?")
    solver, clock = Solver(model), Clock(_SECONDS)
    # Exactly, or a huge big-M would let output through a setup that is nearly 0.
    solution = solver.solve(clock, relax=solver.integers) if relaxed else solver.solve_exactly(clock)
    if solution.infeasible:
        return math.inf
    if solution.unbounded:
        raise InputError("The cost can fall without end. Is a sign wrong, or a variable free to be negative?")
    if not solution.proven or solution.objective is None:
        raise InputError(f"The solver found no optimum in {_SECONDS} seconds. Is your big-M huge?")
    solver.load(solution)
    return solution.objective


class ModelSheet(Sheet):
    """A sheet on which students solve Pyomo models of their own."""

    @staticmethod
    def solve(model: pyo.ConcreteModel) -> float:
        """The optimum, which is infinite if there is no solution. The variables then hold the solution.

        Args:
            model: Any linear Pyomo model that minimises.
        """
        return _solved(model, relaxed=False)

    @staticmethod
    def lp_bound(model: pyo.ConcreteModel) -> float:
        """The optimum without integrality. The variables then hold that solution.

        Args:
            model: Any linear Pyomo model that minimises.
        """
        return _solved(model, relaxed=True)


def _judge(build: Any, instance: Instance, label: str, too_dear: str) -> None:
    model, right = called(build, instance), optimum(instance, label)
    theirs = ModelSheet.solve(model)
    output = model.component("output")
    if output is None or any((p.name, t) not in output for p in instance.products for t in instance.periods):
        raise Wrong("The model needs a variable output[j, t], by product name and by period from 1.")
    if same(theirs, right):
        return
    case = f'the case "{instance.name}"' if instance in _PROBES else instance.name
    if theirs == math.inf:
        lines = [f"On {case} your model has no solution, but a plan exists. {too_dear}"]
    else:
        made = {
            p.name: [round(output[p.name, t].value or 0, 6) for t in instance.periods]
            for p in instance.products
        }
        way, guess = ("cheap", "") if theirs < right else ("dear", too_dear)
        lines = [
            f"On {case} your optimum of {number(theirs)} is too {way}.",
            slip_in(model, instance, label, made) or guess,
            f"Your model makes {listed(made)}.",
        ]
    if instance in _PROBES:
        demand = listed({p.name: p.demand for p in instance.products})
        capacity = ", ".join(map(number, instance.capacity))
        lines.append(f"In this case the demand is {demand}. The capacity is {capacity}. {_PROBE_DATA}")
    raise Wrong("\n".join(filter(None, lines)))


class _ThreeProducts(ModelSheet):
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

    def _model_verdict(self, build: Any, label: str, too_dear: str) -> str:
        for instance in (self.instance, *_PROBES):
            _judge(build, instance, label, too_dear)
        praise = f"Your model finds the optimum of your data and of {len(_PROBES)} more cases."
        model = build(self.instance)
        if remark := loose_big_m(model, self.instance):
            bound, best = number(round(self.lp_bound(model), 2)), number(optimum(self.instance, label))
            return (
                f"{praise}\nBut {remark} If setups may be fractions, your model costs {bound} against the "
                f"optimum of {best}. The wider that gap, the longer a solver searches."
            )
        return praise


class FirstModel(_ThreeProducts):
    """Sheet 3: write the capacitated lot-sizing problem (CLSP) in Pyomo."""

    title = "sheet 3"

    @question
    def check_model(self, answer: Any) -> str:
        """Task 1: a model of the CLSP.

        Args:
            answer: A function from an Instance to a Pyomo model with the variable `output[j, t]`.
        """
        return self._model_verdict(answer, "CLSP", "Is your big-M too small, or a constraint too strict?")

    @question
    def check_least_capacity(self, answer: Any) -> str:
        """Task 2: the smallest capacity that leaves a plan.

        Args:
            answer: A whole number.
        """
        capacity = as_number(answer)
        if not capacity.is_integer() or capacity < 1:
            raise Wrong("Give a whole number above 0.")
        if optimum(self.instance.replace(capacity=capacity), "CLSP") == math.inf:
            raise Wrong(f"With a capacity of {capacity:g} there is no plan.")
        if (cost := optimum(self.instance.replace(capacity=capacity - 1), "CLSP")) < math.inf:
            raise Wrong(f"With {capacity - 1:g} there is still a plan, which costs {number(cost)}.")
        return f"There is a plan with a capacity of {capacity:g}, and none with {capacity - 1:g}."


class CarryOver(_ThreeProducts):
    """Sheet 4: add setup carry-over, which gives the CLSP with linked lot sizes (CLSPL)."""

    title = "sheet 4"

    @question
    def check_saving(self, answer: Any) -> str:
        """Task 1: what carry-over saves.

        Args:
            answer: The saving in per cent of the cost without it, to one decimal.
        """
        without, with_it = optimum(self.instance, "CLSP"), optimum(self.instance, "CLSPL")
        percent, saved = as_number(answer), without - with_it
        if abs(percent - 100 * saved / without) <= 0.051:
            return f"Carry-over cuts the cost from {number(without)} to {number(with_it)}."
        if abs(percent - 100 * saved / with_it) <= 0.051:
            raise Wrong("You divided by the cost with carry-over. The saving is a share of the cost without.")
        raise Wrong(f"The CLSP costs {number(without)}. Give the saving in per cent of that, to one decimal.")

    @question
    def check_model(self, answer: Any) -> str:
        """Task 2: a model of the CLSPL.

        Args:
            answer: A function from an Instance to a Pyomo model with the variable `output[j, t]`.
        """
        return self._model_verdict(
            answer,
            "CLSPL",
            "Can a setup be carried over, even through a whole period? Is your big-M large enough?",
        )
