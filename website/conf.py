"""Sphinx settings for `make docs`. The source folder is the checkout, so relative links work as on GitHub."""

import json
import re
from pathlib import Path

from docutils import nodes

project = html_title = "lotlib"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = [
    "README.md",
    "docs/*.md",
    "notebooks/*.ipynb",
    "notebooks/exercises/*.ipynb",
    "notebooks/studies/README.md",
]
exclude_patterns = [".*", "build", "out"]
# `make docs` fails on any other warning, such as a link without a target.
suppress_warnings = ["myst.header", "misc.highlighting_failure"]
highlight_language = "none"

myst_enable_extensions = ["dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_dmath_allow_digits = False
myst_heading_anchors = 6

nb_execution_mode = "off"
nb_merge_streams = True
nb_render_markdown_format = "myst"
# A widget needs a kernel.
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]

default_role = "code"
autodoc_default_options = {"members": True, "undoc-members": False, "exclude-members": "model_config"}
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
autodoc_preserve_defaults = True
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_extra_path = ["index.html"]
html_copy_source = html_show_copyright = False

_REFERENCE = re.compile(r"^<!-- reference: (\S+) ?(.*?) -->$", re.MULTILINE)


def _add_what_github_cannot_show(app, name, source):
    """The table of contents, and the docstrings where a page asks for them in a comment."""
    if name == root_doc:
        source[0] += "\n" + Path(app.confdir, "contents.md").read_text(encoding="utf-8")
    source[0] = _REFERENCE.sub(r"```{eval-rst}\n.. automodule:: \1\n   :members: \2\n```", source[0])


def _embed_attachments(app, name, source):
    """MyST-NB does not know the pictures that are attached to a Markdown cell."""
    if app.env.doc2path(name).suffix != ".ipynb":
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        for file, contents in cell.get("attachments", {}).items():
            kind, data = next(iter(contents.items()))
            address = f"data:{kind};base64,{''.join(''.join(data).split())}"
            cell["source"] = "".join(cell["source"]).replace(f"attachment:{file}", address)
    source[0] = json.dumps(notebook)


def _keep_equations_as_written(app, tree):
    r"""Sphinx would put one of several lines into `split`, where MathJax refuses a `\tag`."""
    for equation in tree.findall(nodes.math_block):
        equation["no-wrap"] = equation["nowrap"] = True
        equation[:] = [nodes.Text(rf"\[{equation.astext()}\]")]


def setup(app):
    app.connect("source-read", _add_what_github_cannot_show)
    app.connect("source-read", _embed_attachments)
    app.connect("doctree-read", _keep_equations_as_written)
