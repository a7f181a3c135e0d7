"""What lotlib raises and warns with."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the place and the cause."""


class IgnoredDataWarning(UserWarning):
    """The label leaves out a rule that the instance carries."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A suggestion to append to a message, or nothing unless the word looks like a known one misspelt.

    A name that is only similar, as final_stock is to initial_stock, would lead to another problem.
    """
    by_lower_case = {name.lower(): name for name in known}
    for close in get_close_matches(word.lower(), by_lower_case, n=10):
        if _is_misspelling(word.lower(), close):
            return f" (did you mean {by_lower_case[close]!r}?)"
    return ""


def _is_misspelling(written: str, name: str) -> bool:
    """One slip in all, or one in each word and two in a long one."""
    ours, theirs = (re.findall(r"[^\W_]+", text) for text in (written, name))
    if _slips("".join(ours), "".join(theirs)) <= 1:
        return True
    return len(ours) == len(theirs) and all(
        _slips(a, b) <= 1 + (len(b) >= 8) for a, b in zip(ours, theirs, strict=True)
    )


def _slips(a: str, b: str) -> int:
    """How many letters must be added, dropped, changed or swapped with a neighbour."""
    table = [list(range(len(b) + 1))]
    for i in range(1, len(a) + 1):
        row = [i]
        for j in range(1, len(b) + 1):
            fewest = min(row[-1] + 1, table[-1][j] + 1, table[-1][j - 1] + (a[i - 1] != b[j - 1]))
            if i > 1 and j > 1 and (a[i - 2], a[i - 1]) == (b[j - 1], b[j - 2]):
                fewest = min(fewest, table[-2][j - 2] + 1)
            row.append(fewest)
        table.append(row)
    return table[-1][-1]
