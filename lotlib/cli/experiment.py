"""Solve many instances under many labels and methods. The same command resumes."""

import argparse
import sys

from lotlib.cli.shared import add_solver_arguments, require_writable
from lotlib.data import names, sample, test_sets
from lotlib.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sources", nargs="+", metavar="SOURCE", help="a test set, an instance or a path")
    parser.add_argument("--model", action="append", metavar="LABEL", help="repeat it for several labels")
    parser.add_argument("--method", action="append", metavar="NAME", help="repeat it for several methods")
    parser.add_argument("--sample", type=int, metavar="N", help="a stratified sample of each test set")
    add_solver_arguments(parser)
    parser.add_argument("--workers", type=int, metavar="N", help="processes (default: one a core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="send the runs to this Dask scheduler")
    parser.add_argument("--no-cache", action="store_true", help="neither reuse nor keep finished runs")
    parser.add_argument("--out", metavar="FILE.csv", help="write every column here")


def run(args: argparse.Namespace) -> int:
    from lotlib.experiments import experiment, write_table

    require_writable(args.out, [".csv"], *args.sources)
    instances = [name for source in args.sources for name in _instances(source, args.sample)]
    runs = experiment(
        instances,
        args.model,
        args.method or "auto",
        time_limit=args.time_limit,
        solver=args.solver,
        seed=args.seed,
        threads=args.threads,
        workers=args.workers,
        scheduler=args.scheduler,
        cache=not args.no_cache,
    )
    if args.out:
        write_table(runs, args.out)
    shown = runs[["instance", "label", "method", "status", "cost", "bound", "seconds"]]
    print(shown.to_string(index=False, na_rep="-", float_format="{:,.2f}".format))
    errors = runs.loc[runs["status"] == "error", "error"]
    for error, count in errors.value_counts().items():
        print(f"{count} of the runs failed with {error}", file=sys.stderr)
    return 0 if errors.empty else 1


def _instances(source: str, size: int | None) -> list[str]:
    if size is not None and size < 1:
        raise InputError(f"--sample must be 1 or more, got {size}")
    if source.lower() not in map(str.lower, test_sets()):
        return [source]
    return names(source) if size is None else sample(source, size)
