"""The runs of each profile."""

from lotlib.data import names, sample
from lotlib.experiments import Run, grid
from lotlib.experiments.rows import setup_pattern
from lotlib.result import Result

from ..benchmarking.sizes import Size

# The formulations of Table 7-9
BASIC_CLSP, THESIS_CLSPL = "CLSP/-/-", "SPL/ext/vi-B&C"
# Table 7-5's other sets -> the size of our sample
_OTHER_SETS = {f"TT{k}": 2 if k < 7 else 6 for k in range(2, 10)} | dict.fromkeys(("TL1", "TL2", "TL3"), 9)


def pattern(result: Result) -> dict[str, list[str]]:
    """A line a product and a letter a period: X a setup, O a carry-over, B both, a dot neither."""
    if result.plan is None:
        return {}
    setups, links = setup_pattern(result.instance, result.plan)
    periods = result.instance.periods
    cells = ([(product.name, period) for period in periods] for product in result.instance.products)
    return {"pattern": ["".join(".XOB"[(c in setups) + 2 * (c in links)] for c in row) for row in cells]}


def design(profile: str) -> list[Run]:
    if profile == "quick":
        easy = [
            f"{test_set}-synthetic/X11117{replicate}" for test_set in ("TT7", "TL1") for replicate in "CD"
        ]
        return [*grid(easy, BASIC_CLSP, tag="clsp"), *grid(easy, THESIS_CLSPL, tag="clspl")]
    if profile == "thesis":
        others = [name for test_set in _OTHER_SETS for name in names(test_set)]
        return [
            *grid("TT1/F1", [BASIC_CLSP, THESIS_CLSPL], time_limit=900, tag="pattern", measure=pattern),
            *grid(names("TT1"), BASIC_CLSP, time_limit=900, tag="clsp"),
            *grid(names("TT1"), THESIS_CLSPL, time_limit=900, tag="clspl"),
            *grid(others, THESIS_CLSPL, time_limit=60, tag="sets"),
            *Size(116, 900).contest("TT1", [BASIC_CLSP, THESIS_CLSPL], "effort"),
        ]
    others = [name for test_set, size in _OTHER_SETS.items() for name in sample(test_set, size)]
    return [
        *grid("TT1/F1", [BASIC_CLSP, THESIS_CLSPL], time_limit=90, tag="pattern", measure=pattern),
        *grid(names("TT1"), BASIC_CLSP, time_limit=5, tag="clsp"),
        *grid(names("TT1"), "CLSPL", time_limit=10, tag="clspl"),
        *grid(sample("TT1", 12), THESIS_CLSPL, time_limit=5, tag="clsp/rival"),
        *grid(others, "CLSPL", time_limit=20, tag="sets"),
        *Size(20, 90).contest("TT1", [BASIC_CLSP, THESIS_CLSPL], "effort"),
    ]
