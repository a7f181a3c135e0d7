"""Run the speed benchmarks. A run that is stopped resumes where it was."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks import planners, probes
from benchmarks.designs import RACES, large_runs
from benchmarks.report import report, update_page
from lotlib.data.originals import cache_folder
from lotlib.experiments import run_all, write_table
from lotlib.files import write_text
from lotlib.studies.record import exit_status
from lotlib.studies.recordings import stamped

PARTS = ("waits", "large", *planners.PARTS, *RACES)
RESULTS = Path(__file__).parent / "results"


def measure(part: str, folder: Path, workers: int, stamps: dict[str, str]) -> None:
    path = folder / f"{part}.csv"
    if part == "waits":
        write_text(path, probes.measure().assign(**stamps).to_csv(index=False, lineterminator="\n"))
        return
    runs = (
        RACES[part].runs()
        if part in RACES
        else large_runs()
        if part == "large"
        else planners.PARTS[part][0]()
    )
    # A cache of its own keeps out the timings of casual runs on a busy machine.
    cache = cache_folder() / "benchmarks"
    if part in ("large", "shops"):
        # A new process for each run, so that the peak memory is that run's.
        with ProcessPoolExecutor(workers, get_context("spawn"), max_tasks_per_child=1) as pool:
            table = run_all(runs, executor=pool, cache=cache)
    else:
        table = run_all(runs, workers=workers, cache=cache)
    if errors := [error for error in table["error"] if error]:
        raise RuntimeError(f"{len(errors)} runs of {part} failed, the first with: {errors[0]}")
    write_table(table.assign(**stamps), path)


def main() -> int:
    import pandas as pd

    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--workers", type=int, default=2, help="processes, at most one a core (default: 2)")
    parser.add_argument("--out", type=Path, default=RESULTS, help="the folder for the results")
    parser.add_argument("--report", action="store_true", help="only make the table from the stored results")
    args = parser.parse_args()
    if unknown := [part for part in args.parts if part not in PARTS]:
        parser.error(f"unknown part {unknown[0]!r}; there are {', '.join(PARTS)}")
    if args.workers < 1:
        parser.error("--workers must be 1 or more")
    # Taken first, because writing results changes the checkout.
    stamps = stamped(pd.DataFrame(index=[0])).iloc[0].to_dict()

    def work() -> None:
        for part in [] if args.report else args.parts or PARTS:
            print(f"Measuring {part}", file=sys.stderr)
            args.out.mkdir(parents=True, exist_ok=True)
            measure(part, args.out, args.workers, stamps)
        results = report(args.out)
        print(results)
        if args.out == RESULTS:
            update_page(results)

    return exit_status(work)


if __name__ == "__main__":
    sys.exit(main())
