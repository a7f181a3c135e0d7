"""Each resource as a machine of the thesis: a CLSP, a CLSPL or a CLSD, with the lot rules of its products."""

import math
from typing import Any

import pyomo.environ as pyo

from lotlib.instance import Instance, Station
from lotlib.instance.needs import Most, most_made
from lotlib.labels import Label
from lotlib.models.building import add_blocks
from lotlib.models.machine import core
from lotlib.models.machine.core import Model
from lotlib.models.machine.formulations import Block, schedule_blocks
from lotlib.models.machine.setting import Setting


class LineSetting(Setting):
    """A line has no demand of its own, so its big-Ms come from the whole shop."""

    shares_stock = True

    def __init__(self, shop: Instance, station: Station, most: dict[str, Most]) -> None:
        products, nothing = station.products.values(), (0.0,) * shop.horizon
        label = Label(
            "CLSD" if station.resource.changeovers else "CLSPL" if shop.carry_over else "CLSP",
            min_lot=any(product.min_lot for product in products),
            max_lot=any(product.max_lot for product in products),
            batch=any(product.batch_size for product in products),
            binds_last_lot=shop.whole_last_lot,
        )
        own = tuple(product.model_copy(update={"demand": nothing}) for product in products)
        super().__init__(shop.model_copy(update={"products": own, "resources": (station.resource,)}), label)
        self.most = most

    def most_output(self, j: str, t: int) -> float:
        item = self.items[j]
        fits = (self.capacity[t] + self.machine.most_overtime(t)) / item.unit_time
        return min(fits, self.most[j].lot, item.max_lot or math.inf)

    def most_in_lot(self, j: str) -> float:
        return self.items[j].max_lot or self.initial_lot(j) + self.most[j].lot


def capacity_with_overtime(m: Model, s: Setting) -> None:
    """(2-3), with time beyond the capacity where that has a price."""
    m.overtime = pyo.Var(m.periods, bounds=lambda _, t: (0, s.machine.most_overtime(t)))

    @m.Constraint(m.periods)
    def capacity(m: Model, t: int) -> Any:
        work = sum(item.unit_time * m.output[j, t] for j, item in s.items.items())
        return work + m.setup_time[t] <= s.capacity[t] + m.overtime[t]


def blocks_of_line(s: Setting) -> list[Block]:
    own_costs = [] if s.label.base == "CLSD" else [core.own_setup_costs]
    return [*schedule_blocks(s), *own_costs, capacity_with_overtime]


def lines(m: Model, shop: Instance) -> None:
    """The machines, and what they make and set up together."""
    m.products = pyo.Set(initialize=[product.name for product in shop.products])
    m.periods = pyo.Set(initialize=list(shop.periods))
    most = most_made(shop)
    stations = [station for resource in shop.resources if (station := Station(shop, resource)).products]
    m.line = pyo.Block([station.name for station in stations])
    homes: dict[str, list[Any]] = {j: [] for j in m.products}
    for station in stations:
        line = m.line[station.name]
        line.setting = setting = LineSetting(shop, station, most)
        add_blocks(line, blocks_of_line(setting), setting)
        for j in station.products:
            homes[j].append(line)
    m.output = pyo.Var(m.products, m.periods, within=pyo.NonNegativeReals)
    m.setup = pyo.Expression(
        m.products, m.periods, rule=lambda _, j, t: sum(line.setup[j, t] for line in homes[j])
    )
    m.state = pyo.Expression(
        m.products, [0, *m.periods], rule=lambda _, j, t: sum(line.state[j, t] for line in homes[j])
    )

    @m.Constraint(m.products, m.periods)
    def output_comes_from_lines(m: Model, j: str, t: int) -> Any:
        return m.output[j, t] == sum(line.output[j, t] for line in homes[j])
