"""What serves only the reproduction: full-size designs, the sources' tables, verdicts. See README.md."""

from lotlib.reproduce import PROFILES

from .notebook import Notebook
from .recordings import describe, provenance, recorded
from .registry import machine_time
from .tables import Estimate, beside, estimate, published
from .unpaired import differs, ranking
from .verdicts import Claim, Comparison, claims_table, compare, conclusion, not_run, number

__all__ = [
    "PROFILES",
    "Claim",
    "Comparison",
    "Estimate",
    "Notebook",
    "beside",
    "claims_table",
    "compare",
    "conclusion",
    "describe",
    "differs",
    "estimate",
    "machine_time",
    "not_run",
    "number",
    "provenance",
    "published",
    "ranking",
    "recorded",
]
