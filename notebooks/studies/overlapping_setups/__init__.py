"""Section 7.3 of Suerie (2005): setups that overlap periods, and the reconstruction of Haase's model."""

from .experiment import design
from .scoreboard import claims

NOTEBOOK = "07-post-vs-haase"

__all__ = ["NOTEBOOK", "claims", "design"]
