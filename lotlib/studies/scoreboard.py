"""Which published results hold: the claims of every study in one table. Run this to write it as a file."""

from collections.abc import Iterable

import pandas as pd

from lotlib.files import write_text
from lotlib.studies.recordings import RESULTS, missing_parts, recorded
from lotlib.studies.registry import design_of, find_study, machine_time, study_modules
from lotlib.studies.verdicts import RULES, Claim

FILE = RESULTS / "scoreboard.csv"
FORMAT_VERSION = 1
_COLUMNS = (
    *("source", "claim", "published", "ours", "instances", "published_instances", "seconds"),
    *("verdict", "reason", "notebook", "data", "format_version"),
)


def scoreboard(studies: Iterable[str] | None = None) -> pd.DataFrame:
    """One row a claim, with the notebook that examines it. By default of all studies."""
    names = study_modules() if studies is None else studies
    rows = [vars(claim) | {"notebook": name} for name in names for claim in find_study(name).claims()]
    board = pd.DataFrame(rows, columns=[*Claim.__annotations__, "notebook"])
    return board.astype({"instances": int, "published_instances": "Int64", "seconds": float})


def as_csv(board: pd.DataFrame) -> str:
    table = board.assign(source=board["item"], format_version=FORMAT_VERSION)[list(_COLUMNS)]
    return table.to_csv(index=False, float_format="%g", lineterminator="\n")


def tally(board: pd.DataFrame) -> pd.DataFrame:
    """How many rows have each verdict, and the rule behind it."""
    rows = {verdict: (int((board["verdict"] == verdict).sum()), rule) for verdict, rule in RULES.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["rows", "rule"])


def machine_times() -> pd.DataFrame:
    """Hours on one core: what each recording took, what it still lacks, and the most that `thesis` takes."""
    rows = {
        name: {
            "recorded runs": len(runs := recorded(name)),
            "hours they took": runs["seconds"].sum() / 3600,
            "hours still to record": sum(part.seconds for part in missing_parts(name)) / 3600,
            "runs of thesis": len(design_of(name, "thesis")),
            "its hours at worst": machine_time(name, "thesis"),
        }
        for name in study_modules()
        if design_of(name, "sample")
    }
    return pd.DataFrame.from_dict(rows, orient="index")


if __name__ == "__main__":
    write_text(FILE, as_csv(scoreboard()))
