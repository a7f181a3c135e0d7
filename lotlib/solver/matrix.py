"""A linear Pyomo model as arrays.

Pyomo's own compilers cannot be stopped halfway, and a time limit or Ctrl-C must stop this step too.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn
from scipy.sparse import csr_array

from lotlib.clock import checkpoint
from lotlib.errors import InputError


@dataclass
class Matrix:
    """Minimise cost @ x + offset subject to row_lower <= rows @ x <= row_upper and lower <= x <= upper."""

    cost: np.ndarray
    offset: float
    rows: csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray

    def with_rows(self, kept: np.ndarray) -> "Matrix":
        return replace(
            self, rows=self.rows[kept], row_lower=self.row_lower[kept], row_upper=self.row_upper[kept]
        )


def compile_model(model: pyo.ConcreteModel) -> tuple[Matrix, list[Any], list[Any]]:
    """The matrix, with the variables of its columns and the constraints of its rows."""
    variables = [var for var in model.component_data_objects(pyo.Var) if not var.fixed]
    column = {id(var): index for index, var in enumerate(variables)}
    constraints = list(model.component_data_objects(pyo.Constraint, active=True))
    starts, columns, coefficients, row_lower, row_upper = [0], [], [], [], []
    for index, constraint in enumerate(constraints):
        if index % 200 == 0:
            checkpoint()
        low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        terms = _linear(body, constraint)
        columns += [column[id(var)] for var in terms.linear_vars]
        coefficients += terms.linear_coefs
        starts.append(len(columns))
        row_lower.append(-math.inf if low is None else low - terms.constant)
        row_upper.append(math.inf if high is None else high - terms.constant)
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or objectives[0].sense != pyo.minimize:
        raise InputError("the model needs exactly one active objective, to be minimised")
    terms = _linear(objectives[0].expr, objectives[0])
    cost = np.zeros(len(variables))
    cost[[column[id(var)] for var in terms.linear_vars]] = terms.linear_coefs
    bounds = [var.bounds for var in variables]
    matrix = Matrix(
        cost=cost,
        offset=float(terms.constant),
        rows=csr_array((coefficients, columns, starts), (len(constraints), len(variables)), dtype=float),
        row_lower=np.array(row_lower, float),
        row_upper=np.array(row_upper, float),
        lower=np.array([-math.inf if low is None else low for low, _ in bounds], float),
        upper=np.array([math.inf if high is None else high for _, high in bounds], float),
        integer=np.array([var.is_integer() for var in variables], bool),
    )
    return matrix, variables, constraints


def _linear(expression: Any, owner: Any) -> Any:
    terms = generate_standard_repn(expression, quadratic=False)
    if terms.nonlinear_expr is not None:
        raise InputError(f"{owner.name} is not linear")
    return terms
