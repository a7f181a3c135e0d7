"""Sections 7.1.3 and 7.2.3 of Suerie (2005): the decomposition heuristic against the whole MIP."""

from .design import design
from .verdicts import claims

NOTEBOOK = "10-rolling-heuristic"

__all__ = ["NOTEBOOK", "claims", "design"]
