"""Which published results hold: the claims of every study in one table."""

from collections.abc import Iterable

import pandas as pd

from lotlib.studies.recordings import recorded
from lotlib.studies.registry import design_of, find_study, machine_time, study_modules
from lotlib.studies.verdicts import RULES, claims_table


def scoreboard(studies: Iterable[str] | None = None) -> pd.DataFrame:
    """One row a claim, with the notebook that examines it. By default of all studies."""
    names = study_modules() if studies is None else studies
    tables = [claims_table(find_study(name).claims()).assign(notebook=name) for name in names]
    return pd.concat(tables or [claims_table([]).assign(notebook="")]).reset_index()


def tally(board: pd.DataFrame) -> pd.DataFrame:
    """How many rows have each verdict, and the rule behind it."""
    rows = {verdict: (int((board["verdict"] == verdict).sum()), rule) for verdict, rule in RULES.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["rows", "rule"])


def machine_times() -> pd.DataFrame:
    """Hours on one core: what the recording of each experiment took, and the most that `thesis` takes."""
    rows = {
        name: {
            "recorded runs": len(runs := recorded(name)),
            "hours they took": runs["seconds"].sum() / 3600,
            "runs of thesis": len(design_of(name, "thesis")),
            "its hours at worst": machine_time(name, "thesis"),
        }
        for name in study_modules()
        if design_of(name, "sample")
    }
    return pd.DataFrame.from_dict(rows, orient="index")
