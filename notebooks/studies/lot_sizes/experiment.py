"""The runs behind Tables 7-23 to 7-35 (all but 7-26) and Figs. 7-6 and 7-9 to 7-13."""

from lotlib.experiments import Run, grid

from ..benchmarking.sizes import UNTIMED_LIMIT, Size

SIZES = {
    "sample": {
        "formulations": Size(18, 60),
        "sets": Size(18, 60),
        "six": Size(36, UNTIMED_LIMIT),
        "carry-over": Size(18, 45),
    },
    "thesis": dict.fromkeys(("formulations", "sets", "six", "carry-over"), Size(180, 180)),
}
UNTIMED = {"costs": 0.8, "six": 10}


def separated(*rules: str, base: str = "PLSP") -> list[str]:
    return [f"{base}/{rule}/vi-B&C" for rule in rules]


RULES = separated("-", "max", "minmax", "bat", "all", "all+flow")
KALLRATH = {rule: [*separated(rule, f"{rule}+K"), f"Kallrath/{rule}/vi-B&C"] for rule in ("minmax", "all")}
# The thesis's name for his model -> how it ran: six campaigns, and (6-3) in the model (footnote 345)
AS_RUN = {f"Kallrath/{rule}/vi-B&C": f"Kallrath(6)/{rule}/vi-C&B" for rule in KALLRATH}
VARIANTS = ["PLSP/all/vi-B&C", "PLSP/all/vi-B&C+YB", "PLSP/all/vi-C&B"]
FLOW = [label + suffix for label in separated("bat+flow", "all+flow") for suffix in ("", "+pp")]
REPEATS = separated("max+cc1", "max+cc2", "all", "all+cc1", "all+cc2")
ON_CLSPL = separated("minmax", "bat", "all", base="CLSPL")
# rules -> the table that tries them on the larger sets
SCALING = {"-": "7-33", "minmax": "7-34", "all": "7-35"}
TEST_SETS = ("TC1", "TC2", "TC4", "TC5")
LIMITS, BATCHES = ["PLSP/max", "PLSP/minmax"], ["PLSP/bat", "PLSP/all", "PLSP/all+flow"]
USUAL_MAXIMUM, SMALL_MAXIMUM = 3000, 1500


def design(profile: str) -> list[Run]:
    if profile == "quick":
        labels = [*RULES, *KALLRATH["minmax"], *KALLRATH["all"], *VARIANTS, *FLOW]
        return grid("table-3-2", dict.fromkeys(labels), "mip", time_limit=20)
    size, small = SIZES[profile], {"max_lot": SMALL_MAXIMUM}
    labels = [*RULES, *KALLRATH["minmax"], *KALLRATH["all"], *VARIANTS, *FLOW, *ON_CLSPL]
    repeating = [f"{base}/{rule}+cc2" for base in ("PLSP", "CLSPL") for rule in ("max", "all")]
    return [
        *size["formulations"].contest("TC1", dict.fromkeys(map(AS_RUN.get, labels, labels)), "formulations"),
        *size["formulations"].contest("TC1", REPEATS, "repeats", changes=small),
        *(
            run
            # The sets take turns, as their times are compared cell by cell.
            for alike in zip(*map(size["sets"].of, TEST_SETS[1:]), strict=True)
            for run in size["sets"].contest(alike, separated(*SCALING), "sets")
        ),
        *Size(180, UNTIMED_LIMIT).runs("TC1", ["PLSP", *LIMITS, *BATCHES], "auto", "costs"),
        *size["six"].runs("TC2", ["PLSP", "PLSP/minmax", "PLSP/all"], "auto", "six"),
        *size["carry-over"].runs("TC1", repeating, "auto", f"carry-over/{USUAL_MAXIMUM}"),
        *size["carry-over"].runs("TC1", repeating, "auto", f"carry-over/{SMALL_MAXIMUM}", changes=small),
    ]
