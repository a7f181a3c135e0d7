import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import lotlib

PACKAGE = Path(lotlib.__file__).parent
# A module may import only those before it.
ORDER = """errors paths files clock instance labels plan units checker tallies remarks progress result
data solver models compiling methods diagnosis verdict api plots experiments whatif classroom reproduce
studies cli""".split()  # noqa: SIM905


def imports():
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield layer, node.module
            elif isinstance(node, ast.Import):
                yield from ((layer, alias.name) for alias in node.names)


def test_imports_follow_the_flow():
    inner = {(layer, module.split(".")[1]) for layer, module in imports() if module.startswith("lotlib.")}
    backwards = {(a, b) for a, b in inner if not a.startswith("__") and ORDER.index(b) > ORDER.index(a)}
    assert len(inner) > 50 and backwards == set()


def modules_used(path, modules):
    """All that a file imports, also inside functions and for the type checker alone."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in modules else node.module for name in inner)


def test_no_imports_go_in_a_circle():
    modules = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for path in PACKAGE.rglob("*.py")
    }
    graph = {name: set(modules_used(path, modules)) & set(modules) for name, path in modules.items()}
    assert "lotlib.instance.plant" in graph["lotlib.instance.instance"]
    TopologicalSorter(graph).prepare()  # its error names the circle


def test_only_the_solver_module_talks_to_solvers():
    talkers = {
        layer for layer, module in imports() if module.startswith(("highspy", "pyscipopt", "pyomo.contrib"))
    }
    assert talkers == {"solver"}


def test_importing_lotlib_loads_no_heavy_library():
    heavy = "{'pandas', 'matplotlib', 'numba', 'pyomo', 'scipy'}"
    code = f"import sys, lotlib; print({heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
