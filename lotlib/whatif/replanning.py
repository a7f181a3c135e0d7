"""Keeping a part of a plan as it is, and solving the rest."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from lotlib.api import DEFAULT_TIME_LIMIT, solve
from lotlib.checker import check
from lotlib.clock import Clock
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.instance.record import is_number
from lotlib.plan import Plan
from lotlib.plots.subject import period_number
from lotlib.result import Result
from lotlib.whatif.forward import Past, opening, plan_of
from lotlib.whatif.remainder import Remainder, may_give_up, must_rest
from lotlib.whatif.sharing import result_of
from lotlib.whatif.single_lots import solve_pinned
from lotlib.whatif.stand_ins import Pins

Lot = tuple[str, int | str] | tuple[str, int | str, str]

_MOST_FAULTS_NAMED = 5
_OPTIONS_OF_A_MODEL = ("solver", "seed", "gap", "threads", "progress")


def replan(
    instance: Instance,
    plan: Plan | Result,
    label: str | None = None,
    *,
    freeze: int | str = 0,
    lots: Iterable[Lot] = (),
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    **options: Any,
) -> Result:
    """Solve the instance with a part of an earlier plan frozen. Status and bound hold for that problem.

    Args:
        instance: Today's data, which may have changed since the plan was made.
        plan: A plan, or a result. A result's label holds unless it was the one that its data describes.
        label: As for `solve`.
        freeze: So many first periods keep their setups and runs, in their order. It may also name the last
        one. lots: Each (product, period) keeps its quantity on every line, even 0. A third entry names one
        line. time_limit: Seconds for the whole call. None lifts it. **options: These go to `solve`.
    """
    if time_limit is not None and not (is_number(time_limit) and time_limit > 0):
        raise InputError(f"the time limit must be a number of seconds above 0, got {time_limit!r}")
    if "start" in options:
        raise InputError("replan starts from the plan that it is given, so it takes no start")
    clock = Clock(time_limit)
    past, earlier = Past.of(instance, plan, freeze, label), plan_of(plan)
    pins = _pins(instance, earlier, lots)
    frozen = _in_words(instance, past.periods, len({cell[1:] for cell in pins}))
    if faults := _faults(past):
        notes = ["The frozen periods break a rule themselves.", *faults[:_MOST_FAULTS_NAMED]]
        result = Result(
            instance=instance,
            label=str(past.label),
            method="check",
            status="infeasible",
            seconds=0.0,
            notes=tuple(notes),
        )
    elif past.periods == instance.horizon and not may_give_up(past):
        result = result_of(instance, past.label, "check", past.plan, None)
        result = replace(
            result, status="optimal" if result.plan is not None else "infeasible", bound=result.cost
        )
    else:
        result = _solved(instance, Remainder.of(past), earlier, pins, clock, options)
    note = f"Frozen: {frozen}. Status and bound hold for the plans that keep this."
    return replace(
        result,
        seconds=clock.elapsed,
        notes=(note, *result.notes),
        details={**result.details, "frozen": frozen},
    )


def _pins(instance: Instance, plan: Plan, lots: Iterable[Lot]) -> Pins:
    pins: Pins = {}
    for lot in lots if isinstance(lots, Iterable) else [lots]:
        if not isinstance(lot, tuple | list) or len(lot) not in (2, 3):
            raise InputError(
                f"lots is a list of (product, period) or (product, period, line), and holds {lot!r}"
            )
        product, period = instance.product(lot[0]), period_number(instance, lot[1])
        homes = [r.name for r in instance.resources if product in instance.made_on(r)]
        runs = [s for s in plan if (s.kind, s.product, s.period) == ("run", product.name, period)]
        for line in lot[2:] or dict.fromkeys([*homes, *(run.resource for run in runs)]):
            if line not in homes:
                raise InputError(f"resource {line!r} does not make {product.name!r}")
            pins[line, product.name, period] = sum(run.quantity for run in runs if run.resource == line)
    return pins


def _in_words(instance: Instance, periods: int, lots: int) -> str:
    parts = [f"everything up to {instance.period_name(periods)}"] if periods else []
    return " and ".join(parts + [f"{lots} single lot{'s' * (lots > 1)}"] * bool(lots)) or "nothing"


def _faults(past: Past) -> list[str]:
    """What no plan for the other periods can make good."""
    faults = list(past.report.violations)
    if may_give_up(past):  # then the stock is not settled yet, and only the rules of the machines are
        free = {
            "components": (),
            "backlog_penalty": 0,
            "safety_stock": 0,
            "max_stock": None,
            "storage_limit": (),
        }
        faults = list(
            check(opening(past.data, past.periods).replace(**free), past.plan, past.label).violations
        )
    if past.data.whole_last_lot:
        stuck = [r.name for r in past.data.resources if must_rest(past, r)]
        faults += [f"the last frozen lot on {name} is unfinished, and cannot go on" for name in stuck]
    return faults


def _solved(
    instance: Instance, rest: Remainder, earlier: Plan, pins: Pins, clock: Clock, options: dict[str, Any]
) -> Result:
    past, start = rest.past, rest.start(earlier)
    pins = {
        (line, j, t - rest.shift): quantity for (line, j, t), quantity in pins.items() if t > past.periods
    }

    def of_the_whole(found: Result) -> Result:
        bound = None if found.bound is None else found.bound + rest.sunk
        if found.plan is not None:
            whole = result_of(instance, past.label, found.method, rest.joined(found.plan), bound, found.notes)
            return replace(whole, interrupted=found.interrupted)
        notes = ["No plan keeps the frozen part."] * (found.status == "infeasible") + list(found.notes)
        unrelated: dict[str, Any] = dict.fromkeys(
            ("report", "rejected_plan", "objective", "lp_bound", "root_bound")
        )
        return replace(
            found, instance=instance, label=str(past.label), bound=bound, notes=tuple(notes), **unrelated
        )

    closed = past.periods - rest.shift
    if not pins:
        label = None if rest.label.base == "SHOP" else str(rest.label)
        found = solve(rest.instance, label, start=start, time_limit=max(clock.remaining, 1e-3), **options)
        whole = of_the_whole(found)
        # Only a setup of no length inside a closed period can spoil the joined plan. The model then forbids
        # those.
        if whole.status == found.status or not closed:
            return whole
        options = {key: value for key, value in options.items() if key in _OPTIONS_OF_A_MODEL}
    return of_the_whole(solve_pinned(rest.instance, rest.label, start, pins, closed, clock, options))
