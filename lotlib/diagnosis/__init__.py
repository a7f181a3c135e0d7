"""Why an instance has no plan, in a planner's words."""

from contextlib import suppress
from dataclasses import replace

from lotlib.clock import TimeUp
from lotlib.diagnosis.counting import reasons
from lotlib.labels import as_labelled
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
    if task.label.base == "PLANT" or task.clock.expired:
        return found
    from lotlib.diagnosis.relaxing import NO_HELP, Question, questions, several_changes

    def ask(question: Question) -> list[str]:
        answers: list[str] = []
        clock = task.clock.part(min(_SECONDS_A_QUESTION, _SHARE_OF_TIME_LEFT * task.clock.remaining))
        with suppress(TimeUp), clock.running():
            answers.extend(question(replace(task, clock=clock)))
        return answers

    remedies = [answer for question in questions(task) for answer in ask(question)]
    return found + (ask(several_changes) or remedies if remedies == [NO_HELP] else remedies)
