"""A result as the shop floor reads it: summary, lots, quantities, stock and load."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from lotlib import tallies
from lotlib.data.files.writing import Page, Shown, Tone
from lotlib.instance import Instance, Product, in_period
from lotlib.labels import as_labelled, label_for
from lotlib.plan import Plan, Step
from lotlib.result import Result, output_by_resource
from lotlib.tallies import Load

_WHOLE, _MONEY, _SHARE = "#,##0", "#,##0.00", "0%"

Stock = dict[str, tuple[float, ...]]


def number_format(values: Iterable[float], zero: str = "0") -> str:
    """Decimals only where the values have them, and enough to show the smallest."""
    fractions = [
        abs(value) for value in values if abs(value - round(value)) > 1e-6 * abs(value) and abs(value) > 1e-9
    ]
    decimals = min(6, max(2, 1 - math.floor(math.log10(min(fractions))))) if fractions else 0
    form = _WHOLE + ("." + "0" * decimals if decimals else "")
    return form if zero == "0" else f'{form};-{form};"{zero}"'


def pages(result: Result, plan: Plan) -> list[Page]:
    instance = as_labelled(result.instance, label_for(result.instance, result.label))
    lots, loads = _runs_by_lot(instance, plan), list(tallies.loads(instance, plan).values())
    stock = result.report.stock if result.report else {}
    return [
        _summary(result, plan, len(lots), loads, stock),
        _lots(instance, lots),
        _quantities(instance, plan),
        _stock(instance, plan, stock),
        _load(instance, loads),
    ]


def _runs_by_lot(instance: Instance, plan: Plan) -> list[list[Step]]:
    steps = (s for r in instance.resources for s in plan.on(r.name) if s.kind != "run" or s.quantity)
    stretches = groupby(steps, key=lambda step: (step.kind, step.resource, step.product))
    return [list(runs) for (kind, _, _), runs in stretches if kind == "run"]


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")


def _period_names(instance: Instance) -> list[Any]:
    return list(instance.period_names or instance.periods)


def _summary(result: Result, plan: Plan, lots: int, loads: list[Load], stock: Stock) -> Page:
    rows: list[list[Any]] = [
        ["instance", result.instance.name],
        ["label", result.label],
        ["status", result.status],
        [Shown("cost", "bold"), Shown(result.cost, "bold")],
        *([part, _tidy(cost)] for part, cost in result.costs.items()),
        ["bound", result.bound],
        ["gap", Shown(result.gap, None, "0.00%")],
        ["lots", Shown(lots, None, _WHOLE)],
    ]
    extras = {
        "overtime worked": sum(load.overtime for load in loads),
        "units overdue at the end": sum(max(0.0, -level[-1]) for level in stock.values()),
        "units given up": sum(sale.quantity for sale in plan.lost_sales),
    }
    rows += [[name, Shown(_tidy(value), "notice")] for name, value in extras.items() if value > 1e-6]
    rows += [["note", text] for text in result.notes]
    advice = "Edit quantities, lots or plan, then run lotlib check. No sheet follows an edit by itself."
    rows.append([Shown("to change it", "quiet"), Shown(advice, "quiet")])
    return Page("summary", rows, [_MONEY], has_header=False)


def _lots(instance: Instance, lots: list[list[Step]]) -> Page:
    """A lot that goes on in the next period has a row in each."""
    names, rows = _period_names(instance), []
    for number, lot in enumerate(lots, 1):
        for run in lot:
            size = _tidy(sum(step.quantity for step in lot)) if run is lot[0] else None
            what = [number, run.resource, names[run.period - 1], run.product, _tidy(run.quantity), size]
            rows.append([*what, _tidy(run.start), _tidy(run.end)])
    runs = [run for lot in lots for run in lot]
    amounts, times = number_format(run.quantity for run in runs), number_format(run.end for run in runs)
    header = ["lot", "resource", "period", "product", "quantity", "lot size", "from", "until"]
    return Page("lots", [header, *rows], ["0"] * 4 + [amounts, amounts, times], frozen_columns=0)


def _quantities(instance: Instance, plan: Plan) -> Page:
    has_lines = any(len(product.lines) > 1 for product in instance.products)
    made: dict[tuple[str, ...], list[float]] = {}
    if has_lines:
        made |= output_by_resource(instance, plan).items()
    else:
        made = {(name,): values for name, values in plan.output(instance).items()}
    header = ["product", *["resource"] * has_lines]
    rows = [[*names, *map(_tidy, values)] for names, values in made.items()]
    form = number_format((value for values in made.values() for value in values), zero="-")
    return Page("quantities", [[*header, *_period_names(instance)], *rows], [form], len(header))


def _stock(instance: Instance, plan: Plan, stock: Stock) -> Page:
    lost = tallies.lost(instance, plan)
    rows: list[list[Any]] = []
    for product in instance.products if stock else ():
        for figure, cells in _stock_of(product, stock[product.name], lost[product.name]):
            tone: Tone = None if figure == "stock" else "quiet"
            rows.append([Shown(product.name, tone), Shown(figure, tone), *cells])
    if instance.storage_limit and stock:
        taken = [
            sum(p.space * max(0.0, stock[p.name][t - 1]) for p in instance.products) for t in instance.periods
        ]
        pairs = zip(taken, instance.storage_limit, strict=True)
        rooms = [Shown(_tidy(room), "notice" if room >= most * (1 - 1e-6) else None) for room, most in pairs]
        limits = [Shown(cell, "quiet") for cell in ("all products", "storage limit", *instance.storage_limit)]
        rows += [["all products", "room taken", *rooms], limits]
    form = number_format(
        (level for levels in (*stock.values(), *lost.values()) for level in levels), zero="-"
    )
    rows.insert(0, ["product", "figure", *_period_names(instance)])
    if len(rows) == len(stock) + 1:
        return Page("stock", [[row[0], *row[2:]] for row in rows], [form])
    return Page("stock", rows, [form], frozen_columns=2)


def _stock_of(
    product: Product, levels: tuple[float, ...], lost: list[float]
) -> Iterator[tuple[str, list[Any]]]:
    safety = [in_period(product.safety_stock, t) for t in range(1, len(levels) + 1)]
    most = math.inf if product.max_stock is None else product.max_stock

    def marked(level: float, least: float) -> Shown:
        if level < -1e-6:
            return Shown(_tidy(level), "alert")
        is_at_limit = max(level, 0.0) < least * (1 - 1e-6) or level >= most * (1 - 1e-6)
        return Shown(_tidy(level), "notice" if is_at_limit else None)

    yield "stock", list(map(marked, levels, safety))
    for figure, amounts in (("backlog", [max(0.0, -level) for level in levels]), ("lost sales", lost)):
        if max(amounts) > 1e-6:
            yield figure, [Shown(_tidy(amount), "alert" if amount > 1e-6 else "quiet") for amount in amounts]
    if any(safety):
        yield "safety stock", [Shown(least, "quiet") for least in safety]
    if product.max_stock is not None:
        yield "max stock", [Shown(most, "quiet")] * len(levels)
    if product.final_stock:
        yield "final stock", [None] * (len(levels) - 1) + [Shown(product.final_stock, "quiet")]


def _load(instance: Instance, loads: list[Load]) -> Page:
    names = _period_names(instance)
    has_overtime = any(resource.overtime_cost is not None for resource in instance.resources)

    def row(load: Load) -> dict[str, Any]:
        tone: Tone = "notice" if load.overtime else None
        share = load.utilisation and _tidy(load.utilisation)
        cells = {
            "resource": load.resource.name,
            "period": names[load.period - 1],
            "setups": load.setups,
            "setup time": _tidy(load.time("setup")),
            "run time": _tidy(load.time("run")),
            "load": _tidy(load.time()),
            "capacity": _limit(load.capacity),
            "utilisation": Shown(share, tone, _SHARE),
        }
        if has_overtime:
            cells["overtime"] = Shown(_tidy(load.overtime), tone)
            cells["max overtime"] = _limit(load.resource.most_overtime(load.period))
        return cells

    rows = [list(row(loads[0])), *(list(row(load).values()) for load in loads)]
    times = number_format(load.time(kind) for load in loads for kind in ("setup", "run"))
    return Page("load", rows, ["0", "0", _WHOLE, times], frozen_columns=2)


def _limit(time: float) -> float | str:
    return time if time < math.inf else "unlimited"
