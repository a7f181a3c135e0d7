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
from lotlib.solver import components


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
    pooled: np.ndarray  # the rows that a solver may leave out of its LP until they are violated

    def with_rows(self, kept: np.ndarray) -> "Matrix":
        sides = {name: getattr(self, name)[kept] for name in ("row_lower", "row_upper", "pooled")}
        return replace(self, rows=self.rows[kept], **sides)

    @property
    def cost_scale(self) -> float:
        """A power of two that brings unusual money units into the range that the tolerances suit."""
        largest = float(np.abs(self.cost).max(initial=0.0))
        return 1.0 if largest == 0 or 1 <= largest <= 1e6 else 2.0 ** round(math.log2(1e3 / largest))

    @property
    def contradicts_itself(self) -> bool:
        """Crossed bounds, or a false row without variables. Some solvers fail on these or skip them."""
        empty = np.diff(self.rows.indptr) == 0
        false = (self.row_lower[empty] > 1e-7) | (self.row_upper[empty] < -1e-7)
        return bool(
            false.any()
            or (self.lower > self.upper + 1e-7).any()
            or (self.row_lower > self.row_upper + 1e-7).any()
        )


def compile_model(
    model: pyo.ConcreteModel, pool: pyo.Block | None = None
) -> tuple[Matrix, list[Any], list[Any]]:
    """The matrix, with the variables of its columns and the constraints of its rows."""
    components.require_known_components(model)
    columns = _Columns(model)
    constraints = list(model.component_data_objects(pyo.Constraint, active=True))
    starts, indices, coefficients, row_lower, row_upper = [0], [], [], [], []
    for index, constraint in enumerate(constraints):
        if index % 200 == 0:
            checkpoint()
        low, terms, high = _linear(constraint)
        indices += columns.of(terms.linear_vars, constraint)
        coefficients += terms.linear_coefs
        starts.append(len(indices))
        row_lower.append(-math.inf if low is None else low - terms.constant)
        row_upper.append(math.inf if high is None else high - terms.constant)
    objective = components.only_objective(model)
    _, terms, _ = _linear(objective)
    priced, variables = columns.of(terms.linear_vars, objective), columns.variables
    cost = np.zeros(len(variables))
    cost[priced] = terms.linear_coefs
    pooled = set() if pool is None else {id(row) for row in pool.component_data_objects(pyo.Constraint)}
    integer, lower, upper = np.array(columns.whole, bool), np.array(columns.lower), np.array(columns.upper)
    matrix = Matrix(
        cost=cost,
        offset=float(terms.constant),
        rows=csr_array((coefficients, indices, starts), (len(constraints), len(variables)), dtype=float),
        row_lower=np.array(row_lower, float),
        row_upper=np.array(row_upper, float),
        lower=np.where(integer, np.ceil(lower - 1e-6), lower),
        upper=np.where(integer, np.floor(upper + 1e-6), upper),
        integer=integer,
        pooled=np.array([id(constraint) in pooled for constraint in constraints], bool),
    )
    _require_numbers(matrix, variables, constraints, objective)
    _enlarge_faint_rows(matrix)
    return matrix, variables, constraints


class _Columns:
    """The variables that are not fixed, with their bounds."""

    def __init__(self, model: pyo.ConcreteModel) -> None:
        self.model = model
        self.variables: list[Any] = []
        self.whole: list[bool] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self._index: dict[int, int] = {}
        self._whole_domains: dict[int, bool] = {}
        for count, var in enumerate(model.component_data_objects(pyo.Var)):
            if count % 2000 == 0:
                checkpoint()
            if var.fixed:
                components.require_possible_value(var)
            else:
                self._add(var)

    def of(self, variables: list[Any], owner: Any) -> list[int]:
        try:
            return [self._index[id(var)] for var in variables]
        except KeyError:
            for var in variables:
                if id(var) not in self._index:
                    # One on a transformed Disjunct belongs to the model, though Pyomo does not list it.
                    components.require_own_variable(var, self.model, owner)
                    self._add(var)
            return self.of(variables, owner)

    def _add(self, var: Any) -> None:
        if (domain := id(var.domain)) not in self._whole_domains:
            self._whole_domains[domain] = components.is_whole(var)
        try:
            low, high = var.bounds
        except ValueError as error:
            raise InputError(f"the bounds of {var.name} cannot be read: {error}") from None
        self._index[id(var)] = len(self.variables)
        self.variables.append(var)
        self.whole.append(self._whole_domains[domain])
        self.lower.append(-math.inf if low is None else float(low))
        self.upper.append(math.inf if high is None else float(high))


def _linear(owner: Any) -> tuple[float | None, Any, float | None]:
    """The lower side, the terms and the upper side of a constraint or an objective."""
    try:
        if owner.ctype is pyo.Objective:
            low, body, high = None, owner.expr, None
        else:
            low, body, high = owner.to_bounded_expression(evaluate_bounds=True)
        terms = generate_standard_repn(body, quadratic=False)
    except (ValueError, TypeError, ArithmeticError, AttributeError) as error:
        raise InputError(f"{owner.name} cannot be read: {' '.join(str(error).split())}") from None
    if terms.nonlinear_expr is not None:
        raise InputError(f"{owner.name} is not linear")
    return low, terms, high


def _require_numbers(matrix: Matrix, variables: list[Any], constraints: list[Any], objective: Any) -> None:
    broken = ~(matrix.row_lower < math.inf) | ~(matrix.row_upper > -math.inf)
    entries = np.flatnonzero(~np.isfinite(matrix.rows.data))
    broken[np.searchsorted(matrix.rows.indptr, entries, side="right") - 1] = True
    owners = [constraints[row] for row in np.flatnonzero(broken)]
    owners += [
        variables[column] for column in np.flatnonzero(np.isnan(matrix.lower) | np.isnan(matrix.upper))
    ]
    if not (np.isfinite(matrix.cost).all() and math.isfinite(matrix.offset)):
        owners.append(objective)
    if owners:
        raise InputError(f"{owners[0].name} holds a number that is infinite or NaN")


def _enlarge_faint_rows(matrix: Matrix) -> None:
    """A row in tiny units would lie wholly within the solver's tolerance, and so bind nothing."""
    rows, lengths = matrix.rows, np.diff(matrix.rows.indptr)
    largest = np.zeros(len(lengths))
    np.maximum.at(largest, np.repeat(np.arange(len(lengths)), lengths), abs(rows.data))
    faint = (largest > 1e-15) & (largest < 1e-3)
    factor = 2.0 ** -np.round(np.log2(np.where(faint, largest, 1.0)))
    rows.data *= np.repeat(factor, lengths)
    matrix.row_lower *= factor
    matrix.row_upper *= factor
