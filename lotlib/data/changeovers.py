"""Two public sets of one machine with changeovers. In both, the first setup is free."""

import re
from itertools import permutations, product
from pathlib import Path
from typing import Any

from lotlib.data.files.text import at, read_bytes
from lotlib.data.originals import original
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance

_SMALL = {15: "abde", 20: "abc", 30: "abc"}
_LARGE = {100: "1234", 150: "34", 200: "1234"}
_NAMES = {
    "PSP": [
        *(f"pigment{periods}{letter}" for periods, letters in _SMALL.items() for letter in letters),
        *(f"PSP_{periods}_{digit}" for periods, digits in _LARGE.items() for digit in digits),
    ],
    "JAL": [
        f"Data1-15-15-{load}-0.5-{cost}-100-100-{draw}"
        for load, cost, draw in product((0.6, 0.8), (50, 100), range(3))
    ],
}
SETS = tuple(_NAMES)
_LEFT_OUT = {
    "pigment15c": "its file is malformed, with a 10 x 10 matrix of changeover costs for 8 products",
    "psp_150_1": "its file states bounds in place of an optimum",
    "psp_150_2": "its file states bounds in place of an optimum",
}
_WRONG_OPTIMUM = "PSP/pigment30c"  # the 1471 in its file lies below a proven lower bound


def names(test_set: str) -> list[str]:
    return list(_NAMES[test_set])


def load(test_set: str, name: str) -> Instance:
    path = _path(test_set, name)
    instance = read_pigment(path) if test_set == "PSP" else read_james(path)
    return instance.replace(name=f"{test_set}/{_spelling(test_set, name)}")


def stated_optimum(name: str) -> float | None:
    """The optimum that an instance's file states. None if it states none, or a wrong one.

    Args:
        name: An instance of PSP or JAL, such as `PSP/pigment15a`.
    """
    test_set, _, rest = name.partition("/")
    if test_set.upper() not in SETS:
        raise InputError(f"{name!r} is not an instance of {' or '.join(SETS)}, such as PSP/pigment15a")
    known = _spelling(test_set.upper(), rest)
    if test_set.upper() == "JAL" or f"PSP/{known}" == _WRONG_OPTIMUM:
        return None
    path = _path("PSP", known)
    with at(path):
        return _pigment(path)[1]


def read_pigment(path: Path) -> Instance:
    """CSPLib problem 58. The machine makes one unit a period."""
    with at(path):
        return _pigment(path)[0]


def is_opl(path: Path) -> bool:
    """Whether a .dat file is OPL data, as those of James and Almada-Lobo are, rather than bare numbers."""
    with at(path):
        return re.search(rb"\bNProducts\s*=", read_bytes(path)) is not None


def read_james(path: Path) -> Instance:
    """James and Almada-Lobo (2011), as OPL data."""
    with at(path):
        fields = dict(re.findall(r"\b(\w+)\s*=([^;=]*);", _text(path)))

        def field(key: str, size: int) -> list[float]:
            if key not in fields:
                raise InputError(f"{key} is missing, or does not end with a semicolon")
            with at(key):
                values = _numbers(re.sub(r"[\[\],]", " ", fields[key]))
            if len(values) != size:
                raise InputError(f"{key} has {len(values)} numbers where {size} are needed")
            return values

        if "NMachines" in fields and field("NMachines", 1) != [1]:
            raise InputError("NMachines is not 1; lotlib reads the files of one machine")
        count, horizon = _sizes(field("NProducts", 1) + field("NPeriods", 1))
        return Instance(
            name=path.stem,
            source="James and Almada-Lobo (2011)",
            capacity=field("Cap", horizon),
            products=_products(field("d", count * horizon), field("h", count), field("p", count)),
            changeovers=_changeovers(count, cost=field("scosts", count**2), time=field("stimes", count**2)),
        )


def _pigment(path: Path) -> tuple[Instance, float | None]:
    """Periods; products; a row of demand a product; the holding cost; changeover costs; the optimum."""
    numbers = _numbers(_text(path))
    horizon, count = _sizes(numbers[:2])
    demand, rest = numbers[2 : 2 + count * horizon], numbers[2 + count * horizon :]
    stated = rest[1 + count**2 :]  # nothing, the optimum, or two bounds
    if len(rest) <= count**2 or len(stated) > 2:
        raise InputError(
            f"the file is malformed: {count} products and {horizon} periods take "
            f"{4 + count * (horizon + count)} numbers, with a {count} x {count} matrix; it has {len(numbers)}"
        )
    instance = Instance(
        name=path.stem,
        source="Houndji, Schaus, Wolsey and Deville, CSPLib problem 58",
        capacity=[1] * horizon,
        products=_products(demand, rest[:1] * count, [1] * count),
        changeovers=_changeovers(count, cost=rest[1:]),
    )
    return instance, stated[0] if len(stated) == 1 else None


def _spelling(test_set: str, name: str) -> str:
    known = _NAMES[test_set]
    word = name.lower().removesuffix(".psp").removesuffix(".dat")
    if test_set == "PSP" and word in _LEFT_OUT:
        raise InputError(f"PSP/{name} is left out: {_LEFT_OUT[word]}")
    for candidate in known:
        if candidate.lower() == word:
            return candidate
    raise InputError(
        f"{test_set} has no instance {name!r}{did_you_mean(name, known)}; "
        f"its names run from {known[0]} to {known[-1]}"
    )


def _path(test_set: str, name: str) -> Path:
    folder, suffix = ("csplib-058", ".psp") if test_set == "PSP" else ("james-almada-lobo", ".dat")
    return original(folder, _spelling(test_set, name) + suffix, has_look_alike=False)


def _text(path: Path) -> str:
    return re.sub(r"[\x00\x1a]", " ", read_bytes(path).decode("utf-8-sig", errors="replace"))


def _numbers(text: str) -> list[float]:
    numbers = []
    for word in text.split():
        try:
            numbers.append(float(word))
        except ValueError:
            raise InputError(f"{word!r:.30} is not a number") from None
    return numbers


def _sizes(numbers: list[float]) -> tuple[int, int]:
    if len(numbers) < 2 or not all(size >= 1 and size.is_integer() for size in numbers):
        raise InputError("the file must start with its numbers of periods and products")
    return int(numbers[0]), int(numbers[1])


def _products(demand: list[float], holding: list[float], unit_times: list[float]) -> list[dict[str, Any]]:
    horizon = len(demand) // len(holding)
    return [
        {
            "name": str(j + 1),
            "demand": demand[j * horizon : (j + 1) * horizon],
            "setup_cost": 0,
            "holding_cost": holding[j],
            "unit_time": unit_times[j],
        }
        for j in range(len(holding))
    ]


def _changeovers(count: int, **matrices: list[float]) -> list[dict[str, Any]]:
    return [
        {"source": str(i + 1), "target": str(j + 1)} | {key: m[i * count + j] for key, m in matrices.items()}
        for i, j in permutations(range(count), 2)
    ]
