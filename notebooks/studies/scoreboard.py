"""Which published results hold: the claims of every study in one table. Run this to write it as a file."""

from collections.abc import Iterable

import pandas as pd

from lotlib.files import write_text

from .recordings import RESULTS, missing_parts, recorded
from .registry import STUDIES, design_of, find_study, machine_time
from .verdicts import RULES, Claim

FILE = RESULTS / "scoreboard.csv"
FORMAT_VERSION = 1
_COLUMNS = (
    *("source", "claim", "published", "ours", "instances", "published_instances", "seconds"),
    *("verdict", "reason", "notebook", "data", "format_version"),
)
_IN_SHORT = dict(zip(RULES, ("holds", "holds", "differs", "still open", "still open"), strict=True))
# finding -> its notebooks, and a pattern for its items
_HEADLINES: dict[str, tuple[str | tuple[str, ...], str]] = {
    "The optima of the printed examples and of the chemical plant": (
        ("01", "02", "09"),
        ".*(3-[24]|2-3|3.3|55)",
    ),
    "Carrying setups over saves a fifth of the cost": ("03", "Table 7-3"),
    "What batch sizes and other lot rules cost": (("05", "06"), "Table 7-2[46]"),
    "Plant-location variables with inequalities solve the CLSPL best": ("04", r"Fig. 7-\d|Table 7-1[3-6]"),
    "The lot counter beats Kallrath's model, on any solver": (("05", "11"), ".* 7-(9|29|30|31|21|22|57)"),
    "With short setups, overlapping gains little and the CLSPL much": ("07", "Table 7-44"),
    "A machine that cannot idle is dear, unless it may be switched off": ("08", "Table 7-(48|49|50)"),
    "The rolling heuristic beats the whole MIP on long horizons": ("10", "Fig. 7-1[456]|Table 7-3[67]"),
    "Our reconstruction of the Lagrangean heuristic has the paper's gaps": ("12", "Temp.*Table [34679]"),
    "Our reconstruction of the ant system has Summerauer's costs and ranks": (
        "13",
        "Summerauer, Table [3467]",
    ),
}


def scoreboard(studies: Iterable[str] | None = None) -> pd.DataFrame:
    """One row a claim, with the notebook that examines it. By default of all studies."""
    names = STUDIES if studies is None else studies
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


def headlines(board: pd.DataFrame) -> list[str]:
    """Ten findings, one line each, with the verdicts of the rows behind them."""
    lines = []
    for finding, (notebook, items) in _HEADLINES.items():
        rows = board[board["notebook"].str.startswith(notebook) & board["item"].str.fullmatch(items)]
        counts = rows["verdict"].replace(_IN_SHORT).value_counts()
        words = [word for word in dict.fromkeys(_IN_SHORT.values()) if word in counts]
        outcome = words[0] if len(words) == 1 else ", ".join(f"{word} ({counts[word]})" for word in words)
        lines.append(f"{finding}: **{outcome}**")
    return lines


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
        for name in STUDIES
        if design_of(name, "sample")
    }
    return pd.DataFrame.from_dict(rows, orient="index")


if __name__ == "__main__":
    write_text(FILE, as_csv(scoreboard()))
