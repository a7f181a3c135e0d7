"""The data of a lot-sizing problem."""

from lotlib.instance.instance import Instance, require_instance
from lotlib.instance.parts import Changeover, Component, Line, Outage, Product, Resource, Route
from lotlib.instance.record import in_period
from lotlib.instance.station import Station

__all__ = [
    "Changeover",
    "Component",
    "Instance",
    "Line",
    "Outage",
    "Product",
    "Resource",
    "Route",
    "Station",
    "in_period",
    "require_instance",
]
