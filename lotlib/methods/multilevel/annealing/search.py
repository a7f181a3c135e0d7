"""The compiled inner loop: change a few setups, decode the periods that this reaches, and keep or undo it."""

import numpy as np

from lotlib.compiling import NO_ALLOCATION, kernel
from lotlib.methods.multilevel.annealing.decoder import OFF, Problem, State, decode_period, sort_period
from lotlib.methods.multilevel.annealing.kernels import KERNELS
from lotlib.models.multilevel.network import NOTHING

# The kinds of move, and their cumulative shares
_REKEY, _REMOVE, _INSERT, _SHIFT, _EXCHANGE, _ROTATE, _MERGE, _SPLIT = range(8)
_SHARES = np.cumsum(np.array([0.08, 0.08, 0.10, 0.22, 0.22, 0.14, 0.08, 0.08]))
_LONGEST_ROTATION = 10


@kernel(forceinline=True)
def _below(count: int) -> int:
    return int(np.random.random() * count)


@kernel()
def _any_lot(order: np.ndarray, resource: np.ndarray, t: int, m: int) -> int:
    """A random item of period t, on resource m unless that is NOTHING."""
    count = 0
    while order[t, count] != NOTHING:
        count += 1
    start = _below(count)
    for place in range(start, start + count):
        j = order[t, place - count if place >= count else place]
        if m == NOTHING or resource[j] == m:
            return j
    return NOTHING


@kernel(forceinline=True)
def _grow(
    p: Problem, key: np.ndarray, group: np.ndarray, member: np.ndarray, size: int, t: int, on: bool
) -> int:
    """Extend the group from its last item along the structure, over items whose setup in t is `on` too."""
    way = np.random.random()
    down, up = way > 0.3, 0.2 < way < 0.3 or way > 0.7
    eagerness = 1.0 if np.random.random() < 0.6 else 0.6
    place = size - 1
    while place < size:
        j = group[place]
        place += 1
        parts = p.part_start[j + 1] - p.part_start[j] if down else 0
        parents = p.parent_start[j + 1] - p.parent_start[j] if up else 0
        for arc in range(parts + parents):
            k = p.parts[p.part_start[j] + arc] if arc < parts else p.parents[p.parent_start[j] + arc - parts]
            if (
                not member[k]
                and (key[t, k] < OFF) == on
                and (eagerness == 1 or np.random.random() < eagerness)
            ):
                group[size], member[k] = k, True
                size += 1
    return size


@kernel(forceinline=True)
def _move(p: Problem, s: State, group: np.ndarray, member: np.ndarray) -> tuple[int, int]:
    """Change the keys at random, and say in which periods. The first period always has every item."""
    key, last = s.key, len(s.key) - 1
    kind, draw = 0, np.random.random()
    while kind < _SPLIT and draw > _SHARES[kind]:
        kind += 1
    t, step = 1 + _below(last), 1 if np.random.random() < 0.5 else -1
    j = _below(key.shape[1]) if kind in (_INSERT, _SPLIT) else _any_lot(s.order, p.resource, t, NOTHING)
    if j == NOTHING or (kind == _INSERT and key[t, j] < OFF):
        return 1, 0
    if kind == _REKEY:
        key[t, j] = p.level[j] + 3 * np.random.random() - 1
        return t, t
    other, size = t + step, 1
    if kind in (_REMOVE, _INSERT):
        other = t
    elif kind == _ROTATE:
        other = min(max(t + step * (2 + _below(_LONGEST_ROTATION)), 1), last)
    elif kind in (_MERGE, _SPLIT):
        while 0 < other <= last and key[other, j] == OFF:
            other += step
    elif np.random.random() < 0.2:
        other += step
    if not 0 < other <= last or (kind == _SPLIT and key[t, j] < OFF):
        return 1, 0
    group[0], member[j] = j, True
    size = _grow(p, key, group, member, size, other if kind == _SPLIT else t, kind != _INSERT)
    if kind == _EXCHANGE:
        k = _any_lot(s.order, p.resource, other, p.resource[j])
        if k != NOTHING and not member[k]:
            group[size], member[k] = k, True
            size = _grow(p, key, group, member, size + 1, other, True)
    third = t + step * _below(abs(other - t)) + step * (kind == _MERGE and abs(other - t) > 1)
    if kind == _SPLIT:
        third = min(max(other + step * (1 + _below(2)), 1), last)
    wraps = np.random.random() < 0.5
    for place in range(size):
        k = group[place]
        member[k], fresh = False, p.level[k] + np.random.random()
        if kind in (_REMOVE, _INSERT):
            key[t, k] = OFF if kind == _REMOVE else fresh
        elif kind == _ROTATE:
            displaced = key[other, k]
            for period in range(other, t, -step):
                key[period, k] = key[period - step, k]
            key[t, k] = displaced if wraps else OFF
        elif kind == _MERGE:
            key[t, k] = key[other, k] = OFF
            key[third, k] = fresh
        elif kind == _SPLIT:
            key[other, k] = OFF
            key[t, k] = key[third, k] = fresh
        else:
            key[t, k], key[other, k] = key[other, k], key[t, k]
    return min(t, other, third), max(t, other, third)


@kernel(forceinline=True)
def _copy_rows(source: np.ndarray, target: np.ndarray, first: int, last: int) -> None:
    for t in range(first, last + 1):
        for column in range(source.shape[1]):
            target[t, column] = source[t, column]


@KERNELS.entry(**NO_ALLOCATION)
def anneal(
    p: Problem,
    s: State,
    kept: State,
    best_key: np.ndarray,
    record: np.ndarray,
    scratch: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    moves: int,
    temperature: float,
    penalty: float,
    seed: int,
) -> float:
    """Decode `s`, try moves on it, and return the share of them after which it had no excess.

    `kept` is room for a copy of the state. `record` holds the least cost so far and the price of a unit of
    excess within it; `best_key` receives that pattern.
    """
    np.random.seed(seed)
    group, member, free, passing = scratch
    last, longest_lead, feasible = len(s.key) - 1, 0, 0
    for lead in p.lead:
        longest_lead = max(longest_lead, lead)
    cost = excess = 0.0
    for move in range(moves + 1):
        first, top = _move(p, s, group, member) if move else (0, last)
        feasible += excess == 0
        if first > top:
            continue
        for t in range(first, top + 1):
            sort_period(s.key, s.order, t)
        reach = min(top + p.linked, last)
        t, unchanged, change = reach + 1, longest_lead, 0.0
        while t > 0 and (t > first or unchanged <= longest_lead):
            t -= 1
            decode_period(p, s, t, free, passing)
            change += s.score[t, 0] - kept.score[t, 0] + penalty * (s.score[t, 1] - kept.score[t, 1])
            differs = False
            for j in range(s.key.shape[1]):
                differs |= abs(s.made_before[t, j] - kept.made_before[t, j]) > 1e-13 * s.made_before[-1, j]
            for m in range(len(free) if p.linked else 0):
                differs |= s.link[t, m] != kept.link[t, m]
            unchanged = 0 if differs else unchanged + 1
        accepted = move == 0 or change <= -temperature * np.log(np.random.random())
        if accepted and not p.linked:
            for period in range(max(first, 1), top + 1):
                for j in range(s.key.shape[1]):
                    if s.made_before[period, j] == s.made_before[period + 1, j]:
                        s.key[period, j] = OFF
                sort_period(s.key, s.order, period)
        source, target = (s, kept) if accepted else (kept, s)
        _copy_rows(source.key, target.key, first, top)
        _copy_rows(source.order, target.order, first, top)
        _copy_rows(source.made_before, target.made_before, t, reach)
        _copy_rows(source.link, target.link, t, reach)
        _copy_rows(source.score, target.score, t, reach)
        if accepted:
            cost = excess = 0.0
            for period in range(last + 1):
                cost += s.score[period, 0]
                excess += s.score[period, 1]
            if cost + record[1] * excess < record[0]:
                record[0] = cost + record[1] * excess
                _copy_rows(s.key, best_key, 0, last)
    return feasible / (moves + 1)
