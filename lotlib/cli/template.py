"""`lotlib template`: a starter file, from the shipped example or from any instance."""

import argparse
from pathlib import Path

import lotlib
from lotlib.data.files import write_instance
from lotlib.data.files.instances import STARTER
from lotlib.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", nargs="?", default="my-plant.csv", help=".csv, .xlsx or .json (%(default)s)"
    )
    parser.add_argument("--from", dest="source", metavar="SOURCE", help="start from this instance")


def run(args: argparse.Namespace) -> int:
    target = Path(args.file)
    if target.exists():
        raise InputError(f"{target} exists already; choose another name")
    write_instance(lotlib.load(args.source or STARTER).replace(name=target.stem), target)
    print(f"Wrote {target}. Put in your own data, then run: lotlib solve {target}")
    return 0
