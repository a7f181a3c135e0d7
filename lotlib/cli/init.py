"""`lotlib init`: a working folder for a student or a planner. It never overwrites a file."""

import argparse
import shutil
from collections.abc import Iterator
from pathlib import Path

from lotlib.errors import InputError
from lotlib.files import replacing
from lotlib.paths import INSTANCES, MANUAL, NOTEBOOKS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="made if it does not exist")
    parser.add_argument("--solutions", action="store_true", help="also copy the exercises' solutions")


def run(args: argparse.Namespace) -> int:
    folder, copied, kept = Path(args.folder), 0, 0
    for source, place in _shipped_files(args.solutions):
        target = folder / place
        if target.exists() or target.is_symlink():
            kept += 1
            continue
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {target.parent}: {error.strerror}") from error
        with replacing(target) as scratch:
            shutil.copyfile(source, scratch)
        copied += 1
    print(
        f"Copied {copied} files into {folder}" + f"; {kept} were there and are untouched" * bool(kept) + "."
    )
    print(f"To open them: jupyter lab {folder}")
    return 0


def _shipped_files(solutions: bool) -> Iterator[tuple[Path, Path]]:
    yield Path(__file__).with_name("folder.md"), Path("README.md")
    for root in (NOTEBOOKS, INSTANCES / "templates", MANUAL):
        for path in sorted(root.rglob("*")):
            place = path.relative_to(root.parent)
            hidden = any(part.startswith((".", "__pycache__")) for part in place.parts)
            if path.is_file() and not hidden and (solutions or "solutions" not in place.parts):
                yield path, place
