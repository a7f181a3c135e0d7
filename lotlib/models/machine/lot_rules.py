"""Minimum, maximum and batch size for lots that span periods (section 6.1.2).

The counter `lot[j, t]`, the thesis's K, holds the size of j's latest lot until j is set up again. So a
finished lot can be checked at any later setup. A counter block defines two expressions for the rules:
`lot_so_far[j, t]`, and `lot_is_over[j, t]`, which is 1 where that size must be final. Before a product's
first lot, its counter holds the smallest lot that passes the checks.
"""

from typing import Any

import pyomo.environ as pyo

from lotlib.models.machine.core import Model, setups_of_others
from lotlib.models.machine.setting import Setting


def _ruled(s: Setting) -> list[str]:
    return [j for j, item in s.items.items() if item.min_lot or item.max_lot or item.batch_size]


def _batched(s: Setting) -> dict[str, float]:
    return {j: item.batch_size for j, item in s.items.items() if item.batch_size}


def _checks(m: Model, s: Setting, so_far: Any, is_over: Any, closing: bool) -> None:
    """With `closing`, one more check follows the last period; it spares only the lot still running."""
    after = s.horizon + 1
    m.checks = pyo.Set(initialize=[*s.periods, after] if closing else s.periods)

    @m.Expression(_ruled(s), m.checks)
    def lot_so_far(m: Model, j: str, t: int) -> Any:
        return m.lot[j, s.horizon] if t == after else so_far(j, t)

    @m.Expression(_ruled(s), m.checks)
    def lot_is_over(m: Model, j: str, t: int) -> Any:
        if t == after:
            return 1 if s.label.binds_last_lot else 1 - m.state[j, s.horizon]
        return is_over(j, t)


def lot_counter(m: Model, s: Setting) -> None:
    """(6-18) to (6-21), for models in which a period holds at most one lot of a product."""
    m.lot = pyo.Var(_ruled(s), m.borders, within=pyo.NonNegativeReals)

    def starts_next(j: str, t: int) -> Any:
        return m.setup[j, t + 1] if t < s.horizon else 0

    @m.Constraint(_ruled(s), m.periods)
    def lot_grows_at_most(m: Model, j: str, t: int) -> Any:
        return m.lot[j, t] <= m.lot[j, t - 1] + m.output[j, t]

    @m.Constraint(_ruled(s), m.periods)
    def lot_grows_at_least(m: Model, j: str, t: int) -> Any:
        return m.lot[j, t] >= m.lot[j, t - 1] + m.output[j, t] - s.most_in_lot(j) * starts_next(j, t)

    @m.Constraint(_ruled(s), m.periods)
    def lot_is_reset(m: Model, j: str, t: int) -> Any:
        return m.lot[j, t] <= s.most_in_lot(j) * (1 - starts_next(j, t))

    @m.Constraint(_ruled(s))
    def first_lot(m: Model, j: str) -> Any:
        if s.starts_on(j):
            return m.lot[j, 0] == s.initial_lot(j)
        return m.lot[j, 0] <= s.smallest_lot(j) * (1 - m.setup[j, 1])

    _checks(
        m,
        s,
        so_far=lambda j, t: m.lot[j, t - 1] + m.output[j, t],
        is_over=lambda j, t: setups_of_others(m, j, t),
        closing=s.label.binds_last_lot,
    )


def split_lot_counter(m: Model, s: Setting) -> None:
    """(6-38) to (6-41), for cc2 and the CLSPL. One more check follows the last period."""
    m.lot = pyo.Var(_ruled(s), m.borders, within=pyo.NonNegativeReals)
    for j in _ruled(s):
        m.lot[j, 0].fix(s.initial_lot(j) if s.starts_on(j) else s.smallest_lot(j))

    @m.Constraint(_ruled(s), m.periods)
    def lot_grows_at_most(m: Model, j: str, t: int) -> Any:
        return m.lot[j, t] <= m.lot[j, t - 1] + m.early[j, t] + s.most_in_lot(j) * m.setup[j, t]

    @m.Constraint(_ruled(s), m.periods)
    def lot_grows_at_least(m: Model, j: str, t: int) -> Any:
        return m.lot[j, t] >= m.lot[j, t - 1] + m.early[j, t] - s.most_in_lot(j) * m.setup[j, t]

    @m.Constraint(_ruled(s), m.periods)
    def new_lot_at_most(m: Model, j: str, t: int) -> Any:
        return m.lot[j, t] <= m.late[j, t] + s.most_in_lot(j) * (1 - m.setup[j, t])

    @m.Constraint(_ruled(s), m.periods)
    def new_lot_at_least(m: Model, j: str, t: int) -> Any:
        return m.lot[j, t] >= m.late[j, t]

    _checks(
        m,
        s,
        so_far=lambda j, t: m.lot[j, t - 1] + m.early[j, t],
        is_over=lambda _, t: m.any_setup[t],
        closing=True,
    )


def minimum_lot(m: Model, s: Setting) -> None:
    """(6-22) and (6-42)."""

    @m.Constraint([j for j, item in s.items.items() if item.min_lot], m.checks)
    def minimum_lot(m: Model, j: str, t: int) -> Any:
        return m.lot_so_far[j, t] >= s.items[j].min_lot * m.lot_is_over[j, t]


def maximum_lot(m: Model, s: Setting) -> None:
    """(6-23) and (6-43)."""

    @m.Constraint([j for j, item in s.items.items() if item.max_lot], m.checks)
    def maximum_lot(m: Model, j: str, t: int) -> Any:
        return m.lot_so_far[j, t] <= s.items[j].max_lot


def whole_batches(m: Model, s: Setting) -> None:
    """(6-24) to (6-27), or (6-44) and (6-45): R whole `batches` and a `rest` S."""
    size = _batched(s)
    m.batches = pyo.Var(list(size), m.checks, within=pyo.NonNegativeIntegers)
    m.rest = pyo.Var(list(size), m.checks, within=pyo.NonNegativeReals)

    @m.Constraint(list(size), m.checks)
    def lot_in_batches(m: Model, j: str, t: int) -> Any:
        return m.lot_so_far[j, t] == size[j] * m.batches[j, t] + m.rest[j, t]

    @m.Constraint(list(size), m.checks)
    def finished_lot_has_no_rest(m: Model, j: str, t: int) -> Any:
        return m.rest[j, t] <= size[j] * (1 - m.lot_is_over[j, t])


def batch_flow(m: Model, s: Setting) -> None:
    """What (6-29) and (6-30) keep out of stock.

    As printed, a finished lot can hide a batch in any period without a setup; here only a running lot can.
    """
    size = _batched(s)
    m.held_back = pyo.Var(list(size), m.borders, bounds=lambda _, j, t: (0, size[j]))
    for j in size:
        m.held_back[j, 0].fix(s.unfinished_batch(j))
    if s.splits_output:
        # `rest` belongs to the incoming lot, and the lot that runs on may be a new one.
        m.released_batches = pyo.Var(list(size), m.periods, within=pyo.NonNegativeIntegers)

    @m.Constraint(list(size), m.periods)
    def held_back_is_the_rest(m: Model, j: str, t: int) -> Any:
        if s.splits_output:
            return m.lot[j, t] == size[j] * m.released_batches[j, t] + m.held_back[j, t]
        return m.held_back[j, t] == m.rest[j, t]

    @m.Constraint(list(size), m.periods)
    def only_a_running_lot_holds_back(m: Model, j: str, t: int) -> Any:
        return m.held_back[j, t] <= size[j] * m.state[j, t]

    @m.Constraint([j for j in size if s.initial_lot(j)], m.periods)
    def stock_is_not_taken_back(m: Model, j: str, t: int) -> Any:
        return m.held_back[j, t] <= m.held_back[j, t - 1] + m.output[j, t]


def lots_within_periods(m: Model, s: Setting) -> None:
    """The CLSP's (6-50) and its variants for the maximum and for batches.

    `last` marks the machine's very last lot, which is exempt; +K gives (6-50) as printed. Period 0 stands
    for the lot that the machine starts with, which may go on into period 1.
    """
    first = s.machine.initial_setup
    lots = [(j, t) for j in s.items for t in s.periods] + ([(first, 0)] if first else [])
    m.last = pyo.Var(lots, within=pyo.Binary, bounds=(0, 0 if s.label.binds_last_lot else 1))
    batched = [(j, t) for j, t in lots if s.items[j].batch_size]
    m.batches = pyo.Var(batched, within=pyo.NonNegativeIntegers)
    m.rest = pyo.Var(batched, within=pyo.NonNegativeReals)

    def size(j: str, t: int) -> Any:
        return m.late[j, t] if t else s.initial_lot(j) + m.early[j, 1]

    def exists(j: str, t: int) -> Any:
        return m.setup[j, t] if t else 1

    m.one_last_lot = pyo.Constraint(expr=sum(m.last.values()) <= 1)
    m.ended = pyo.Var(m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.periods)
    def ended_after_last_lot(m: Model, t: int) -> Any:
        before = sum(m.last[j, t - 1] for j in s.items if (j, t - 1) in m.last)
        return m.ended[t] == before + (m.ended[t - 1] if t > 1 else 0)

    @m.Constraint(m.jobs, m.periods)
    def no_setup_after_last_lot(m: Model, j: str, t: int) -> Any:
        return m.setup[j, t] + m.ended[t] <= 1

    @m.Constraint(lots)
    def last_lot_exists(m: Model, j: str, t: int) -> Any:
        return m.last[j, t] <= exists(j, t)

    @m.Constraint([(j, t) for j, t in lots if t and m.component("final") is not None])
    def last_lot_ends_its_tour(m: Model, j: str, t: int) -> Any:
        return m.last[j, t] <= m.final[j, t]

    @m.Constraint([(j, t) for j, t in lots if s.items[j].min_lot])
    def minimum_lot(m: Model, j: str, t: int) -> Any:
        return size(j, t) >= s.items[j].min_lot * (exists(j, t) - m.last[j, t])

    @m.Constraint([(j, t) for j, t in lots if s.items[j].max_lot])
    def maximum_lot(m: Model, j: str, t: int) -> Any:
        return size(j, t) <= s.items[j].max_lot

    @m.Constraint(batched)
    def lot_in_batches(m: Model, j: str, t: int) -> Any:
        return size(j, t) == s.items[j].batch_size * m.batches[j, t] + m.rest[j, t]

    @m.Constraint(batched)
    def only_last_lot_has_a_rest(m: Model, j: str, t: int) -> Any:
        return m.rest[j, t] <= s.items[j].batch_size * m.last[j, t]
