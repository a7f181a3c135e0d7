"""The temporal decomposition heuristic of Suerie (2005), section 6.2."""

from itertools import product

from lotlib.clock import TimeUp
from lotlib.errors import InputError
from lotlib.methods.rolling.anticipation import ANTICIPATIONS
from lotlib.methods.rolling.roller import VARIANTS, Roller, Settings
from lotlib.methods.rolling.windows import parse_windows
from lotlib.methods.task import Outcome, Task


def run(
    task: Task,
    *,
    window: str | None = None,
    anticipation: str = "min",
    bonus: bool = False,
    variant: str = "var",
    time_parameter: float | None = None,
    backtrack: bool = True,
) -> Outcome:
    """Roll a window over the horizon, fixing the setups that it leaves behind.

    Args:
        window: Length, relaxed periods and overlap, by default "6/2/2" for the CLSPL and "6/0/3" for the
            PLSP. Several, separated by commas, make a multiple run; "multiple" names the thesis's five.
        anticipation: The setup time that is set aside after the window: "min", "mean" or "max".
        bonus: Charge setups near the window's end only in part.
        variant: With batch sizes, "var", "fix" or "fix1". Several, separated by commas, make a multiple run.
        time_parameter: The seconds that the steps of each run share. Without it they share the time limit.
        backtrack: A step that has no solution reopens the step before it. That is not in the thesis.
    """
    label = task.label
    windows = parse_windows(window or ("6/2/2" if label.base == "CLSPL" else "6/0/3"))
    variants = [name.strip() for name in str(variant).split(",")]
    _validate(task, anticipation, variants, time_parameter)
    roller = Roller(task, buys_batches=variants != ["var"])
    outcome = Outcome(lp_bound=roller.lp_bound(task.clock.part(task.clock.remaining / 10)))
    outcome.bound = outcome.lp_bound
    runs = list(product(variants, windows))
    for position, (name, shape) in enumerate(runs):
        share = 1 if time_parameter else len(runs) - position
        settings = Settings(shape, anticipation, bool(bonus), name, time_parameter, bool(backtrack))
        try:
            roller.roll(settings, task.clock.part(task.clock.remaining / share), outcome)
        except TimeUp:
            break
        task.watch(outcome.objective, outcome.bound)
        if outcome.infeasible:
            break
    return outcome


def _validate(task: Task, anticipation: str, variants: list[str], time_parameter: float | None) -> None:
    if anticipation not in ANTICIPATIONS:
        raise InputError(f"anticipation is one of {', '.join(ANTICIPATIONS)}, got {anticipation!r}")
    for name in variants:
        if name not in VARIANTS:
            raise InputError(f"variant is one of {', '.join(VARIANTS)}, got {name!r}")
        if name != "var" and not task.label.batch:
            raise InputError(f"variant {name} buys whole batches, so it needs a label with bat or all")
    if time_parameter is not None and not (isinstance(time_parameter, int | float) and time_parameter > 0):
        raise InputError(f"time_parameter must be a number of seconds above 0, got {time_parameter!r}")
    if task.label.formulation and task.label.formulation.rival:
        raise InputError(
            f"method rolling works on the thesis's own blocks, not {task.label.formulation.rival}"
        )
