"""Why an instance has no plan, in a planner's words."""

from contextlib import suppress
from dataclasses import replace

from lotlib.clock import TimeUp
from lotlib.diagnosis.counting import reasons
from lotlib.labels import as_labelled
from lotlib.labels.label import SINGLE_MACHINE
from lotlib.methods.task import Task
from lotlib.units import without_idle_limits

__all__ = ["explain"]

# The verdict is known already, so its explanation should not keep anyone waiting.
_SECONDS_A_QUESTION = 3.0
_SHARE_OF_TIME_LEFT = 1 / 8


def explain(task: Task) -> list[str]:
    """Sentences about a task that is proven infeasible. Some need a solver, and time to spare."""
    task = replace(task, instance=without_idle_limits(as_labelled(task.instance, task.label), task.label))
    found = reasons(task.instance, task.label) or ["No plan meets all demand under these rules."]
    if task.label.base in SINGLE_MACHINE and not task.clock.expired:
        from lotlib.diagnosis.relaxing import looser_rules, unmet_demand

        for question in (unmet_demand, looser_rules):
            clock = task.clock.part(min(_SECONDS_A_QUESTION, _SHARE_OF_TIME_LEFT * task.clock.remaining))
            with suppress(TimeUp), clock.running():
                found.extend(question(replace(task, clock=clock)))
    return found
