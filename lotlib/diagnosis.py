"""Why an instance has no plan, in a planner's words."""

from lotlib.methods.task import Task


def explain(task: Task) -> list[str]:
    return ["No plan meets all demand under these rules."]
