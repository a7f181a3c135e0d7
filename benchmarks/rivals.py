"""Further columns for a run of `auto`: what each baseline reaches in the same time, right after it."""

import json
import os
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks.baselines import reinsert, sequence
from benchmarks.designs import peak_memory
from lotlib import Instance, Plan, Result, Step, check
from lotlib.data import lines
from lotlib.data.originals import original

RIVAL_PYTHON = "LOTLIB_RIVAL_PYTHON"  # an interpreter that has discrete-optimization


def _case(instance: Instance) -> dict[str, Any]:
    """The prototypes read the JSON form, with one holding cost for each product."""
    case = instance.model_dump(mode="json", exclude_none=True)
    products = [product | {"holding_cost": product["holding_cost"][0]} for product in case["products"]]
    machine = case["resources"][0]
    return {"capacity": machine["capacity"], "changeovers": machine["changeovers"], "products": products}


def _in_whole_units(case: dict[str, Any]) -> dict[str, Any]:
    def whole(key: str, value: Any) -> Any:
        return (
            [int(v) for v in value]
            if key == "demand"
            else int(value)
            if key in ("initial_stock", "batch_size", "min_lot")
            else value
        )

    return case | {
        "products": [{key: whole(key, value) for key, value in p.items()} for p in case["products"]]
    }


@cache
def _compile() -> None:
    case = _case(lines.line(5, 6, 0))
    for _ in range(2):
        sequence.search(case, 0.05)
        reinsert.search(_in_whole_units(case), 0.05)


def _prototypes(instance: Instance, seconds: float) -> dict[str, float | None]:
    _compile()
    case = _case(instance)
    costs = {"sequence": sequence.checked_cost(case, sequence.search(case, seconds)[0])}
    if instance.products[0].batch_size and not instance.machine.changeovers:
        costs["reinsert"] = reinsert.checked_cost(case, reinsert.search(_in_whole_units(case), seconds)[0])
    return costs


def prototypes_for_10_seconds(result: Result) -> dict[str, float | None]:
    return _prototypes(result.instance, 10)


def each_line_for_20_seconds(result: Result) -> dict[str, float | None]:
    memory = peak_memory()
    size, seed = result.instance.name.split("-")[1:]
    products, periods = map(int, size.split("x"))
    costs = [_prototypes(line, 20)["sequence"] for line in lines.factory_lines(products, periods, int(seed))]
    return memory | {"sequence": None if None in costs else sum(cost or 0.0 for cost in costs)}


def both_for_30_seconds(result: Result) -> dict[str, float | None]:
    costs = _prototypes(result.instance, 30)
    if python := os.environ.get(RIVAL_PYTHON):
        costs["discrete_optimization"] = _discrete_optimization(python, result.instance, 30)
    return costs


def _discrete_optimization(python: str, instance: Instance, seconds: float) -> float | None:
    """Its plan's cost by lotlib's checker, or None if the plan breaks a rule."""
    file = original("csplib-058", instance.name.partition("/")[2] + ".psp")
    script = Path(__file__).parent / "baselines" / "discrete.py"
    printed = subprocess.check_output([python, "-P", script, file, str(seconds)], text=True)
    steps, running = [], None
    for period, item in sorted(json.loads(printed.splitlines()[-1])):
        at: dict[str, Any] = {"product": instance.products[item].name, "period": period + 1}
        steps += [Step(kind="setup", duration=0.0, **at)] * (item != running)
        steps.append(Step(kind="run", duration=1.0, quantity=1.0, **at))
        running = item
    report = check(instance, Plan.from_sequence(instance, steps))
    return report.cost if report.ok else None
