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
# Methods that only lotlib itself calls
autodoc_default_options = {"exclude-members": "moves_html, require_mip, shop_keys, whole"}
autoclass_content = "both"
autodoc_inherit_docstrings = False
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
autodoc_preserve_defaults = True
napoleon_use_ivar = True
# The fields' types are pydantic's validators, which say nothing to a reader.
napoleon_attr_annotations = False
napoleon_use_rtype = False
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_extra_path = ["index.html"]
html_copy_source = html_show_copyright = False

_BEFORE_SPHINX = 400  # its own handlers have the priority 500
_REFERENCE = re.compile(r"^<!-- reference: (\S+) ?(.*?) -->$", re.MULTILINE)


def _add_what_github_cannot_show(app, name, source):
    """The table of contents, and the docstrings where a page asks for them in a comment."""
    if name == root_doc:
        source[0] += "\n" + Path(app.confdir, "contents.md").read_text(encoding="utf-8")
    source[0] = _REFERENCE.sub(_directive, source[0])


def _directive(reference):
    module, names = reference.groups()
    members = f":members: {names}" if names else ":inherited-members:"
    return f"```{{eval-rst}}\n.. automodule:: {module}\n   {members}\n```"


def _skip_what_libraries_define(app, kind, name, member, skip, options):
    function = getattr(member, "fget", None) or getattr(member, "func", member)
    return skip or not str(getattr(function, "__module__", "")).startswith("lotlib")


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


def _number_the_notebook(app, tree):
    """The text calls a notebook by the number in its file's name."""
    if number := re.match(r"notebooks/(\d\d)-", app.env.docname):
        title = next(tree.findall(nodes.title))
        if not title.astext()[0].isdigit():
            title.insert(0, nodes.Text(f"{number[1]}. "))


def _keep_colons_as_prose(app, kind, name, member, options, lines):
    """Napoleon would take the words before a colon in a property's first line for its type."""
    if kind == "property" and lines:
        lines.insert(0, "\\")


def setup(app):
    app.connect("source-read", _add_what_github_cannot_show)
    app.connect("source-read", _embed_attachments)
    app.connect("doctree-read", _keep_equations_as_written)
    app.connect("doctree-read", _number_the_notebook, priority=_BEFORE_SPHINX)
    app.connect("autodoc-skip-member", _skip_what_libraries_define)
    app.connect("autodoc-process-docstring", _keep_colons_as_prose, priority=_BEFORE_SPHINX)
