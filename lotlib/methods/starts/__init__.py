"""First plans, found without a solver."""

from contextlib import suppress
from dataclasses import replace

from lotlib.clock import TimeUp
from lotlib.methods import dp
from lotlib.methods.starts.big_bucket import priced_plan
from lotlib.methods.task import Outcome, Task

__all__ = ["first_plan"]

_SHARE_OF_TIME = 0.4
# The larger the instance, the less the MIP will add to what the price steps have found.
_FEWEST_STEPS, _MOST_STEPS = 5, 150


def first_plan(task: Task) -> Outcome:
    """A plan where a construction is known and succeeds, with a bound where that is valid."""
    instance, label = task.instance, task.label.problem
    task = replace(task, label=label, clock=task.clock.part(_SHARE_OF_TIME * task.clock.remaining))
    if label.utilisation or label.base not in ("CLSP", "CLSPL", "PLSP"):
        return Outcome()
    outcome = Outcome()
    if label.base != "PLSP" and not (label.has_lot_rules or label.plsp_periods):
        cells = len(instance.products) * instance.horizon
        steps = min(max(cells // 3, _FEWEST_STEPS), _MOST_STEPS)
        outcome = priced_plan(instance, label.base == "CLSPL", steps, task.clock)
        outcome.bound = None if label.post else outcome.bound
    if outcome.plan is not None or label.base == "CLSP":
        return outcome
    # Every plan of the PLSP is one of the CLSPL too.
    repeat = "cc2" if label.base == "CLSPL" and not label.plsp_periods else label.repeat
    small_buckets = replace(label, base="PLSP", plsp_periods=0, repeat=repeat)
    with suppress(TimeUp):
        outcome = replace(dp.beam(replace(task, label=small_buckets)), bound=outcome.bound)
    return outcome
