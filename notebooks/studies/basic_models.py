"""Chapter 2 of Suerie (2005): the seven basic models on one example."""

from lotlib.experiments import Run

from . import Claim
from .examples import example_claims

NOTEBOOK = "01-basic-models"


def design(profile: str) -> list[Run]:
    """No experiment: the notebook solves its examples itself, the same under every profile."""
    return []


def claims() -> list[Claim]:
    return example_claims("table-2-2")
