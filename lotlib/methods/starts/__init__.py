"""First plans, found without a solver."""

from dataclasses import replace

from lotlib.methods import dp
from lotlib.methods.starts.big_bucket import priced_plan
from lotlib.methods.task import Outcome, Task

__all__ = ["first_plan"]

_SHARE_OF_TIME = 0.4
# Up to this many products x periods a MIP finds a better bound than more price steps would.
_SMALL = 1000


def first_plan(task: Task) -> Outcome:
    """A plan where a construction is known and succeeds, with a bound where that is valid."""
    instance, label = task.instance, task.label.problem
    task = replace(task, label=label, clock=task.clock.part(_SHARE_OF_TIME * task.clock.remaining))
    if label.utilisation or label.base not in ("CLSP", "CLSPL", "PLSP"):
        return Outcome()
    if label.base != "PLSP" and not (label.has_lot_rules or label.plsp_periods):
        steps = 30 if len(instance.products) * instance.horizon <= _SMALL else 200
        outcome = priced_plan(instance, label.base == "CLSPL", steps, task.clock)
        return replace(outcome, bound=None) if label.post else outcome
    if label.base == "CLSP":
        return Outcome()
    # Every plan of the PLSP is one of the CLSPL too.
    repeat = "cc2" if label.base == "CLSPL" and not label.plsp_periods else label.repeat
    return dp.beam(replace(task, label=replace(label, base="PLSP", plsp_periods=0, repeat=repeat)))
