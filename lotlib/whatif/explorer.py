"""The what-if explorer: widgets that redraw a scenario against its baseline."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import matplotlib.pyplot as plt

import lotlib.methods.mip  # noqa: F401  (or importing Pyomo would count against the first time limit)
from lotlib.api import solve
from lotlib.checker.report import number
from lotlib.data import load
from lotlib.data.files.instances import instance_from_bytes
from lotlib.data.files.text import at, within_limit
from lotlib.errors import IgnoredDataWarning, InputError
from lotlib.instance import Instance
from lotlib.labels import label_for
from lotlib.result import Result
from lotlib.whatif.comparison import Comparison, compare
from lotlib.whatif.scenarios import example, scaled

_EXAMPLES = ("table-2-2", "table-3-2", "footnote-105")
_SWITCHES = {
    "carry_over": "Setups carry over",
    "post": "Setups may span periods",
    "one_setup": "One setup a period",
    "min_lot": "Minimum lots",
    "max_lot": "Maximum lots",
    "batch": "Whole batches",
}
_LOT_RULES = ("min_lot", "max_lot", "batch")
_SLIDERS = {"capacity": (50, 150), "setup_time": (0, 300), "setup_cost": (0, 300), "batch_size": (25, 300)}
_TABLE_STYLE = "<style>.lotlib td, .lotlib th {padding: 0 .7em; text-align: right; line-height: 1.7}</style>"


class Explorer(widgets.VBox):
    """Offers the given instances, or some examples. The baseline is the problem that the data describes.

    `comparison` holds what is on the screen, or None after an error.
    """

    def __init__(self, *instances: Instance | str, time_limit: float = 5.0) -> None:
        offered = [i if isinstance(i, Instance) else load(i) for i in instances or (example(), *_EXAMPLES)]
        self.comparison: Comparison | None = None
        self._solve = lru_cache(maxsize=64)(partial(solve, time_limit=time_limit))
        self._busy = False
        self.picker = widgets.Dropdown(options=[(i.name, i) for i in offered], description="Instance")
        self.upload = widgets.FileUpload(accept=".csv,.tsv,.txt,.xlsx,.json", description="Your file")
        self.reset = widgets.Button(description="Reset", tooltip="Back to the baseline")
        self.switches = {
            key: widgets.Checkbox(description=text, indent=False) for key, text in _SWITCHES.items()
        }
        self.sliders = {
            key: widgets.IntSlider(
                100,
                low,
                high,
                5,
                description=f"{key.replace('_', ' ').capitalize()}, %",
                continuous_update=False,
            )
            for key, (low, high) in _SLIDERS.items()
        }
        self.headline, self.tables = widgets.HTML(), widgets.HTML()
        self.chart = widgets.Image(format="png", layout={"max_width": "100%", "align_self": "flex-start"})
        super().__init__(self._arranged())
        self.add_class("lotlib")
        for control in (*self.switches.values(), *self.sliders.values()):
            control.observe(self._on_change, "value")
        self.picker.observe(self._on_pick, "index")
        self.reset.on_click(self._on_pick)
        self.upload.observe(self._on_upload, "value")
        self._on_pick()

    def _arranged(self) -> list[widgets.Widget]:
        for slider in self.sliders.values():
            slider.style.description_width, slider.layout.width = "7.5em", "24em"
        for switch in self.switches.values():
            switch.layout.width = "15em"
        switches = list(self.switches.values())
        columns = [widgets.VBox(group) for group in (list(self.sliders.values()), switches[:3], switches[3:])]
        top = widgets.HBox([self.picker, self.upload, self.reset])
        return [
            top,
            widgets.HBox(columns, layout={"flex_flow": "row wrap"}),
            self.headline,
            self.chart,
            self.tables,
        ]

    def _on_change(self, *_: Any) -> None:
        if not self._busy:
            with self._reporting():
                self._redraw()

    def _on_pick(self, *_: Any) -> None:
        if not self._busy:
            with self._reporting():
                self._start_over()

    def _on_upload(self, *_: Any) -> None:
        if self._busy or not self.upload.value:
            return
        with self._reporting():
            file = self.upload.value[0]
            with at(file["name"]):
                instance = instance_from_bytes(within_limit(bytes(file["content"])), Path(file["name"]))
            others = [option for option in self.picker.options if option[0] != instance.name]
            self.picker.options = [*others, (instance.name, instance)]
            self.picker.index = len(others)
            self._start_over()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Show errors and warnings in place: from a callback they would reach only the log."""
        self._busy, self.headline.value = True, _paragraph("Solving…")
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                warnings.simplefilter("ignore", IgnoredDataWarning)
                yield
            for text in dict.fromkeys(str(warning.message) for warning in caught):
                self.headline.value += _paragraph(f"Warning: {text}")
        except Exception as error:
            cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            self.headline.value = _paragraph(f"Error: {cause}", "color: var(--jp-error-color1, #bd1f01)")
            self.comparison, self.tables.value, self.chart.layout.display = None, "", "none"
        finally:
            self._busy = False

    def _start_over(self) -> None:
        described = label_for(self.picker.value, None)
        for key, switch in self.switches.items():
            switch.value = getattr(described, key) if key in _LOT_RULES else key == "carry_over"
        for slider in self.sliders.values():
            slider.value = 100
        self._redraw()

    def _label(self) -> str:
        """The label that the switches describe. Those that cannot apply are greyed out."""
        described = label_for(self.picker.value, None)
        usable = {key: getattr(described, key) for key in _LOT_RULES}
        usable["carry_over"] = described.base in ("CLSPL", "MLCLSPL")
        usable["post"] = usable["one_setup"] = described.base == "CLSPL" and self.switches["carry_over"].value
        on = {key: usable[key] and switch.value for key, switch in self.switches.items()}
        for key, switch in self.switches.items():
            switch.disabled = not usable[key]
        self.sliders["batch_size"].disabled = not on["batch"]
        base = "PLSP" if on["one_setup"] else described.base
        if usable["carry_over"] and not on["carry_over"]:
            base = base.removesuffix("L")
        rules = {key: on[key] for key in _LOT_RULES}
        return str(replace(described, base=base, post="POST1" if on["post"] else None, **rules))

    def _redraw(self) -> None:
        instance, label = self.picker.value, self._label()
        baseline = self._solve(instance, str(label_for(instance, None)))
        factors = {key: s.value / 100 for key, s in self.sliders.items() if not s.disabled and s.value != 100}
        # A rule that is switched off must not contradict a scaled batch size.
        unused = {
            k: None for k in ("min_lot", "max_lot") if "batch_size" in factors and not self.switches[k].value
        }
        scenario = self._solve(scaled(instance.replace(**unused), **factors), label)
        if baseline.interrupted or scenario.interrupted:
            self._solve.cache_clear()
        self.comparison = compare(baseline=baseline, scenario=scenario)
        self.chart.value, self.chart.layout.display = _png(self.comparison), None
        self.tables.value = _TABLE_STYLE + self.comparison._repr_html_()
        if moves := self.comparison.moves_html():
            self.tables.value += f"<details><summary>What moved</summary>{moves}</details>"
        headline = f"Scenario: {_cost(scenario)}. Baseline: {_cost(baseline)}."
        self.headline.value = _paragraph(headline, "font-weight: bold")

    def _repr_keys(self) -> Iterator[str]:
        # The default lists every child with its image, and that would be stored in the notebook.
        return iter(())


def _cost(result: Result) -> str:
    if result.cost is None:
        return "no plan" if result.status == "infeasible" else "no plan found in time"
    return number(result.cost) + " (not proven best)" * (result.status != "optimal")


def _paragraph(text: str, style: str = "") -> str:
    return f'<p class="tex2jax_ignore mathjax_ignore" style="{style}">{escape(text)}</p>'


def _png(comparison: Comparison) -> bytes:
    with plt.ioff():
        figure: Any = comparison.gantt()[0].figure
    try:
        figure.savefig(image := io.BytesIO(), format="png", dpi=100)
    finally:
        plt.close(figure)
    return image.getvalue()
