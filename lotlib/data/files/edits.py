"""A plan's workbook that was edited by hand: which sheet changed, and the plan that follows."""

import hashlib
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from lotlib.checker import check
from lotlib.checker.report import number
from lotlib.data.files.completing import complete
from lotlib.data.files.drafts import LOST_SALE, Draft
from lotlib.data.files.lost_sales import with_cheapest_lost_sales
from lotlib.data.files.sheet import Grid, as_cell, as_text
from lotlib.data.files.writing import Page
from lotlib.instance import Instance, Resource
from lotlib.labels import Label
from lotlib.plan import Plan
from lotlib.tallies import Made, made

# From the one that says the most to the one that says the least
EDITABLE = ("plan", "lots", "quantities")
_CHECKSUMS = "checksums"


def checksums(pages: Iterable[Page]) -> Page:
    rows = [[page.title, _checksum(page.rows)] for page in pages if page.title in EDITABLE]
    return Page(_CHECKSUMS, [["sheet", "checksum as written"], *rows], hidden=True)


def _checksum(rows: Sequence[Sequence[Any]]) -> str:
    """Spreadsheet programs keep 15 digits, as `as_text` does."""
    lines = ("\t".join(as_text(as_cell(value)) for value in row).rstrip("\t") for row in rows)
    text = "\n".join(line for line in lines if line)
    return "sha256 " + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def unedited(grids: list[Grid]) -> set[str] | None:
    """The sheets that are as lotlib wrote them. None if the workbook does not say."""
    written = next((grid.rows for grid in grids if grid.title == _CHECKSUMS), None)
    if written is None:
        return None
    found = [row[:2] for row in written]
    return {g.title for g in grids if g.title in EDITABLE and [g.title, _checksum(g.rows)] in found}


def difference(instance: Instance, sheets: dict[str, list[Draft]]) -> str | None:
    """The first quantity on which the sheets disagree, in words."""
    by_resource = all(draft.resource for drafts in sheets.values() for draft in drafts if draft.kind == "run")
    (title, first), *others = (
        (title, made(d if by_resource else d._replace(resource="") for d in drafts))
        for title, drafts in sheets.items()
    )
    for other_title, other in others:
        for resource, product, period in sorted(first.keys() | other.keys(), key=lambda key: key[::-1]):
            a, b = (amounts.get((resource, product, period), 0.0) for amounts in (first, other))
            if not math.isclose(a, b, rel_tol=1e-9):
                on = f" on {resource}" * (by_resource and len(instance.resources) > 1)
                what = f"{product} in {instance.period_name(period)}{on}"
                return f"{what} is {number(a)} in {title!r} and {number(b)} in {other_title!r}"
    return None


def following(
    instance: Instance, label: Label, steps: list[Draft], runs: list[Draft], in_order: bool
) -> tuple[Plan, bool]:
    """The old steps with the new quantities, or a better order found afresh; and whether it is the latter."""
    wanted = made(runs)
    amended = [step for r in instance.resources for step in _amended(instance, r, label, steps, wanted)]
    if in_order and _sequence(amended) != _sequence(runs):
        return complete(instance, label, runs, in_order), True
    lost = [draft for draft in runs if draft.kind == LOST_SALE]
    kept = complete(instance, label, amended + lost, in_order=True)
    if not lost:
        kept = with_cheapest_lost_sales(instance, kept)
    # While the same runs remain, a saving from another order would be mistaken for the effect of the edit.
    old, has_same_runs = check(instance, kept, label), wanted.keys() == made(steps).keys()
    if old.ok and has_same_runs:
        return kept, False
    fresh = complete(instance, label, runs, in_order)
    new = check(instance, fresh, label)
    is_cheaper = not has_same_runs and (new.cost or 0.0) < (old.cost or 0.0) * (1 - 1e-9)
    is_better = len(new.violations) < len(old.violations) + is_cheaper
    return (fresh, True) if is_better else (kept, False)


def is_reordered(steps: list[Draft], runs: list[Draft]) -> bool:
    """Whether runs were moved within a period. A list sorted for reading is no longer in time order."""
    is_in_time_order = all(a.period <= b.period for a, b in pairwise(runs) if a.resource == b.resource)
    return is_in_time_order and _sequence(steps) != _sequence(runs)


def _sequence(drafts: list[Draft]) -> list[tuple[str, int, str]]:
    runs = [(d.resource, d.period, d.product) for d in drafts if d.kind == "run" and d.quantity]
    return sorted(runs, key=lambda run: run[:2])


def _amended(
    instance: Instance, resource: Resource, label: Label, steps: list[Draft], wanted: Made
) -> list[Draft]:
    own = sorted((step for step in steps if step.resource == resource.name), key=lambda step: step.period)
    had = made(own)
    change = {key: wanted.get(key, 0.0) - quantity for key, quantity in had.items()}
    kept: list[Draft] = []
    before = after = 0.0  # the size of the lot that the walk, backwards, is in
    dropping = False
    for step in reversed(own):
        keeps_duration = label.post and step.kind == "setup"
        step = step._replace(start=None, duration=step.duration if keeps_duration else None)
        if step.kind == "run" and step.quantity:
            key = (step.resource, step.product, step.period)
            quantity = max(0.0, step.quantity + change[key])
            change[key] -= quantity - step.quantity
            before, after = before + step.quantity, after + quantity
            kept += [step._replace(quantity=quantity)] * (quantity > 1e-9 * step.quantity)
        elif step.kind != "run":
            if not step.unfinished:
                dropping, before, after = step.kind == "setup" and after < 1e-9 * before, 0.0, 0.0
            kept += [step] * (not dropping)
    new = [
        Draft("run", name, t, where, q)
        for (where, name, t), q in wanted.items()
        if where == resource.name and (where, name, t) not in had
    ]
    repeats = {
        (b.product, b.period)
        for a, b in zip([Draft("", resource.initial_setup or "", 0, ""), *own], own, strict=False)
        if b.kind == "setup" and a.product == b.product
    }
    return _with_new_runs(instance, resource, kept[::-1], new, repeats)


def _with_new_runs(
    instance: Instance, resource: Resource, kept: list[Draft], new: list[Draft], repeats: set[tuple[str, int]]
) -> list[Draft]:
    """A new run joins its product's lot if that is open in the period. Setups are added or dropped to fit."""
    result, state = [], resource.initial_setup
    for period in instance.periods:
        steps = [step for step in kept if step.period == period]
        for run in (run for run in new if run.period == period):
            setups = [i for i, step in enumerate(steps) if step.kind == "setup"]
            own = [i + 1 for i in setups if steps[i].product == run.product and not steps[i].unfinished]
            steps.insert(0 if run.product == state else (own or setups or [len(steps)])[0], run)
        for step in steps:
            if step.kind == "run" and step.product != state:
                result.append(Draft("setup", step.product, period, resource.name))
            if step.kind != "setup" or step.product != state or (step.product, period) in repeats:
                result.append(step)
            state = None if step.kind == "off" or step.unfinished else step.product
        state = state if instance.carry_over else None
    return result
