"""Simulated annealing on a plan itself: on each line a list of lots, each run as late as possible.

It needs no model and no solver, so it has a plan at once at any size. `lotlib.methods.prices` gives its
bound.
"""

from contextlib import suppress
from numbers import Integral

from lotlib.clock import Clock, TimeUp
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.labels import Label
from lotlib.labels.label import SEARCHED
from lotlib.methods import starts
from lotlib.methods.search.annealing import KERNELS
from lotlib.methods.search.searcher import Searcher
from lotlib.methods.task import Outcome, Task

__all__ = ["KERNELS", "Searcher", "applies_to", "first_plan", "run", "warm_up"]

_SHARE_FOR_BOUND = 0.15
_BOUND_STEPS = 2_000


def applies_to(label: Label) -> bool:
    return label.base in SEARCHED and label.utilisation is None


def run(task: Task, *, iterations: int | None = None, bound: bool = True) -> Outcome:
    """Search until time is up, or for `iterations` moves, which gives the same plan for the same seed.

    `bound=False` gives all the time to the plan.
    """
    if iterations is not None and (
        isinstance(iterations, bool) or not isinstance(iterations, Integral) or iterations < 0
    ):
        raise InputError(f"iterations must be a whole number, 0 or more, got {iterations!r}")
    if not isinstance(bound, bool):
        raise InputError(f"bound must be True or False, got {bound!r}")
    if task.label.utilisation:
        raise InputError(
            "method search makes everything as late as possible, so it cannot keep a minimum utilisation"
        )
    if task.label.formulation:
        raise InputError(f"method search uses no formulation: write {task.label.problem} for {task.label}")
    clock, searcher = task.clock, Searcher(task, _opening(task))
    with suppress(TimeUp):
        if iterations is None:
            searcher.glance(clock.part(0.1 * clock.remaining))
        elif KERNELS.ready(clock):
            searcher.cool(clock, int(iterations), by_count=True)
        if bound:
            searcher.raise_bound(
                clock.part(clock.remaining * (_SHARE_FOR_BOUND if iterations is None else 1)), _BOUND_STEPS
            )
        if iterations is None:
            searcher.persist(clock, patient=False)
    if searcher.outcome.plan is None and not clock.expired:
        searcher.outcome.notes.append("The search found no plan. One may still exist: try auto.")
    return searcher.finished()


def first_plan(task: Task, clock: Clock) -> Outcome:
    """A quick plan for another method to start from, if the search knows the problem and finds one."""
    outcome = _opening(task)
    if applies_to(task.label):
        with suppress(TimeUp):
            Searcher(task, outcome).glance(clock)
    return outcome


def _opening(task: Task) -> Outcome:
    return starts.priced_start(task) if starts.applies_to(task.label) else Outcome()


def warm_up() -> None:
    instance = Instance(
        capacity=9, products=[{"name": "A", "demand": [1, 3], "setup_cost": 1, "holding_cost": 1}]
    )
    Searcher(Task(instance, Label("SHOP"), Clock()), Outcome())
