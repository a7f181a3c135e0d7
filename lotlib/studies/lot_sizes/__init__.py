"""Section 7.2 of Suerie (2005): what lot rules cost, and how hard their formulations are."""

from lotlib.studies.lot_sizes.experiment import UNTIMED, design
from lotlib.studies.lot_sizes.scoreboard import claims

NOTEBOOK = "05-lot-size-restrictions"

__all__ = ["NOTEBOOK", "UNTIMED", "claims", "design"]
