"""Numbers as spreadsheets write them: with either decimal mark, thousands separators and currency signs."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from lotlib.errors import InputError

Cell = str | float  # an empty cell is ""

_CURRENCY = re.compile(r"^(?:[$€£¥]|EUR|USD|CHF|GBP)\s*|\s*(?:[$€£¥]|EUR|USD|CHF|GBP)$")
_DASHES = ("", "-", "–", "—")  # accounting formats show 0 as a dash


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    # The second form groups by lakhs, as in 12,34,567.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_STYLES = {
    "point": (_pattern(".", ","), str.maketrans("", "", ", '’")),
    "comma": (_pattern(",", "."), str.maketrans(",", ".", ". '’")),
}


def _bare(text: str) -> str:
    text = text.replace("−", "-").removeprefix("'")
    # Normalising would turn 10² into 102.
    text = text if re.search("[²³¹⁰-⁹]", text) else unicodedata.normalize("NFKC", text)
    return _CURRENCY.sub("", text).strip()


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[str, float]:
    bare = _bare(text)
    return {
        mark: float(bare.translate(plain)) for mark, (form, plain) in _STYLES.items() if form.fullmatch(bare)
    }


def is_numeral(cell: Cell) -> bool:
    """Whether it is meant as a number, a time of the clock or a share."""
    return not isinstance(cell, str) or bool(_readings(cell.removesuffix("%")) or re.match(r"\d+:\d\d", cell))


class Numerals:
    """Reads a table's numbers with one decimal mark: the one given, or the one that its cells prove."""

    def __init__(self, cells: Iterable[Cell], decimal: str | None, usual: str | None) -> None:
        self.mark = {".": "point", ",": "comma"}.get(decimal or "", decimal)
        if self.mark not in (None, *_STYLES):
            raise InputError(f"decimal must be 'point' or 'comma', got {decimal!r}")
        self._because = ""
        if self.mark is None:
            texts = (
                re.sub(r"(?<=\d) ?(%|[a-z]{1,7})$", "", cell)
                for cell in cells
                if isinstance(cell, str) and not cell.isdigit()
            )
            proof = next((text for text in texts if len(_readings(text)) == 1), None)
            self.mark = usual if proof is None else next(iter(_readings(proof)))
            self._because = f", as in {proof!r}"

    def read(self, cell: Cell) -> float | None:
        """The cell's value, which is 0 or more, or None if it is empty."""
        if isinstance(cell, str) and _bare(cell) in _DASHES:
            return None
        value = self._parse(cell) if isinstance(cell, str) else cell
        if not 0 <= value < math.inf:
            shown = cell if isinstance(cell, str) else f"{cell:.15g}"
            raise InputError(f"must be {'0 or more' if value < 0 else 'a finite number'}, got {shown}")
        return value + 0.0

    def _parse(self, text: str) -> float:
        readings = _readings(text)
        if not readings and text.endswith("%"):
            raise InputError(f"it is in % ({text}), where lotlib needs a plain number")
        if not readings:
            raise InputError(f"must be a number, got {text!r:.60}")
        if self.mark is None and len(set(readings.values())) > 1:
            raise InputError(
                f"{text!r} is ambiguous: {readings['point']:g} with a decimal point, {readings['comma']:g} "
                "with a decimal comma. Say which (--decimal point or --decimal comma)"
            )
        if self.mark is not None and self.mark not in readings:
            raise InputError(f"{text!r} is not a number with a decimal {self.mark}{self._because}")
        return readings[self.mark or "point"]
