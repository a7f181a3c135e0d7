"""The `lotlib` command. Each command is a module with `add_arguments(parser)` and `run(args) -> int`."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from keyword import iskeyword

import lotlib
from lotlib.errors import InputError

__all__ = ["main"]

COMMANDS = {
    "show": "print what was understood of a file",
    "solve": "find a plan for an instance",
    "check": "audit a plan against an instance",
    "template": "write a starter file for your own data",
    "init": "copy the notebooks, exercises and templates into a folder",
    "class": "hand out exercise sheets to a class, and mark them",
    "fetch": "download the original benchmark files",
    "reproduce": "run notebooks and write their figures",
    "experiment": "solve many instances under several labels and methods",
}
BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. Without `argv`, act as the program."""
    if argv is not None:
        return _run(list(argv))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        os._exit(BROKEN_PIPE)
    solver = sys.modules.get("lotlib.solver")
    if solver is not None and solver.is_busy():
        # A solver that was told to stop can take seconds to notice, and a normal exit would wait for it.
        sys.stderr.flush()
        os._exit(status)
    return status


def _run(argv: list[str]) -> int:
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = _show_warning
        try:
            args = _parser(argv).parse_args(argv)
            return args.run_command(args)
        except SystemExit as stop:
            if not isinstance(stop.code, int):
                raise
            return stop.code
        except InputError as error:
            print(f"lotlib: error: {error}", file=sys.stderr)
            return BAD_INPUT
        except KeyboardInterrupt:
            print("lotlib: interrupted", file=sys.stderr)
            return INTERRUPTED


def _parser(argv: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lotlib",
        description="A lot-sizing laboratory.",
        epilog="Try: lotlib solve table-2-2 --model PLSP",
    )
    parser.add_argument("--version", action="version", version=f"lotlib {lotlib.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        if argv[:1] == [name]:
            module = import_module(f"lotlib.cli.{name}" + "_" * iskeyword(name))
            module.add_arguments(command)
            command.set_defaults(run_command=module.run)
    return parser


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print("lotlib: warning:", *str(message).split(), file=sys.stderr)
