"""From a method's claims to a Result. Only this module decides a status."""

from itertools import pairwise

from lotlib.checker import Report, check
from lotlib.checker.report import number
from lotlib.clock import TimeUp
from lotlib.labels import left_out
from lotlib.methods.task import Outcome, Task
from lotlib.plan import Plan
from lotlib.remarks import remarks
from lotlib.result import Result, Status

# A bound this close to the cost proves it.
_PROVEN = 2e-7
_BIG_M = (
    "The edited model has no solution. Mind that its big-M constraints bound each output by the "
    "remaining demand, and that its inequalities rest on the demand too. To force more, raise the demand "
    "or final_stock of the instance."
)


def judged(task: Task, method: str, outcome: Outcome, edited: bool, label_was_given: bool) -> Result:
    """Status and bound refer to the checker's cost; for an edited model, to that model's own objective."""
    written, faulty = task.label.formulation, task.label.has_known_faults
    report = None if outcome.plan is None else check(task.instance, outcome.plan, task.label)
    if not edited:
        report = _cheapest(task, outcome, report)
    cost = report.cost if report is not None and report.ok else None
    notes, bound = list(outcome.notes), outcome.bound
    # Costs are never negative, so such a bound says nothing.
    if outcome.infeasible or (bound is not None and bound <= 0 and not edited):
        bound = None
    status: Status
    if cost is not None and outcome.plan is not None:
        value = cost
        if edited and outcome.objective is not None and abs(outcome.objective - cost) > 50 * _slack(cost):
            value = outcome.objective
            notes.append(
                f"The model's objective is {number(value)}, while the checker prices its plan at "
                f"{number(cost)}. Status, bound and gap refer to the objective."
            )
        if bound is not None and bound > value + 50 * _slack(value) and not (faulty or edited):
            notes.append("The method's bound lay above the checked cost of its own plan, so it was dropped.")
            bound = None
        proven = (value == 0 and not edited) or (bound is not None and bound >= value - _slack(value))
        status, bound = ("optimal", value) if proven else ("feasible", bound)
        notes += remarks(task.instance, task.label, outcome.plan, label_was_given or edited)
    else:
        status = "infeasible" if outcome.infeasible else "no_solution"
        if report is not None:
            notes.append(f"The method's plan was rejected. {report!r}")
        elif outcome.infeasible and not (faulty or (written and written.campaigns)):
            notes += [_BIG_M] if edited else _reasons(task)
        elif (outcome.out_of_time or task.clock.expired) and not (
            outcome.infeasible or task.clock.interrupted
        ):
            notes.append("No plan was found within the time limit.")
        elif not (notes or outcome.infeasible or task.clock.interrupted):
            notes.append(f"The method {method} found no plan in the time that it gives each step.")
    if ignored := left_out(task.instance, task.label):
        notes.append(f"{ignored}.")
    if faulty:
        notes.append("This model has known faults: status and bound are its verdict, not the problem's.")
    if written is not None and written.campaigns:
        notes.append(f"Status and bound hold for plans with at most {written.campaigns} campaigns a product.")
    if task.clock.interrupted:
        notes.append("Stopped by Ctrl-C.")
    return Result(
        instance=task.instance,
        label=str(task.label),
        method=method,
        status=status,
        cost=cost,
        bound=bound,
        plan=outcome.plan if cost is not None else None,
        rejected_plan=outcome.plan if cost is None else None,
        report=report,
        objective=outcome.objective,
        edited=edited,
        lp_bound=outcome.lp_bound,
        root_bound=outcome.root_bound,
        trace=tuple(outcome.trace),
        interrupted=task.clock.interrupted,
        notes=tuple(dict.fromkeys(notes)),
        details=outcome.details,
        seconds=task.clock.elapsed,
    )


def _cheapest(task: Task, outcome: Outcome, report: Report | None) -> Report | None:
    """Take the method's plan without its empty setups, or the start, if that is sound and no dearer."""
    for plan in (_without_empty_setups(task, outcome), task.start):
        if plan is None:
            continue
        offered = (
            report if report is not None and plan == outcome.plan else check(task.instance, plan, task.label)
        )
        to_beat = report.cost if report is not None and report.ok else None
        if offered.ok and offered.cost is not None and (to_beat is None or offered.cost <= to_beat):
            outcome.plan, outcome.objective, outcome.infeasible, report = plan, offered.cost, False, offered
            outcome.trace = [(0.0, offered.cost)] if plan is task.start else outcome.trace
    return report


def _without_empty_setups(task: Task, outcome: Outcome) -> Plan | None:
    """A solver that is cut short can leave setups that make nothing.

    Reading a model drops only those that cannot matter. Under lot rules or changeovers, the checker must say.
    """
    plan, label = outcome.plan, task.label
    if plan is None or outcome.is_settled or label.has_known_faults or label.base == "PLANT":
        return None
    steps = [
        step
        for resource in task.instance.resources
        for step, following in pairwise([*plan.on(resource.name), None])
        if step is not None
        and (step.kind != "setup" or step.unfinished or (following and following.kind != "setup"))
    ]
    return Plan.from_sequence(task.instance, steps, plan.lost_sales) if len(steps) < len(plan.steps) else None


def _slack(cost: float) -> float:
    return _PROVEN * abs(cost) + 1e-12


def _reasons(task: Task) -> list[str]:
    from lotlib.diagnosis import explain

    try:
        return explain(task)
    except TimeUp:
        return []
