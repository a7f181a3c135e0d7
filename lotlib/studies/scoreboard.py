"""Which published results hold: the claims of every study in one table."""

from collections.abc import Iterable

import pandas as pd

from lotlib.studies.registry import find_study, study_modules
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
