"""Valid inequalities. They change no optimum, and live in the block `model.inequalities`."""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.instance.needs import round_up
from lotlib.models.machine.core import Model, over_jobs
from lotlib.models.machine.setting import Setting
from lotlib.models.machine.states import setup_leaves_its_state

# When lotlib picks the formulation, inequalities look this many periods ahead, so that their number
# grows with the horizon and not with its square.
WINDOW = 8


def _spans(s: Setting, j: str, from_border: int) -> Iterator[tuple[str, int, int]]:
    """(j, t, u): a border t and a later period u with demand."""
    reach = s.horizon if s.label.formulation else WINDOW
    for t in range(from_border, s.horizon):
        checkpoint()
        for u in range(t + 1, min(t + reach, s.horizon) + 1):
            if s.net_demand[j][u] > 0:
                yield j, t, u


def _state(m: Model, s: Setting, j: str, t: int) -> Any:
    return sum(m.state[item, t] for item in s.items_of(j))


def stock_covers_gap(m: Model, s: Setting) -> None:
    """(6-3) and (6-11): stock covers the demand that falls due before the product can next be made."""

    @m.inequalities.Constraint([span for j in s.products for span in _spans(s, j, 0)])
    def stock_covers_gap(_: pyo.Block, j: str, t: int, u: int) -> Any:
        checkpoint()
        due = s.cumulative[j]
        terms = (
            (due[u] - due[r - 1]) * m.setup[item, r] for item in s.items_of(j) for r in range(t + 1, u + 1)
        )
        covered = m.stock[j, t] + (due[u] - due[t]) * _state(m, s, j, t) + sum(terms)
        return covered >= s.unused_initial_stock(j, t) + due[u] - due[t]


def pooled_setup_leaves_its_state(m: Model, s: Setting) -> None:
    """(6-4), where the model is right without it."""
    setup_leaves_its_state(m, s, within=m.inequalities)


def stock_in_whole_batches(m: Model, s: Setting) -> None:
    """(6-31) and, with batch flow, (6-32): what has been made so far is a whole number of batches."""
    size = {j: product.batch_size for j, product in s.products.items() if product.batch_size}

    def least_stock(j: str, t: int, u: int) -> float:
        head_start = 0.0 if s.label.flow else s.unfinished_batch(j)
        return round_up(s.cumulative[j][u] + head_start, size[j]) - head_start - s.cumulative[j][t]

    # A longer span that needs no further batch gives a weaker inequality.
    spans = [(j, t, t) for j in size for t in s.periods if least_stock(j, t, t) > 0]
    spans += [
        (j, t, u)
        for name in size
        for j, t, u in _spans(s, name, 1)
        if least_stock(j, t, u) > least_stock(j, t, u - 1)
    ]

    @m.inequalities.Constraint(spans)
    def stock_in_whole_batches(_: pyo.Block, j: str, t: int, u: int) -> Any:
        checkpoint()
        setups = sum(m.setup[item, r] for item in s.items_of(j) for r in range(t + 1, u + 1))
        chances = 0 if s.label.flow and u == t else _state(m, s, j, t) + setups
        return m.stock[j, t] >= s.unused_initial_stock(j, t) + least_stock(j, t, u) * (1 - chances)


def other_state_excludes_setup(m: Model, s: Setting) -> None:
    """(6-77)."""

    @m.inequalities.Constraint(m.jobs, m.periods)
    def other_state_excludes_setup(_: pyo.Block, j: str, t: int) -> Any:
        return sum(m.state[k, t] for k in s.items if k != j) <= 1 - m.setup[j, t]


def single_product_needs_slack(m: Model, s: Setting) -> None:
    """(6-9), over t, and (6-10): a product can hold the machine only if the others were made ahead."""

    def work(j: str, first: int, last: int) -> float:
        return s.products[j].unit_time * (s.cumulative[j][last] - s.cumulative[j][first - 1])

    barred: dict[tuple[int, int], list[str]] = {}
    for t in s.periods[1:]:
        available = sum(s.capacity[u] for u in range(1, t))
        started = [p for j, p in s.products.items() if s.cumulative[j][t - 1] > 0 and not s.starts_on(j)]
        slack = available - sum(work(j, 1, t - 1) for j in s.products) - sum(p.setup_time for p in started)
        for last in range(t, min(t + 2, s.horizon) + 1):
            everyone = sum(work(j, t, last) for j in s.products)
            barred[t, last] = [
                j for j in s.products if slack - everyone + work(j, t, last) < -1e-9 * available
            ]

    @m.inequalities.Constraint([(j, t, last) for (t, last), products in barred.items() for j in products])
    def no_single_product(_: pyo.Block, j: str, t: int, last: int) -> Any:
        return sum(m.through[j, u] for u in range(t, last + 1)) <= last - t

    @m.inequalities.Constraint(
        [span for span, products in barred.items() if len(products) == len(s.products)]
    )
    def no_single_product_at_all(_: pyo.Block, t: int, last: int) -> Any:
        return sum(m.through[j, u] for j in s.products for u in range(t, last + 1)) <= last - t


def single_product_takes_capacity(m: Model, s: Setting) -> None:
    """(6-13) to (6-15), with `alone` for XV.

    They imply (6-12) for every subset of the products.
    """
    m.alone = pyo.Var(m.products, m.periods, within=pyo.NonNegativeReals)

    @m.inequalities.Constraint(m.products, m.periods)
    def alone_is_output(_: pyo.Block, j: str, t: int) -> Any:
        return m.alone[j, t] <= m.output[j, t]

    @m.inequalities.Constraint(m.products, m.periods)
    def alone_needs_whole_period(_: pyo.Block, j: str, t: int) -> Any:
        return m.alone[j, t] <= m.most_output[j, t] * m.through[j, t]

    @m.inequalities.Constraint(m.periods)
    def single_product_takes_capacity(_: pyo.Block, t: int) -> Any:
        shared = sum(p.unit_time * (m.output[j, t] - m.alone[j, t]) for j, p in s.products.items())
        return shared + m.setup_time[t] <= s.capacity[t] * (1 - over_jobs(m, m.through, t))
