"""TS1 and TS2, drawn anew from the design in section 7.3.1 of Suerie (2005). His draws are unpublished."""

from lotlib.data.synthetic import seeded
from lotlib.instance import Instance

NUMBERS = {"TS1": range(1, 41), "TS2": range(41, 81)}
_SETUP_TIMES = ((40, 40, 40), (80, 80, 80), (120, 120, 120), (40, 80, 120))  # Table 7-40
_SERIES = 5

# Four instances share a demand series, and a series is drawn again until all four are feasible.
# The lowest number that uses the series -> how many draws were infeasible
REDRAWS: dict[int, int] = {}


def long_setup_instance(number: int, draw: int | None = None) -> Instance:
    block, series = divmod(number - 1, _SERIES)
    situation, profile = divmod(block, len(_SETUP_TIMES))
    long, loose = divmod(situation, 2)
    first = situation * _SERIES * len(_SETUP_TIMES) + series + 1
    low, high = (8, 24) if loose else (10, 30)
    horizon = 30 if long else 15
    random = seeded("TS", first, REDRAWS.get(first, 0) if draw is None else draw)
    demand = random.randint(low, high + 1, (3, horizon))
    demand[:, : _periods_without_demand(number)] = 0
    products = [
        {"name": j, "demand": demand[j - 1], "holding_cost": j, "setup_cost": 400 * j, "setup_time": time}
        for j, time in enumerate(_SETUP_TIMES[profile], 1)
    ]
    return Instance(capacity=100, products=products)


def _periods_without_demand(number: int) -> int:
    if number in NUMBERS["TS1"]:
        return 4 if 11 <= number <= 15 or 31 <= number <= 35 else 3
    return 6 if 51 <= number <= 55 else 5
