"""Download the original benchmark files from their public mirrors."""

import argparse
import sys

from lotlib.data.fetch import COLLECTIONS, HOST, FetchError, fetch, listed, missing
from lotlib.data.originals import data_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "collections", nargs="*", metavar="COLLECTION", help=f"{', '.join(COLLECTIONS)} (default: all)"
    )
    parser.add_argument("--check", action="store_true", help="only say what is missing or damaged")
    parser.add_argument("--host", default=HOST, metavar="URL", help="a server with the same archives")


def run(args: argparse.Namespace) -> int:
    sizes = {name.lower(): len(listed(name.lower())) for name in args.collections or COLLECTIONS}
    print(f"Original files are kept in {data_folder()}")
    complete = True
    for name, size in sizes.items():
        print(f"{name}, by {COLLECTIONS[name].credit}", flush=True)
        if args.check:
            lacking = len(missing(name))
            print(f"  {size - lacking} of {size} files are there and sound")
            complete &= not lacking
            continue
        try:
            print(f"  {size} files, {fetch(name, args.host)} of them downloaded now")
        except FetchError as error:
            print(f"  {error}", file=sys.stderr)
            complete = False
    return 0 if complete else 1
