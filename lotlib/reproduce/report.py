"""The static HTML report: the scoreboard in front, then a page for each executed notebook."""

import re
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType

import jinja2
import pandas as pd
from nbconvert import HTMLExporter

from lotlib import __version__
from lotlib.errors import InputError
from lotlib.files import write_text
from lotlib.paths import NOTEBOOKS, import_folder
from lotlib.reproduce.execution import Execution

_TEMPLATE = Path(__file__).with_name("index.html.jinja")
_BACK = '<p style="margin: 1em 2em"><a href="index.html">← Scoreboard</a></p>'


def scoreboard_of(notebooks: Path) -> ModuleType:
    """The module `studies.scoreboard` beside these notebooks, or the shipped one if they have none."""
    folder = notebooks / "studies" if (notebooks / "studies").is_dir() else NOTEBOOKS / "studies"
    name = "studies_" + re.sub(r"\W", "_", str(folder))
    try:
        import_folder(folder, name)
        return import_module(f"{name}.scoreboard")
    except Exception as error:
        raise InputError(f"{folder} cannot be imported. {type(error).__name__}: {error}") from error


def write_report(
    out: Path, profile: str, executions: Sequence[Execution], studies: ModuleType
) -> dict[str, str]:
    """Write index.html and the pages. Returns the studies whose claims failed, with the cause."""
    pages = {execution.name for execution in executions if execution.path.is_file()}
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)
    for name in pages:
        write_text(
            out / f"{name}.html", _linked(exporter.from_filename(str(out / f"{name}.ipynb"))[0], pages)
        )
    boards, broken = {}, {}
    for name in studies.STUDIES:
        try:
            boards[name] = studies.scoreboard([name])
        except Exception as error:  # one broken study must not cost the user the whole report
            broken[name] = f"{type(error).__name__}: {error}"
    template = jinja2.Template(_TEMPLATE.read_text(encoding="utf-8"), autoescape=True, trim_blocks=True)
    page = template.render(
        version=__version__,
        profile=profile,
        results=studies.RESULTS,
        tally=studies.tally(pd.concat([studies.scoreboard([]), *boards.values()])),
        boards=boards,
        broken=broken,
        executions=executions,
        pages=pages,
    )
    write_text(out / "index.html", page)
    return broken


def _linked(html: str, pages: set[str]) -> str:
    """Point links between notebooks at their pages, and add the way back."""
    for name in pages:
        html = html.replace(f'href="{name}.ipynb', f'href="{name}.html')
    return re.sub(r"<body[^>]*>", lambda opening: opening[0] + _BACK, html, count=1)
