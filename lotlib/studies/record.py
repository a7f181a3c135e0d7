"""Record the `sample` profile of a study under notebooks/results."""

import argparse
import re
import sys
from pathlib import Path

from lotlib.data.originals import cache_folder
from lotlib.errors import InputError
from lotlib.experiments import run_all, write_table
from lotlib.studies import recordings
from lotlib.studies.registry import design_of, full_name, study_modules


def record(name: str, part: str | None = None, workers: int | None = None) -> Path:
    """`part` takes the runs tagged `part` or `part/...`. A recording with a failed run is not written."""
    name = full_name(name, study_modules())
    runs = design_of(name, "sample")
    if part is not None:
        parts = sorted({recordings.part_of(run.tag) for run in runs})
        if part not in parts or not re.fullmatch(r"[\w+-]+", part):
            raise InputError(f"{name} has the parts {parts}, of letters, digits, + and -; got {part!r}")
        runs = [run for run in runs if recordings.part_of(run.tag) == part]
    if recordings.git("rev-parse", "HEAD") is None:
        raise InputError("a recording names its commit, so it needs a git checkout of lotlib")
    if changed := recordings.uncommitted():
        raise InputError(f"a recording names its commit; first commit {', '.join(changed[:5])}")
    # A cache of its own keeps out the timings of casual runs on a busy machine.
    table = run_all(runs, workers=workers, cache=cache_folder() / "recordings")
    failed = table[table["status"] == "error"]
    if not failed.empty:
        listed = failed[["instance", "label", "method", "error"]].to_csv(index=False)
        raise RuntimeError(f"{len(failed)} runs failed; the others are kept for the next attempt:\n{listed}")
    path = recordings.RESULTS / (f"{name}.csv" if part is None else f"{name}.{part}.csv")
    path.parent.mkdir(exist_ok=True)
    write_table(recordings.stamped(table), path)
    if part is None:
        for superseded in set(recordings.files_of(name, path.parent)) - {path}:
            superseded.unlink()
    return path


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m lotlib.studies.record", description=__doc__)
    parser.add_argument("name", help="the notebook, such as 03 or 03-clsp-vs-clspl")
    parser.add_argument("--part", help="only the runs tagged PART or PART/...")
    parser.add_argument("--workers", type=int, help="processes (default: one a core)")
    args = parser.parse_args(arguments)
    try:
        print(f"Wrote {record(args.name, args.part, args.workers)}")
    except (InputError, RuntimeError) as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("Stopped. The same command resumes.", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
