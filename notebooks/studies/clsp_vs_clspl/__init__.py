"""What carrying a setup over a period border saves (Suerie 2005, Tables 7-2 to 7-6 and 7-9)."""

from .. import Claim, recorded
from .findings import claims_from
from .plan import design

NOTEBOOK = "03-clsp-vs-clspl"

__all__ = ["NOTEBOOK", "claims", "design"]


def claims() -> list[Claim]:
    return claims_from(recorded(NOTEBOOK))
