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

_SMALL = 20  # products and periods of a table that needs no scrolling or wrapping
_SHOWN_PRODUCTS, _SHOWN_PERIODS = 100, 60
_PINNED = "position:sticky;background:var(--jp-layout-color0,Canvas);"


def output_by_resource(instance: Instance, plan: Plan) -> dict[tuple[str, str], list[float]]:
    """The quantity made in each period, for each product and each resource that can make it."""
    able = {resource.name: {p.name for p in instance.made_on(resource)} for resource in instance.resources}
    made = {
        (p.name, r): [0.0] * instance.horizon for p in instance.products for r in able if p.name in able[r]
    }
    for step in plan:
        if step.kind == "run":
            made[step.product, step.resource][step.period - 1] += step.quantity
    return made


@dataclass(frozen=True, kw_only=True)
class Result:
    """What `lotlib.solve` returns. What is not known is None, never 0.

    Attributes:
        instance: The data that was solved.
        label: The problem that was solved, also where the call named none.
        method: The name of the method.
        status: "optimal", "feasible", "infeasible" (proven), or "no_solution" (none was found).
        seconds: The time of the whole call.
        cost: The plan's cost, as the checker computed it.
        bound: A cost that no plan is below.
        plan: The best plan found. The checker has accepted it.
        report: The checker's report on `plan`, or on `rejected_plan`.
        rejected_plan: A plan that the checker refused, such as an as-printed model's. `report` says why.
        objective: The value that the method claimed for its plan.
        edited: Whether a model from `build` was solved. Status, bound and gap then refer to its `objective`.
        lp_bound: The bound of the LP relaxation, from the method "mip" with `bounds=True`.
        root_bound: The bound after the cuts at the root, from HiGHS and SCIP.
        trace: (seconds, cost) for each better plan found.
        interrupted: Whether Ctrl-C ended the search.
        notes: Remarks in words, such as why there is no plan.
        details: Figures that depend on the method.
    """

    instance: Instance
    label: str
    method: str
    status: Status
    seconds: float
    cost: float | None = None
    bound: float | None = None
    plan: Plan | None = None
    report: Report | None = None
    rejected_plan: Plan | None = None
    objective: float | None = None
    edited: bool = False
    lp_bound: float | None = None
    root_bound: float | None = None
    trace: tuple[tuple[float, float], ...] = ()
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def gap(self) -> float | None:
        """(cost - bound) / bound, as in the thesis: a share, not per cent."""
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

    def quantities(self, by_resource: bool = False) -> "pd.DataFrame":
        """What is made: products in rows, periods in columns. Empty without a plan.

        Args:
            by_resource: Give a product a row for each of its resources.
        """
        import pandas as pd

        columns = list(self.instance.period_names or self.instance.periods)
        if by_resource and self.plan is not None:
            rows = output_by_resource(self.instance, self.plan)
            index = pd.MultiIndex.from_tuples(list(rows), names=["product", "resource"])
            return pd.DataFrame(list(rows.values()), index=index, columns=columns)
        made = self.plan.output(self.instance) if self.plan is not None else {}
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
        corner = self.quantities().iloc[:_SHOWN_PRODUCTS, :_SHOWN_PERIODS]
        return corner.map(lambda quantity: number(quantity) if quantity else "-")

    def _is_small(self) -> bool:
        return max(len(self.instance.products), self.instance.horizon) <= _SMALL

    def _left_out(self) -> list[str]:
        sizes = {
            "products": (len(self.instance.products), _SHOWN_PRODUCTS),
            "periods": (self.instance.horizon, _SHOWN_PERIODS),
        }
        cut = [f"{most} of {size} {name}" for name, (size, most) in sizes.items() if size > most]
        return [f"These are the first {' and '.join(cut)}; quantities() has all."] * bool(cut)

    def _scrolling_table(self) -> str:
        """Compact, with headings that stay in view."""
        shown, cell = (
            self._shown_quantities(),
            "padding:1px 4px;text-align:right;white-space:nowrap;max-width:none;",
        )
        head = "".join(
            f'<th style="{cell}{_PINNED}top:0">{escape(str(name))}</th>' for name in ("", *shown.columns)
        )
        body = "".join(
            f'<tr><th style="{cell}{_PINNED}left:0">{escape(name)}</th>'
            + "".join(f'<td style="{cell}">{text}</td>' for text in row)
            + "</tr>"
            for name, *row in shown.itertuples(name=None)
        )
        style = "margin:0;font-size:12px;table-layout:auto"
        table = f'<table style="{style}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
        return f'<div style="overflow:auto;max-height:600px">{table}</div>' + "".join(
            f"<p>{line}</p>" for line in self._left_out()
        )

    def __repr__(self) -> str:
        return "\n".join(self._summary())

    def __str__(self) -> str:
        if self.plan is None:
            return repr(self)
        shown = self._shown_quantities()
        table = shown.to_string(line_width=None if self._is_small() else 110).replace("  \\\n", "\n")
        return f"{self!r}\n\nQuantities made, by period:\n{table}" + "".join(
            f"\n{line}" for line in self._left_out()
        )

    def _repr_html_(self) -> str:
        first, *rest = (escape(line) for line in self._summary())
        html = "<p>" + "<br>".join([f"<strong>{first}</strong>", *rest]) + "</p>"
        if self.plan is not None:
            html += self._shown_quantities().to_html() if self._is_small() else self._scrolling_table()
        # These classes stop MathJax from reading a $ in a product's name as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'
