"""Single-machine models, assembled from the thesis's building blocks.

Every model has these variables, by product j and period t:

    output  X  the quantity made            stock  I  at the end of the period (t = 0: initial stock)
    setup   Y  a setup finishes             state  Z  set up at the end of the period (the CLSPL's W of t + 1)
"""

from lotlib.models.machine.formulations import blocks_of
from lotlib.models.machine.reading import read_plan
from lotlib.models.machine.setting import Setting as setting_of

__all__ = ["blocks_of", "read_plan", "setting_of"]
