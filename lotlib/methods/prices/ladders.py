"""For each product, the levels of cumulative output that its best plan alone can take."""

from typing import NamedTuple

import numpy as np

from lotlib.clock import checkpoint
from lotlib.instance import Instance
from lotlib.instance.needs import least_made, most_made
from lotlib.labels import Label
from lotlib.methods.search.shop import NONE, Material, Shop, by_period, changeover_costs, records

RUNG = records(level=float, whole=bool)  # whole: a lot may end here
LADDER = records(
    first=int,  # its rungs are rungs[first:last]
    last=int,
    least=float,  # the lot rules, as far as these rungs can hold every lot that they call for
    largest=float,
    beyond=float,  # how much more than the top rung an optimal plan may make
    loses=bool,
    priced=bool,  # its stock has a cost beyond holding
)
_MOST_RUNGS = 1_500


class Ladders(NamedTuple):
    ladders: np.ndarray
    rungs: np.ndarray
    lowest: np.ndarray  # [product, period]: the rungs that the limits on stock leave, counted from `first`
    highest: np.ndarray
    base: np.ndarray  # [product, period]: the net stock if nothing is made
    rate: np.ndarray  # as in the shop


def ladders_of(
    instance: Instance, label: Label, shop: Shop, material: Material
) -> tuple[Ladders, float] | None:
    """With the part of the cost that no choice changes. None where the relaxation would not be valid."""
    products, items, horizon = instance.parents_first(), shop.items, instance.horizon
    loses = np.array([bool(product.lost_sale_cost) for product in products])
    if (loses & ((items["lead"] > 0) | items["is_component"])).any():
        return None
    hard, most = least_made(instance), most_made(instance)
    ladders, rungs, count = np.zeros(len(items), LADDER), [], 0
    lowest, highest = np.zeros((2, *shop.rate.shape), int)
    ladders["loses"], ladders["priced"] = loses, items["watched"] & ~items["is_component"]
    for j, product in enumerate(products):
        checkpoint()
        arrival = np.minimum(np.arange(horizon + 1) + items[j]["lead"], horizon)
        cells, base = shop.cells[j, arrival], material.level[j, arrival]
        floor = cells["floor"] - base if loses[j] else np.array(hard[product.name])
        ceiling = np.full(horizon + 1, np.inf)
        anchors = [floor[1:]]
        if not items[j]["is_component"]:
            ceiling = np.where(
                np.arange(horizon + 1) + items[j]["lead"] <= horizon, cells["ceiling"] - base, np.inf
            )
            anchors += [-base, cells["safety"] - base]
        need = max(0.0, *(values.max() for values in anchors))
        own = _rungs(shop, j, np.concatenate([*anchors, ceiling]), need, ladders[j])
        noise = 10 * items[j]["noise"]
        lowest[j] = np.searchsorted(own["level"], floor - noise)
        highest[j] = np.searchsorted(own["level"], ceiling + noise) - 1
        ladders[j]["first"], ladders[j]["last"] = count, count + len(own)
        ladders[j]["beyond"] = max(most[product.name].total - own["level"][-1], 0.0)
        rungs.append(own)
        count += len(own)
    rate, constant = _rates(instance, label, shop, material)
    return Ladders(
        ladders, np.concatenate(rungs).astype(RUNG), lowest, highest, material.level, rate
    ), constant


def _rungs(shop: Shop, j: int, anchors: np.ndarray, need: float, ladder: np.ndarray) -> np.ndarray:
    """The levels at which the cost of stock bends, with whole batches or rule-sized steps from them.

    The top rung stands for all that is more.
    """
    item = shop.items[j]
    alone = item["lines"] == 1 and not ladder["loses"]
    batch, top = item["batch"], need + item["smallest"]
    anchors = np.concatenate([[0.0, top], anchors[(anchors > 0) & (anchors < top)]])
    ladder["least"], ladder["largest"] = 0.0, np.inf
    begun = sum(line["begun"] for line in shop.lines if line["first"] == j)
    in_batches = alone and batch and top / batch <= _MOST_RUNGS
    levels = np.unique(anchors)
    if in_batches:
        ends = np.arange(np.ceil(begun / batch - 1e-9), np.ceil((top + begun) / batch) + 1) * batch - begun
        levels = np.concatenate([levels, ends.clip(0.0)])
        ladder["least"], ladder["largest"] = item["least"], item["largest"]
    elif (
        alone
        and 0 < (step := item["least"] or item["largest"]) < top
        and len(levels) * top / step <= _MOST_RUNGS
    ):
        steps = np.arange(-np.ceil(top / step), np.ceil(top / step) + 1) * step
        levels = (levels[:, None] + steps).ravel().clip(0.0, top)
        ladder["least" if item["least"] else "largest"] = step
    levels = np.sort(levels)
    levels = levels[np.diff(levels, prepend=-np.inf) > item["noise"]]
    rungs = np.zeros(len(levels), RUNG)
    rungs["level"], rungs["whole"] = levels, True
    if in_batches:
        rungs["whole"] = (
            np.abs((levels + begun + batch / 2) % batch - batch / 2) <= 10 * item["noise"] + 1e-9 * batch
        )
    return rungs


def _rates(instance: Instance, label: Label, shop: Shop, material: Material) -> tuple[np.ndarray, float]:
    """Components are held at echelon cost. Where their parents' need may go unmet, they are held for free."""
    products, items, horizon = instance.parents_first(), shop.items, instance.horizon
    rate, constant = shop.rate.copy(), float(shop.rules[0]["idle_cost"])
    holding = np.array([by_period(product.holding_cost, horizon) for product in products])
    holding[:, 0] = 0.0
    parents = items["last_part"] > items["first_part"]
    if (items["may_lapse"] & parents).any():
        free = holding * items["is_component"][:, None]
        to_end = np.pad(np.cumsum(free[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))
        rate -= np.take_along_axis(
            to_end, np.minimum(np.arange(horizon + 1) + items["lead"][:, None], horizon + 1), 1
        )
        parent_of = np.repeat(np.arange(len(items)), items["last_part"] - items["first_part"])
        np.add.at(rate, parent_of, shop.parts["quantity"][:, None] * to_end[shop.parts["product"], :-1])
        constant -= (free * material.level).sum()
    if label.flow:  # one running lot can hold a batch back from the stock
        constant -= (holding * items["batch"][:, None]).max(axis=0).sum()
    return rate, constant


def families_of(shop: Shop, line: int) -> np.ndarray:
    """A number for each product: those share one that are joined by changeovers far cheaper than others."""
    family, table = np.arange(len(shop.items)), shop.lines[line]["table"]
    made = np.flatnonzero(shop.routes[line]["unit_time"])
    if table == NONE or len(made) < 3:
        return family
    cost = changeover_costs(shop, line)
    np.fill_diagonal(cost, np.nan)
    cheap = cost < 0.55 * np.nanmax(cost, axis=0)
    for source, target in np.argwhere(cheap & cheap.T):
        family[family == family[made[source]]] = family[made[target]]
    return family
