"""The runs. A tag reads `part/case`, and a case names the heuristic's settings, as in "6/2/2 mean 15 s"."""

from lotlib.experiments import Run, grid
from lotlib.methods.rolling.windows import MULTIPLE_RUN

from ..benchmarking.sizes import Size

# The seconds are those of the whole MIP, which each part is measured against.
SIZES = {
    "sample": {
        "wide": Size(4, 60),
        "linked": Size(6, 60),
        "small": Size(15, 180),
        "batches": Size(15, 180),
        "patient": Size(15, 180),
    },
    "thesis": {
        "wide": Size(180, 60),
        "linked": Size(180, 60),
        "small": Size(180, 180),
        "batches": Size(180, 180),
        "patient": Size(180, 180),
    },
}
# The thesis's time parameter is no hard limit, so a run may take this many times as long.
PATIENCE = {"sample": 1, "thesis": 10}

WIDE_SETS = {
    "TT1-2": ("TT1", "TT2"),
    "TT3-4": ("TT3", "TT4"),
    "TT5-6": ("TT5", "TT6"),
    "TT7-9": ("TT7", "TT8", "TT9"),
}
LINKED_SETS = ("TL1", "TL2", "TL3")
LINKED_CASES = (
    *(f"{window} min 15 s" for window in ("4/0/0", "4/0/2")),
    *(
        f"{window} {anticipation} 15 s"
        for window in ("4/2/2", "6/2/2")
        for anticipation in ("min", "mean", "max", "min+bonus", "mean+bonus")
    ),
    *(f"6/2/2 {anticipation} {seconds} s" for seconds in (5, 30) for anticipation in ("min", "mean")),
)
WINDOWS = MULTIPLE_RUN.split(",")
# (test set, rules) -> the time parameter
SMALL_BUCKETS = {("TC1", "-"): 15, ("TC4", "-"): 15, ("TC5", "-"): 30, ("TC4", "minmax"): 60}
BATCH_CASES = [f"{window} {variant}" for variant in ("fix", "fix1", "var") for window in ("5/0/2", "5/0/3")]


def design(profile: str) -> list[Run]:
    if profile == "quick":
        options = {"window": "4/0/2"}
        return grid(
            "TC1-synthetic/X11117C", "PLSP", "rolling", time_limit=30, options=options, tag="live/4/0/2"
        )
    sizes, runs = SIZES[profile], []

    def roll(part: str, test_set: str, label: str, case: str, seconds: int, **options: object) -> None:
        limit = Size(sizes[part].instances, PATIENCE[profile] * max(seconds, 15))
        options |= {"window": case.split()[0], "time_parameter": seconds, "backtrack": False}
        runs.extend(limit.runs(test_set, label, "rolling", f"{part}/{case}", options=options, solver="scip"))

    def whole(part: str, test_set: str, label: str) -> list[Run]:
        """On the heuristic's solver, and like it with the building of models on the clock."""
        return sizes[part].contest(test_set, label, f"{part}/MIP", options={"clock": "call"})

    for group in WIDE_SETS.values():
        for test_set in group if profile == "thesis" else group[:1]:
            runs += whole("wide", test_set, "SPL/ext/vi-B&C")
            roll("wide", test_set, "CLSPL", "6/2/2 min 15 s", 15)
    for test_set in LINKED_SETS:
        runs += whole("linked", test_set, "SPL/ext/vi-B&C")
        for case in LINKED_CASES:
            _, looks_ahead, seconds, _ = case.split()
            anticipation, _, bonus = looks_ahead.partition("+")
            roll(
                "linked", test_set, "CLSPL", case, int(seconds), anticipation=anticipation, bonus=bool(bonus)
            )
    for (test_set, rules), parameter in SMALL_BUCKETS.items():
        runs += whole("small", test_set, f"PLSP/{rules}/vi-B&C")
        for window in WINDOWS:
            roll("small", test_set, f"PLSP/{rules}", window, parameter)
    runs += whole("batches", "TC4", "PLSP/all/vi-B&C")
    for case in BATCH_CASES:
        roll("batches", "TC4", "PLSP/all", case, 30, variant=case.split()[1])
    for method in ("dp", "auto"):
        runs += sizes["batches"].runs("TC4", "PLSP/all", method, f"batches/{method}")
    # Ten times the time for the case furthest from Table 7-38. Chosen by its result, so it enters no verdict.
    roll("patient", "TC4", "PLSP/all", "5/0/3 fix 300 s", 300, variant="fix")
    return runs
