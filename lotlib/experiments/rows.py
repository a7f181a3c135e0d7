"""Solving one run and flattening its Result into a row. This is all that a worker does."""

import json
import threading
import warnings
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotlib.api import solve
from lotlib.errors import IgnoredDataWarning
from lotlib.experiments.cache import code_digest
from lotlib.experiments.run import Run, as_json
from lotlib.instance import Instance
from lotlib.labels import label_for, parse_label, split_variant
from lotlib.methods import prepare
from lotlib.plan import Plan
from lotlib.result import Result

FIGURES = ("cost", "objective", "bound", "gap", "lp_bound", "root_bound", "seconds")
LISTS = ("trace", "setups", "carry_overs", "single_product_periods")

# An executor's threads take turns: they would spoil each other's timings and warning filters.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Answer:
    row: dict[str, Any]
    code: str = ""  # the digest of the code that solved it, which on a cluster may not be ours
    interrupted: bool = False


def failure(reason: str) -> Answer:
    return Answer({"status": "error", "error": reason})


def perform(run: Run, instance: Instance) -> Answer:
    try:
        with _ONE_AT_A_TIME, warnings.catch_warnings():
            warnings.simplefilter("ignore", IgnoredDataWarning)
            text, variant = split_variant(run.label)
            prepare("mip" if variant else run.method.lower(), parse_label(text or label_for(instance, None)))
            code = code_digest()
            settings: dict[str, Any] = {"time_limit": run.time_limit, "solver": run.solver, "seed": run.seed}
            result = solve(instance, run.label, run.method, **settings, threads=run.threads, **run.options)
        if result.interrupted:
            return Answer({}, interrupted=True)
        row = _row(result) | dict(run.measure(result) if run.measure else {})
        # Through JSON, so that a fresh row equals a stored one.
        return Answer({key: json.loads(as_json(value)) for key, value in row.items()}, code)
    except Exception as error:
        return failure(f"{type(error).__name__}: {error}")


def _row(result: Result) -> dict[str, Any]:
    scalar = int | float | str | np.number | np.bool_
    return {
        "status": result.status,
        **{name: getattr(result, name) for name in FIGURES},
        "seconds": round(result.seconds, 4),
        **{f"cost_{part}": value for part, value in result.costs.items()},
        "trace": [(round(seconds, 3), float(f"{cost:.10g}")) for seconds, cost in result.trace],
        **({} if result.plan is None else _plan_statistics(result.instance, result.plan)),
        **{f"detail_{name}": value for name, value in result.details.items() if isinstance(value, scalar)},
        "notes": " ".join(result.notes),
    }


def setup_pattern(instance: Instance, plan: Plan) -> tuple[set[tuple[str, int]], set[tuple[str, int]]]:
    """The (product, period) pairs with a finished setup, and those that a setup state is carried into.

    A state counts as carried over only if the product runs, then or later, before the next setup.
    """
    setups, links = set(), set()
    for resource in instance.resources:
        since = 0
        for step in plan.on(resource.name):
            if step.kind == "setup" and not step.unfinished:
                setups.add((step.product, step.period))
                since = step.period
            elif step.kind == "run" and step.quantity > 0:
                links |= {(step.product, period) for period in range(since + 1, step.period + 1)}
    return setups, links


def _plan_statistics(instance: Instance, plan: Plan) -> dict[str, list[int]]:
    """Counts for each product, as in Tables 7-4 to 7-6 of Suerie (2005)."""
    _, links = setup_pattern(instance, plan)
    through = {(product, period) for product, period in links if (product, period + 1) in links}
    changing = defaultdict(set)
    for step in plan:
        if step.kind == "setup":
            changing[step.product].add(step.period)
    counts = {
        "setups": Counter(step.product for step in plan if step.kind == "setup" and not step.unfinished),
        "carry_overs": Counter(product for product, _ in links),
        "single_product_periods": Counter(name for name, period in through if period not in changing[name]),
    }
    return {key: [count[product.name] for product in instance.products] for key, count in counts.items()}
