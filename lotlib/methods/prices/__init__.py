"""A lower bound that knows lot rules and changeovers: each product plans alone, and pays for what all share.

These have a price in each period and on each line:

    time      the capacity
    link      the one setup state that leaves the period
    bucket    the PLSP's one setup
    alone     a lot that runs through excludes each product's setup
    leaving   a product is left only if it was entered or came in; `start` likewise for no setup at all
    family    a product is set up only if its family of cheap changeovers is entered or came in
    pair      two products follow each other both ways only if one of them came in
    room      the storage limit

The volume algorithm of Barahona and Anbil (2000) moves the prices.
"""

import math
from collections.abc import Callable

import numpy as np

from lotlib.clock import Clock
from lotlib.instance import Instance
from lotlib.labels import Label
from lotlib.methods.prices.alone import KERNELS, TERMS, WAY, Market, cheapest_sources, plan_alone
from lotlib.methods.prices.ladders import Ladders, families_of, ladders_of
from lotlib.methods.search.shop import NONE, Material, Shop, shop_of

__all__ = ["KERNELS", "Relaxation", "relaxation_of", "warm_up"]

_MOST_WAYS = 3e7  # periods x states x rungs of one product
_FEW_PRODUCTS = 20  # on a line, for the prices of pairs
_PATIENCE = 15  # steps without a gain before the step length falls
_SHORTEST_STEP = 2e-5


def relaxation_of(instance: Instance, label: Label, shop: Shop, material: Material) -> "Relaxation | None":
    """None where it does not apply, or would be too large."""
    found = ladders_of(instance, label, shop, material)
    if found is None:
        return None
    lines, rungs = (
        int(shop.items["lines"].max()),
        int((found[0].ladders["last"] - found[0].ladders["first"]).max()),
    )
    shape = (instance.horizon + 1, lines + 1, 2**lines, rungs)
    return Relaxation(shop, *found, shape) if math.prod(shape) <= _MOST_WAYS else None


class Relaxation:
    def __init__(self, shop: Shop, ladders: Ladders, constant: float, ways: tuple[int, ...]) -> None:
        self.shop, self.ladders, self.constant, self.rules = shop, ladders, constant, shop.rules[0]
        cells, width = shop.setup_cost.shape, shop.rate.shape[1]
        self.market = Market(
            np.zeros(cells, TERMS),
            np.zeros(width),
            np.zeros(cells, TERMS),
            np.zeros(width),
            np.zeros(ways[1], int),
            np.zeros(ways[2:]),
            np.zeros((2, ways[3])),
            np.zeros(ways[3], int),
            np.zeros(ways, WAY),
        )
        by_line = shop.slots.shape
        self.shapes = {"time": by_line, "link": by_line, "bucket": by_line, "alone": cells, "room": (width,)}
        self.sequenced = [r for r, table in enumerate(shop.lines["table"]) if table != NONE]
        if self.sequenced and self.rules["carry_over"]:
            self.shapes |= {"leaving": cells, "family": cells, "start": by_line[:1]}
        self.tours = {r: _Tour(shop, r) for r in self.sequenced}
        for r, tour in self.tours.items():
            if self.rules["carry_over"] and len(tour.made) <= _FEW_PRODUCTS:
                self.shapes[f"pair {r}"] = (len(tour.made), len(tour.made), width)
        size = sum(map(math.prod, self.shapes.values()))
        self.best, self.direction, self.weight, self.cap = (
            np.zeros(size),
            np.zeros(size),
            np.ones(size),
            np.full(size, np.inf),
        )
        self._scale_and_cap()
        self.bound, self.length, self.memory, self.failures, self.steps = -math.inf, 0.1, 0.1, 0, 0

    @property
    def converged(self) -> bool:
        return self.length < _SHORTEST_STEP or self.bound == math.inf

    def _named(self, vector: np.ndarray) -> dict[str, np.ndarray]:
        parts = np.split(vector, np.cumsum([math.prod(shape) for shape in self.shapes.values()]))
        return {
            name: part.reshape(shape) for (name, shape), part in zip(self.shapes.items(), parts, strict=False)
        }

    def _scale_and_cap(self) -> None:
        """Prices that must stay 0 get no weight.

        The others are weighted so that their steps are of one size.
        """
        shop, rules, weight, cap = self.shop, self.rules, self._named(self.weight), self._named(self.cap)
        made = shop.routes["unit_time"] > 0
        per_period = np.maximum(made.sum(axis=1, keepdims=True), 1)
        typical = np.minimum(
            shop.slots["capacity"][:, 1:].mean(axis=1, keepdims=True), rules["time_scale"] * per_period
        )
        weight["time"][:] = per_period / np.maximum(typical, 1e-9) ** 2 / 4
        weight["link"][:] = 1 / np.sqrt(per_period)
        cap["time"][:] = np.where(
            np.isinf(shop.slots["most_overtime"]), shop.lines["overtime_cost"][:, None], np.inf
        )
        weight["bucket"][:, rules["small_buckets"] + 1 :] = 0.0
        weight["room"][:] = (len(shop.items) / (shop.storage.mean() or 1.0) ** 2 / 4) * shop.items[
            "space"
        ].any()
        weight["alone"][:] = made[:, :, None] * rules["carry_over"] * 0.3
        if not rules["carry_over"]:
            weight["link"][:, :-1] = 0.0
        for name in ("leaving", "family") if "start" in weight else ():
            weight[name][:] = made[:, :, None] * (shop.lines["table"] != NONE)[:, None, None]
        for name in weight.keys() - {"start"}:
            weight[name][..., 0] = 0.0
        best = self._named(self.best)
        if rules[
            "carry_over"
        ]:  # every product would take a free link, so links start at about what one saves
            best["link"][:, 1:-1] = rules["cost_scale"]

    def improve(
        self, clock: Clock, cost: float | None, watch: Callable[..., None], steps: float = math.inf
    ) -> None:
        """Move the prices until the bound stalls or meets the cost, or time or steps run out."""
        while not (self.converged or clock.expired) and steps > 0:
            moving = np.where((self.best <= 0) & (self.direction < 0), 0.0, self.direction)
            norm, prices = (self.weight * moving) @ moving, self.best
            if self.steps:
                aim = (
                    cost
                    if cost is not None
                    else self.bound + 0.1 * max(abs(self.bound), self.rules["cost_scale"])
                )
                if aim - self.bound <= 1e-9 * abs(aim) or norm < 1e-18:
                    self.length = 0.0
                    return
                prices = np.clip(
                    prices + self.length * (aim - self.bound) / norm * self.weight * moving, 0.0, self.cap
                )
            value, excess = self._evaluate(prices)
            share = max(self.memory, 1 / (1 + self.steps))
            self.direction += share * (excess - self.direction)
            if value > self.bound + 1e-9 * abs(value) or value == math.inf:
                self.length = min(2.0, self.length * (1.1 if (self.weight * excess) @ moving > 0 else 1.0))
                self.best, self.bound, self.failures = prices, value, 0
                watch(bound=value if value < math.inf else None)
            elif (failures := self.failures + 1) < _PATIENCE:
                self.failures = failures
            else:
                self.length, self.memory, self.failures = 0.66 * self.length, max(0.8 * self.memory, 0.01), 0
            self.steps, steps = self.steps + 1, steps - 1

    def _evaluate(self, vector: np.ndarray) -> tuple[float, np.ndarray]:
        """The bound at these prices, and by how much the products' plans overdraw what each price is for."""
        shop, market, price = self.shop, self.market, self._named(vector)
        terms, uses, time = market.prices, market.uses, price["time"][:, None]
        setup_time = np.repeat(
            shop.routes["setup_time"][:, :, None] * (not self.rules["post"]), time.shape[2], axis=2
        )
        terms["unit"] = self.ladders.rate + time * shop.routes["unit_time"][:, :, None]
        terms["setup"], terms["link"] = shop.setup_cost + time * setup_time, price["link"][:, None]
        terms["through"] = (price["alone"].sum(axis=1) + price["bucket"])[:, None]
        value = self.constant + sum(
            tour.charge(price, terms[r], setup_time[r]) for r, tour in self.tours.items()
        )
        terms["setup"] += price["alone"] + price["bucket"][:, None]
        market.room_price[:], market.room[:] = price["room"], 0.0
        value += plan_alone(shop, self.ladders, market)
        made = shop.routes["unit_time"] > 0
        cheapest = np.where(made[:, :, None], terms["unit"], 0.0)[:, :, 1:].min(axis=(0, 2))
        value += np.minimum(cheapest, 0.0) @ self.ladders.ladders["beyond"]

        total = np.zeros_like(vector)
        excess, through = self._named(total), uses["through"].sum(axis=1)
        bought = np.where(
            price["time"] > shop.lines["overtime_cost"][:, None], shop.slots["most_overtime"], 0.0
        )
        available = np.where(np.isfinite(shop.slots["capacity"]), shop.slots["capacity"], 0.0) + bought
        work = uses["unit"] * shop.routes["unit_time"][:, :, None] + uses["setup"] * setup_time
        excess["time"][:] = work.sum(axis=1) - available
        excess["link"][:] = uses["link"].sum(axis=1) - 1
        excess["bucket"][:] = uses["setup"].sum(axis=1) + through - 1
        excess["alone"][:] = uses["setup"] + through[:, None] - 1
        excess["room"][:] = market.room - shop.storage
        value += shop.lines["overtime_cost"] @ bought.sum(axis=1) - (price["time"] * available).sum()
        value -= (
            price["link"].sum() + price["bucket"].sum() + price["alone"].sum() + price["room"] @ shop.storage
        )
        for r, tour in self.tours.items():
            tour.count(excess, uses[r])
        return float(value), total * (self.weight > 0)


class _Tour:
    """The changeovers of one line. Each setup takes the source that is cheapest at the prices."""

    def __init__(self, shop: Shop, line: int) -> None:
        self.line, self.made = line, np.flatnonzero(shop.routes[line]["unit_time"])
        self.listed = np.ascontiguousarray(
            shop.changeovers[shop.lines[line]["table"]][np.ix_(self.made, self.made)].T
        )
        self.own_cost, self.own_time = (
            shop.setup_cost[line, self.made],
            shop.routes["setup_time"][line, self.made],
        )
        self.family = np.unique(families_of(shop, line)[self.made], return_inverse=True)[1]
        self.members = (self.family == np.arange(self.family.max(initial=0) + 1)[:, None]).astype(float)
        self.first = (self.made == shop.lines[line]["first"]).astype(float)
        self.found = np.zeros((3, *self.own_cost.shape))

    def charge(self, price: dict[str, np.ndarray], terms: np.ndarray, setup_time: np.ndarray) -> float:
        """Set the prices of setups and links on this line. Returns the constant that comes with them."""
        r, made, nothing = self.line, self.made, np.zeros_like(self.own_cost)
        leaving, family = (
            price[name][r, made] if name in price else nothing for name in ("leaving", "family")
        )
        start = price["start"][r] if "start" in price else 0.0
        entering = (self.members @ family)[self.family]
        sources = np.ascontiguousarray(np.vstack([leaving, np.full(leaving.shape[1], start)]).T)
        pair = price.get(f"pair {r}", np.zeros((0, 0, 0)))
        tolls = np.ascontiguousarray(pair + pair.transpose(1, 0, 2))
        own = self.listed, self.own_cost, self.own_time
        cheapest_sources(*own, price["time"][r], sources, entering, self.family, tolls, self.found)
        coming_in = leaving + entering
        if len(pair):
            coming_in, family = coming_in + tolls.sum(axis=1), family - pair.sum(axis=1)
        terms["setup"][made], setup_time[made] = self.found[0] - leaving + family, self.found[2]
        terms["link"][made] += leaving - np.pad(coming_in[:, 1:], ((0, 0), (0, 1)))
        return -self.first @ coming_in[:, 1] - start * (1 - self.first.sum())

    def count(self, excess: dict[str, np.ndarray], uses: np.ndarray) -> None:
        if "start" not in excess:
            return
        r, made = self.line, self.made
        setups, links = uses["setup"][made], uses["link"][made]
        came_in = np.zeros_like(links)
        came_in[:, 1], came_in[:, 2:] = self.first, links[:, 1:-1]
        target, period = np.nonzero(setups)
        source = self.found[1, target, period].astype(int)
        left, entered = np.zeros((len(made) + 1, links.shape[1])), self.members @ came_in
        np.add.at(left, (source, period), 1.0)
        np.add.at(
            entered,
            (self.family[target], period),
            np.append(self.family, NONE)[source] != self.family[target],
        )
        excess["leaving"][r, made] = left[:-1] + links - setups - came_in
        excess["family"][r, made] = setups - entered[self.family]
        if (pair := excess.get(f"pair {r}")) is not None:
            pair[:] = -(setups + came_in)[:, None] - came_in
            inner = source < len(made)
            np.add.at(pair, (source[inner], target[inner], period[inner]), 1.0)
            np.add.at(pair, (target[inner], source[inner], period[inner]), 1.0)
        excess["start"][r] = left[-1].sum() - (1 - self.first.sum())


def warm_up() -> None:
    products = [{"name": name, "demand": [1, 3], "setup_cost": 1, "holding_cost": 1} for name in "AB"]
    instance = Instance(
        capacity=9, products=products, changeovers=[{"source": "A", "target": "B", "cost": 2}]
    )
    label = Label("SHOP")
    if relaxation := relaxation_of(instance, label, *shop_of(instance, label)):
        relaxation.improve(Clock(), None, lambda **_: None, steps=1)
