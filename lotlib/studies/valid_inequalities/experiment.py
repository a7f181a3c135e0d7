"""The runs behind Tables 7-7, 7-8 and 7-11 to 7-16."""

from dataclasses import replace

from lotlib.experiments import Run, grid
from lotlib.studies.benchmarking.sizes import Size
from lotlib.studies.valid_inequalities.relaxations import relaxed_binaries

SIZES = {
    "sample": {"TT1": Size(10, 5), "optima": Size(10, 20), "TT": Size(2, 4), "TL": Size(9, 3)},
    "thesis": {"TT1": Size(116, 180), "optima": Size(116, 900), "TT": Size(180, 60), "TL": Size(180, 60)},
}
# Tables 7-11 and 7-12 stop the clock here; Fig. 7-2 lets it run on.
TT1_SECONDS = 20

BASIC, STRONGEST = "I&L/basis/-", "SPL/ext/vi-C&B"
BENCHMARKS = (BASIC, "SoxGao", "Gopalakrishnan")
FORMULATIONS = (
    *(BASIC, "I&L/ext/-", "I&L/ext/vi-C&B", "I&L/ext/vi-B&C", "I&L/uss/-", "I&L/uss/vi"),
    *("SPL/ext/-", STRONGEST, "SPL/ext/vi-B&C", "SPL/uss/-", "SPL/uss/vi", "SoxGao", "Gopalakrishnan"),
)
SHORTLIST = tuple(label for label in FORMULATIONS if "vi" in label or label == "SPL/ext/-")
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
        for run in size["TT1"].runs("TT1", FORMULATIONS, "mip", "TT1", options={"bounds": True})
    ]
    runs += size["optima"].runs("TT1", "CLSPL", "auto", "optima")
    for part, test_sets in (("TT", TT_SETS), ("TL", TL_SETS)):
        runs += [run for name in test_sets for run in size[part].runs(name, SHORTLIST, "mip", part)]
    return runs
