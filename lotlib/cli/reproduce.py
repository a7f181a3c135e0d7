"""Run the notebooks, and write an HTML report with the scoreboard."""

import argparse
import os
import sys
from pathlib import Path

from lotlib.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "notebooks",
        nargs="*",
        metavar="NOTEBOOK",
        help="a name, number or path (default: all)",
    )
    parser.add_argument("--profile", metavar="quick|sample|thesis", help="how much to run (default: quick)")
    parser.add_argument(
        "--out", type=Path, default=Path("out"), metavar="DIR", help="the report (default: out)"
    )
    parser.add_argument("--figures", type=Path, metavar="DIR", help="the figures (default: inside --out)")
    parser.add_argument(
        "-p", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"), help="set a notebook parameter"
    )
    parser.add_argument("--workers", metavar="N", help="processes for the runs (default: one a core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="send the runs to this Dask scheduler")


def run(args: argparse.Namespace) -> int:
    from lotlib.paths import NOTEBOOKS
    from lotlib.reproduce import FRESH_RESULTS
    from lotlib.reproduce.execution import environment, execute
    from lotlib.reproduce.parameters import assign, choose, home
    from lotlib.reproduce.report import scoreboard_of, write_report

    given = dict(args.p) | {
        name: value for name in ("workers", "scheduler") if (value := getattr(args, name))
    }
    profile = given.pop("profile", args.profile or "quick")
    if args.profile not in (None, profile):
        raise InputError(f"--profile {args.profile} and -p profile {profile} disagree")
    folder = home()
    jobs, studies = assign(choose(args.notebooks, folder), profile, given), scoreboard_of(folder)
    out = args.out.resolve()
    if out in (NOTEBOOKS, folder, *(path.parent for path in jobs)):
        raise InputError(f"--out {args.out} holds the notebooks themselves, which the copies would overwrite")
    variables = {
        "LOTLIB_FIGURES": _folder(args.figures or _folder(out) / "figures"),
        FRESH_RESULTS: "" if profile == "quick" else _folder(_folder(out) / "results" / profile),
        **_absolute("LOTLIB_DATA", "LOTLIB_CACHE"),
    }
    executions = []
    if any(path.parent == folder for path in jobs):
        print(f"Notebooks: {folder}\nRecordings: {studies.RESULTS}")
    with environment({name: str(value) for name, value in variables.items()}):
        for position, (path, parameters) in enumerate(jobs.items(), 1):
            elsewhere = "" if path.parent == folder else f" (from {path.parent})"
            print(f"[{position}/{len(jobs)}] {path.stem}{elsewhere}", flush=True)
            done = execute(path, _folder(out), parameters, progress=sys.stderr.isatty())
            print(f"      {'failed after' if done.error else 'ran in'} {done.seconds:.0f} s", flush=True)
            executions.append(done)
        broken = write_report(out, profile, executions, studies)
    failed = [done for done in executions if done.error]
    for done in failed:
        print(f"{done.name} failed. {done.error}", file=sys.stderr)
    for name, cause in broken.items():
        print(f"The scoreboard lacks {name}. {cause}", file=sys.stderr)
    print(f"Figures: {variables['LOTLIB_FIGURES']}\nReport: {out / 'index.html'}")
    if failed and all(done.had_bad_input for done in failed):
        return 2
    return 1 if failed or broken else 0


def _folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None
    return path.resolve()


def _absolute(*names: str) -> dict[str, Path]:
    """The kernels run in another folder, where a relative path would mean something else."""
    return {name: Path(os.environ[name]).expanduser().resolve() for name in names if os.environ.get(name)}
