"""From a solved model's values to a Plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pyomo.environ as pyo

from lotlib.models.machine.core import Model
from lotlib.models.machine.sequencing import NOTHING
from lotlib.models.machine.setting import OFF, Setting
from lotlib.plan import Kind, Plan, Step

_NOISE = 1e-9


@dataclass(frozen=True)
class _Visit:
    """The machine is on one item within one period: after a setup, or still from before."""

    item: str
    period: int
    quantity: float
    set_up: bool


def _value(term: Any) -> float:
    return pyo.value(term, exception=False) or 0.0


def _is_set(term: Any) -> bool:
    # A continuous Y may lie anywhere below 1 without meaning a setup.
    return _value(term) > 1 - 1e-4


def read_plan(m: Model, tidy: bool = True) -> Plan:
    """`tidy` drops the setups that serve nothing."""
    s: Setting = m.setting
    if s.label.base == "GLSP":
        visits = list(_micro_visits(m, s))
    else:
        visits = [visit for t in s.periods for visit in _visits(m, s, t)]
    if tidy and not s.strict and s.label.base not in ("DLSP", "CLSD", "GLSP"):
        visits = list(_without_idle_setups(m, s, visits))
    return _with_lots_joined(s, Plan.from_sequence(s.instance, _steps(m, s, visits)))


def _with_lots_joined(s: Setting, plan: Plan) -> Plan:
    """A lot that goes on in the next period starts late, so that idle time comes before it and not inside."""
    steps, busiest = list(plan), max((step.end for step in plan), default=0.0)
    for index, (setup, run, following) in enumerate(zip(steps, steps[1:], steps[2:], strict=False)):
        goes_on = (run.kind, following.kind) == ("run", "run") and following.period == run.period + 1
        began_earlier = index > 0 and steps[index - 1].unfinished
        # A capacity that stands for "no limit" has no end to lie against.
        is_real = s.capacity[run.period] <= 5 * busiest
        if setup.kind == "setup" and setup.period == run.period and goes_on and is_real and not began_earlier:
            idle = max(0.0, s.capacity[run.period] - run.end)
            steps[index : index + 2] = [replace(step, start=step.start + idle) for step in (setup, run)]
    return Plan(tuple(steps))


def _micro_visits(m: Model, s: Setting) -> Iterator[_Visit]:
    for slot, t in m.period_of.items():
        for j in s.items:
            if _is_set(m.micro_state[j, slot]):
                yield _Visit(j, t, _value(m.micro_output[j, slot]), not _is_set(m.micro_state[j, slot - 1]))


def _visits(m: Model, s: Setting, t: int) -> Iterator[_Visit]:
    order = _tour(m, s, t) if s.label.base == "CLSD" else _setup_order(m, s, t)
    split = m.component("early") is not None
    for j in s.items:
        carried = _value(m.early[j, t]) if split else 0.0 if j in order else _value(m.output[j, t])
        # The DLSP keeps its state only by running, even through a period without capacity.
        if carried > _NOISE or (s.label.base == "DLSP" and not order and _is_set(m.state[j, t])):
            yield _Visit(j, t, carried, set_up=False)
    for j in order:
        yield _Visit(j, t, _value((m.late if split else m.output)[j, t]), set_up=True)


def _setup_order(m: Model, s: Setting, t: int) -> list[str]:
    """A setup begun earlier comes first, and the one whose state or lot is the period's last comes last."""

    def rank(j: str) -> int:
        if m.component("pending") is not None and _is_set(m.pending[j, t - 1]):
            return 0
        return 2 if _is_set((m.state if m.component("last") is None else m.last)[j, t]) else 1

    return sorted((j for j in s.items if _is_set(m.setup[j, t])), key=rank)


def _tour(m: Model, s: Setting, t: int) -> list[str]:
    """The CLSD's changeovers in order. The first product may be left twice; the way back comes first."""
    start = next((j for j in s.items if _is_set(m.state[j, t - 1])), NOTHING)

    def successors(i: str) -> list[str]:
        return [j for j in s.items if j != i and _is_set(m.changeover[i, j, t])]

    legs = []
    for j in successors(start):
        leg = [j]
        while leg[-1] != start and (following := successors(leg[-1])):
            leg.append(following[0])
        legs.append(leg)
    return [j for leg in sorted(legs, key=lambda leg: leg[-1] != start) for j in leg]


def _without_idle_setups(m: Model, s: Setting, visits: list[_Visit]) -> Iterator[_Visit]:
    """A solution cut short by the time limit may hold setups that serve nothing."""
    current, period = s.machine.initial_setup, 1
    for visit in visits:
        if s.label.base == "CLSP" and visit.period > period:
            current, period = None, visit.period
        if visit.quantity > _NOISE or _is_set(m.state[visit.item, visit.period]):
            name = s.items[visit.item].name
            yield _Visit(visit.item, visit.period, visit.quantity, visit.set_up and name != current)
            current = name if visit.set_up else current


def _steps(m: Model, s: Setting, visits: list[_Visit]) -> list[Step]:
    def step(kind: Kind, product: str, period: int, duration: float, **more: Any) -> Step:
        return Step(
            kind=kind, product=product, period=period, duration=duration, resource=s.machine.name, **more
        )

    steps, unfinished = [], []
    current, previous_setup = s.machine.initial_setup, 1
    for visit in visits:
        item, t = s.items[visit.item], visit.period
        if visit.item == OFF:
            steps += [step("off", "", t, 0.0)] if visit.set_up else []
            continue
        if visit.set_up:
            sequenced = s.label.base in ("CLSD", "GLSP")
            source = current if s.instance.carry_over or t == previous_setup else None
            time = s.station.setup(source, item.name, t)[1] if sequenced else item.setup_time
            pieces = _pieces(m, s, visit.item, t, previous_setup) if s.label.post else {t: time}
            steps.append(step("setup", item.name, t, pieces.pop(t)))
            unfinished += [step("setup", item.name, u, piece, unfinished=True) for u, piece in pieces.items()]
            current, previous_setup = item.name, t
        if visit.quantity > _NOISE or s.label.base == "DLSP":
            steps.append(step("run", item.name, t, item.unit_time * visit.quantity, quantity=visit.quantity))
    return steps + unfinished  # sorted by period later, which leaves unfinished setups last in theirs


def _pieces(m: Model, s: Setting, j: str, t: int, previous_setup: int) -> dict[int, float]:
    """The time by period of a setup that finishes in t: what the model set aside, latest first."""
    missing = s.items[j].setup_time
    pieces = {t: min(missing, _set_aside(m, s, j, t, finishing=True))}
    missing -= pieces[t]
    for u in range(t - 1, 0, -1):
        piece = min(missing, _set_aside(m, s, j, u, finishing=False))
        missing -= piece
        # Where the machine may be off, merely beginning a setup excuses it from working.
        excuses = OFF in s.items and u >= previous_setup and _is_set(m.setting_up[u])
        if piece > _NOISE or excuses:
            pieces[u] = piece
        if _is_set(m.setup[j, u]):
            break
    return pieces


def _set_aside(m: Model, s: Setting, j: str, t: int, finishing: bool) -> float:
    time, finishes = s.items[j].setup_time, _is_set(m.setup[j, t])
    if s.written.rival == "Haase":
        return _value(m.spent[j, t]) if finishing == finishes else 0.0
    if s.label.post == "POST2":
        return time * _value((m.finishing_share if finishing else m.pending_share)[j, t])
    before = _value(m.progress[j, t - 1])
    return max(0.0, time - before if finishing else _value(m.progress[j, t]) - (0.0 if finishes else before))
