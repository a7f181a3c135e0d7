"""From the states that a resource passes through to the steps of a plan."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import pyomo.environ as pyo

from lotlib.models.plant.line import IDLE, Line
from lotlib.plan import Step


@dataclass(frozen=True)
class Spell:
    """Time in one state. A resource's spells follow each other without gaps, from time 0."""

    state: str
    length: float
    # False where a faulty model enters the state without a changeover.
    set_up: bool = True


def chosen(indicator: pyo.Var, states: list[str], index: int) -> str:
    """The state whose binary variable is 1."""
    return max(states, key=lambda state: pyo.value(indicator[state, index]))


def steps_from(line: Line, spells: Iterable[Spell], made: Mapping[tuple[str, int], float]) -> list[Step]:
    """A period's output `made[product, period]` is spread over its runs at one rate."""
    steps = list(_steps(line, _merged(line, spells)))
    running: dict[tuple[str, int], float] = defaultdict(float)
    for step in steps:
        running[step.product, step.period] += step.duration
    return [
        replace(
            step,
            quantity=made[step.product, step.period] * (step.duration / running[step.product, step.period]),
        )
        if step.kind == "run"
        else step
        for step in steps
    ]


def _merged(line: Line, spells: Iterable[Spell]) -> list[Spell]:
    merged = [Spell(line.initial, 0.0)]
    for spell in spells:
        paused = merged[-1].state == IDLE and merged[-1].length <= line.rounding
        if paused and len(merged) > 1 and spell.state in line.windows:
            merged.pop()  # the outage stops the resource anyway
        if spell.state == merged[-1].state:
            merged[-1] = replace(merged[-1], length=merged[-1].length + spell.length)
        else:
            merged.append(spell)
    while merged and merged[-1].length <= line.rounding:
        merged.pop()
    return merged


def _steps(line: Line, spells: list[Spell]) -> Iterator[Step]:
    step = partial(Step, resource=line.name)
    now, previous = 0.0, line.initial
    for spell in spells:
        state = spell.state
        first = next(p for p in line.periods.values() if now + line.rounding < p.end or p.end == line.horizon)
        moment = partial(step, period=first.period, start=max(now - first.start, 0.0), duration=0.0)
        if state == IDLE and previous in line.routes:
            yield moment(kind="off", product="")
        elif state in line.routes and state != previous and spell.set_up:
            yield moment(kind="setup", product=state)
        # A model may let an outage stand for the idle time after it, too.
        end = now + (min(spell.length, line.minimum[state]) if state in line.windows else spell.length)
        for t, period in line.periods.items():
            start = max(now, period.start)
            if state != IDLE and (duration := min(end, period.end) - start) > line.rounding:
                part = partial(step, product=state, period=t, start=start - period.start, duration=duration)
                yield part(kind="run" if state in line.routes else "outage")
        now, previous = now + spell.length, state
