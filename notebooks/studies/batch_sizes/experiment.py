"""The runs behind Table 7-26, Figs. 7-7 and 7-8, and the curve of cost against batch size."""

from typing import Any

from lotlib.data.derived import BATCH_SIZE
from lotlib.experiments import Run

from ..benchmarking.sizes import UNTIMED_LIMIT, Size

SIZES = {
    "sample": {
        "usual": Size(180, 30),
        "optima": Size(180, 30),
        "smaller": Size(180, UNTIMED_LIMIT),
        "others": Size(180, UNTIMED_LIMIT),
        "formulations": Size(18, 60),
        "curve": Size(6, 4),
    },
    "thesis": {
        **dict.fromkeys(("usual", "optima", "smaller", "others", "formulations"), Size(180, 180)),
        "curve": Size(36, 60),
    },
}
UNTIMED = {"usual": 0.2, "optima": 1.2, "smaller": 3, "others": 0.9}
RULES = ("bat", "all")
BATCH_SIZES = (BATCH_SIZE, 125, 50)
OTHER_RULES = ("minmax", "all+cc2", "all+flow")
CURVE = range(60, 501, 10)
_QUICK_CURVE = range(150, 501, 50)


def with_batch(size: int) -> dict[str, Any]:
    """Section 7.2.1 counts minimum lots in batches: four of products 1 and 2, one of the others."""
    if size == BATCH_SIZE:
        return {}
    return {"batch_size": size, "min_lot": {"1": 4 * size, "2": 4 * size, "3": size, "4": size}}


def design(profile: str) -> list[Run]:
    if profile == "quick":
        return _curve("TC1-synthetic", Size(1, 30), _QUICK_CURVE)
    size = SIZES[profile]
    runs = size["optima"].runs("TC1", "PLSP", "auto", "optima/PLSP")
    runs += size["formulations"].contest("TC1", "PLSP/-/vi-B&C", "formulations/PLSP")
    for rule in RULES:
        for batch in BATCH_SIZES:
            part, case, changes = (
                "usual" if batch == BATCH_SIZE else "smaller",
                f"{rule} {batch}",
                with_batch(batch),
            )
            runs += size[part].runs("TC1", f"PLSP/{rule}", "dp", f"{part}/{case}", changes=changes)
            label = f"PLSP/{rule}/vi-B&C"
            runs += size["formulations"].contest("TC1", label, f"formulations/{case}", changes=changes)
    for rule in OTHER_RULES:
        runs += size["others"].runs("TC1", f"PLSP/{rule}", "auto", f"others/{rule}")
    return runs + _curve("TC1", size["curve"], CURVE)


def _curve(test_set: str, size: Size, batches: range) -> list[Run]:
    return [
        run
        for batch in batches
        for run in size.runs(test_set, "PLSP/bat", "dp", f"curve/{batch}", changes=with_batch(batch))
    ]
