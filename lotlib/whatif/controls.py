"""Two groups of the explorer's widgets: the form for a change, and the choice of a chart."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets

from lotlib import plots
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.plots.style import off_screen
from lotlib.result import Result
from lotlib.whatif.changes import KINDS, Change
from lotlib.whatif.comparison import Comparison

_CHARTS = ("Quantities", "Gantt", "Load", "Stock", "Stock limits")
_PERIODS_AT_FIRST, _MOST_FOR_A_GANTT = 13, 10


def row(*children: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(children, layout={"flex_flow": "row wrap"})


def sized(widget: Any, width: float, label: float | None = None) -> Any:
    """Widths are in em."""
    widget.layout.width = f"{width}em"
    if label is not None:
        widget.style.description_width = f"{label}em"
    return widget


class ChangeForm(widgets.VBox):
    """Shows only the fields that the chosen kind of change takes."""

    def __init__(self) -> None:
        kinds = [(kind.capitalize(), kind) for kind in KINDS]
        self.kind = sized(widgets.Dropdown(options=kinds, description="What if"), 18, 4.5)
        self.fields = {
            "product": sized(widgets.Dropdown(description="Product"), 24.5, 4.5),
            "resource": sized(widgets.Dropdown(description="Resource"), 24.5, 4.5),
            "period": sized(widgets.Dropdown(description="From"), 13.5, 4.5),
            "until": sized(widgets.Dropdown(description="to"), 10.7, 1.5),
            "amount": sized(widgets.FloatText(), 13.5, 4.5),
        }
        self.add = sized(widgets.Button(description="Add", button_style="primary"), 6.2)
        super().__init__([row(self.kind, self.add), row(*self.fields.values())])
        self.instance: Instance | None = None
        self.kind.observe(self._fill, "value")
        self.fields["period"].observe(self._keep_order, "value")

    def offer(self, instance: Instance) -> None:
        self.instance = instance
        self._fill()

    def _fill(self, *_: Any) -> None:
        if (instance := self.instance) is None:
            return
        kind, fields = self.kind.value, self.fields
        takes, unit = KINDS[kind]
        periods = [(instance.period_name(period), period) for period in instance.periods]
        options: dict[str, list[tuple[str, Any]]] = {
            "product": [(p.name, p.name) for p in instance.products]
            + [("all products", "")] * (kind != "rush order"),
            "resource": [("all resources", ""), *((r.name, r.name) for r in instance.resources)],
            "until": periods,
            "period": periods,
        }
        for key, offered in options.items():
            chosen = fields[key].value
            fields[key].options = offered
            fields[key].value = chosen if chosen in dict(offered).values() else offered[0][1]
        fields["period"].value = 1
        fields["until"].value = 1 if kind == "lost period" else instance.horizon
        for key, field in fields.items():
            is_asked = key in takes and (key != "resource" or len(instance.resources) > 1)
            field.layout.display = None if is_asked else "none"
        first = instance.product(fields["product"].value or instance.products[0].name)
        fields["period"].description = "From" if "until" in takes else "Due in"
        fields["amount"].description = unit
        usual = {"demand": 120, "extra shift": 8, "batch size": first.batch_size or 0}
        fields["amount"].value = usual.get(kind, max(first.demand))

    def _keep_order(self, change: Any) -> None:
        until = self.fields["until"]
        if change.new and until.value and (until.value < change.new or until.value == change.old):
            until.value = change.new

    def change(self) -> Change:
        given = {key: self.fields[key].value for key in KINDS[self.kind.value][0]}
        periods = tuple(given[key] for key in ("period", "until") if key in given) or None
        product, resource = given.get("product") or None, given.get("resource") or None
        return Change(self.kind.value, given.get("amount"), product, resource, periods)


@dataclass(frozen=True)
class View:
    baseline: Result
    name: str
    result: Result
    chart: str
    periods: tuple[int, int]
    words: str

    @property
    def question(self) -> tuple[Any, ...]:
        problems = ((result.instance, result.label) for result in (self.baseline, self.result))
        return (*problems, self.name, self.chart, self.periods, self.words)

    @property
    def looks(self) -> tuple[Any, ...]:
        """All that the picture depends on. A better bound needs no new one."""
        return (self.question, *((result.plan, result.status) for result in (self.baseline, self.result)))

    def png(self) -> bytes:
        result, instance = self.result, self.result.instance
        words = [word.strip().casefold() for word in self.words.split(",") if word.strip()]
        products = [p.name for p in instance.products if any(word in p.name.casefold() for word in words)]
        if words and not products:
            raise InputError(f"no product has {self.words!r} in its name")
        both = Comparison({"baseline": self.baseline, self.name: result})
        shortest = min(r.instance.horizon for r in both.results.values())
        window: dict[str, Any] = {
            "periods": [min(end, shortest) for end in self.periods],
            "products": products or None,
        }
        charts: dict[str, Callable[[], Any]] = {
            "Quantities": lambda: both.grid(self.name, **window),
            "Gantt": lambda: both.gantt(**window)[0],
            "Load": lambda: plots.load(result, periods=window["periods"]),
            "Stock": lambda: plots.stock(result, **window),
            "Stock limits": lambda: plots.limits(result, **window)[0],
        }
        with off_screen():
            charts[self.chart]().figure.savefig(image := io.BytesIO(), format="png", dpi=90)
        return image.getvalue()


class ChartChoice(widgets.HBox):
    def __init__(self) -> None:
        self.chart = sized(widgets.Dropdown(options=_CHARTS), 8.5)
        self.scenario = sized(widgets.Dropdown(options=["scenario"], description="of"), 11, 1)
        window = widgets.IntRangeSlider(value=(1, 1), min=1, description="Periods", continuous_update=False)
        self.periods = sized(window, 19, 3.8)
        self.products = sized(
            widgets.Text(placeholder="Products, by parts of names", continuous_update=False), 14
        )
        super().__init__(
            [self.chart, self.scenario, self.periods, self.products], layout={"flex_flow": "row wrap"}
        )

    def offer(self, instance: Instance) -> None:
        is_large = len(instance.products) > _MOST_FOR_A_GANTT or instance.horizon > _PERIODS_AT_FIRST
        self.chart.value = "Quantities" if is_large else "Gantt"
        self.periods.max = instance.horizon
        self.periods.value, self.products.value = (1, min(instance.horizon, _PERIODS_AT_FIRST)), ""

    def view(self, comparison: Comparison) -> View:
        results = comparison.results
        name = self.scenario.value if self.scenario.value in results else "scenario"
        window = (self.periods.value, self.products.value)
        return View(results["baseline"], name, results[name], self.chart.value, *window)
