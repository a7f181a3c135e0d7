"""Where periods and steps lie on a Gantt chart's time axis."""

from itertools import accumulate

from lotlib.instance import Instance
from lotlib.plan import Plan

# A period without capacity keeps this share of the longest one's width, to leave room for its name.
_NARROWEST = 0.15


class Timeline:
    """True time if all resources have the same capacities; otherwise all periods are equally wide.

    Work beyond the capacity stretches its period, so that nothing is drawn over the next one.
    """

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.capacity = {resource.name: resource.capacity for resource in instance.resources}
        self.busy_until = {name: [0.0] * instance.horizon for name in self.capacity}
        for step in plan:
            ends = self.busy_until[step.resource]
            ends[step.period - 1] = max(ends[step.period - 1], step.end)
        self._span = {
            name: [max(pair) for pair in zip(capacity, self.busy_until[name], strict=True)]
            for name, capacity in self.capacity.items()
        }
        self.is_true_time = len(set(self.capacity.values())) == 1
        self._widths = [1.0] * instance.horizon
        if self.is_true_time:
            spans = [max(column) for column in zip(*self._span.values(), strict=True)]
            self._widths = [span or _NARROWEST * max(spans) or 1.0 for span in spans]
            self._span = dict.fromkeys(self._span, self._widths)
        self.borders = [0.0, *accumulate(self._widths)]

    def at(self, resource: str, period: int, time: float) -> float:
        """The position of a moment that is counted from the start of its period."""
        span = self._span[resource][period - 1] or 1.0
        return self.borders[period - 1] + self._widths[period - 1] * time / span

    def middle(self, period: int) -> float:
        return (self.borders[period - 1] + self.borders[period]) / 2
