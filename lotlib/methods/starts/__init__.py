"""A first plan and a bound for the plain CLSP and CLSPL, by prices for time.

Where capacity is tight and lots can be cut anywhere, this is a better start than the search's own.
"""

from lotlib.labels import Label
from lotlib.methods.starts.big_bucket import priced_plan
from lotlib.methods.task import Outcome, Task

__all__ = ["applies_to", "priced_start"]

_SHARE_OF_TIME = 0.4
# The larger the instance, the less the later steps will add to what the price steps have found.
_FEWEST_STEPS, _MOST_STEPS = 5, 150


def applies_to(label: Label) -> bool:
    return label.base in ("CLSP", "CLSPL") and not (
        label.has_lot_rules or label.plsp_periods or label.utilisation
    )


def priced_start(task: Task) -> Outcome:
    instance, label = task.instance, task.label
    steps = min(max(len(instance.products) * instance.horizon // 3, _FEWEST_STEPS), _MOST_STEPS)
    outcome = priced_plan(
        instance, label.base == "CLSPL", steps, task.clock.part(_SHARE_OF_TIME * task.clock.remaining)
    )
    outcome.bound = None if label.post else outcome.bound
    task.watch(outcome.objective, outcome.bound)
    return outcome
