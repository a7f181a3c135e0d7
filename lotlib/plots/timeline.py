"""Where periods and steps lie on a Gantt chart's time axis."""

import math
from itertools import accumulate

from lotlib.plots.subject import Subject

# A period without capacity keeps this share of the longest one's width, to leave room for its name.
_NARROWEST = 0.15


class Timeline:
    """True time if all resources have the same, limited capacities; otherwise all periods are equally wide.

    Work beyond the capacity stretches its period, so that nothing is drawn over the next one. An unlimited
    period is as long as the resource's longest work.
    """

    def __init__(self, subject: Subject) -> None:
        resources, periods = subject.instance.resources, subject.instance.periods
        busy = {r.name: [subject.loads[r.name, t].end for t in periods] for r in resources}
        self.capacity = {
            r.name: [time if time < math.inf else max(busy[r.name]) or 1.0 for time in r.capacity]
            for r in resources
        }
        self._span = {
            name: [max(pair) for pair in zip(capacity, busy[name], strict=True)]
            for name, capacity in self.capacity.items()
        }
        first = resources[0].capacity
        self.is_true_time = math.inf not in first and all(r.capacity == first for r in resources)
        self._widths = [1.0] * subject.instance.horizon
        if self.is_true_time:
            spans = [max(column) for column in zip(*self._span.values(), strict=True)]
            self._widths = [span or _NARROWEST * max(spans) or 1.0 for span in spans]
            self._span = dict.fromkeys(self._span, self._widths)
        self._starts = [0.0, *accumulate(self._widths)]
        self.borders = self._starts[subject.periods[0] - 1 : subject.periods[-1] + 1]

    def at(self, resource: str, period: int, time: float) -> float:
        """The position of a moment that is counted from the start of its period."""
        span = self._span[resource][period - 1] or 1.0
        return self._starts[period - 1] + self._widths[period - 1] * time / span

    def middle(self, period: int) -> float:
        return (self._starts[period - 1] + self._starts[period]) / 2
