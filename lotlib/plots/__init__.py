"""Charts in one colour-blind-safe style. Each draws on `ax` or on a new figure, and returns the axes."""

from lotlib.plots.experiments import heat_map, proven_over_time
from lotlib.plots.grid import quantities
from lotlib.plots.loads import load
from lotlib.plots.schedule import gantt, gantts
from lotlib.plots.stocks import limits, stock
from lotlib.plots.structure import structure
from lotlib.plots.style import COLOURS, save, use_style

__all__ = [
    "COLOURS",
    "gantt",
    "gantts",
    "heat_map",
    "limits",
    "load",
    "proven_over_time",
    "quantities",
    "save",
    "stock",
    "structure",
    "use_style",
]
