"""The students' notebooks, made from the sheets' sources by leaving out the solutions."""

import argparse
import re
from pathlib import Path

import jupytext
import nbformat

from lotlib.errors import InputError
from lotlib.files import write_text

_BLOCK = re.compile(r"^( *)# begin solution\n.*?# end solution$", re.MULTILINE | re.DOTALL)
_LINE = re.compile(r"^(.*?) = .*  # solution$", re.MULTILINE)
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def handout(source: Path) -> str:
    """The notebook's JSON. Marked answers become `...`, and cells tagged `solution` are dropped."""
    cells = [cell for cell in jupytext.read(source).cells if "solution" not in cell.metadata.get("tags", ())]
    for position, cell in enumerate(cells):
        cell.id, cell.metadata = f"cell-{position}", {}
        if cell.cell_type == "code":
            cell.source = _LINE.sub(
                r"\1 = ...  # your answer", _BLOCK.sub(r"\1...  # your code", cell.source)
            )
            if re.search(r"# *(begin |end )?solution", cell.source, re.IGNORECASE):
                raise InputError(f"{source}, cell {position + 1}: a solution mark is unpaired or malformed")
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    return nbformat.writes(nbformat.v4.new_notebook(cells=cells, metadata=metadata)) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m lotlib.classroom.handouts", description=__doc__)
    parser.add_argument("sources", nargs="+", type=Path, help="sheets in jupytext's Markdown format")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the notebooks")
    args = parser.parse_args()
    try:
        for sheet in args.sources:
            write_text(args.out / f"{sheet.stem}.ipynb", handout(sheet))
    except (InputError, OSError) as error:
        parser.error(str(error))
