"""A multi-level solution as arrays, its cost, and the Plan that it stands for."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from lotlib.instance import Instance
from lotlib.models.multilevel.network import NOTHING, Network, grains, idle_cost, stock_of, unit_costs
from lotlib.plan import Plan, Step


@dataclass(frozen=True)
class Schedule:
    """By item and period, in the order of a Network."""

    made: np.ndarray
    setups: np.ndarray
    links: np.ndarray  # the item's setup state is carried into the period

    @classmethod
    def unlinked(cls, network: Network, made: np.ndarray) -> "Schedule":
        """Every lot has its setup, except where the resource starts set up for it."""
        links = initial_links(network)
        return cls(made, (made > 0) & ~links, links)

    @classmethod
    def linked(cls, network: Network, made: np.ndarray, carried: np.ndarray) -> "Schedule":
        """The fewest setups that let these states be carried into their periods."""
        leaving = np.pad(carried[:, 1:], ((0, 0), (0, 1)))
        setups = ((made > 0) | leaving) & ~carried
        disturbed = np.zeros(network.capacity.shape, bool)
        np.logical_or.at(disturbed, network.resource, setups)
        again = carried & leaving & disturbed[network.resource]
        return cls(made, setups | again, carried & ~again)

    @classmethod
    def of(cls, network: Network, instance: Instance, plan: Plan) -> "Schedule":
        """The schedule of a plan that keeps the rules."""
        row = {product.name: j for j, product in enumerate(instance.parents_first())}
        made, carried = np.zeros(network.demand.shape), np.zeros(network.demand.shape, bool)
        for resource in instance.resources:
            since = 0
            for step in plan.on(resource.name):
                if step.kind == "setup":
                    since = step.period
                else:
                    made[row[step.product], step.period - 1] += step.quantity
                    carried[row[step.product], since : step.period] = True
        return cls.linked(network, made, carried)

    def tidied(self, network: Network) -> "Schedule":
        """Without the links that lead to no lot, and the setups that serve neither a lot nor a link."""
        links, setups = self.links.copy(), self.setups.copy()
        leaving = np.zeros(len(links), bool)
        for t in reversed(range(links.shape[1])):
            used = (self.made[:, t] > 0) | leaving
            setups[:, t] &= leaving | (used & ~links[:, t])
            # A lot that comes in and goes out needs a new setup only after another product's.
            on_resource = np.bincount(network.resource, setups[:, t])[network.resource]
            setups[:, t] &= ~(links[:, t] & (on_resource == 1))
            links[:, t] &= used & ~setups[:, t]
            leaving = links[:, t]
        return Schedule(self.made, setups, links)

    def overload(self, network: Network) -> np.ndarray:
        """Time beyond the capacity, by resource and period."""
        load = np.zeros_like(network.capacity)
        work = network.unit_time[:, None] * self.made + network.setup_time[:, None] * self.setups
        np.add.at(load, network.resource, work)
        beyond = load - network.capacity
        return np.where(beyond > 1e-9 * network.capacity, beyond, 0.0)

    def cost(self, network: Network) -> float:
        """Infinite if an item runs short, or if it needs forbidden overtime."""
        flow = np.maximum.accumulate(
            np.maximum(self.made, network.demand + network.uses.T @ self.made), axis=1
        )
        if (
            stock_of(network, self.made) < -np.minimum(5e-7 * flow, 5e-4 * grains(network) + 1e-12 * flow)
        ).any():
            return np.inf
        overtime = self.overload(network).sum(axis=1)
        return float(
            idle_cost(network)
            + (unit_costs(network) * self.made).sum()
            + network.setup_cost @ self.setups.sum(axis=1)
            + network.overtime_cost[overtime > 0] @ overtime[overtime > 0]
        )

    def plan(self, instance: Instance) -> Plan:
        """In each period: the lot carried in, then components before parents, then the lot carried out."""
        carried_out = np.pad(self.links[:, 1:], ((0, 0), (0, 1)))
        products, ranked = instance.parents_first(), []
        position = {resource.name: m for m, resource in enumerate(instance.resources)}
        for j, t in np.argwhere(self.setups | (self.made > 0)).tolist():
            line, rank = position.get(products[j].resource or "", 0), 2 if carried_out[j, t] else 1
            if self.setups[j, t]:
                ranked.append((line, t, rank, -j, False))
            if self.made[j, t] > 0:
                ranked.append((line, t, 0 if self.links[j, t] else rank, -j, True))
        steps, made = [], self.made.tolist()
        for (line, t), work in groupby(sorted(ranked), key=lambda entry: entry[:2]):
            now, at = 0.0, {"period": t + 1, "resource": instance.resources[line].name}
            for *_, j, runs in work:
                product, quantity = products[-j], made[-j][t] * runs
                duration = product.unit_time * quantity if runs else product.setup_time
                kind: Any = "run" if runs else "setup"
                steps.append(
                    Step(
                        kind=kind, product=product.name, duration=duration, quantity=quantity, start=now, **at
                    )
                )
                now += duration
        return Plan(tuple(steps))


def initial_links(network: Network) -> np.ndarray:
    links = np.zeros(network.demand.shape, bool)
    links[network.initial_setup[network.initial_setup != NOTHING], 0] = True
    return links
