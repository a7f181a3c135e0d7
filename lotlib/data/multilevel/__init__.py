"""The three families of multi-level test sets, and their file formats."""

from functools import cache

from lotlib.data.multilevel import buschkuehl, derstroff, stadtler
from lotlib.data.multilevel.prn import read_prn, write_prn
from lotlib.data.originals import original
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance

__all__ = ["SETS", "generate", "load", "names", "read_prn", "write_prn"]

SETS = ("TD", "TD-synthetic", "TB", "TB-synthetic", *stadtler.SETS)


def names(test_set: str) -> list[str]:
    if test_set not in SETS:
        raise InputError(f"{test_set!r} is not a multi-level test set; those are {', '.join(SETS)}")
    if test_set in stadtler.SETS:
        return stadtler.names(test_set)
    return derstroff.names() if test_set.startswith("TD") else buschkuehl.names()


def load(test_set: str, name: str) -> Instance:
    name = _spelt(test_set, name)
    if test_set == "TD":
        return derstroff.read(original("tempelmeier-derstroff", derstroff.folder_of(name)), name)
    if test_set == "TB":
        return buschkuehl.read(original("tempelmeier-buschkuehl", f"class{name[0]}"), name)
    return stadtler.load(test_set, name) if test_set in stadtler.SETS else generate(f"{test_set}/{name}")


def generate(name: str, seed: int = 0) -> Instance:
    """A multi-level look-alike.

    Args:
        name: A name in `TD-synthetic` or `TB-synthetic`, such as `TD-synthetic/g0061111`.
        seed: Picks the draw. 0 is the one that `lotlib.load` gives.
    """
    test_set, _, short = name.partition("/")
    generators = {"TD-synthetic": derstroff.generate, "TB-synthetic": buschkuehl.generate}
    if test_set not in generators:
        raise InputError(f"{name!r} is not a name in {' or '.join(generators)}")
    instance = generators[test_set](_spelt(test_set, short), seed)
    return instance.replace(name=f"{instance.name} (seed {seed})") if seed else instance


@cache
def _by_lower_case(test_set: str) -> dict[str, str]:
    return {name.lower(): name for name in names(test_set)}


def _spelt(test_set: str, name: str) -> str:
    known = _by_lower_case(test_set)
    if name.lower() not in known:
        if test_set in stadtler.SETS:
            stadtler.refuse_unprinted(test_set, name.upper())
        raise InputError(f"{test_set} has no instance {name!r}{did_you_mean(name, known.values())}")
    return known[name.lower()]
