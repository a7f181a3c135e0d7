"""Invented outcomes for a study's design, so that its tables can be checked by hand."""

from lotlib.experiments.table import as_table
from studies.benchmarking.measures import measured

NO_PLAN = {"cost": None}


def row(run, cost=100.0, bound=None, **other):
    """A run that ends with this cost and bound; without a bound it is proven in half its time."""
    proven = cost is not None and bound is None
    bound = cost if proven else bound
    return {
        **run.columns(),
        "status": "optimal" if proven else "no_solution" if cost is None else "feasible",
        "cost": cost,
        "objective": cost,
        "bound": bound,
        "gap": cost / bound - 1 if cost and bound else None,
        "lp_bound": bound and bound / 2,
        "root_bound": bound and bound * 0.8,
        "seconds": run.time_limit / (2 if proven else 1),
        "trace": [[run.time_limit / 10, 2 * cost], [run.time_limit / 4, cost]] if cost else [],
        "setups": [4, 6, 2, 3] if cost else [],
        **other,
    }


def outcomes(design, outcome=lambda run: {}):
    """The runner's table for a design. `outcome` gives the arguments of `row` for each run."""
    return as_table([row(run, **outcome(run)) for run in design])


def pretend(design, outcome=lambda run: {}):
    return measured(outcomes(design, outcome))


def verdicts(claims):
    found = {}
    for claim in claims:
        found.setdefault(claim.item, []).append(claim.verdict)
    return found


def items(tables=(), figures=()):
    return {*(f"Table 7-{n}" for n in tables), *(f"Fig. 7-{n}" for n in figures)}
