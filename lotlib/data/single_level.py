"""The single-machine test sets of Suerie (2005): TT, TL, TC and TS."""

from lotlib.data.derived import aggregated, for_campaigns
from lotlib.data.factors import factorial_names
from lotlib.data.long_setups import NUMBERS, long_setup_instance
from lotlib.data.originals import original
from lotlib.data.synthetic import look_alike
from lotlib.data.trigeiro import SOURCE, read_trigeiro
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance


def _numbered(letter: str, first: int, last: int) -> list[str]:
    return [f"{letter}{number}" for number in range(first, last + 1)]


_LOST = ("G12", "G15", "G41", "G43")  # damaged in the public copy; without them TT1 has the thesis's 116
# Table 7-1: products, periods, files
_TRIGEIRO = {
    "TT1": (6, 15, [name for name in _numbered("F", 1, 70) + _numbered("G", 1, 50) if name not in _LOST]),
    "TT2": (6, 30, _numbered("G", 61, 65)),
    "TT3": (12, 15, _numbered("G", 51, 55)),
    "TT4": (12, 30, _numbered("G", 66, 70)),
    "TT5": (24, 15, _numbered("G", 56, 60)),
    "TT6": (24, 30, _numbered("G", 71, 75)),
    "TT7": (10, 20, factorial_names(10)),
    "TT8": (20, 20, factorial_names(20)),
    "TT9": (30, 20, factorial_names(30)),
}
_PARENTS = {"TL1": "TT7", "TL2": "TT8", "TL3": "TT9", "TC1": "TT7", "TC2": "TT8", "TC4": "TT7", "TC5": "TT8"}

SETS = (
    *_TRIGEIRO,
    *_PARENTS,
    *NUMBERS,
    *(f"{base}-text" for base in _PARENTS),
    *(f"{base}-synthetic" for base in (*_TRIGEIRO, *_PARENTS)),
)


def names(test_set: str) -> list[str]:
    base = test_set.partition("-")[0]
    if base in NUMBERS:
        return [str(number) for number in NUMBERS[base]]
    return list(_TRIGEIRO[_PARENTS.get(base, base)][2])


def load(test_set: str, name: str) -> Instance:
    known = names(test_set)
    if name.upper() not in known:
        raise InputError(
            f"{test_set} has no instance {name!r}{did_you_mean(name, known)}; "
            f"its names run from {known[0]} to {known[-1]}"
        )
    instance, source = _build(test_set, name.upper())
    return instance.replace(name=f"{test_set}/{name.upper()}", source=source)


def _build(test_set: str, name: str) -> tuple[Instance, str]:
    base, _, form = test_set.partition("-")
    if base in NUMBERS:
        return long_setup_instance(int(name)), "synthetic, to the design of Suerie (2005), section 7.3.1"
    items, horizon, _ = _TRIGEIRO[_PARENTS.get(base, base)]
    if form == "synthetic":
        instance, source = look_alike(name, items, horizon), f"synthetic, to the design of {SOURCE}"
    else:
        instance, source = read_trigeiro(original("trigeiro", f"{name}.DAT")), SOURCE
    if base in _PARENTS:
        instance = aggregated(instance, as_text=form == "text")
        source += ", adapted as in Suerie (2005)"
    if base.startswith("TC"):
        repeats = 2 if base in ("TC4", "TC5") else 1
        instance = for_campaigns(instance, last_product_first=base in ("TC2", "TC5"), repeats=repeats)
    return instance, source
