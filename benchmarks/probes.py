"""Waits that are not searches. Each probe runs in a new process and prints its seconds and peak megabytes."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from lotlib.labels import Label
from lotlib.methods import prepare

if TYPE_CHECKING:
    import pandas as pd

_REPEATS = 3
_LOAD = "import lotlib; instance = lotlib.load({!r})"
_EXPLORER = "import lotlib.whatif; sliders = lotlib.whatif.Explorer().sliders"
# On a line of 25 products and 26 weeks a change returns with its first answer, and the chart follows.
_LINE = """import lotlib.data.lines, lotlib.whatif
explorer = lotlib.whatif.Explorer(lotlib.data.lines.line(25, 26, 1, rules={}))
explorer.wait()"""
_ANSWERED = "{}; assert explorer.comparison.results['scenario'].plan is not None"
_PLANNER = "import lotlib.data.lines; instance = lotlib.data.lines.line({}, 21, changeovers=True)"
# The seconds until the first plan, which must be there when the call returns
_FIRST_PLAN = "result = lotlib.solve(instance, time_limit={}); started += result.seconds - result.trace[0][0]"

# name -> (what is done first, what is timed)
PROBES = {
    "import": ("", "import lotlib"),
    "build": (_LOAD.format("TT9-synthetic/X31228C"), "lotlib.build(instance, 'CLSPL/I&L/ext/vi-C&B')"),
    "first-dp": (_LOAD.format("TC1-synthetic/X11228C"), "lotlib.solve(instance, 'PLSP/all')"),
    "first-plan": (_PLANNER.format("25, 26"), _FIRST_PLAN.format(2)),
    "first-plan-large": (_PLANNER.format("60, 52"), _FIRST_PLAN.format(4)),
    "redraw-roomy": (_EXPLORER, "sliders['capacity'].value = 150"),
    "redraw-infeasible": (_EXPLORER, "sliders['capacity'].value = 75"),
    "redraw-cheap-setups": (_EXPLORER, "sliders['setup_cost'].value = 10"),
    "redraw-batches": (_EXPLORER, "sliders['batch_size'].value = 200"),
    "redraw-line-capacity": (
        _LINE.format(False),
        _ANSWERED.format("explorer.sliders['capacity'].value = 90"),
    ),
    "redraw-line-lost-week": (
        _LINE.format(False),
        _ANSWERED.format("explorer.add('lost period', periods=12)"),
    ),
    "redraw-line-rush-order": (
        _LINE.format(True),
        _ANSWERED.format("explorer.add('rush order', 900, product='SKU-005', periods=6)"),
    ),
    # Last, because its compiler goes on in the background
    "fresh-install": (_PLANNER.format("60, 52"), _FIRST_PLAN.format(10)),
}
_SCRIPT = """import time
{before}
started = time.perf_counter()
{timed}
seconds = time.perf_counter() - started
from benchmarks.designs import peak_memory
print()
print(seconds, peak_memory()["megabytes"])
"""


def measure() -> "pd.DataFrame":
    """One row a repeat. Only `fresh-install` finds no compiled code."""
    import pandas as pd

    prepare("auto", Label("SHOP"))
    rows = []
    environment = os.environ | {"MPLBACKEND": "Agg", "PYTHONPATH": str(Path(__file__).parents[1])}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name, (before, timed) in PROBES.items():
            script = Path(folder) / f"probe-{name}.py"
            script.write_text(_SCRIPT.format(before=before, timed=timed), encoding="utf-8")
            if name == "fresh-install":
                environment["NUMBA_CACHE_DIR"] = folder
            for repeat in range(1 if name.startswith(("redraw", "fresh")) else _REPEATS):
                printed = subprocess.check_output([sys.executable, script], env=environment, text=True)
                seconds, megabytes = map(float, printed.splitlines()[-1].split())
                rows.append({"probe": name, "repeat": repeat, "seconds": seconds, "megabytes": megabytes})
    return pd.DataFrame(rows)
