"""The default route for a single machine."""

from lotlib.errors import InputError
from lotlib.methods import dp
from lotlib.methods.task import Outcome, Task


def run(task: Task) -> Outcome:
    if dp.refusal(task) is None:
        try:
            return dp.run(task)
        except InputError:
            pass
    from lotlib.methods import mip

    return mip.run(task)
