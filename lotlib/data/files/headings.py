"""What a column's heading means, in any case and spacing."""

import re
import unicodedata
from collections.abc import Mapping
from difflib import get_close_matches

from lotlib.errors import InputError

Vocabulary = Mapping[str, str]  # a squeezed heading -> its key

# Columns for the reader's eye, which hold no data of the problem.
REMARK = "remark"
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")


def squeezed(heading: str) -> str:
    """'Set-up cost (€)' becomes 'setupcost'."""
    return re.sub(r"[\W_]", "", _BRACKETS.sub("", unicodedata.normalize("NFKC", heading[:200])).casefold())


def vocabulary(**synonyms: str) -> Vocabulary:
    common = {
        "product": "products productname name item sku article",
        "period": "week month day date",
        REMARK: "remarks note notes comment comments description total sum",
    }
    return {
        squeezed(word): key for key, words in (common | synonyms).items() for word in (key, *words.split())
    }


def refuse_misspelt(heading: str, known: Vocabulary) -> None:
    if close := get_close_matches(squeezed(heading), known, n=1, cutoff=0.78):
        raise InputError(f"unknown column {heading!r} (did you mean {known[close[0]]!r}?)")


def time_unit(heading: str) -> str | None:
    """The unit of time that a heading such as 'Unit time (min/piece)' names."""
    found = re.search(r"[(\[]\s*(s|sec|second|min|minute|h|hr|hour|d|day)s?\s*[)\]/]", heading.casefold())
    return {"s": "seconds", "m": "minutes", "h": "hours", "d": "days"}[found[1][0]] if found else None
