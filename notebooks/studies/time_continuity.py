"""Chapter 3 of Suerie (2005): what period borders do to a plan."""

from lotlib.experiments import Run

from . import Claim, not_run
from .examples import example_claims

NOTEBOOK = "02-time-continuity"


def design(profile: str) -> list[Run]:
    """No experiment: the notebook solves its examples itself, the same under every profile."""
    return []


def claims() -> list[Claim]:
    quoted = not_run(
        "Table 3-1",
        "Carry-over frees less capacity than the setups that it saves",
        "0.6% to 5.6% of capacity",
        "The thesis quotes it from Porkka et al. (2003), whose instances we do not have.",
    )
    return [quoted, *example_claims("table-3-2")]
