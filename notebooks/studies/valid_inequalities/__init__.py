"""Sections 6.1.1.2 and 7.1.3 of Suerie (2005): which formulation of the CLSPL a solver likes best."""

from .experiment import UNTIMED, design
from .scoreboard import claims

NOTEBOOK = "04-valid-inequalities"

__all__ = ["NOTEBOOK", "UNTIMED", "claims", "design"]
