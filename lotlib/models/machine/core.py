"""The blocks that all single-machine models share: variables, stock, capacity and cost."""

from itertools import accumulate
from typing import Any, TypeAlias

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.instance import in_period
from lotlib.models.machine.setting import Setting

Model: TypeAlias = pyo.ConcreteModel


def variables(m: Model, s: Setting) -> None:
    """`output` is X, `stock` I, `setup` Y and `state` Z, which is the CLSPL's W of the next period."""
    m.products = pyo.Set(initialize=list(s.products))
    m.jobs = pyo.Set(initialize=list(s.items), doc="products, their twins under cc1, and the idle product")
    m.periods = pyo.Set(initialize=s.periods)
    m.borders = pyo.Set(initialize=[0, *s.periods], doc="the ends of periods; 0 is the start")
    m.output = pyo.Var(m.jobs, m.periods, within=pyo.NonNegativeReals)
    if not s.shares_stock:
        m.stock = pyo.Var(m.products, m.borders, within=pyo.NonNegativeReals)
        for j, product in s.products.items():
            m.stock[j, 0].fix(product.initial_stock)
    checkpoint()
    m.setup = pyo.Var(m.jobs, m.periods, within=pyo.Binary)
    m.state = pyo.Var(m.jobs, m.borders, within=pyo.Binary)
    for j in s.items:
        m.state[j, 0].fix(int(s.starts_on(j)))


def big_m(m: Model, s: Setting) -> None:
    """The big-M of (6-2): the most that one lot need make in a period."""

    @m.Param(m.jobs, m.periods)
    def most_output(_: Model, j: str, t: int) -> float:
        return s.most_output(j, t)


def continuous_setups(m: Model, _: Setting) -> None:
    """Y need not be declared binary where the states settle it, as in (2-26)."""
    m.setup.domain = pyo.UnitInterval


def any_setup(m: Model, s: Setting) -> None:
    """YI, (6-48) and (6-49). With one setup a period it is the sum of Y."""
    big_buckets = [t for t in s.periods if not s.label.one_setup_in(t)]
    m.some_setup = pyo.Var(big_buckets, within=pyo.UnitInterval)

    @m.Constraint(m.jobs, big_buckets)
    def setup_is_noticed(m: Model, j: str, t: int) -> Any:
        return m.some_setup[t] >= m.setup[j, t]

    @m.Constraint(big_buckets)
    def noticed_setup_is_real(m: Model, t: int) -> Any:
        return m.some_setup[t] <= over_jobs(m, m.setup, t)

    @m.Expression(m.periods)
    def any_setup(m: Model, t: int) -> Any:
        return over_jobs(m, m.setup, t) if s.label.one_setup_in(t) else m.some_setup[t]


def over_jobs(m: Model, variable: Any, t: int) -> Any:
    """The sum of `variable[:, t]`. Pyomo would search all periods for that slice."""
    return sum(variable[j, t] for j in m.jobs)


def setups_of_others(m: Model, j: str, t: int) -> Any:
    return sum(m.setup[k, t] for k in m.jobs if k != j)


def stock_balance(m: Model, s: Setting) -> None:
    """(2-2); with batch flow (6-29), where what the running lot holds back is not yet stock."""

    def released(item: str, t: int) -> Any:
        if s.label.flow and s.items[item].batch_size:
            return m.output[item, t] + m.held_back[item, t - 1] - m.held_back[item, t]
        return m.output[item, t]

    @m.Constraint(m.products, m.periods)
    def balance(m: Model, j: str, t: int) -> Any:
        arriving = sum(released(item, t) for item in s.items_of(j))
        return m.stock[j, t - 1] + arriving == s.products[j].demand[t - 1] + m.stock[j, t]


def whole_setups(m: Model, s: Setting) -> None:
    """Each setup takes its whole time in one period, whatever came before."""

    @m.Expression(m.periods)
    def setup_time(m: Model, t: int) -> Any:
        return sum(item.setup_time * m.setup[j, t] for j, item in s.items.items())


def capacity(m: Model, s: Setting) -> None:
    """(2-3), (2-38), (6-51), (6-61) or (6-82), by how `setup_time` is defined."""

    @m.Constraint(m.periods)
    def capacity(m: Model, t: int) -> Any:
        work = sum(item.unit_time * m.output[j, t] for j, item in s.items.items())
        return work + m.setup_time[t] <= s.capacity[t]


def output_needs_setup(m: Model, s: Setting) -> None:
    """(2-4), (2-32), (6-53) and (6-86): output needs a setup in the period or a state carried into it."""

    @m.Constraint(m.jobs, m.periods)
    def output_needs_setup(m: Model, j: str, t: int) -> Any:
        return m.output[j, t] <= m.most_output[j, t] * (m.setup[j, t] + m.state[j, t - 1])


def split_output(m: Model, s: Setting) -> None:
    """(6-36) and (6-37), or (6-46) and (6-47): X^b continues the incoming lot, X^e begins a new one."""
    m.early = pyo.Var(m.jobs, m.periods, within=pyo.NonNegativeReals)
    m.late = pyo.Var(m.jobs, m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.jobs, m.periods)
    def output_is_split(m: Model, j: str, t: int) -> Any:
        return m.output[j, t] == m.early[j, t] + m.late[j, t]

    @m.Constraint(m.jobs, m.periods)
    def early_needs_state(m: Model, j: str, t: int) -> Any:
        return m.early[j, t] <= m.most_output[j, t] * m.state[j, t - 1]

    @m.Constraint(m.jobs, m.periods)
    def late_needs_setup(m: Model, j: str, t: int) -> Any:
        return m.late[j, t] <= m.most_output[j, t] * m.setup[j, t]


def plant_location(m: Model, s: Setting) -> None:
    """SPL, (5-3) to (5-5): `share[j, t, u]` of the demand of period u is made in period t.

    The stock balance prices the shares. That stands in for (5-1), which is printed without the factor d_js
    and cannot take a holding cost that varies by period.
    """
    due = {}
    for j, product in s.products.items():
        supplied = product.initial_stock + (s.unfinished_batch(j) if s.label.flow else 0.0)
        net = product.replace(initial_stock=supplied).net_demand
        due[j] = {u: demand for u, demand in enumerate(net, 1) if demand > 0}
    arcs = [(j, t, u) for j in due for u in due[j] for t in range(1, u + 1)]
    m.share = pyo.Var(arcs, within=pyo.NonNegativeReals)

    @m.Constraint([(j, u) for j in due for u in due[j]])
    def demand_is_shared_out(m: Model, j: str, u: int) -> Any:
        return sum(m.share[j, t, u] for t in range(1, u + 1)) == 1

    @m.Constraint(arcs)
    def share_needs_setup(m: Model, j: str, t: int, u: int) -> Any:
        return m.share[j, t, u] <= sum(m.setup[item, t] + m.state[item, t - 1] for item in s.items_of(j))

    @m.Constraint(m.products, m.periods)
    def output_is_its_shares(m: Model, j: str, t: int) -> Any:
        made = sum(m.output[item, t] for item in s.items_of(j))
        shares = sum(demand * m.share[j, t, u] for u, demand in due[j].items() if u >= t)
        return made >= shares if s.strict else made == shares  # rules can force output that meets no demand


def own_setup_costs(m: Model, s: Setting) -> None:
    """The setup term of (2-1): each setup costs what its product says for that period."""
    costs = (in_period(item.setup_cost, t) * m.setup[j, t] for j, item in s.items.items() for t in s.periods)
    m.setup_cost = pyo.Expression(expr=sum(costs))


def total_cost(m: Model, s: Setting) -> None:
    """(2-1), with the price of excess under a minimum utilisation and the constant (6-34) under +pp."""
    terms = []
    for j, product in s.original.items():
        checkpoint()
        modelled = s.products[j]
        moved = accumulate(new - old for new, old in zip(modelled.demand, product.demand, strict=True))
        for t, brought_forward in enumerate(moved, 1):
            excess = product.excess_cost if s.label.utilisation and t == s.horizon else 0.0
            hidden = product.initial_stock - modelled.initial_stock + brought_forward
            terms.append((product.holding_cost[t - 1] + excess) * (m.stock[j, t] + hidden))
    m.holding_cost = pyo.Expression(expr=sum(terms))
    m.cost = pyo.Objective(expr=m.setup_cost + m.holding_cost)
