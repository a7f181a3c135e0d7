"""`lotlib class`: a sheet for each student on a list, and a table of marks from what they hand in."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from lotlib.cli.shared import aligned, require_writable
from lotlib.data.files.text import at
from lotlib.data.files.writing import write_pages
from lotlib.errors import InputError
from lotlib.files import write_text

if TYPE_CHECKING:
    from lotlib.classroom.roster import Student

_LIST = "the class list: one student a line, or a CSV file or workbook with a header"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    out = actions.add_parser("hand-out", help="write a sheet for each student on a list")
    out.add_argument("list", type=Path, metavar="LIST", help=_LIST)
    out.add_argument("sheets", nargs="+", metavar="SHEET", help="a sheet's number, or the path of your own")
    out.add_argument("--out", type=Path, default=Path("hand-outs"), metavar="DIR", help="default: hand-outs")
    out.set_defaults(action=_hand_out)
    mark = actions.add_parser(
        "mark",
        help="run a folder of hand-ins, and write a table of student by task",
        description="Run a folder of hand-ins. This runs the students' code with your rights.",
    )
    mark.add_argument("folder", type=Path, metavar="DIR", help="the hand-ins, in folders of any depth")
    mark.add_argument("--list", type=Path, metavar="LIST", help=_LIST)
    mark.add_argument(
        "--out", default="marks.xlsx", metavar="FILE", help=".xlsx or .csv (default: marks.xlsx)"
    )
    mark.add_argument("--time-limit", type=int, default=60, metavar="SECONDS", help="a cell (default: 60)")
    mark.set_defaults(action=_mark)
    for action in (out, mark):
        reading = action.add_argument_group("for lists that leave a doubt")
        reading.add_argument("--column", metavar="HEADING", help="the column that seeds the data")
        reading.add_argument("--tab", metavar="NAME", help="the workbook's sheet that holds the list")
        reading.add_argument("--encoding", metavar="NAME", help="such as cp1250")


def run(args: argparse.Namespace) -> int:
    args.action(args)
    return 0


def _students(args: argparse.Namespace) -> list["Student"]:
    from lotlib.classroom.roster import read_class

    students = read_class(args.list, args.column, args.tab, args.encoding)
    print(f"Students on the list: {len(students)}, from {students[0].seed!r} to {students[-1].seed!r}.")
    return students


def _hand_out(args: argparse.Namespace) -> None:
    from lotlib.classroom.handouts import find_source, handout, personal

    students, files = _students(args), {}
    for source in dict.fromkeys(map(find_source, args.sheets)):
        notebook = handout(source)
        for student in students:
            target = args.out / f"{student.stem}_{source.stem}.ipynb"
            with at(source):
                if target in files:
                    raise InputError("another of the sheets has the same file name")
                files[target] = personal(notebook, student.seed)
    try:
        args.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {args.out}: {error.strerror}") from None
    new = [target for target in files if not _is_taken(target)]
    for target in new:
        write_text(target, files[target])
    kept = len(files) - len(new)
    print(
        f"Wrote {len(new)} files into {args.out}"
        + f"; {kept} were there and are untouched" * bool(kept)
        + "."
    )


def _mark(args: argparse.Namespace) -> None:
    from lotlib.classroom.marking import files_in, mark, tables

    require_writable(args.out, (".xlsx", ".csv"))
    if _is_taken(Path(args.out)):
        raise InputError(f"{args.out} exists already; remove it, or give another name with --out")
    if args.time_limit < 1:
        raise InputError(f"--time-limit must be 1 second or more, got {args.time_limit}")
    students, hand_ins = _students(args) if args.list else [], []
    files = [path for path in files_in(args.folder) if not (args.list and path.samefile(args.list))]
    for position, path in enumerate(files, 1):
        print(f"[{position}/{len(files)}] {path.relative_to(args.folder)}", flush=True)
        hand_ins.append(mark(path, args.folder, students, args.time_limit))
    pages = tables(hand_ins, students)
    write_pages(Path(args.out), pages)
    totals = [[row[0], "-" if row[-2] is None else str(row[-2]), row[-1]] for row in pages[0].rows]
    print("", *aligned(totals, left=(0, 2)), f"\nMarks by task: {args.out}", sep="\n")


def _is_taken(path: Path) -> bool:
    return path.exists() or path.is_symlink()
