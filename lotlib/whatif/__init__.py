"""Scenarios: change the data, compare the results, sweep a parameter, replan, or explore with widgets."""

from lotlib.whatif.comparison import Comparison, compare, read_scenarios
from lotlib.whatif.explorer import Explorer
from lotlib.whatif.forward import roll_forward
from lotlib.whatif.replanning import replan
from lotlib.whatif.scenarios import example, scaled
from lotlib.whatif.sweeps import Sweep, sweep

__all__ = [
    "Comparison",
    "Explorer",
    "Sweep",
    "compare",
    "example",
    "read_scenarios",
    "replan",
    "roll_forward",
    "scaled",
    "sweep",
]
