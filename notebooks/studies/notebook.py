"""What a notebook does with its parameters."""

import os
import sys
import warnings
from dataclasses import replace
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import cloudpickle
import pandas as pd

from lotlib.errors import IgnoredDataWarning, InputError
from lotlib.experiments import Run, run_all, write_table
from lotlib.reproduce import FRESH_RESULTS, require_profile

from . import recordings
from .registry import design_of, machine_time


def _on_highs(design: list[Run]) -> list[Run]:
    """SCIP is optional. The rows that need its tree then see the handicap in their runs."""
    moved = (replace(run, solver="highs") if run.solver == "scip" else run for run in design)
    return list({str(run.columns()): run for run in moved}.values())


class Notebook:
    """Checks the parameters, sets the common look, and gives the runs of the profile.

    `where` has the settings of `experiment` that say where its runs go. `workers=0` means one a core, but the
    quick profile stays in the notebook's own process, and has neither a cache nor a progress bar.
    """

    def __init__(self, name: str, profile: str = "quick", workers: int = 0, scheduler: str = "") -> None:
        from lotlib.plots import use_style

        require_profile(profile)
        if isinstance(workers, bool) or not isinstance(workers, int) or workers < 0:
            raise InputError(f"workers must be a whole number, or 0 for one a core; got {workers!r}")
        if not isinstance(scheduler, str):
            raise InputError(f"scheduler must be an address such as tcp://host:8786, got {scheduler!r}")
        if scheduler and __package__ == "studies":
            # A cluster's workers have lotlib, but not this folder.
            cloudpickle.register_pickle_by_value(sys.modules[__package__])
        self.name, self.profile, quick = name, profile, profile == "quick"
        self.where: dict[str, Any] = {
            "workers": None if scheduler else workers or (1 if quick else None),
            "scheduler": scheduler,
            "cache": not quick,
            "progress": not quick,
        }
        use_style()
        pd.set_option("display.width", 160, "display.max_columns", 40, "display.max_colwidth", None)
        # Notebooks relax rules on purpose, and a warning would store this machine's paths.
        warnings.simplefilter("ignore", IgnoredDataWarning)

    @cached_property
    def live(self) -> pd.DataFrame:
        """The runs of the profile, solved now. The quick profile uses no cache and insists on success."""
        quick = self.profile == "quick"
        design = design_of(self.name, self.profile)
        if find_spec("pyscipopt") is None:
            design = _on_highs(design)
        runs = run_all(design, **self.where)
        failed = runs[runs["status"] == "error"]
        if not failed.empty and (quick or len(failed) == len(runs)):
            raise RuntimeError("{instance}, {label}, {method}: {error}".format(**failed.iloc[0]))
        return runs

    @cached_property
    def results(self) -> pd.DataFrame:
        """The runs to compare with the source: the recording under `quick`, else the live runs."""
        if self.profile == "quick":
            return recordings.recorded(self.name)
        runs = recordings.stamped(self.live)
        if folder := os.environ.get(FRESH_RESULTS):
            write_table(runs, Path(folder) / f"{self.name}.csv")
        return runs

    def profiles(self) -> pd.DataFrame:
        """How many runs the longer profiles have, and how long they take at worst."""
        rows = {
            profile: (len(design_of(self.name, profile)), round(machine_time(self.name, profile), 1))
            for profile in ("sample", "thesis")
        }
        return pd.DataFrame.from_dict(rows, orient="index", columns=["runs", "core hours at worst"])
