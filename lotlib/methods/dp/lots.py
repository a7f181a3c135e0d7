"""Every lot that the search may place, as tables.

A *state* says how much of one product is still to be made, earlier than the lots placed so far. A *row*
is a quantity at which a lot may end, seen from one state. Its *columns* walk down from there piece by
piece, and a lot is a row with a column: the pieces up to that one. Column 0 is the empty lot.
"""

from dataclasses import dataclass

import numpy as np

from lotlib.clock import checkpoint
from lotlib.instance import Instance
from lotlib.labels import Label
from lotlib.methods.dp.levels import Ladder, TooLarge, distinct, ladder

NO_LOT = -1


@dataclass
class _Row:
    product: int
    state: int
    marks: np.ndarray  # the cumulative quantity at each column, falling
    target: np.ndarray  # the state that each column's lot leaves, or NO_LOT


class Lots:
    """Each product has a state for `done`, one for each further level up to `whole`, and `whole + 1`.

    The rows of `whole + 1` are the machine's very last lot. The product that is set up at the start is
    `done` only by the lot that is running then, which needs no setup.
    """

    def __init__(
        self, instance: Instance, label: Label, most_cells: float, splits: int | None = None
    ) -> None:
        self.instance, self.label = instance, label
        self._most_cells = most_cells / (instance.horizon + 1)
        self._rows: list[_Row] = []
        self._width = 1
        self.ladders = [ladder(instance, p, label, splits) for p in instance.products]
        # A lot that nobody needs can still pay: it parts two lots that would be too large as one.
        self._separators = not label.repeat and any(np.isfinite(one.largest) for one in self.ladders)
        done, amounts = [], list[float]()
        for product, steps in enumerate(self.ladders):
            done.append(len(amounts))
            self._add_rows(product, steps, len(amounts))
            amounts += [*([] if steps.begun is None else [0.0]), *steps.levels, steps.levels[-1]]
        self.done = np.array(done)
        self.whole = np.append(self.done[1:], len(amounts)) - 2
        self.owner = np.repeat(np.arange(len(done)), self.whole + 2 - self.done)
        self.amount = np.array(amounts)
        self._tabulate()

    def _add_rows(self, product: int, steps: Ladder, done: int) -> None:
        levels, slack, smallest = steps.levels, steps.slack, steps.smallest
        first = done + (steps.begun is not None)
        whole = first + len(levels) - 1
        short = levels[(levels + smallest > levels[-1] + slack)]
        cuts = distinct(np.concatenate([[0.0], levels, steps.cuts, short + smallest]), slack)
        level_at = np.full(len(cuts), NO_LOT)
        level_at[np.searchsorted(cuts, levels - slack)] = np.arange(first, whole + 1)

        def add(state: int, top: float, least: float, most: float) -> None:
            checkpoint()
            low, high = np.searchsorted(cuts, [top - most - slack, top - slack])
            marks, target = cuts[low : high + 1][::-1], level_at[low : high + 1][::-1].copy()
            target[top - marks < least - slack] = NO_LOT
            if not self._separators or state > whole:
                target[target == min(state, whole)] = NO_LOT
            if steps.begun is not None and top + steps.begun <= steps.largest + slack and low == 0:
                marks, target = np.append(marks, 0.0), np.append(target, done)
            self._rows.append(_Row(product, state, marks, target))
            self._width = max(self._width, len(marks))
            if len(self._rows) * self._width > self._most_cells:
                raise TooLarge

        def add_overshooting(state: int) -> None:
            for bottom in short:
                add(state, bottom + smallest, smallest, smallest)

        for state, level in enumerate(levels, first):
            add(state, level, smallest, steps.largest)
        add_overshooting(whole)
        if self.label.binds_last_lot:
            add(whole + 1, levels[-1], smallest, steps.largest)
            add_overshooting(whole + 1)
        else:
            add(whole + 1, steps.required[-1], 0.0, steps.largest)

    def _tabulate(self) -> None:
        rows, products = self._rows, self.instance.products
        self.product = np.array([row.product for row in rows])
        self.state = np.array([row.state for row in rows])
        self.first_row = np.searchsorted(self.state, np.arange(len(self.amount) + 1))
        shape = (len(rows), self._width)
        self.target, self.quantity = np.full(shape, NO_LOT), np.zeros(shape)
        # The period in which each piece is needed; one past the horizon if never.
        self.due = np.full(shape, self.instance.horizon + 1)
        for index, row in enumerate(rows):
            steps, width = self.ladders[row.product], len(row.marks)
            self.target[index, :width] = row.target
            self.quantity[index, 1:width] = -np.diff(row.marks)
            self.due[index, 1:width] = np.searchsorted(steps.required, row.marks[:-1] - steps.slack) + 1
        self.due[self.quantity == 0] = self.instance.horizon + 1
        self.duration = self.quantity * np.array([p.unit_time for p in products])[self.product, None]
        running = np.array([steps.begun is not None for steps in self.ladders])
        self.opens = running[self.product, None] & (self.target == self.done[self.product, None])
