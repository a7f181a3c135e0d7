"""Section 7.2.2 of Suerie (2005): cost against batch size, and what a smaller batch is worth."""

from .experiment import UNTIMED, design
from .scoreboard import claims

NOTEBOOK = "06-batch-size-cost-curves"

__all__ = ["NOTEBOOK", "UNTIMED", "claims", "design"]
