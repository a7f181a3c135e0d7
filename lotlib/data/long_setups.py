"""TS1 and TS2, drawn anew from the design in section 7.3.1 of Suerie (2005). His draws are unpublished."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, count

from lotlib.data.synthetic import seeded
from lotlib.instance import Instance

NUMBERS = {"TS1": range(1, 41), "TS2": range(41, 81)}
_CAPACITY, _LONGEST_SETUP = 100, 120
_SETUP_TIMES = ((40, 40, 40), (80, 80, 80), (120, 120, 120), (40, 80, 120))  # Table 7-40
_SERIES = 5
# Periods without demand in TS1 tight, TS1 loose, TS2 tight and TS2 loose: (in general, with all setups 120)
_QUIET_PERIODS = ((3, 4), (3, 4), (5, 6), (5, 5))
# These first draws have no plan. Their names keep their data, and experiments use `with_plan` instead.
INFEASIBLE = ("TS1/7", "TS1/17")


def with_plan(name: str) -> str | Instance:
    """The name itself, or for an infeasible instance the next draw of its series, named like `TS1/7b`.

    Args:
        name: An instance of TS1 or TS2, such as `TS1/7`.
    """
    if name not in INFEASIBLE:
        return name
    return long_setup_instance(int(name.partition("/")[2]), skipped=1).replace(name=f"{name}b")


@cache
def long_setup_instance(number: int, skipped: int = 0) -> Instance:
    """The four setup profiles share a demand series, unless the longest setups make it infeasible."""
    block, series = divmod(number - 1, _SERIES)
    situation, profile = divmod(block, len(_SETUP_TIMES))
    long, loose = divmod(situation, 2)
    low, high = (8, 24) if loose else (10, 30)
    longest = min(_SETUP_TIMES[profile]) == _LONGEST_SETUP
    random = seeded("TS", situation, series)
    for draw in count():
        demand = random.randint(low, high + 1, (3, 30 if long else 15))
        demand[:, : _QUIET_PERIODS[situation][longest]] = 0
        if draw >= skipped and (not longest or has_plan(demand.tolist(), _CAPACITY, _LONGEST_SETUP)):
            break
    products = [
        {"name": j, "demand": demand[j - 1], "holding_cost": j, "setup_cost": 400 * j, "setup_time": time}
        for j, time in enumerate(_SETUP_TIMES[profile], 1)
    ]
    return Instance(capacity=_CAPACITY, products=products)


def has_plan(demand: Sequence[Sequence[int]], capacity: int, setup_time: int) -> bool:
    """Exact for the PLSP with overlapping setups, if setups last a period or more and no demand does.

    It searches the sequences of lots. A lot must cover its product's demand until the next one starts,
    and larger lots only delay those starts, so a sequence works if its smallest such lots do.
    """
    due = [[0, *accumulate(row)] for row in demand]

    def needed(j: int, start: int) -> int:
        """How much of product j must exist already if its next lot starts then."""
        past, into = divmod(start, capacity)
        if past + 1 >= len(due[j]):
            return due[j][-1]
        return max(due[j][past], due[j][past + 1] - (capacity - into))

    def extends(sequence: list[int], totals: list[int]) -> bool:
        """`totals` holds the output of each lot's product up to and including that lot."""
        settled = None
        while totals != settled:
            settled, made = list(totals), [0] * len(due)
            latest: dict[int, int] = {}
            # After the sequence, each product could at best be the next to start.
            for place, j in enumerate([*sequence, *range(len(due))]):
                least = needed(j, (min(place, len(sequence)) + 1) * setup_time + sum(made))
                if least > made[j]:
                    if j not in latest:
                        return False
                    totals[latest[j]] = least
                if place < len(sequence):
                    made[j] = totals[place] = max(totals[place], made[j])
                    latest[j] = place
        short = [j for j in range(len(due)) if made[j] < due[j][-1]]
        if short == sequence[-1:]:  # its lot runs on, and the start of that lot has been checked
            return True
        return not short or any(extends([*sequence, j], [*totals, 0]) for j in short if [j] != sequence[-1:])

    return extends([], [])
