"""The data of a lot-sizing problem."""

from lotlib.instance.instance import Instance
from lotlib.instance.parts import Changeover, Component, Product, Resource
from lotlib.instance.plant import Outage, Route

__all__ = ["Changeover", "Component", "Instance", "Outage", "Product", "Resource", "Route"]
