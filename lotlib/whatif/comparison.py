"""Results side by side."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from lotlib.checker.report import TOLERANCE
from lotlib.errors import InputError, did_you_mean
from lotlib.plots import gantts, quantities
from lotlib.plots.subject import Periods, Products
from lotlib.result import Result
from lotlib.whatif.saving import read_results, write_results
from lotlib.whatif.sharing import shared
from lotlib.whatif.tables import as_html, figures, paragraph, readable


@dataclass(frozen=True)
class Comparison:
    """Results side by side. Unlike `compare`, the class leaves each result its own plan.

    Args:
        results: The results by name. The first is the baseline.
    """

    results: dict[str, Result]

    @property
    def costs(self) -> pd.DataFrame:
        """Cost, cost parts and setups of each result, and the change against the baseline with its range."""
        return figures(self.results, next(iter(self.results.values())))

    @property
    def moves(self) -> pd.DataFrame:
        """Each product and period in which a scenario makes another quantity than the baseline."""
        made = {name: _made(result) for name, result in self.results.items() if result.plan is not None}
        first = next(iter(self.results))
        before, rows = made.get(first, {}), []
        for name, after in made.items() if first in made else ():
            instances = (self.results[name].instance, self.results[first].instance)
            longer = max(instances, key=lambda instance: instance.horizon)
            for product, period in before | after:
                old, new = before.get((product, period), 0.0), after.get((product, period), 0.0)
                if abs(new - old) > TOLERANCE * max(old, new):
                    rows.append((name, product, longer.period_name(period), old, new, new - old))
        return pd.DataFrame(rows, columns=["scenario", "product", "period", "before", "after", "change"])

    def gantt(self, *, periods: Periods = None, products: Products = None) -> list[Axes]:
        """The plans as Gantt charts, one above the other.

        Args:
            periods: Shows only those from the first to the last given, such as (5, 12) or ("May", "July").
            products: Shows only those with these names.
        """
        return gantts(self.results, periods=periods, products=products)

    def grid(self, name: str | None = None, *, periods: Periods = None, products: Products = None) -> Axes:
        """A scenario's quantities, with its changes against the baseline.

        Args:
            name: The scenario. By default the second result.
            periods: Shows only those from the first to the last given, such as (5, 12) or ("May", "July").
            products: Shows only those with these names.
        """
        names = list(self.results)
        name = names[:2][-1] if name is None else name
        if name not in names:
            raise InputError(f"there is no scenario {name!r}{did_you_mean(str(name), names)}")
        baseline, result = self.results[names[0]], self.results[name]
        differs = baseline.plan is not None and result.plan is not None and name != names[0]
        title, against = (f"{name} against {names[0]}", baseline) if differs else (None, None)
        return quantities(result, title=title, against=against, periods=periods, products=products)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write each scenario's data, plan and bound into one file, which `read_scenarios` opens.

        Args:
            path: The file, whose name ends in .json.
        """
        write_results(self.results, path)

    def notes(self) -> list[str]:
        """Each note once, behind the names of the results that have it."""
        notes = dict.fromkeys(note for result in self.results.values() for note in result.notes)
        return [
            f"{', '.join(n for n, r in self.results.items() if note in r.notes)}: {note}" for note in notes
        ]

    def __repr__(self) -> str:
        return "\n".join([readable(self.costs).to_string(), *self.notes()])

    def _repr_html_(self) -> str:
        return as_html(readable(self.costs)) + "".join(map(paragraph, self.notes()))

    def moves_html(self) -> str:
        """`moves` as an HTML table, or nothing if nothing moved."""
        moves = self.moves if len(self.results) > 2 else self.moves.drop(columns="scenario")
        return as_html(readable(moves), index=False) if len(moves) else ""


def _made(result: Result) -> dict[tuple[str, int], float]:
    output = result.plan.output(result.instance) if result.plan is not None else {}
    return {(name, t): quantity for name, row in output.items() for t, quantity in enumerate(row, 1)}


def compare(*results: Result | Mapping[str, Result], **named: Result) -> Comparison:
    """Set results side by side. The first is the baseline.

    An unproven result takes over another scenario's plan where that keeps its rules and is cheaper.

    Args:
        *results: Results, which are named "baseline", "scenario 1" and so on, or mappings of names to
            results.
        **named: Results under the names of their keywords.
    """
    found: dict[str, Any] = {}
    for position, given in enumerate(results):
        name = f"scenario {position}" if position else "baseline"
        by_name = given if isinstance(given, Mapping) else {name: given}
        found |= {str(key): value for key, value in by_name.items()}
    if twice := found.keys() & named.keys():
        raise InputError(f"two results are named {min(twice)!r}")
    found |= named
    for name, result in found.items():
        if not isinstance(result, Result):
            raise InputError(f"{name} must be a Result of lotlib.solve, got {result!r:.60}")
    if len(found) < 2:
        raise InputError("a comparison needs at least two results")
    return Comparison(shared(found))


def read_scenarios(path: str | os.PathLike[str]) -> Comparison:
    """Open what `Comparison.save` or the explorer wrote. Every plan is checked and priced again.

    Args:
        path: The JSON file.
    """
    return Comparison(read_results(path))
