"""Run notebooks with the quick profile and store their outputs in place, with their figures."""

import argparse
import os
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from lotlib.files import write_text

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
_CELL_SECONDS = 600


def store(path: Path) -> None:
    """Timings, widget state and random cell ids are left out, so that an unchanged run is an empty diff."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        timeout=_CELL_SECONDS,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
        resources={"metadata": {"path": os.fspath(path.parent)}},
    ).execute()
    notebook.metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    notebook.nbformat_minor = 5
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
        cell.metadata = {key: value for key, value in cell.metadata.items() if key == "tags" and value}
    write_text(path, nbformat.writes(nbformat.from_dict(notebook)) + "\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m studies.store", description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path)
    for notebook_path in parser.parse_args().notebooks:
        store(notebook_path)
