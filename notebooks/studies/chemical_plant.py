"""The chemical site of Karimi and McDonald: Tables 7-55 and 7-56 and Fig. 7-20 of Suerie (2005)."""

from functools import partial
from itertools import groupby

import pandas as pd

from lotlib.data import load
from lotlib.experiments import Run
from lotlib.instance import Changeover, Instance
from lotlib.result import Result

from . import Claim, Comparison, compare, conclusion, number, published, recorded

NOTEBOOK = "09-chemical-plant"

INSTANCES = ("KM1", "KM2", "KM3", "KM4", "KM5")
FORMULATIONS = {
    "Karimi": "PLANT/Karimi",
    "Ierapetritou": "PLANT/Ierapetritou",
    "Lee": "PLANT/Lee",
    "Suerie": "PLANT/-/-",
}
_LABELS = {**FORMULATIONS, "Suerie+vi": "PLANT/vi-C&B", "flow": "PLANT"}
_PARTS = {"holding": "holding", "setup": "setup", "safety_stock": "safety stock", "backlog": "backlog"}
_COLUMNS = {
    "detail_integers": "binaries",
    "detail_variables": "variables",
    "detail_constraints": "constraints",
    "detail_nonzeros": "nonzeros",
    "detail_nodes": "nodes",
    "root_bound": "root bound",
}


def design(profile: str) -> list[Run]:
    """The thesis sets no time limit; its longest run took 1,656 s."""
    instances = ("KM2",) if profile == "quick" else INSTANCES
    limit = 1800 if profile == "thesis" else 30
    runs = [
        Run(name, label, time_limit=limit, tag=tag, measure=sequences)
        for name in instances
        for tag, label in _LABELS.items()
    ]
    if profile != "quick":
        runs.append(Run("KM", "PLANT", time_limit=60, tag="site"))
        runs += [
            Run(with_easy_changeover(), label, time_limit=limit, tag=f"cycle/{tag}")
            for tag, label in (("printed", "PLANT/Lee/printed"), ("mended", "PLANT/Lee"))
        ]
    return runs


def with_easy_changeover() -> Instance:
    """KM5 with the change from product 13 to product 9 at $600: the example of section 7.5.3."""
    plant = load("KM5")
    easy = Changeover(source="13", target="9", cost=600)
    return plant.replace(name="KM5-easy", changeovers=[*plant.machine.changeovers, easy])


def sequences(result: Result) -> dict[str, str]:
    """Each resource's campaigns, outages and idle spells in order, as `sequence_<resource>`."""
    if result.plan is None:
        return {}
    found = {}
    for resource in result.instance.resources:
        states, free_from, slack = [], 0.0, 1e-6 * max(resource.capacity)
        for step in result.plan.on(resource.name):
            start = sum(resource.capacity[: step.period - 1]) + step.start
            if step.kind in ("run", "outage"):
                states += ["idle"] * (start > free_from + slack) + [step.product]
                free_from = start + step.duration
        states += ["idle"] * (free_from < sum(resource.capacity) - slack)
        found[f"sequence_{resource.name}"] = " > ".join(state for state, _ in groupby(states))
    return found


def cost_table(results: dict[str, Result]) -> pd.DataFrame:
    """Costs and their parts in the layout of Table 7-55."""
    return pd.DataFrame(
        [
            {"total": r.cost, **{shown: r.costs[part] for part, shown in _PARTS.items()}}
            for r in results.values()
        ],
        index=list(results),
    )


def performance_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The columns of Table 7-56 and the state of the proof, for each instance and formulation."""
    table = runs[runs["tag"].isin(_LABELS)].rename(columns={**_COLUMNS, "tag": "formulation"})
    table = table.set_index(["instance", "formulation"])
    return table[[*_COLUMNS.values(), "seconds", "status", "cost", "bound"]]


def agrees_with_optimum(table: pd.DataFrame) -> pd.Series:
    """For each row: do its bound and cost enclose the optimum that the flow model proved?"""
    proven = table[table["status"] == "optimal"].xs("flow", level="formulation")["cost"]
    optimum = proven.reindex(table.index, level="instance")
    return (table["bound"] <= optimum + 0.01) & (table["cost"] >= optimum - 0.01)


def claims() -> list[Claim]:
    runs = recorded(NOTEBOOK)
    optima = runs[(runs["tag"] == "flow") & (runs["status"] == "optimal")].set_index("instance")
    return [
        *_cost_claims(optima),
        _schedule_claim(optima),
        *_performance_claims(runs),
        _inequality_claim(runs),
        _cycle_claim(runs),
    ]


def _cost_claims(optima: pd.DataFrame) -> list[Claim]:
    theirs = published("table-7-55", index_col=0)
    columns = {"cost": "total", **{f"cost_{part}": shown for part, shown in _PARTS.items()}}
    ours = optima.reindex(INSTANCES).rename(columns=columns)[theirs.columns]
    close = ((ours - theirs).abs() < 1).drop(columns="total").to_numpy()
    same, data = partial(number, "Table 7-55", digits=0, margin=0), optima.reset_index()
    return [
        *(
            same(
                f"Optimum of {n} in dollars",
                theirs.at[n, "total"],
                ours.at[n, "total"],
                data=data[data["instance"] == n],
            )
            for n in INSTANCES
        ),
        same("Cost parts that agree to within a dollar", close.size, close.sum(), data=data),
    ]


def _schedule_claim(optima: pd.DataFrame) -> Claim:
    """Optimal schedules are not unique, so this tests what section 7.5.3 says about them."""
    tests = optima.at["KM3", "sequence_3"].replace("idle > ", "")
    facts = {
        "KM2 starts idle": optima.at["KM2", "sequence_2"].startswith("idle"),
        "KM3 produces between its two tests": "test1 > test2" not in tests,
        "KM4 ends with the maintenance": optima.at["KM4", "sequence_5"].endswith("maintenance"),
    }
    ours = "; ".join(fact if holds else f"not so: {fact}" for fact, holds in facts.items())
    return conclusion(
        "Fig. 7-20",
        "Features of the optimal schedules",
        "; ".join(facts),
        ours,
        holds=all(facts.values()),
        data=optima.loc[["KM2", "KM3", "KM4"]].reset_index(),
    )


def _performance_claims(runs: pd.DataFrame) -> list[Claim]:
    theirs, table = published("table-7-56", index_col=[0, 1]), performance_table(runs)
    ours, agrees = table.reindex(theirs.index), agrees_with_optimum(table).reindex(theirs.index)
    data, proven = runs[runs["tag"].isin(FORMULATIONS)], (ours["status"] == "optimal").sum()
    bounds, times = (ours[column].unstack() for column in ("root bound", "seconds"))
    # Within a dollar, as more than one formulation can close the gap at the root.
    best, weakest = bounds["Lee"] > bounds.max(axis=1) - 1, bounds["Ierapetritou"] < bounds.min(axis=1) + 1
    single = ["KM1", "KM2", "KM5"]
    return [
        conclusion(
            "Table 7-56",
            "All four formulations have the same optima",
            f"{len(theirs)} runs prove them",
            f"{agrees.sum()} runs are consistent with them, and {proven} prove them",
            holds=bool(agrees.all()),
            data=data,
        ),
        number(
            "Table 7-56",
            "Binary variables of the thesis's model, KM1 to KM5 together",
            theirs["binaries"].xs("Suerie", level=1).sum(),
            ours["binaries"].xs("Suerie", level=1).sum(),
            data=data,
            digits=0,
            margin=0,
        ),
        conclusion(
            "Table 7-56",
            "On every instance Lee et al. have the best root bound, and Ierapetritou et al. the weakest",
            "5 and 5 of 5",
            f"{best.sum()} and {weakest.sum()} of {len(bounds)}",
            holds=bool(best.all() and weakest.all()),
            reason=f"Not so on {', '.join(bounds.index[~(best & weakest)])}. The cause is not known.",
            data=data,
        ),
        compare(
            "Table 7-56",
            "On a single resource the thesis's model reaches a proof sooner than Lee et al.'s",
            "3 s against 6 s in all",
            [
                Comparison(
                    ("Suerie", "Lee"), times.loc[single, "Suerie"], times.loc[single, "Lee"], as_ratio=True
                )
            ],
            data=data[data["instance"].isin(single) & data["tag"].isin(["Suerie", "Lee"])],
            measure="seconds",
        ),
    ]


def _inequality_claim(runs: pd.DataFrame) -> Claim:
    own = runs[runs["tag"].isin(["Suerie", "Suerie+vi"])]
    times = own.pivot(index="instance", columns="tag", values="seconds")
    return compare(
        "Section 7.5.2",
        "The inequalities (7-17) and (7-18) save no time on KM (10% at most)",
        "no difference",
        [Comparison(("without", "with them"), times["Suerie"], times["Suerie+vi"], 1 / 0.9, as_ratio=True)],
        data=own,
        measure="seconds",
    )


def _cycle_claim(runs: pd.DataFrame) -> Claim:
    printed, mended = (runs[runs["tag"] == f"cycle/{tag}"].iloc[0] for tag in ("printed", "mended"))
    return conclusion(
        "Section 7.5.3",
        "Without (A-121), Lee et al.'s model allows setup cycles",
        "a cycle undercuts the true optimum",
        f"it claims ${printed['objective']:,.0f}; the true optimum is ${mended['cost']:,.0f}",
        holds="form a cycle" in printed["notes"] and printed["objective"] < mended["cost"] - 0.5,
        data="KM5 with the changeover from 13 to 9 at $600",
    )
