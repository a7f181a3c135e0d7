"""Reading and writing plans."""

import os
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotlib.data.files import edits, overview
from lotlib.data.files.completing import complete
from lotlib.data.files.drafts import LOST_SALE, Draft, retimed
from lotlib.data.files.plan_tables import (
    COLUMNS,
    HEADINGS,
    VERSIONS,
    drafts_in,
    grid_from_json,
    require_resources,
)
from lotlib.data.files.sheet import Grid, as_text, header_of
from lotlib.data.files.sources import grid_from_frame, grids_from_bytes, titled
from lotlib.data.files.text import assume, at, decode, is_json, parse_json, read_bytes
from lotlib.data.files.writing import Page, format_of, write_json, write_pages
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.labels import Label, as_labelled, label_for
from lotlib.plan import Plan
from lotlib.result import Result

if TYPE_CHECKING:
    import pandas as pd


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    """The JSON form, in the oldest format version that holds the plan."""
    steps = [
        {**asdict(step), "period": int(step.period), "unfinished": bool(step.unfinished)} for step in plan
    ]
    if not plan.lost_sales:
        return {"format_version": VERSIONS[0], "steps": steps}
    lost = [{**asdict(sale), "period": int(sale.period)} for sale in plan.lost_sales]
    return {"format_version": VERSIONS[1], "steps": steps, "lost_sales": lost}


def write_plan(source: Result | Plan, path: str | os.PathLike[str]) -> None:
    """Write the steps as CSV, xlsx or JSON. A Result's workbook adds sheets for the shop floor.

    Args:
        source: A result that has a plan, or a plan.
        path: The file, whose suffix picks the format. A failure leaves an earlier file as it was.
    """
    plan, target = source.plan if isinstance(source, Result) else source, Path(path)
    if not isinstance(plan, Plan):
        raise InputError(f"cannot write {target}: there is no plan")
    if format_of(target) == ".json":
        write_json(target, plan_to_dict(plan))
        return
    is_workbook = format_of(target) == ".xlsx"
    pages = [_steps(plan, is_workbook)]
    if isinstance(source, Result) and is_workbook:
        pages += overview.pages(source, plan)
    # The steps stay first, for programs that read the first sheet; people open it at the summary.
    write_pages(target, [*pages, edits.checksums(pages)], opens_at=int(len(pages) > 1))


def _steps(plan: Plan, is_workbook: bool) -> Page:
    content = plan_to_dict(plan)
    entries = [*content["steps"], *({**sale, "kind": LOST_SALE} for sale in content.get("lost_sales", ()))]
    rows = [[*map(entry.get, COLUMNS), content["format_version"]] for entry in entries]
    if is_workbook:
        rows = [list(map(_as_kept, row)) for row in rows]
    amounts = overview.number_format((entry["quantity"] for entry in entries), zero="")
    times = overview.number_format(step.duration for step in plan)
    formats = ["0"] * 4 + [amounts, times, times, "0"]
    header = [*COLUMNS, "format_version"]
    return Page("plan", [header, *rows], formats, frozen_columns=0, hidden_columns=[len(COLUMNS)])


def _as_kept(cell: Any) -> Any:
    """Spreadsheet programs keep 15 digits, and some turn a truth value into a formula."""
    if isinstance(cell, bool):
        return "yes" if cell else None
    return float(as_text(cell)) if isinstance(cell, float) else cell


def read_plan(
    source: "str | os.PathLike[str] | pd.DataFrame | Mapping[str, Any]",
    instance: Instance,
    label: str | None = None,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Plan:
    """Read a plan. Start times, durations, setups and lost sales that it leaves out are filled in.

    Args:
        source: A list of steps, or quantities by product and period: as a file, a DataFrame or a mapping.
        instance: The data that the plan is for.
        label: The rules under which gaps are filled in. Without one, they are all that the data says.
        sheet: The sheet that counts. By default, of a workbook that lotlib wrote, the one that was edited.
        encoding: That of a text file, such as "cp1250", if it is not Unicode.
        decimal: "point" or "comma", where the numbers leave the decimal mark in doubt.
    """
    rules = label_for(instance, label)
    instance = as_labelled(instance, rules)
    with at(source if isinstance(source, str | os.PathLike) else "plan"):
        grids = _grids(source, encoding)
        own = {title: grid for title in edits.EDITABLE for grid in grids if grid.title == title}
        if sheet is not None:
            own = {sheet: titled(grids, sheet)}
        elif edits.unedited(grids) is None and not own.keys() >= {"plan", "quantities"}:
            own = {}
        if own:
            return _from_own_sheets(grids, own, instance, rules, decimal)
        drafts, is_list = drafts_in(_only_plan(grids), instance, decimal)
        require_resources(instance, drafts)
        return complete(instance, rules, drafts, in_order=is_list)


def _grids(source: Any, encoding: str | None) -> list[Grid]:
    if isinstance(source, str | os.PathLike):
        data = read_bytes(Path(source))
        if is_json(Path(source), data):
            return [grid_from_json(parse_json(decode(data, encoding)))]
        return grids_from_bytes(data, HEADINGS, encoding)
    return [grid_from_frame(source, HEADINGS) if hasattr(source, "columns") else grid_from_json(source)]


def _only_plan(grids: list[Grid]) -> Grid:
    scores = {grid: header_of(grid.rows, HEADINGS)[1] for grid in grids if not grid.hidden}
    best = [grid for grid, score in scores.items() if score >= min(3, max(scores.values()))]
    if len(best) > 1 and scores[best[0]]:
        titles = ", ".join(grid.title for grid in best)
        raise InputError(f"several sheets hold such a table ({titles}); choose one (--plan-sheet)")
    return best[0] if best else Grid([])


def _from_own_sheets(
    grids: list[Grid], own: dict[str, Grid], instance: Instance, label: Label, decimal: str | None
) -> Plan:
    untouched = edits.unedited(grids)
    edited = [title for title in own if title not in (untouched or ())]
    read: dict[str, list[Draft]] = {}
    is_list: dict[str, bool] = {}
    for title in edited or list(own)[:1]:
        try:
            read[title], is_list[title] = drafts_in(own[title], instance, decimal)
        except InputError as error:
            if untouched is not None or not read:
                raise InputError(f"sheet {title!r}: {error}") from None
            assume(f"sheet {title!r} is not compared with sheet 'plan': {error}")
    if difference := edits.difference(instance, read):
        raise InputError(f"the sheets disagree: {difference}. Make them agree, or choose one (--plan-sheet)")
    title, drafts = next(iter(read.items()))
    require_resources(instance, drafts)
    if title == "plan":
        is_edited = untouched is not None and title in edited
        return complete(instance, label, retimed(instance, drafts) if is_edited else drafts, is_list[title])
    if instance.is_plant and title in edits.EDITABLE:
        raise InputError(f"sheet {title!r} cannot say how long a plant's runs take; edit sheet 'plan'")
    if title not in edits.EDITABLE or "plan" not in (untouched or ()):
        return complete(instance, label, drafts, is_list[title])
    steps, _ = drafts_in(titled(grids, "plan"), instance, decimal)
    change = edits.difference(instance, {title: drafts, "plan": steps})
    if change is None and (not is_list[title] or not edits.is_reordered(steps, drafts)):
        if title == "lots" and edited and len(own) > 1:
            assume("sheet 'lots' was edited, but in no quantity; lot, lot size, from and until are not read")
        return complete(instance, label, steps, in_order=True)
    plan, is_afresh = edits.following(instance, label, steps, drafts, is_list[title])
    if len(own) > 1:
        how = "The setups are chosen afresh" if is_afresh else "The setups are kept where they still fit"
        assume(f"sheet {title!r} was edited, so the plan is read from it: {change or 'a new order'}. {how}")
    return plan
