"""Sheet 5: valid inequalities for the CLSP."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lotlib.api import build
from lotlib.checker.report import number
from lotlib.classroom.modelling import ModelSheet
from lotlib.classroom.sheet import Wrong, as_number, called, listed, optimum, question, same
from lotlib.clock import Clock
from lotlib.instance import Instance, Product
from lotlib.solver import Solver

_PLAIN = "CLSP/I&L/-"
_TRIAL_PLANS = 5


class Tightening(ModelSheet):
    """Sheet 5: raise the bound of the linear relaxation with valid inequalities."""

    title = "sheet 5"

    def draw(self) -> Instance:
        products = [
            Product(
                name=name,
                demand=[self.whole(10, 60, 5) for _ in range(6)],
                setup_cost=self.whole(150, 300, 10),
                holding_cost=1,
                setup_time=10,
            )
            for name in "ABC"
        ]
        return Instance(name="your data", capacity=self.whole(260, 320, 10), products=products)

    def suits(self, instance: Instance) -> bool:
        return self.lp_bound(build(instance, _PLAIN)) < 0.9 * self.lp_bound(build(instance, "CLSP/SPL/-"))

    def model(self) -> pyo.ConcreteModel:
        """A fresh CLSP model of the student's data, without valid inequalities."""
        return build(self.instance, _PLAIN)

    @property
    def _optimum(self) -> float:
        return optimum(self.instance, "CLSP")

    @cached_property
    def _plans(self) -> list[dict[str, float]]:
        """The values of all variables in the best plan, and in the best plans under random setup costs."""
        model, plans = self.model(), []
        solver = Solver(model)
        for trial in range(_TRIAL_PLANS + 1):
            prices = solver.point((setup, self.whole(-50, 400)) for setup in model.setup.values() if trial)
            solver.load(solver.polish(solver.solve(Clock(), costs=prices), Clock()))
            plans.append({var.name: round(var.value, 6) for var in solver.variables})
        return plans

    def _tightened(self, add: Any) -> float:
        """The LP bound with the student's inequalities, once no trial plan breaks them."""
        model = called(add, self.model())
        bound = self.lp_bound(model)
        solver = Solver(model)
        for values in self._plans:
            plan = np.array([values.get(var.name, np.nan) for var in solver.variables])
            if solver.solve(Clock(), fix=plan).infeasible:
                raise Wrong(f"Your inequalities are not valid: {self._forbidden(model, values)}")
        if bound > self._optimum * (1 + 1e-6) or not same(self.solve(model), self._optimum):
            raise Wrong("The optimum has changed. Add constraints only, and leave the objective as it is.")
        return bound

    def _forbidden(self, model: pyo.ConcreteModel, values: dict[str, float]) -> str:
        """A feasible plan that the model rules out, and the first inequality that does so."""
        made, setups = (
            listed({j: [values[var[j, t].name] for t in self.instance.periods] for j in "ABC"})
            for var in (model.output, model.setup)
        )
        plan = f"they forbid the feasible plan that makes {made}, with the setups {setups}."
        for var in model.component_data_objects(pyo.Var):
            if not var.fixed:
                var.set_value(values.get(var.name), skip_validation=True)
        for row in model.component_data_objects(pyo.Constraint, active=True):
            if row.body(exception=False) is not None and row.slack() < -1e-4:
                return f"{plan}\nIt breaks {row.expr}"
        return plan

    def _closed(self, bound: float) -> str:
        plain = self.lp_bound(self.model())
        share = (bound - plain) / (self._optimum - plain)
        return f"Your LP bound is {number(bound)}, which closes {share:.0%} of the gap."

    @question
    def check_gap(self, answer: Any) -> str:
        """Task 1: how far the optimum is above the LP bound.

        Args:
            answer: The gap in per cent of the bound, to one decimal.
        """
        percent, bound = as_number(answer), self.lp_bound(self.model())
        if abs(percent - 100 * (self._optimum - bound) / bound) <= 0.051:
            return f"The LP bound is {number(bound)} and the optimum {number(self._optimum)}."
        if abs(percent - 100 * (self._optimum - bound) / self._optimum) <= 0.051:
            raise Wrong("You divided by the optimum. This sheet divides by the bound.")
        raise Wrong(f"The LP bound is {number(bound)}. Give the gap in per cent of that, to one decimal.")

    @question
    def check_one_period(self, answer: Any) -> str:
        """Task 2: valid inequalities that raise the LP bound.

        Args:
            answer: A function that adds inequalities to a model from `model()` and returns it.
        """
        bound = self._tightened(answer)
        if math.isclose(bound, self.lp_bound(self.model()), rel_tol=1e-6):
            raise Wrong("Your inequalities held on all trial plans, but the LP bound has not moved.")
        return self._closed(bound)

    @question
    def check_all_periods(self, answer: Any) -> str:
        """Task 3: valid inequalities that reach the bound of the plant-location form.

        Args:
            answer: A function that adds inequalities to a model from `model()` and returns it.
        """
        # The plant-location form has the bound that the whole family of inequalities reaches.
        bound, target = self._tightened(answer), self.lp_bound(build(self.instance, "CLSP/SPL/-"))
        if bound < target * (1 - 1e-6):
            raise Wrong(f"{self._closed(bound)} {number(target)} is within reach.")
        return self._closed(bound)
