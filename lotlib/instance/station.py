"""One resource with the products that it makes."""

from lotlib.instance.instance import Instance
from lotlib.instance.parts import Resource, setup_terms


class Station:
    """`products` holds each with the unit time, setup time and setup cost that it has on this resource."""

    def __init__(self, instance: Instance, resource: Resource) -> None:
        self.resource, self.name = resource, resource.name
        self.products = {p.name: instance.on(resource, p) for p in instance.made_on(resource)}
        self.changeovers = {
            (listed.source, listed.target): listed
            for listed in resource.changeovers
            if listed.source in self.products and listed.target in self.products
        }

    def setup(self, source: str | None, target: str, period: int) -> tuple[float, float]:
        """Cost and time of a setup for `target` that follows `source`, or no setup, in a period."""
        return setup_terms(self.changeovers.get((source or "", target)), self.products[target], period)
