"""The default route for a single machine."""

from lotlib.methods import mip
from lotlib.methods.task import Outcome, Task


def run(task: Task) -> Outcome:
    return mip.run(task)
