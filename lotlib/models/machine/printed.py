"""The four faults of the printed models, as blocks that replace the sound ones of the same name.

Fault 4 is a block that the thesis lacks, `overlap.undisturbed_setups`.
"""

from lotlib.labels.variant import Block
from lotlib.models.machine import core, lot_rules, overlap
from lotlib.models.machine.core import Model
from lotlib.models.machine.setting import OFF, Setting


def big_m(m: Model, s: Setting) -> None:
    """Fault 1: (6-2) stops at the remaining demand, though a lot rule can force more."""

    @m.Param(m.jobs, m.periods)
    def most_output(_: Model, j: str, t: int) -> float:
        if j == OFF:
            return 0.0
        item, due = s.items[j], s.cumulative[s.items[j].name]
        return min(s.capacity[t] / item.unit_time, due[-1] - due[t - 1])


def lot_counter(m: Model, s: Setting) -> None:
    """(6-18) to (6-21) with fault 2: a counter starts at the minimum lot, which may be no whole batch."""
    lot_rules.lot_counter(m, s)
    for j in m.first_lot:
        if not s.starts_on(j):
            m.first_lot[j] = m.lot[j, 0] <= (s.items[j].min_lot or 0.0) * (1 - m.setup[j, 1])


def split_lot_counter(m: Model, s: Setting) -> None:
    """(6-38) to (6-41) with fault 2, and with fault 3: no check follows the last period with setups."""
    lot_rules.split_lot_counter(m, s)
    for j, t in m.lot:
        if t == 0 and not s.starts_on(j):
            m.lot[j, 0].fix(s.items[j].min_lot or 0.0)
    if not s.label.binds_last_lot:
        m.checks.remove(s.horizon + 1)


def whole_batches(m: Model, s: Setting) -> None:
    """(6-24) to (6-27), or (6-44) and (6-45), which spare period 1. That delays fault 2 by a period."""
    lot_rules.whole_batches(m, s)
    for j, t in list(m.finished_lot_has_no_rest):
        if t == 1 and not s.starts_on(j):
            del m.finished_lot_has_no_rest[j, t]


REPLACEMENTS: dict[Block, Block] = {
    core.big_m: big_m,
    lot_rules.lot_counter: lot_counter,
    lot_rules.split_lot_counter: split_lot_counter,
    lot_rules.whole_batches: whole_batches,
}


def as_printed(blocks: list[Block], s: Setting) -> list[Block]:
    lacking = [overlap.undisturbed_setups] if s.label.base == "CLSPL" else []
    return [REPLACEMENTS.get(block, block) for block in blocks if block not in lacking]
