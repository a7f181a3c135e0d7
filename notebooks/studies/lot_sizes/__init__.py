"""Section 7.2 of Suerie (2005): what lot rules cost, and how hard their formulations are."""

from .experiment import UNTIMED, design
from .scoreboard import claims

NOTEBOOK = "05-lot-size-restrictions"

__all__ = ["NOTEBOOK", "UNTIMED", "claims", "design"]
