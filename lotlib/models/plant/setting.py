"""The plant as its blocks see it."""

import math
from collections.abc import Collection

from lotlib.instance import Instance
from lotlib.labels import Formulation, Label
from lotlib.models.plant.line import IDLE, Bucket, Grid, Line, cut, period_grid


class Plant:
    """Stock is balanced on the `grid`: the periods, or under the thesis's model their parts."""

    def __init__(self, instance: Instance, label: Label) -> None:
        self.label, self.written = label, label.formulation or Formulation()
        self.products = {product.name: product for product in instance.products}
        self.lines = {resource.name: Line(instance, resource) for resource in instance.resources}
        splits = label.formulation is not None and self.written.rival is None
        self.grid = split_periods(self.lines.values()) if splits else period_grid(instance)
        for line in self.lines.values():
            line.grid = self.grid
        self.end_of = {bucket.period: t for t, bucket in self.grid.items()}  # each period's last bucket

    def demand(self, j: str, t: int) -> float:
        period = self.grid[t].period
        return self.products[j].demand[period - 1] if self.end_of[period] == t else 0.0


def split_periods(lines: Collection[Line]) -> Grid:
    """Equal parts of each period, none longer than a campaign or an outage that fits into that period.

    Very short minimums would give endless parts, so there is at most one more than a resource has states.
    """
    most = 1 + max(len(line.states) for line in lines)
    buckets: list[Bucket] = []
    for period in next(iter(lines)).periods.values():
        lengths = [line.minimum[j] for line in lines for j in line.others(IDLE) if line.fits(j, period)]
        parts = math.ceil(
            period.length / max(min(lengths, default=period.length), period.length / most) - 1e-9
        )
        buckets += cut(period, [period.start + period.length * part / parts for part in range(1, parts)])
    return dict(enumerate(buckets, 1))
