"""The what-if explorer: widgets that set a scenario against its baseline, and solve in the background."""

import os
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from IPython import get_ipython

import lotlib.methods.mip  # noqa: F401  (or importing Pyomo would count against the first time limit)
from lotlib.api import seconds_of
from lotlib.data import load
from lotlib.data.files import write_plan
from lotlib.data.files.instances import instance_from_bytes
from lotlib.data.files.text import at, decode, is_json, parse_json, within_limit
from lotlib.errors import IgnoredDataWarning, InputError
from lotlib.instance import Instance
from lotlib.labels import label_for
from lotlib.plots.subject import Periods
from lotlib.result import Result
from lotlib.whatif import screen
from lotlib.whatif.background import Latest, Outdated
from lotlib.whatif.changes import Change, label_under, under_rules, usable_rules
from lotlib.whatif.comparison import Comparison
from lotlib.whatif.controls import View
from lotlib.whatif.desk import Desk, Problem, is_small
from lotlib.whatif.panel import Panel
from lotlib.whatif.saving import holds_scenarios, results_from
from lotlib.whatif.scenarios import example, scaled, unused_name
from lotlib.whatif.sharing import has_own_rules
from lotlib.whatif.tables import paragraph

_EXAMPLES = ("table-2-2", "table-3-2", "footnote-105")
_OWN_ROWS = ("baseline", "scenario")


class Explorer(Panel):
    """Widgets that set a scenario against its baseline, the problem that the data describes.

    `comparison` holds what is on the screen, or None after an error. A change in the browser returns at once.
    One from code returns with the first answer, or for a small instance with the last.

    Args:
        *instances: Those to offer, or their names or paths; by default some examples. A `Comparison`, such as
            saved scenarios, brings its results along.
        time_limit: Seconds for each scenario. None lifts it.
    """

    def __init__(self, *instances: Instance | str | Comparison, time_limit: float | None = 5.0) -> None:
        seconds = seconds_of(time_limit)
        instances = instances or (example(), *_EXAMPLES)
        given = [i if isinstance(i, Instance | Comparison) else load(i) for i in instances]
        self.comparison: Comparison | None = None
        self.changes: list[Change] = []
        self._desk, self._solver, self._painter = Desk(), Latest(), Latest()
        self._kept: dict[Instance, dict[str, Result]] = {}
        self._written: set[Path] = set()
        self._warnings: list[str] = []
        self._view: View | None = None  # the latest that was asked for
        self._drawn: View | None = None
        self._lock, self._answered, self._busy = threading.RLock(), threading.Event(), False
        offered = [i if isinstance(i, Instance) else self._adopt(i.results) for i in given]
        super().__init__(offered, seconds)
        self._connect()
        self._act(self._start_over)

    def _connect(self) -> None:
        for control in (*self.switches.values(), *self.sliders.values(), self.time_limit):
            control.observe(lambda _: self._act(self._redraw), "value")
        for control in self.choice.children:
            control.observe(lambda _: self._act(self._paint, solves=False), "value")
        self.picker.observe(lambda _: self._act(self._start_over), "index")
        self.reset.on_click(lambda _: self._act(self._start_over))
        self.upload.observe(lambda _: self._act(self._open_upload), "value")
        actions = {
            self.form.add: lambda: self._add(self.form.change()),
            self.buttons["keep"]: lambda: self.keep(self.name.value),
            self.buttons["drop"]: lambda: self.drop(self.choice.scenario.value),
            self.buttons["save"]: lambda: self._write(".json", self.save),
            self.buttons["export"]: lambda: self._write(
                ".xlsx", lambda path: write_plan(self.choice.view(self._shown()).result, path)
            ),
        }
        for button, action in actions.items():
            button.on_click(partial(self._on_click, action))

    def add(
        self,
        kind: str,
        amount: float | None = None,
        *,
        product: str | None = None,
        resource: str | None = None,
        periods: Periods = None,
    ) -> None:
        """Add a change to the scenario. Without a product, a resource or periods it holds for all of them.

        Args:
            kind: "rush order", "lost period", "demand", "extra shift" or "batch size".
            amount: The units of an order or a batch, the demand in per cent, or the time of a shift.
            product: For a rush order, a demand or a batch size.
            resource: For a lost period or an extra shift.
            periods: One period, or the first and the last, by number or name.
        """
        self._add(Change(kind, amount, product, resource, periods))

    def keep(self, name: str) -> None:
        """Keep the scenario in the table. It goes on sharing plans with the others.

        Args:
            name: That of its row.
        """
        name = str(name).strip()
        if not name or name in (*_OWN_ROWS, *self._kept_here):
            raise InputError(f"the name {name!r} is taken" if name else "give the scenario a name first")
        if not self._answered.is_set():
            raise InputError("the scenario has no answer yet")
        self._kept_here[name] = self._shown().results["scenario"]
        self._act(self._redraw)

    def drop(self, name: str) -> None:
        """Remove a kept scenario.

        Args:
            name: That of its row.
        """
        if self._kept_here.pop(name, None) is None:
            raise InputError(f"{name!r} is not a kept scenario; choose one above the chart")
        self._act(self._redraw)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write what is on the screen: the baseline, the scenario and the kept ones, each with its plan.

        Args:
            path: The file, whose name ends in .json.
        """
        self._shown().save(path)

    def wait(self) -> Comparison | None:
        """The comparison, once the solving and the drawing in the background are over. Ctrl-C ends them."""
        self._wait_while(lambda: self._solver.busy or self._painter.busy)
        return self.comparison

    def close(self) -> None:
        if hasattr(self, "_solver") and self._solver.busy:
            self._solver.cancel()
        super().close()

    @property
    def _kept_here(self) -> dict[str, Result]:
        return self._kept.setdefault(self.picker.value, {})

    def _shown(self) -> Comparison:
        if self.comparison is None:
            raise InputError("there is no answer on the screen")
        return self.comparison

    def _wait_while(self, condition: Callable[[], bool]) -> None:
        try:
            while condition():
                time.sleep(0.01)
        except KeyboardInterrupt:
            self._solver.cancel()
            self.headline.value = self.headline.value.replace(screen.IMPROVING, "")
            raise

    def _act(self, action: Callable[[], None], solves: bool = True) -> None:
        """Errors and warnings show in place: from a callback they would reach only the log."""
        with self._lock:
            if self._busy:  # an action is setting the widgets itself
                return
            with self._reporting():
                action()
        if not _from_the_browser():
            if is_small(self.picker.value):
                self.wait()
            self._wait_while(lambda: solves and self._solver.busy and not self._answered.is_set())

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        self._busy = True
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                warnings.simplefilter("ignore", IgnoredDataWarning)
                yield
            self._warnings += [str(warning.message) for warning in caught]
        except Exception as error:
            self._fail(error)
        finally:
            self._busy = False

    def _fail(self, error: Exception) -> None:
        self._solver.cancel()
        self.headline.value = screen.error(error)
        self._clear()

    def _clear(self) -> None:
        self._painter.cancel()
        self.comparison, self._view, self.tables.value, self.chart.layout.display = None, None, "", "none"

    def _on_click(self, action: Callable[[], None], _: Any) -> None:
        self.message.value = ""
        try:
            action()
        except Exception as error:
            self.message.value = screen.error(error)

    def _write(self, suffix: str, write: Callable[[Path], None]) -> None:
        name = self.file.value.strip().removesuffix(".json").removesuffix(".xlsx")
        path = Path(name + suffix).absolute()
        if not name or (path.exists() and path not in self._written):
            raise InputError(
                f"{name + suffix} exists already; choose another name" if name else "name the file first"
            )
        write(path)
        self._written.add(path)
        self.message.value = paragraph(f"Wrote {name + suffix}.")

    def _add(self, change: Change) -> None:
        change.made_to(self._changed())  # refuse it before it spoils the scenario
        self.changes.append(change)
        self._act(self._redraw)

    def _remove(self, change: Change, _: Any) -> None:
        self.changes = [other for other in self.changes if other is not change]
        self._act(self._redraw)

    def _adopt(self, results: dict[str, Result]) -> Instance:
        """Keep these results beside the first one's instance."""
        first = next(iter(results.values()))
        baseline, kept = _described(first.instance), self._kept.setdefault(first.instance, {})
        for name, result in results.items():
            if not has_own_rules(result):
                self._desk.learn(result)
            problem = (result.instance, result.label)
            if name not in _OWN_ROWS or problem != baseline or has_own_rules(result):
                taken = [key for key, other in kept.items() if (other.instance, other.label) != problem]
                kept[unused_name(f"saved {name}" if name in _OWN_ROWS else name, taken)] = result
        return first.instance

    def _open_upload(self) -> None:
        if not self.upload.value:
            return
        file = self.upload.value[0]
        with at(file["name"]):
            data, path = within_limit(bytes(file["content"])), Path(file["name"])
            if is_json(path, data) and holds_scenarios(content := parse_json(decode(data))):
                instance = self._adopt(results_from(content))
            else:
                instance = instance_from_bytes(data, path)
        # An earlier file of this name goes, unless scenarios are kept beside it.
        others = [
            (name, i)
            for name, i in self.picker.options
            if i != instance and (name != instance.name or self._kept.get(i))
        ]
        names = [name for name, _ in others]
        self.picker.options = [*others, (unused_name(instance.name, names), instance)]
        self.picker.index = len(others)
        self._start_over()

    def _start_over(self) -> None:
        instance = self.picker.value
        self.changes, self._warnings = [], []
        usable = usable_rules(instance) | {"carry_over": instance.carry_over}
        for key, switch in self.switches.items():
            switch.value, switch.disabled = usable.get(key, False), False
        for slider in self.sliders.values():
            slider.value = 100
        if self.form.instance is not instance:
            self.form.offer(instance)
            self.choice.offer(instance)
            self._clear()
        self._redraw()

    def _changed(self) -> Instance:
        instance = self.picker.value
        for change in self.changes:
            instance = change.made_to(instance)
        return instance

    def _scenario(self) -> Problem:
        """The problem that the controls describe. Those that cannot apply are greyed out."""
        instance = self._changed()
        for key, usable in usable_rules(instance).items():
            # A rule that a change has just brought in starts switched on.
            self.switches[key].value |= usable and self.switches[key].disabled
            self.switches[key].disabled = not usable
        on = {key: switch.value for key, switch in self.switches.items()}
        instance = under_rules(instance, on)
        is_clspl = label_for(instance, None).base == "CLSPL"
        self.switches["post"].disabled = self.switches["one_setup"].disabled = not is_clspl
        self.sliders["batch_size"].disabled = not usable_rules(instance)["batch"]
        factors = {key: s.value / 100 for key, s in self.sliders.items() if not s.disabled and s.value != 100}
        instance = scaled(instance, **factors) if factors else instance
        return instance, label_under(instance, on)

    def _redraw(self) -> None:
        self._listed.children = [
            screen.listed(change.in_words(self.picker.value), partial(self._remove, change))
            for change in self.changes
        ]
        kept, chosen = dict(self._kept_here), self.choice.scenario.value
        self.choice.scenario.options = ["scenario", *kept]
        self.choice.scenario.value = chosen if chosen in kept else "scenario"
        self._answered.clear()
        self.headline.value = screen.SOLVING
        self.tables.add_class("outdated")
        self._dim_chart()
        problems = {"baseline": _described(self.picker.value), "scenario": self._scenario()}
        problems |= {name: (r.instance, r.label) for name, r in kept.items() if not has_own_rules(r)}
        self._solver.submit(partial(self._solve, problems, kept, self.time_limit.value))

    def _solve(
        self, problems: dict[str, Problem], kept: dict[str, Result], seconds: float, outdated: Outdated
    ) -> None:
        try:
            for improving in self._desk.improve(list(problems.values()), seconds, outdated):
                best = {name: self._desk.best[problem] for name, problem in problems.items()}
                comparison = Comparison({name: best.get(name) or kept[name] for name in (*_OWN_ROWS, *kept)})
                tables = screen.tables(comparison)
                with self._lock:
                    if outdated():
                        return
                    self.comparison, self.tables.value = comparison, tables
                    self.tables.remove_class("outdated")
                    self.headline.value = screen.headline(comparison, self._warnings, improving)
                    self._answered.set()
                    self._paint()
        except Exception as error:
            with self._lock:
                if not outdated():
                    self._fail(error)

    def _paint(self) -> None:
        if self.comparison is None or not self._answered.is_set():
            return
        view = self.choice.view(self.comparison)
        if self._view is None or view.looks != self._view.looks:
            self._view = view
            self._painter.submit(partial(self._draw, view))
        self._dim_chart()

    def _draw(self, view: View, _: Outdated) -> None:
        try:
            image, complaint = view.png(), ""
        except Exception as error:
            image, complaint = b"", screen.error(error)
        with self._lock:
            if self._view is not None and self._view.question == view.question:
                self.chart.value, self.chart.layout.display = image, "none" if complaint else None
                self._complaint.value, self._drawn = complaint, view
                self._dim_chart()

    def _dim_chart(self) -> None:
        """While it answers another question. A better plan for the same one replaces it without a flicker."""
        is_current = self._view and self._drawn and self._view.question == self._drawn.question
        mark = self.chart.remove_class if is_current and self._answered.is_set() else self.chart.add_class
        mark("outdated")

    def _repr_keys(self) -> Iterator[str]:
        # The default lists every child with its image, and that would be stored in the notebook.
        return iter(())


def _described(instance: Instance) -> Problem:
    return instance, str(label_for(instance, None))


def _from_the_browser() -> bool:
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel is not None and kernel.get_parent().get("header", {}).get("msg_type") == "comm_msg"
