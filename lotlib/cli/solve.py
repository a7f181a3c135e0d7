"""`lotlib solve`: exit status 0 with a plan, 1 without one."""

import argparse
import inspect
import json
import sys
from contextlib import redirect_stdout
from typing import Any

import lotlib
from lotlib.api import DEFAULT_TIME_LIMIT
from lotlib.checker.report import number
from lotlib.cli.shared import (
    CHART_FORMATS,
    add_common_arguments,
    load_instance,
    require_writable,
    write_chart,
)
from lotlib.data.files import FORMATS, write_plan
from lotlib.data.files.plans import plan_to_dict
from lotlib.errors import InputError
from lotlib.methods import METHODS
from lotlib.result import Result

_MOST_LINES = 60


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)
    parser.add_argument("--method", default="auto", metavar="NAME", help=f"one of {', '.join(METHODS)}")
    parser.add_argument(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="default: %(default)g; inf lifts it. Ctrl-C also stops and keeps the best plan",
    )
    parser.add_argument("--solver", default="highs", metavar="NAME", help="any installed Pyomo solver")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the solver and the heuristics")
    parser.add_argument(
        "-o",
        "--option",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="an option of the method; may be repeated",
    )
    parser.add_argument("--plan", metavar="FILE", help="write the plan (.csv, .xlsx or .json)")


def run(args: argparse.Namespace) -> int:
    require_writable(args.plan, FORMATS, args.source)
    require_writable(args.chart, CHART_FORMATS, args.source)
    options = dict(_option(name, text) for name, text in args.option)
    with redirect_stdout(sys.stderr):
        result = lotlib.solve(
            load_instance(args),
            args.model,
            args.method,
            time_limit=args.time_limit,
            solver=args.solver,
            seed=args.seed,
            **options,
        )
    print(_as_json(result) if args.json else _as_text(result), flush=True)
    if args.plan and result.plan is not None:
        write_plan(result, args.plan)
    elif args.plan:
        print(f"lotlib: there is no plan, so {args.plan} was not written", file=sys.stderr)
    if args.chart:
        write_chart(result, args.chart)
    return 0 if result.plan is not None else 1


def _option(name: str, text: str) -> tuple[str, Any]:
    name = name.replace("-", "_")
    if name in inspect.signature(lotlib.solve).parameters:
        raise InputError(f"{name} is not an option of the method; see lotlib solve --help")
    try:
        return name, json.loads(text.lower() if text in ("True", "False") else text)
    except ValueError:
        return name, text


def _as_json(result: Result) -> str:
    plan = None if result.plan is None else plan_to_dict(result.plan)
    return json.dumps({**result.to_dict(), "plan": plan})


def _as_text(result: Result) -> str:
    # No pandas here: importing it would use up the second that we have after Ctrl-C.
    lines = [repr(result), f"method {result.method}, {result.seconds:.2f} s"]
    if result.plan is None:
        return "\n".join(lines)
    instance, work = result.instance, []
    for resource in instance.resources:
        by_period: dict[int, list[str]] = {period: [] for period in instance.periods}
        for step in result.plan.on(resource.name):
            by_period[step.period].append(
                {
                    "setup": f"{'work on the setup for' if step.unfinished else 'set up'} {step.product}",
                    "run": f"make {number(step.quantity)} of {step.product}",
                    "off": "switch off",
                    "outage": f"outage {step.product}",
                }[step.kind]
            )
        work += [f"resource {resource.name}"] * (len(instance.resources) > 1)
        work += [f"{instance.period_name(t)}: {'; '.join(done) or 'idle'}" for t, done in by_period.items()]
    if len(work) > _MOST_LINES:
        work[_MOST_LINES:] = [f"... and {len(work) - _MOST_LINES} more lines; --plan FILE writes all of it"]
    return "\n".join([*lines, "", *work])
