"""What the notebooks share. Every other module here with a `NOTEBOOK` is the study behind that notebook."""

from lotlib.studies.notebook import Notebook
from lotlib.studies.recordings import describe, provenance, recorded
from lotlib.studies.registry import PROFILES, machine_time
from lotlib.studies.tables import Estimate, beside, estimate, published
from lotlib.studies.verdicts import Claim, claims_table, conclusion, differs, not_run, number, ranking

__all__ = [
    "PROFILES",
    "Claim",
    "Estimate",
    "Notebook",
    "beside",
    "claims_table",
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
