"""Keeping a part of a plan as it is, and solving the rest."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from lotlib.api import DEFAULT_TIME_LIMIT, seconds_of, solve
from lotlib.checker import check
from lotlib.clock import Clock
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.plan import Plan
from lotlib.plots.subject import period_number
from lotlib.result import Result
from lotlib.tallies import Made, made, makers
from lotlib.whatif.forward import Past, opening, plan_of
from lotlib.whatif.remainder import Remainder, may_give_up, must_rest
from lotlib.whatif.sharing import result_of
from lotlib.whatif.single_lots import solve_pinned

Lot = tuple[str, int | str] | tuple[str, int | str, str]

_MOST_FAULTS_NAMED = 5
_OPTIONS_OF_A_MODEL = ("solver", "seed", "gap", "threads", "progress")
_ANY_STOCK = {
    "components": (),
    "backlog_penalty": 0,
    "safety_stock": 0,
    "max_stock": None,
    "storage_limit": (),
}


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
        freeze: So many first periods keep their setups and runs, in their order. It may also name the last.
        lots: Each (product, period) keeps its quantity on every line, even 0. A third entry names one line.
        time_limit: Seconds for the whole call. None lifts it.
        **options: These go to `solve`.
    """
    clock = Clock(seconds_of(time_limit))
    if "start" in options:
        raise InputError("replan starts from the plan that it is given, so it takes no start")
    past, earlier = Past.of(instance, plan, freeze, label), plan_of(plan)
    pins = _pins(instance, earlier, lots)
    frozen = _in_words(instance, past.periods, len({cell[1:] for cell in pins}))
    if faults := _faults(past):
        notes = ["The frozen periods break a rule themselves.", *faults[:_MOST_FAULTS_NAMED]]
        result = replace(
            result_of(instance, past.label, "check", None), status="infeasible", notes=tuple(notes)
        )
    elif past.periods == instance.horizon and not may_give_up(past):
        result = result_of(instance, past.label, "check", past.plan)
        result = replace(
            result, status="optimal" if result.plan is not None else "infeasible", bound=result.cost
        )
    else:
        result = _solved(instance, Remainder.of(past), earlier, pins, clock, options)
    note = f"Frozen: {frozen}. Status and bound hold for the plans that keep this."
    details = {**result.details, "frozen": frozen}
    return replace(result, seconds=clock.elapsed, notes=(note, *result.notes), details=details)


def _pins(instance: Instance, plan: Plan, lots: Iterable[Lot]) -> Made:
    pins, quantities, homes = Made(), made(plan), makers(instance)
    for lot in lots if isinstance(lots, Iterable) else [lots]:
        if not isinstance(lot, tuple | list) or len(lot) not in (2, 3):
            raise InputError(
                f"lots is a list of (product, period) or (product, period, line), and holds {lot!r}"
            )
        product, period = instance.product(lot[0]).name, period_number(instance, lot[1])
        used = [line for line, j, t in quantities if (j, t) == (product, period)]
        for line in lot[2:] or [*homes[product], *used]:
            if line not in homes[product]:
                raise InputError(f"resource {line!r} does not make {product!r}")
            pins[line, product, period] = quantities.get((line, product, period), 0.0)
    return pins


def _in_words(instance: Instance, periods: int, lots: int) -> str:
    parts = [f"everything up to {instance.period_name(periods)}"] if periods else []
    return " and ".join(parts + [f"{lots} single lot{'s' * (lots > 1)}"] * bool(lots)) or "nothing"


def _faults(past: Past) -> list[str]:
    """What no plan for the other periods can make good."""
    report = past.report
    if may_give_up(past):  # then the stock is not settled yet, and only the rules of the machines are
        report = check(opening(past.data, past.periods).replace(**_ANY_STOCK), past.plan, past.label)
    faults = list(report.violations)
    if past.data.whole_last_lot:
        stuck = [r.name for r in past.data.resources if must_rest(past, r)]
        faults += [f"the last frozen lot on {name} is unfinished, and cannot go on" for name in stuck]
    return faults


def _solved(
    instance: Instance, rest: Remainder, earlier: Plan, pins: Made, clock: Clock, options: dict[str, Any]
) -> Result:
    past, start = rest.past, rest.start(earlier)
    pins = {(line, j, t - rest.shift): size for (line, j, t), size in pins.items() if t > past.periods}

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
        # Only a setup of no length in a closed period can spoil the joined plan. The model forbids those.
        if whole.status == found.status or not closed:
            return whole
        options = {key: value for key, value in options.items() if key in _OPTIONS_OF_A_MODEL}
    return of_the_whole(solve_pinned(rest.instance, rest.label, start, pins, closed, clock, options))
