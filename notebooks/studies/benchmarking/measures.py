"""The thesis's measures of one run, as further columns. All gaps are (UB - LB) / LB in per cent."""

import math
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from lotlib.labels import parse_label

from ..second_samples import first_sample

# Costs that differ by less than this share are the same.
SAME_COST = 1e-6
_PROBLEM = ["instance", "problem", "changes"]


def excess(upper: pd.Series, lower: pd.Series) -> pd.Series:
    """By how many per cent `upper` exceeds `lower`; unknown where `lower` is not positive."""
    # Rounded, so that solver noise does not print as -0.0.
    return (100 * (upper / lower.where(lower > 0) - 1)).round(6) + 0.0


def problem_of(label: str) -> str:
    """The same text for all labels with the same optimum. Haase's model has an optimum of its own."""
    parsed = parse_label(label)
    if parsed.formulation and parsed.formulation.rival == "Haase":
        return "Haase"
    return str(replace(parsed.problem, post=parsed.post and "POST1", repeat=parsed.repeat and "cc2"))


def cost_after(trace: Sequence[Sequence[float]], seconds: float) -> float:
    return min((cost for time, cost in trace if time <= seconds), default=math.nan)


def _time_of_best(trace: Sequence[Sequence[float]]) -> float:
    best = cost_after(trace, math.inf)
    return min((time for time, cost in trace if cost <= best * (1 + SAME_COST)), default=math.nan)


def _without_building(runs: pd.DataFrame) -> pd.DataFrame:
    apart = runs["options"].str.contains('"clock":"search"')
    built = runs.reindex(columns=["detail_build_seconds"]).iloc[:, 0].where(apart).fillna(0.0)
    traces = [
        [[t - lost, cost] for t, cost in trace] for trace, lost in zip(runs["trace"], built, strict=True)
    ]
    return runs.assign(
        built_apart=apart, seconds=runs["seconds"] - built, trace=pd.Series(traces, runs.index)
    )


def measured(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs with their gaps, times and effort, and the best plan and bound of any run on their problem.

    A tag reads `part` or `part/case`. Effort ranks runs whether or not they finish: the share of the time
    limit used, plus the remaining gap up to 100%. A proof scores under 1, and no plan at all scores 2.
    Where the limit started once the model was built, so do all times. `ran_as` keeps the exact label.
    A run is `late` if it found its first plan only in the wait after its limit.
    Second samples are left out: they have only some of the rivals, so a table would mix two samples.
    """
    runs = _without_building(first_sample(runs))
    # A model as printed, or with few campaigns, may cut off the optimum, so its bound says nothing about the
    # problem.
    sound_bound = runs["bound"].mask(runs["label"].str.contains(r"printed|Kallrath\("))
    runs = runs.assign(
        ran_as=runs["label"], label=runs["label"].str.replace("Kallrath(6)", "Kallrath", regex=False)
    )
    tags = runs["tag"].str.partition("/")
    runs = runs.assign(part=tags[0], case=tags[2], problem=runs["label"].map(problem_of))
    proven, planned = runs["status"] == "optimal", runs["cost"].notna()
    open_gap = runs["gap"].fillna(1).clip(upper=1).mask(runs["status"] == "infeasible", 0)
    same_problem = runs.assign(bound=sound_bound).groupby(_PROBLEM)
    first_plan = runs["trace"].map(lambda trace: trace[0][0] if trace else math.nan).where(planned)
    return runs.assign(
        proven=proven,
        first_plan=first_plan,
        late=runs["options"].str.contains('"first_plan"') & (first_plan > runs["time_limit"]),
        optimal_plan=runs["trace"].map(_time_of_best).where(proven),
        proof=runs["seconds"].where(proven),
        proof_or_limit=runs["seconds"].where(proven, runs["time_limit"]),
        lp_gap=excess(runs["cost"], runs["lp_bound"]),
        root_gap=excess(runs["cost"], runs["root_bound"]),
        end_gap=100 * runs["gap"],
        effort=(runs["seconds"] / runs["time_limit"]).clip(upper=1) + open_gap,
        best_cost=same_problem["cost"].transform("min"),
        best_bound=same_problem["bound"].transform("max"),
    )


def select(runs: pd.DataFrame, **wanted: str | Sequence[str]) -> pd.DataFrame:
    """The rows whose columns have these values. A list also gives the order."""
    for column, values in wanted.items():
        listed = [values] if isinstance(values, str) else list(values)
        runs = runs[runs[column].isin(listed)]
        runs = runs.iloc[runs[column].map(listed.index).argsort(kind="stable")]
    return runs


def best_known(runs: pd.DataFrame) -> pd.DataFrame:
    """The cheapest run on each problem, with its gap to the best bound that any run reached."""
    best = runs.sort_values(["cost", "effort"]).drop_duplicates(_PROBLEM).sort_index()
    return best.assign(end_gap=excess(best["cost"], best["best_bound"]).clip(lower=0))


def with_increase(runs: pd.DataFrame, baseline: pd.DataFrame) -> pd.DataFrame:
    """Adds the cost increase over the baseline's best plan on the same instance, and its limits."""
    known = baseline.groupby("instance").agg({"best_cost": "min", "best_bound": "max"})
    cost, bound = (runs["instance"].map(known[column]).astype(float) for column in known)
    return runs.assign(
        increase=excess(runs["cost"], cost),
        least_increase=excess(runs["best_bound"], cost),
        most_increase=excess(runs["cost"], bound),
        baseline_gap=excess(cost, bound).clip(lower=0),
    )
