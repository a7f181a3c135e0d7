"""Which study stands behind which notebook. A new study needs a line here."""

from importlib import import_module
from types import ModuleType

from lotlib.experiments import Run
from lotlib.reproduce import full_name, require_profile

from .second_samples import second_runs

STUDIES = {
    "01-basic-models": "basic_models",
    "02-time-continuity": "time_continuity",
    "03-clsp-vs-clspl": "clsp_vs_clspl",
    "04-valid-inequalities": "valid_inequalities",
    "05-lot-size-restrictions": "lot_sizes",
    "06-batch-size-cost-curves": "batch_sizes",
    "07-post-vs-haase": "overlapping_setups",
    "08-resource-utilization": "utilisation",
    "09-chemical-plant": "chemical_plant",
    "10-rolling-heuristic": "rolling_heuristic",
    "11-solver-dependence": "solver_dependence",
    "12-multi-level-lagrangean": "lagrangean",
    "13-multi-level-ant-system": "ant_system",
}


def find_study(name: str) -> ModuleType:
    return import_module(f"{__package__}.{STUDIES[full_name(name, STUDIES)]}")


def design_of(name: str, profile: str) -> list[Run]:
    """Within an experiment, the runs on one instance follow each other, so that they meet the same load."""
    require_profile(profile)
    runs = find_study(name).design(profile)
    together: dict[str, dict[str, list[Run]]] = {}
    for run in [*runs, *second_runs(name, runs)] if profile == "sample" else runs:
        by_instance = together.setdefault(run.tag.partition("/")[0], {})
        by_instance.setdefault(run.columns()["instance"], []).append(run)
    return [run for by_instance in together.values() for rivals in by_instance.values() for run in rivals]


def machine_time(name: str, profile: str) -> float:
    """Hours on one core if every run of the profile uses its whole time limit."""
    return sum(run.time_limit or float("inf") for run in design_of(name, profile)) / 3600
