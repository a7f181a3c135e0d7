"""Scenarios: change the data, compare the results, sweep a parameter, or explore with widgets."""

from lotlib.whatif.comparison import Comparison, compare
from lotlib.whatif.explorer import Explorer
from lotlib.whatif.scenarios import example, scaled
from lotlib.whatif.sweeps import Sweep, sweep

__all__ = ["Comparison", "Explorer", "Sweep", "compare", "example", "scaled", "sweep"]
