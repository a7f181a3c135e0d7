"""The problem as arrays that compiled code can take.

Products come parents first. Periods count from 1. Period 0 lies before the horizon: it takes all work that
does not fit, as a fault.
"""

from typing import NamedTuple

import numpy as np

from lotlib.clock import checkpoint
from lotlib.instance import Instance, Product, Station
from lotlib.instance.needs import least_stock, smallest_lot
from lotlib.labels import Label

NONE = -1


def records(**fields: type) -> np.dtype:
    """A record type whose fields read as attributes, in Python and in compiled code."""
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


ITEM = records(
    batch=float,  # 0 for none
    step=float,  # lots are best cut at multiples of this; 0 for anywhere
    least=float,  # the minimum lot in whole batches
    smallest=float,  # the same, but at least one batch
    largest=float,
    noise=float,  # quantities closer than this are equal
    space=float,
    weight=float,  # what a unit that is short or in excess counts as a fault, in time
    lead=int,
    first_part=int,  # its components are parts[first_part:last_part]
    last_part=int,
    lines=int,
    watched=bool,  # its stock has a price or limit that no single lot can answer for
    is_component=bool,
    may_wait=bool,  # being late can pay
    may_hurry=bool,  # being early can pay
    may_lapse=bool,  # some of its need may go unmet
)
PART = records(product=int, quantity=float)
CELL = records(
    late=float,  # per unit of backlog, beyond the holding cost that `rate` refunds
    safety=float,
    penalty=float,
    floor=float,
    ceiling=float,
    lost_rate=float,  # like `rate`, for a sale given up that output of this period would have met
    losable=float,  # the share of this period's need that is such a sale
)
ROUTE = records(unit_time=float, setup_time=float)  # no unit time: the line does not make the product
CHANGEOVER = records(cost=float, time=float)  # NaN leaves the target's own
SLOT = records(capacity=float, most_overtime=float)
LINE = records(
    overtime_cost=float,
    begun=float,  # how much of the first lot is made already
    first=int,  # the product of that lot
    table=int,  # its changeovers, if it has any
    repeats_from=int,  # the first period in which a product may follow itself
    has_shortcuts=bool,  # a setup that makes nothing can make the next one cheaper by more than it costs
)
RULES = records(
    idle_cost=float,  # the holding cost of making nothing, with shortages negative
    cost_scale=float,  # of a typical setup
    time_scale=float,  # of a typical lot
    room_weight=float,  # what a unit of room beyond the storage limit counts as a fault
    horizon=int,
    small_buckets=int,  # up to this period, one setup may finish in each
    levels=int,
    carry_over=bool,
    post=bool,
    whole_last_lot=bool,
    has_overtime=bool,
    watches=bool,
)


class Shop(NamedTuple):
    rules: np.ndarray  # one record
    items: np.ndarray
    parts: np.ndarray
    lines: np.ndarray
    routes: np.ndarray  # [line, product]
    slots: np.ndarray  # [line, period]
    setup_cost: np.ndarray  # [line, product, period]
    changeovers: np.ndarray  # [table, source, target]
    rate: np.ndarray  # [product, period]: a unit's own cost, and the change in holding cost up to the horizon
    cells: np.ndarray  # [product, period]
    storage: np.ndarray


class Material(NamedTuple):
    """By [product, period], before anything is made."""

    level: np.ndarray  # net stock
    gross: np.ndarray  # the cumulative arrivals that would bring it to its target
    forced_loss: np.ndarray  # sales that no lot can meet in time


def by_period(values: object, horizon: int) -> np.ndarray:
    """With period 0 in front, as a copy of period 1. An absent series is 0."""
    row = np.broadcast_to(np.asarray(values or 0.0, float), horizon)
    return np.concatenate([row[:1], row])


def shop_of(instance: Instance, label: Label) -> tuple[Shop, Material]:
    """The instance holds only the data that the label reads."""
    products, horizon = instance.parents_first(), instance.horizon
    row = {product.name: j for j, product in enumerate(products)}
    parts = [(row[c.product], c.quantity) for product in products for c in product.components]
    shape, tables = (
        (len(instance.resources), len(products)),
        sum(bool(r.changeovers) for r in instance.resources),
    )
    shop = Shop(
        rules=np.zeros(1, RULES),
        items=np.zeros(len(products), ITEM),
        parts=np.array(parts, PART),
        lines=np.zeros(shape[0], LINE),
        routes=np.zeros(shape, ROUTE),
        slots=np.zeros((shape[0], horizon + 1), SLOT),
        setup_cost=np.zeros((*shape, horizon + 1)),
        changeovers=np.zeros((tables, len(products), len(products)), CHANGEOVER),
        rate=np.zeros((len(products), horizon + 1)),
        cells=np.zeros((len(products), horizon + 1), CELL),
        storage=by_period(instance.storage_limit, horizon),
    )
    _fill_lines(shop, instance, label, row)
    material = _fill_items(shop, instance, products, label)
    _fill_rules(shop, instance, label, material)
    shop.lines["has_shortcuts"] = [_has_shortcuts(shop, line) for line in range(len(shop.lines))]
    shop.items["step"] = np.where(shop.items["batch"] > 0, shop.items["batch"], _is_integral(shop, material))
    return shop, material


def changeover_costs(shop: Shop, line: int) -> np.ndarray:
    """[source, target] among a line's products. Where none is listed, the mean of the target's own cost."""
    made, table = np.flatnonzero(shop.routes[line]["unit_time"]), shop.lines[line]["table"]
    own = shop.setup_cost[line, made].mean(axis=1)
    if table == NONE:
        return own[None]
    listed = shop.changeovers["cost"][table][np.ix_(made, made)]
    return np.where(np.isnan(listed), own, listed)


def _has_shortcuts(shop: Shop, line: int) -> bool:
    made, table = np.flatnonzero(shop.routes[line]["unit_time"]), shop.lines[line]["table"]
    may_be_empty = shop.items["least"][made] == 0
    if table == NONE or not may_be_empty.any():
        return False
    cost = np.vstack([changeover_costs(shop, line), shop.setup_cost[line, made].mean(axis=1)])
    np.fill_diagonal(cost, np.inf)
    direct = np.where(np.isinf(cost), 0.0, cost)
    return any((cost[:, [k]] + cost[k] < 0.9 * direct).any() for k in np.flatnonzero(may_be_empty))


def _is_integral(shop: Shop, material: Material) -> bool:
    """Whether the data is in whole units and whole ticks of time, so that whole quantities are enough."""
    numbers = (
        shop.slots["capacity"],
        shop.routes["setup_time"],
        np.nan_to_num(shop.changeovers["time"]),
        material.gross,
        shop.items["smallest"],
        shop.items["largest"],
        shop.lines["begun"],
    )
    return bool(np.isin(shop.routes["unit_time"], (0, 1)).all()) and all(
        (a == np.round(a)).all() for a in numbers
    )


def _fill_lines(shop: Shop, instance: Instance, label: Label, row: dict[str, int]) -> None:
    horizon, tables = instance.horizon, 0
    shop.changeovers["cost"] = shop.changeovers["time"] = np.nan
    for r, resource in enumerate(instance.resources):
        station = Station(instance, resource)
        for name, product in station.products.items():
            checkpoint()
            shop.routes[r, row[name]] = product.unit_time, product.setup_time
            shop.setup_cost[r, row[name]] = by_period(product.setup_cost, horizon)
        for (source, target), listed in station.changeovers.items():
            terms = (np.nan if term is None else term for term in (listed.cost, listed.time))
            shop.changeovers[tables, row[source], row[target]] = tuple(terms)
        shop.slots[r, 0] = np.inf, 0.0
        shop.slots[r, 1:] = [(resource.capacity[t - 1], resource.most_overtime(t)) for t in instance.periods]
        repeats = [t for t in instance.periods if label.may_repeat_in(t) and not resource.changeovers]
        shop.lines[r] = (
            resource.overtime_cost or 0.0,
            resource.initial_lot,
            row.get(resource.initial_setup or "", NONE),
            tables if resource.changeovers else NONE,
            min(repeats, default=horizon + 1),
            False,
        )
        tables += bool(resource.changeovers)


def _fill_items(shop: Shop, instance: Instance, products: tuple[Product, ...], label: Label) -> Material:
    horizon, items, cells = instance.horizon, shop.items, shop.cells

    def table(key: str) -> np.ndarray:
        checkpoint()
        rows = np.zeros(shop.rate.shape)
        for j, product in enumerate(products):
            if values := getattr(product, key):
                rows[j, 1:] = values
        return rows

    def column(key: str, absent: float = 0.0) -> np.ndarray:
        return np.array(
            [absent if (value := getattr(p, key)) in (None, ()) else value for p in products], float
        )

    def has(key: str) -> np.ndarray:
        return np.array([bool(getattr(product, key)) for product in products])

    demand, holding, made_on = table("demand"), table("holding_cost"), shop.routes["unit_time"] > 0
    items["batch"], items["largest"] = column("batch_size"), column("max_lot", np.inf)
    items["least"] = [smallest_lot(product) for product in products]
    items["smallest"] = np.maximum(items["least"], items["batch"])
    items["space"] = column("space") * bool(instance.storage_limit)
    items["lead"], items["lines"] = np.minimum(column("lead_time"), horizon), made_on.sum(axis=0)
    items["weight"] = shop.routes["unit_time"].max(axis=0)
    items["last_part"] = np.cumsum([len(product.components) for product in products])
    items["first_part"][1:] = items["last_part"][:-1]
    items["is_component"][shop.parts["product"]] = True
    cells["late"], cells["safety"] = holding + table("backlog_penalty"), table("safety_stock")
    cells["penalty"], cells["ceiling"] = table("safety_stock_penalty"), column("max_stock", np.inf)[:, None]
    for j in np.flatnonzero(has("backlog_penalty") | has("safety_stock") | has("final_stock")):
        cells["floor"][j, 1:] = [least_stock(products[j], t) for t in instance.periods]

    level = column("initial_stock")[:, None] + np.cumsum(table("open_orders") - demand, axis=1)
    forced, target = np.zeros_like(level), np.maximum(cells["floor"], cells["safety"])
    for j in np.flatnonzero(has("lost_sale_cost")):
        for t in range(1, items["lead"][j] + 1):
            forced[j, t] = np.clip(cells["floor"][j, t] - level[j, t], 0.0, demand[j, t])
            level[j, t:] += forced[j, t]
    gross = target - level
    gross[:, 0] = -np.inf
    if label.flow:
        _release_whole_batches(shop, gross)

    arrival = np.minimum(np.arange(horizon + 1) + items["lead"][:, None], horizon + 1)
    to_end = np.pad(np.cumsum(holding[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))

    def on_arrival(values: np.ndarray) -> np.ndarray:
        return np.take_along_axis(
            np.pad(values, ((0, 0), (0, horizon + 2 - values.shape[1]))), arrival, axis=1
        )

    shop.rate[:] = table("unit_cost") + on_arrival(to_end)
    parent_of = np.repeat(np.arange(len(items)), items["last_part"] - items["first_part"])
    np.subtract.at(shop.rate, parent_of, shop.parts["quantity"][:, None] * to_end[shop.parts["product"], :-1])
    shop.rate[:, 0] = shop.rate[:, 1] + holding[:, 1]
    lost_sale_cost = table("lost_sale_cost")
    cells["lost_rate"] = on_arrival(lost_sale_cost + to_end[:, :-1])
    steps = np.diff(need_of(gross, items["lead"]), axis=1, prepend=0.0)
    sales = on_arrival(demand) * (has("lost_sale_cost") & ~items["is_component"])[:, None]
    cells["losable"] = np.minimum(1.0, sales / np.where(steps > 0, steps, np.inf))

    soft = has("safety_stock_penalty") & cells["safety"].any(axis=1)
    items["may_wait"] = has("backlog_penalty") | soft
    items["may_lapse"] = items["may_wait"] | cells["losable"].any(axis=1)
    varying = (np.ptp(shop.setup_cost, axis=2) > 0).any(axis=0)
    items["may_hurry"] = varying | (np.diff(shop.rate[:, 1:], axis=1) > 0).any(axis=1)
    limited = np.isfinite(cells["ceiling"][:, 0]) | (items["space"] > 0)
    items["watched"] = (
        items["may_lapse"] | items["is_component"] | has("components") | limited | (items["lead"] > 0)
    )
    grain = np.where(demand > 0, demand, np.inf).min(axis=1)
    total = np.maximum(gross.max(axis=1), items["smallest"])
    for parent, (component, quantity) in zip(parent_of, shop.parts.tolist(), strict=True):
        grain[component] = min(grain[component], quantity * grain[parent])
        total[component] += quantity * total[parent]
    items["noise"] = 1e-8 * np.minimum(grain, total) + 1e-14 * total + 1e-300
    shop.rules["idle_cost"] = (holding * level).sum() + (lost_sale_cost * forced).sum()
    return Material(level, gross, forced)


def _release_whole_batches(shop: Shop, gross: np.ndarray) -> None:
    """Under batch flow, only finished batches meet demand. The first lot may have one under way."""
    for j in np.flatnonzero(shop.items["batch"]):
        batch, line = shop.items["batch"][j], shop.lines[0]
        under_way = (
            line["begun"] - batch * np.floor(line["begun"] / batch + 1e-9) if line["first"] == j else 0.0
        )
        due = gross[j] > 1e-9 * batch
        gross[j, due] = batch * np.ceil(gross[j, due] / batch - 1e-9) - under_way


def need_of(gross: np.ndarray, lead: np.ndarray) -> np.ndarray:
    """The cumulative output that each period should have seen.

    What is due before any lot can arrive is due in 1.
    """
    arrival = np.minimum(np.arange(gross.shape[1]) + lead[:, None], gross.shape[1] - 1)
    need = np.take_along_axis(np.maximum.accumulate(gross.clip(0.0), axis=1), arrival, axis=1)
    need[:, 0] = 0.0
    return need


def _fill_rules(shop: Shop, instance: Instance, label: Label, material: Material) -> None:
    rules, items, horizon = shop.rules, shop.items, instance.horizon
    rules["horizon"], rules["post"] = horizon, bool(label.post)
    rules["small_buckets"] = sum(map(label.one_setup_in, instance.periods))
    rules["carry_over"], rules["whole_last_lot"] = instance.carry_over, instance.whole_last_lot
    rules["has_overtime"], rules["watches"] = shop.slots["most_overtime"].any(), items["watched"].any()
    rules["room_weight"] = items["weight"].sum() / (items["space"].sum() or 1.0)
    rules["levels"] = levels_of(shop).max() + 1
    made_on, need = shop.routes["unit_time"] > 0, need_of(material.gross, items["lead"])
    setups = [changeover_costs(shop, line).mean() if made.any() else 0.0 for line, made in enumerate(made_on)]
    lots = np.maximum((np.diff(need, axis=1) > 0).sum(axis=1), 1)
    holding = np.abs(np.diff(shop.rate, axis=1)).mean(axis=1) * need[:, -1] / lots
    rules["cost_scale"] = max(np.average(setups, weights=made_on.sum(axis=1)), 0.2 * holding.mean()) or 1.0
    rules["time_scale"] = (
        items["weight"] * need[:, -1] / lots + shop.routes["setup_time"].max(axis=0)
    ).mean() or 1.0


def levels_of(shop: Shop) -> np.ndarray:
    """0 for an end item, else one more than its deepest parent."""
    level = np.zeros(len(shop.items), np.int64)
    for j in np.flatnonzero(shop.items["last_part"] > shop.items["first_part"]):
        parts = shop.parts["product"][shop.items["first_part"][j] : shop.items["last_part"][j]]
        level[parts] = np.maximum(level[parts], level[j] + 1)
    return level
