"""The runs behind Tables 7-7, 7-8 and 7-11 to 7-16."""

from dataclasses import replace

from lotlib.experiments import Run, grid

from ..benchmarking.sizes import Size
from ..recordings import NO_SEARCH
from .relaxations import lp_bounds, relaxed_binaries

SIZES = {
    "sample": {
        "TT1": Size(30, 20),
        "proofs": Size(15, 90),
        "optima": Size(30, 60),
        "TT": Size(5, 60),
        "TL": Size(15, 60),
    },
    "thesis": {
        "TT1": Size(116, 20),
        "proofs": Size(116, 180),
        "optima": Size(116, 900),
        "TT": Size(180, 60),
        "TL": Size(180, 60),
    },
}
UNTIMED = {"LP": 0.4}
# Tables 7-11 and 7-12 stop the clock here; Fig. 7-2 lets it run on.
TT1_SECONDS = 20

BASIC, STRONGEST, SEPARATED = "I&L/basis/-", "SPL/ext/vi-C&B", "SPL/ext/vi-B&C"
BENCHMARKS = (BASIC, "SoxGao", "Gopalakrishnan")
FORMULATIONS = (
    *(BASIC, "I&L/ext/-", "I&L/ext/vi-C&B", "I&L/ext/vi-B&C", "I&L/uss/-", "I&L/uss/vi"),
    *("SPL/ext/-", STRONGEST, "SPL/ext/vi-B&C", "SPL/uss/-", "SPL/uss/vi", "SoxGao", "Gopalakrishnan"),
)
SHORTLIST = tuple(label for label in FORMULATIONS if "vi" in label or label == "SPL/ext/-")
# The formulations that the claims on the larger sets, on proofs and on the LP bound are about
FINALISTS = ("I&L/ext/vi-C&B", "SPL/ext/-", STRONGEST, SEPARATED)
PROVERS = (SEPARATED, "SoxGao", "Gopalakrishnan")
RELAXED = ("I&L/ext/-", "I&L/ext/vi-C&B", "SPL/ext/-", STRONGEST)
TT_SETS = tuple(f"TT{number}" for number in range(2, 10))
TL_SETS = ("TL1", "TL2", "TL3")
FIRST_INSTANCE = "TT1/F1"


def design(profile: str) -> list[Run]:
    if profile == "quick":
        return grid("table-2-2", FORMULATIONS, "mip", time_limit=20, options={"bounds": True})
    size = SIZES[profile]
    runs = [
        replace(run, measure=relaxed_binaries)
        if run.instance == FIRST_INSTANCE and run.label in (BASIC, STRONGEST)
        else run
        for run in size["TT1"].contest("TT1", FORMULATIONS, "TT1", options={"bounds": True})
    ]
    runs += size["proofs"].contest("TT1", FORMULATIONS if profile == "thesis" else PROVERS, "proofs")
    runs += size["optima"].runs("TT1", "CLSPL", "auto", "optima")
    runs += Size(116, NO_SEARCH).runs("TT1", RELAXED, "mip", "LP", measure=lp_bounds)
    labels, large = (SHORTLIST, TT_SETS) if profile == "thesis" else (FINALISTS, TT_SETS[-3:])
    for part, test_sets in (("TT", large), ("TL", TL_SETS)):
        runs += [run for name in test_sets for run in size[part].contest(name, labels, part)]
    return runs
