"""What the notebooks share. Every other module here with a `NOTEBOOK` is the study behind that notebook."""

from lotlib.studies.notebook import Notebook
from lotlib.studies.recordings import describe, provenance, recorded
from lotlib.studies.registry import PROFILES, machine_time
from lotlib.studies.tables import Estimate, beside, estimate, published
from lotlib.studies.unpaired import differs, ranking
from lotlib.studies.verdicts import Claim, Comparison, claims_table, compare, conclusion, not_run, number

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
