"""`lotlib solve`: exit status 0 with a plan, 1 without one."""

import argparse
import inspect
import json
import math
import shutil
import sys
from contextlib import redirect_stdout
from typing import Any

import lotlib
from lotlib import tallies
from lotlib.checker.report import number
from lotlib.cli.shared import (
    CHART_FORMATS,
    add_common_arguments,
    add_solver_arguments,
    aligned,
    load_instance,
    load_plan,
    require_writable,
    write_chart,
)
from lotlib.data.files import FORMATS, write_plan
from lotlib.data.files.plans import plan_to_dict
from lotlib.errors import InputError
from lotlib.methods import METHODS
from lotlib.plan import Plan
from lotlib.result import Result
from lotlib.tallies import Load

_MOST_ROWS, _WIDEST = 30, 120


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)
    parser.add_argument("--method", default="auto", metavar="NAME", help=f"one of {', '.join(METHODS)}")
    add_solver_arguments(parser)
    parser.epilog = "Ctrl-C stops, and keeps the best plan."
    parser.add_argument(
        "--start", metavar="PLANFILE", help="start from this plan, mended if the data has changed"
    )
    parser.add_argument(
        "--gap", type=share, default=0.0, metavar="SHARE", help="stop at this proven gap, such as 0.01 or 1%%"
    )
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


def share(text: str) -> float:
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def run(args: argparse.Namespace) -> int:
    require_writable(args.plan, FORMATS, args.source)
    require_writable(args.chart, CHART_FORMATS, args.source)
    options = dict(_option(name, text) for name, text in args.option)
    with redirect_stdout(sys.stderr):
        instance = load_instance(args)
        if args.start and "start" in options:
            raise InputError("give either --start or -o start, not both")
        start = load_plan(args.start, instance, args) if args.start else options.pop("start", None)
        result = lotlib.solve(
            instance,
            args.model,
            args.method,
            time_limit=args.time_limit,
            solver=args.solver,
            seed=args.seed,
            start=start,
            gap=args.gap,
            threads=args.threads,
            progress=False if args.json else None,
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
    # For some methods, `start` names a heuristic.
    if name != "start" and name in inspect.signature(lotlib.solve).parameters:
        raise InputError(f"{name} is not an option of the method; see lotlib solve --help")
    try:
        return name, json.loads(text.lower() if text in ("True", "False") else text)
    except ValueError:
        return name, text


def _as_json(result: Result) -> str:
    plan = None if result.plan is None else plan_to_dict(result.plan)
    return json.dumps({**result.to_dict(), "plan": plan})


def _as_text(result: Result) -> str:
    """The summary comes last, where it stays on the screen."""
    lines = [] if result.plan is None else [*_plan_table(result, result.plan), ""]
    return "\n".join([*lines, f"method {result.method}, {result.seconds:.2f} s", repr(result)])


def _plan_table(result: Result, plan: Plan) -> list[str]:
    """A row for each resource and period; if those are too many, for each period or each resource."""
    instance, used = result.instance, list(tallies.loads(result.instance, plan).values())
    several = len(instance.resources) > 1
    has_periods = instance.horizon <= _MOST_ROWS or not several
    has_resources = several and (len(used) <= _MOST_ROWS or not has_periods)
    groups: dict[tuple[str, int], list[Load]] = {}
    for load in used:
        groups.setdefault((load.resource.name * has_resources, load.period * has_periods), []).append(load)
    rows = list(groups.values())
    columns = {
        "resource": [resource for resource, _ in groups],
        "period": [instance.period_name(period) if period else "" for _, period in groups],
        "setups": [str(sum(load.setups for load in row)) for row in rows],
    }
    if several and not has_resources and len(instance.resources) <= 6:
        columns |= {
            f"load {r.name}": [_share([row[k]]) for row in rows] for k, r in enumerate(instance.resources)
        }
    else:
        columns["load"] = [_share(row) for row in rows]
    amounts = {"overtime": [sum(load.overtime for load in row) for row in rows]}
    if has_periods and result.report:
        # These belong to no resource, so they stand in the first one's rows.
        whose, blank = "all " * has_resources, [0.0] * (len(rows) - instance.horizon)
        levels = zip(*result.report.stock.values(), strict=True)
        amounts[f"{whose}backlog"] = [sum(max(0.0, -level) for level in stock) for stock in levels] + blank
        lost = zip(*tallies.lost(instance, plan).values(), strict=True)
        amounts[f"{whose}lost sales"] = [sum(sales) for sales in lost] + blank
    columns |= {
        name: [number(value) if value > 1e-6 else "" for value in values] for name, values in amounts.items()
    }
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    left = [index for index, heading in enumerate(columns) if heading in ("resource", "period")]
    header, *lines = aligned([list(columns), *zip(*columns.values(), strict=True)], left)
    is_whole = len(rows) == len(used)
    if is_whole:
        room = max(30, min(_WIDEST, shutil.get_terminal_size((100, 0)).columns) - len(header) - 2)
        work = [_work(load) for load in used]
        is_whole = max(map(len, work)) <= room
        cut = (text if len(text) <= room else text[: room - 5].rsplit(", ", 1)[0] + ", ..." for text in work)
        lines = [f"{line:{len(header)}}  {text}" for line, text in zip(lines, cut, strict=True)]
        header += "  work, in order"
    more = f"... and {len(lines) - _MOST_ROWS} more rows. " if len(lines) > _MOST_ROWS else ""
    hint = [f"{more}--plan FILE.xlsx writes the whole plan."] if more or not is_whole else []
    return [header, *lines[:_MOST_ROWS], *hint]


def _share(row: list[Load]) -> str:
    time, capacity = sum(load.time() for load in row), sum(load.capacity for load in row)
    return f"{time / capacity:.0%}" if 0 < capacity < math.inf else number(time)


def _work(load: Load) -> str:
    """A setup is named only where no run follows it in the period."""
    words = []
    for step, then in zip(load.steps, [*load.steps[1:], None], strict=False):
        if step.kind == "run":
            words.append(f"{number(step.quantity)} of {step.product}")
        elif step.kind != "setup":
            words.append("switch off" if step.kind == "off" else f"outage {step.product}")
        elif then is None or then.kind != "run":
            words.append(f"{'work on the setup for' if step.unfinished else 'set up'} {step.product}")
    return ", ".join(words) or "idle"
