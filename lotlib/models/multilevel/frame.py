"""The data that the blocks read, by product name and period."""

import numpy as np

from lotlib.instance import Instance
from lotlib.labels import Label
from lotlib.models.machine.setting import Setting
from lotlib.models.multilevel.network import contents, lot_for_lot, network_of, surplus_limits

Cells = dict[tuple[str, int], float]


class Frame:
    def __init__(self, instance: Instance, label: Label) -> None:
        self.instance, self.label = instance, label
        self.network = network = network_of(instance)
        self.products = {product.name: product for product in instance.parents_first()}
        self.resources = {resource.name: resource for resource in instance.resources}
        self.made_on = {r.name: [product.name for product in instance.made_on(r)] for r in instance.resources}
        self.resource_of = {j: m for m, names in self.made_on.items() for j in names}
        self.parents: dict[str, dict[str, float]] = {j: {} for j in self.products}
        for parent in self.products.values():
            for component in parent.components:
                self.parents[component.product][parent.name] = component.quantity
        self.periods, self.horizon = list(instance.periods), instance.horizon
        net, surplus = lot_for_lot(network)[0], surplus_limits(network)
        self.net_demand = self._cells(net)
        self.surplus = dict(zip(self.products, surplus.tolist(), strict=True))
        self.echelon_demand = self._cells(contents(network).T @ (network.demand - network.supply))
        remaining = np.cumsum(net[:, ::-1], axis=1)[:, ::-1] + surplus[:, None]
        time = np.where(np.isinf(network.overtime_cost)[:, None], network.capacity, np.inf)[network.resource]
        self.largest_carried_lot = self._cells(np.minimum(remaining, time / network.unit_time[:, None]))
        after_setup = np.maximum(time - network.setup_time[:, None], 0) / network.unit_time[:, None]
        self.largest_new_lot = self._cells(np.minimum(remaining, after_setup))

    def _cells(self, values: np.ndarray) -> Cells:
        rows = zip(self.products, values.tolist(), strict=True)
        return {(j, t): value for j, row in rows for t, value in enumerate(row, 1)}

    def starts_on(self, j: str) -> bool:
        return self.resources[self.resource_of[j]].initial_setup == j

    def as_machine(self, resource: str) -> Setting:
        """A CLSPL of this resource's products, which leaves their demand to the whole model."""
        idle = {"demand": (0.0,) * self.horizon}
        own = tuple(self.products[j].model_copy(update=idle) for j in self.made_on[resource])
        alone = self.instance.model_copy(update={"products": own, "resources": (self.resources[resource],)})
        return Setting(alone, Label("CLSPL"))
