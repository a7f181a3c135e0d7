"""What a plan chart is about: a result, or an instance with any plan."""

import math
import textwrap
from dataclasses import dataclass

from matplotlib.axes import Axes

from lotlib.checker import Report, check
from lotlib.checker.report import number
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.labels import label_for
from lotlib.plan import Plan
from lotlib.plots.style import ALERT, COLOURS, INK, inches_across, plain, short
from lotlib.result import Result

Drawable = Result | tuple[Instance, Plan] | tuple[Instance, Plan, str | None]


@dataclass(frozen=True)
class Subject:
    instance: Instance
    plan: Plan  # empty if there is none, or if it cannot be replayed
    report: Report | None
    heading: str

    @classmethod
    def of(cls, source: Drawable) -> "Subject":
        if isinstance(source, Result):
            instance, plan, label = source.instance, source.plan or source.rejected_plan, source.label
            report, status = source.report, source.status.replace("_", " ")
        elif isinstance(source, tuple) and [type(part) for part in source[:2]] == [Instance, Plan]:
            instance, plan = source[0], source[1]
            rules = label_for(instance, source[2] if len(source) == 3 else None)
            label, report, status = str(rules), check(instance, plan, rules), "keeps the rules"
        else:
            raise InputError(f"a chart takes a Result or (instance, plan), got {source!r:.60}")
        if plan is None or report is None or report.cost is None:
            return cls(instance, Plan(), report, f"{instance.name}, {label}: no plan ({status})")
        verdict = f" ({status})" if report.ok else ""
        return cls(instance, plan, report, f"{instance.name}, {label}: cost {number(report.cost)}{verdict}")

    @property
    def colours(self) -> dict[str, str]:
        return {p.name: COLOURS[index % len(COLOURS)] for index, p in enumerate(self.instance.products)}

    def entitle(self, ax: Axes, title: str | None) -> None:
        """A plan that breaks the rules says so under any title."""
        faults = self.report.violations if self.report else ()
        lines = [self.heading if title is None else title]
        if faults:
            lines.append(
                f"Breaks the rules: {faults[0]}" + (f" (+{len(faults) - 1} more)" * (len(faults) > 1))
            )
        letters = max(20, int(14 * inches_across(ax)))
        wrapped = [
            textwrap.fill(line, letters, max_lines=3) for line in "\n".join(lines).splitlines() if line
        ]
        ax.set_title(plain("\n".join(wrapped)), loc="left", color=ALERT if faults else INK)

    def period_labels(self, ax: Axes) -> dict[int, str]:
        """As many period names as fit side by side."""
        names = [short(name) for name in self.instance.period_names or self.instance.periods]
        every = thinning(ax, names)
        return {period: names[period - 1] for period in self.instance.periods[::every]}


def thinning(ax: Axes, labels: list[str]) -> int:
    return max(1, math.ceil(len(labels) * (max(map(len, labels)) + 1.5) * 0.075 / inches_across(ax)))
