"""Arguments and outputs that `show`, `solve`, `check` and `experiment` have in common."""

import argparse
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import lotlib
from lotlib.api import DEFAULT_TIME_LIMIT
from lotlib.data.files import read_instance, read_plan
from lotlib.data.files.writing import format_of
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.plan import Plan

if TYPE_CHECKING:
    from lotlib.plots.subject import Drawable

CHART_FORMATS = (".png", ".svg", ".pdf")


def add_source_arguments(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    parser.add_argument(
        "source", metavar="SOURCE", help="an instance's name, or a JSON, CSV, xlsx, xls or ods file"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    reading = parser.add_argument_group("for files that leave a doubt")
    reading.add_argument("--sheet", metavar="NAME", help="the workbook's sheet that holds the instance")
    reading.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    reading.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark")
    return reading


def add_common_arguments(parser: argparse.ArgumentParser) -> None:
    reading = add_source_arguments(parser)
    reading.add_argument("--plan-sheet", metavar="NAME", help="the sheet of the plan's workbook that counts")
    parser.add_argument(
        "--model", metavar="LABEL", help="such as CLSP or PLSP/all (default: what the data describes)"
    )
    parser.add_argument("--chart", metavar="FILE", help="write a Gantt chart (.png, .svg or .pdf)")


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="for each solve (default: %(default)g); inf lifts it",
    )
    parser.add_argument("--solver", default="highs", metavar="NAME", help="any of Pyomo's (default: highs)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the solver and the heuristics")
    parser.add_argument("--threads", type=int, default=1, metavar="N", help="for the solver (default: 1)")


def load_instance(args: argparse.Namespace) -> Instance:
    if Path(args.source).is_file() and (args.sheet or args.encoding or args.decimal):
        return read_instance(args.source, sheet=args.sheet, encoding=args.encoding, decimal=args.decimal)
    return lotlib.load(args.source)


def load_plan(path: str, instance: Instance, args: argparse.Namespace) -> Plan:
    return read_plan(
        path, instance, args.model, sheet=args.plan_sheet, encoding=args.encoding, decimal=args.decimal
    )


def aligned(rows: Sequence[Sequence[str]], left: Collection[int] = (0,)) -> list[str]:
    """The lines of a table. Importing pandas would use up the second that we have after Ctrl-C."""
    rows = [[" ".join(cell.splitlines()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(widths[i]) if i in left else cell.rjust(widths[i]) for i, cell in enumerate(row)
        ).rstrip()
        for row in rows
    ]


def require_writable(path: str | None, formats: Sequence[str], *inputs: str) -> None:
    """Refuse an output file now, rather than after the solver has run."""
    if path is None:
        return
    target = Path(path)
    format_of(target, formats)
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if target.exists() and any(Path(other).exists() and target.samefile(other) for other in inputs):
        raise InputError(f"cannot write {path}: that would overwrite the input")


def write_chart(source: "Drawable", path: str) -> None:
    import matplotlib.pyplot as plt

    from lotlib.plots import gantt
    from lotlib.plots.style import write

    plt.switch_backend("agg")
    write(path, gantt(source))
    plt.close()
