"""The runs behind Tables 7-42 to 7-47 and Fig. 7-17."""

from lotlib.data.long_setups import with_plan
from lotlib.experiments import Run, grid

from ..benchmarking.sizes import SERIES, Size, across_blocks

SIZES = {
    "sample": {
        "haase": Size(40, 60),
        "variants": Size(40, 60),
        "TC1": Size(24, 45),
        "dear": Size(15, 120),
        "optima": Size(24, 60),
        "TS2": Size(16, 60),
    },
    "thesis": {
        "haase": Size(40, 900),
        "variants": Size(40, 300),
        "TC1": Size(180, 300),
        "dear": Size(60, 300),
        "optima": Size(180, 300),
        "TS2": Size(40, 300),
    },
}

POST, PLAIN, HAASE = "PLSP/POST2/vi-C&B", "PLSP/-/vi-B&C", "Haase/vi-C&B"
# the name in the tables -> the label
VARIANTS = {name: f"{name}/vi-B&C" for name in ("PLSP/POST1", "PLSP/POST2", "CLSPL/POST1")}
ON_TC1 = {"PLSP": PLAIN, **VARIANTS, "CLSPL": "I&L/ext/vi-B&C"}
ON_TS2 = tuple(f"PLSP/{post}/{cuts}" for post in ("POST1", "POST2") for cuts in ("-", "vi-B&C", "vi-C&B"))

# Table 7-40: a set is eight blocks of five instances.
CAPACITIES, SETUPS = ("tight", "loose"), ("setup 40", "setup 80", "setup 120", "setup mixed")


def number_of(instance: str) -> int:
    return int(instance.rpartition("/")[2].removesuffix("b"))


def block_of(instance: str) -> tuple[str, str]:
    """The capacity situation and the setup profile of an instance of TS1 or TS2."""
    block = (number_of(instance) - 1) // SERIES
    return CAPACITIES[block // len(SETUPS) % 2], SETUPS[block % len(SETUPS)]


def design(profile: str) -> list[Run]:
    if profile == "quick":
        return grid("footnote-105", [PLAIN, *VARIANTS.values(), HAASE], "mip", time_limit=20)
    size = SIZES[profile]

    def on(test_set: str, part: str, labels: list[str], case: str = "") -> list[Run]:
        instances = [with_plan(name) for name in across_blocks(test_set, size[part].instances)]
        return size[part].contest(instances, labels, part + case)

    return [
        *on("TS1", "haase", [POST, PLAIN, HAASE]),
        *(run for name, label in VARIANTS.items() for run in on("TS1", "variants", [label], f"/{name}")),
        *(run for name, label in ON_TC1.items() for run in size["TC1"].contest("TC1", label, f"TC1/{name}")),
        *size["dear"].contest(size["dear"].of("TC1", tbo=4), list(VARIANTS.values())[:2], "dear"),
        *size["optima"].runs("TC1", "PLSP", "auto", "optima"),
        *on("TS2", "TS2", list(ON_TS2)),
    ]
