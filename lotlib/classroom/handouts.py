"""The students' notebooks, made from the sheets' sources by leaving out the solutions."""

import argparse
import json
import re
from pathlib import Path

import jupytext
import nbformat

from lotlib.classroom.sheet import PLACEHOLDER
from lotlib.errors import InputError
from lotlib.files import write_text
from lotlib.paths import NOTEBOOKS

_BLOCK = re.compile(r"^( *)# begin solution\n.*?# end solution$", re.MULTILINE | re.DOTALL)
_LINE = re.compile(r"^(.*?) = .*  # solution$", re.MULTILINE)
_SEED = re.compile(rf"""\b(seed|student) *= *["']{PLACEHOLDER}["']""")
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def shipped_sources() -> list[Path]:
    return sorted((NOTEBOOKS / "exercises" / "solutions").glob("*.md"))


def find_source(sheet: str) -> Path:
    """The source of a shipped sheet by its number or name, or else the file of that path."""
    shipped = shipped_sources()
    for source in shipped:
        if sheet in (source.stem, source.stem.partition("-")[0]):
            return source
    if not Path(sheet).is_file():
        raise InputError(f"there is no sheet {sheet!r}; give a number from 1 to {len(shipped)}, or a file")
    return Path(sheet)


def personal(notebook: str, student: str) -> str:
    """A handout with the student in place of the placeholder."""
    content = json.loads(notebook)  # nbformat would validate each student's copy, which is slow
    code = [cell for cell in content["cells"] if cell["cell_type"] == "code"]
    if not any(_SEED.search(line) for cell in code for line in cell["source"]):
        raise InputError(f'no cell says student="{PLACEHOLDER}", so the students would all get the same data')
    argument = f"student={json.dumps(student, ensure_ascii=False)}"
    for cell in code:
        cell["source"] = [_SEED.sub(lambda _: argument, line) for line in cell["source"]]
    return json.dumps(content, ensure_ascii=False, indent=1) + "\n"


def handout(source: Path) -> str:
    """The notebook's JSON. Marked answers become `...`; outputs and cells tagged `solution` go."""
    try:
        cells = jupytext.read(source).cells
    except Exception as error:  # jupytext lets through whatever its parsers raise
        raise InputError(f"cannot read {source} as a notebook: {error}") from None
    cells = [cell for cell in cells if "solution" not in cell.metadata.get("tags", ())]
    for position, cell in enumerate(cells):
        cell.id, cell.metadata = f"cell-{position}", {}
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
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
