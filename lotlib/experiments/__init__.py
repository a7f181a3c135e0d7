"""Many runs into one tidy table: in parallel, stored as they finish, resumed when asked again."""

from lotlib.experiments.run import Run, grid
from lotlib.experiments.runner import experiment, run_all
from lotlib.experiments.table import read_table, write_table

__all__ = ["Run", "experiment", "grid", "read_table", "run_all", "write_table"]
