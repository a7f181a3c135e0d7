"""Record the parts of the `sample` designs that are still missing, under notebooks/results."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from lotlib.data.originals import cache_folder
from lotlib.errors import InputError
from lotlib.experiments import run_all, write_table
from lotlib.reproduce import full_name

from . import recordings
from .parts import Part, parts_of
from .registry import STUDIES


def chosen(names: list[str], part: str | None = None, again: bool = False) -> list[Part]:
    """The parts to record, the untimed ones first. `part` is an experiment, or one part such as `TT1.2`."""
    studies = [full_name(name, STUDIES) for name in names] or list(STUDIES)
    parts = [each for study in studies for each in parts_of(study)]
    if part is not None and not any(part in (each.name, each.experiment) for each in parts):
        known = ", ".join(dict.fromkeys(each.experiment for each in parts))
        raise InputError(f"there is no part {part!r}; the experiments are {known}")
    if not again:
        parts = [each for study in studies for each in recordings.missing_parts(study)]
    wanted = [each for each in parts if part in (None, each.name, each.experiment)]
    return sorted(wanted, key=lambda each: each.timed)


def record(part: Part, workers: int = 1) -> Path:
    """A part with a failed run is not written."""
    if recordings.NOTEBOOKS.parent.name == "shipped":
        raise InputError("these are lotlib's installed recordings; record in a folder made by lotlib init")
    if changed := recordings.uncommitted():
        raise InputError(f"a recording names its commit; first commit {', '.join(changed[:5])}")
    # A timed part has a cache of its own, or a rival's run could come from another day and another load.
    cache = cache_folder() / "recordings" / (part.file_name if part.timed else "untimed")
    table = run_all(part.runs, workers=workers, cache=cache)
    failed = table[table["status"] == "error"]
    if not failed.empty:
        listed = failed[["instance", "label", "method", "error"]].to_csv(index=False)
        count = f"{len(failed)} of {len(table)}"
        raise RuntimeError(f"{count} runs failed; the others are kept for the next attempt:\n{listed}")
    path = recordings.RESULTS / part.file_name
    path.parent.mkdir(exist_ok=True)
    write_table(recordings.stamped(table), path)
    for superseded in recordings.superseded_files(part):
        superseded.unlink()
    return path


def listing(parts: list[Part]) -> str:
    lines = [
        f"{part.study[:2]} --part {part.name:16} {len(part.runs):5} runs {part.seconds / 60:3.0f} min"
        + ("" if part.timed else "  untimed")
        for part in parts
    ]
    hours = sum(part.seconds for part in parts) / 3600
    count = f"{len(parts)} part{'s' * (len(parts) != 1)}"
    return "\n".join([*lines, f"{count}, {hours:.1f} core hours if all timed runs reach their limit"])


def exit_status(work: Callable[[], None]) -> int:
    """Do resumable work, and say in a line why it ended early."""
    try:
        work()
    except (InputError, RuntimeError) as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("Stopped. The same command resumes.", file=sys.stderr)
        return 130
    return 0


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m studies.record", description=__doc__)
    parser.add_argument("names", nargs="*", help="notebooks, such as 03 or 03-clsp-vs-clspl (default: all)")
    parser.add_argument("--list", action="store_true", help="only list the parts")
    parser.add_argument("--part", help="one experiment, such as TT1, or one of its parts, such as TT1.2")
    parser.add_argument("--untimed", action="store_true", help="only parts that a busy machine cannot spoil")
    parser.add_argument("--again", action="store_true", help="include the parts that are recorded already")
    parser.add_argument("--workers", type=int, default=1, help="processes (default: 1)")
    args = parser.parse_args(arguments)

    def work() -> None:
        parts = [p for p in chosen(args.names, args.part, args.again) if not (args.untimed and p.timed)]
        print(listing(parts), flush=True)
        for part in [] if args.list else parts:
            print(f"Wrote {record(part, args.workers)}", flush=True)

    return exit_status(work)


if __name__ == "__main__":
    sys.exit(main())
