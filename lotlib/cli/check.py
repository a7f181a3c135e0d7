"""`lotlib check`: exit status 0 if the plan keeps every rule, 1 if not."""

import argparse
import json

import lotlib
from lotlib.cli.shared import (
    CHART_FORMATS,
    add_common_arguments,
    load_instance,
    load_plan,
    require_writable,
    write_chart,
)
from lotlib.labels import label_for


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)
    parser.add_argument("plan", metavar="PLAN", help="a plan as JSON, CSV or a workbook")


def run(args: argparse.Namespace) -> int:
    require_writable(args.chart, CHART_FORMATS, args.source, args.plan)
    instance = load_instance(args)
    label = str(label_for(instance, args.model, warn=True))
    plan = load_plan(args.plan, instance, args)
    report = lotlib.check(instance, plan, label)
    verdict = {"ok": report.ok, "cost": report.cost, "costs": report.costs, "violations": report.violations}
    if args.json:
        print(json.dumps({"instance": instance.name, "label": label, **verdict}))
    else:
        print(f"{instance.name}, {label}\n{report!r}")
    if args.chart:
        write_chart((instance, plan, label), args.chart)
    return 0 if report.ok else 1
