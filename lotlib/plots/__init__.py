"""Charts in one colour-blind-safe style. Each draws on `ax` or on a new figure, and returns the axes."""

from lotlib.plots.experiments import heat_map, proven_over_time
from lotlib.plots.schedule import gantt, gantts
from lotlib.plots.structure import structure
from lotlib.plots.style import COLOURS, save, use_style
from lotlib.plots.totals import load, stock

__all__ = [
    "COLOURS",
    "gantt",
    "gantts",
    "heat_map",
    "load",
    "proven_over_time",
    "save",
    "stock",
    "structure",
    "use_style",
]
