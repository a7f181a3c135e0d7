"""How many slots the two continuous-time benchmarks get. Their authors leave that to trial and error.

These rules give the numbers under Table 7-56: for Karimi and McDonald 2 a week and 4 a month; for
Ierapetritou et al. 2 and 3, and 4 in the last month of KM5.
"""

import math

from lotlib.models.plant.line import Bucket, Line


def _campaigns_in(line: Line, period: Bucket) -> int:
    shortest = min(line.minimum[j] for j in line.products)
    return math.ceil(period.length / max(shortest, period.length / len(line.states)) - 1e-9)


def _outages_confined_to(line: Line, period: Bucket) -> int:
    return sum(period.start <= opens and closes <= period.end for opens, closes in line.windows.values())


def karimi_slots(line: Line, period: Bucket) -> int:
    return max(_campaigns_in(line, period) + 1, 2 * _outages_confined_to(line, period) + 1)


def ierapetritou_slots(line: Line, period: Bucket) -> int:
    outages = _outages_confined_to(line, period)
    return max(2, _campaigns_in(line, period) + outages, 2 * outages + 1)
