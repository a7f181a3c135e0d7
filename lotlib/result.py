"""The Result: what every method returns, after the checker has seen its plan."""

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any, Literal

from lotlib.checker.report import Report, number
from lotlib.instance import Instance
from lotlib.plan import Plan

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "no_solution"]

_SHOWN_PRODUCTS, _SHOWN_PERIODS = 20, 20


@dataclass(frozen=True, kw_only=True)
class Result:
    """What is not known is None, never 0."""

    instance: Instance
    label: str
    method: str
    status: Status
    seconds: float
    cost: float | None = None
    bound: float | None = None
    plan: Plan | None = None
    report: Report | None = None
    # A plan that the checker refused, such as an as-printed model's. `report` says why.
    rejected_plan: Plan | None = None
    # The value that the method claimed for its plan; `cost` is the checker's.
    objective: float | None = None
    # Whether a model from `build` was solved. Status, bound and gap then refer to its `objective`.
    edited: bool = False
    lp_bound: float | None = None
    root_bound: float | None = None
    # (seconds, cost) for each better plan found
    trace: tuple[tuple[float, float], ...] = ()
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def gap(self) -> float | None:
        """(UB - LB) / LB, as in the thesis."""
        if self.status == "optimal":
            return 0.0
        if self.cost is None or not self.bound:
            return None
        value = self.objective if self.edited and self.objective is not None else self.cost
        return (value - self.bound) / abs(self.bound)

    @property
    def costs(self) -> dict[str, float]:
        """The cost by part: setup, holding, and whichever others apply."""
        return dict(self.report.costs) if self.report and self.plan is not None else {}

    def quantities(self) -> "pd.DataFrame":
        """What is made: products in rows, periods in columns. Empty without a plan."""
        import pandas as pd

        made = self.plan.output(self.instance) if self.plan is not None else {}
        columns = list(self.instance.period_names or self.instance.periods)
        return pd.DataFrame(list(made.values()), index=list(made), columns=columns)

    def to_dict(self) -> dict[str, Any]:
        """The figures, ready for JSON."""
        names = ("label", "method", "status", "cost", "bound", "gap", "seconds", "costs", "interrupted")
        figures = {name: getattr(self, name) for name in names}
        return {"instance": self.instance.name, **figures, "notes": list(self.notes)}

    def _summary(self) -> list[str]:
        # No seconds here: stored notebook outputs must be the same on every machine.
        lines = [f"{self.instance.name}, {self.label}: {self.status.replace('_', ' ')}"]
        if self.cost is not None:
            parts = ", ".join(f"{name.replace('_', ' ')} {number(v)}" for name, v in self.costs.items())
            lines.append(f"cost {number(self.cost)} ({parts})")
        if self.bound is not None and self.status != "optimal":
            lines.append(f"bound {number(self.bound)}" + (f", gap {self.gap:.2%}" if self.gap else ""))
        return lines + list(self.notes)

    def _shown_quantities(self) -> "pd.DataFrame":
        return self.quantities().map(lambda quantity: number(quantity) if quantity else "-")

    def __repr__(self) -> str:
        return "\n".join(self._summary())

    def __str__(self) -> str:
        if self.plan is None:
            return repr(self)
        table = self._shown_quantities().to_string(max_rows=_SHOWN_PRODUCTS, max_cols=_SHOWN_PERIODS)
        return f"{self!r}\n\nQuantities made, by period:\n{table}"

    def _repr_html_(self) -> str:
        first, *rest = (escape(line) for line in self._summary())
        html = "<p>" + "<br>".join([f"<strong>{first}</strong>", *rest]) + "</p>"
        if self.plan is not None:
            html += self._shown_quantities().to_html(max_rows=_SHOWN_PRODUCTS, max_cols=_SHOWN_PERIODS)
        # These classes stop MathJax from reading a $ in a product's name as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'
