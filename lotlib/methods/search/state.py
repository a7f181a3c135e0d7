"""One plan under search, in the arrays of the kernels: from a draft, and back to a Plan."""

import math

import numpy as np

from lotlib.clock import checkpoint
from lotlib.instance import Instance
from lotlib.methods.search import ledger
from lotlib.methods.search.annealing import FAULTLESS, RECORD, STEP, Best, Climate, anneal, write_steps
from lotlib.methods.search.drafts import Draft, Lot
from lotlib.methods.search.ledger import Books
from lotlib.methods.search.lots import LOT, MARK, TALLY, Lists
from lotlib.methods.search.placing import mark_of, setup_terms
from lotlib.methods.search.replay import lawful_size
from lotlib.methods.search.shop import NONE, Material, Shop, need_of
from lotlib.plan import LostSale, Plan, Step


class State:
    def __init__(self, shop: Shop, material: Material, draft: Draft, seed: int) -> None:
        self.shop, self.material = shop, material
        count, width = shop.rate.shape
        lots = _within_maximum(shop, draft.lots)
        room = mark_of(shop, count) + 3 * len(lots) + count * min(width, 60) + 50
        self.lists = Lists(
            np.zeros(room, LOT), np.zeros(room, LOT), np.zeros(4 * room, int), np.zeros(2, TALLY)
        )
        watches, kept = bool(shop.rules[0]["watches"]), ledger.output_row(shop, 0)
        self.books = Books(
            rows=np.zeros((kept + room * watches, width)),
            journal=np.zeros(
                16 + watches * (8 * room + 8 * count * width) * int(shop.rules[0]["levels"]), ledger.ENTRY
            ),
            changes=np.zeros((2, count, width)),
            touched=np.zeros(count, int),
            marks=np.zeros(count, bool),
            pieces=np.zeros(2 * width + 2, ledger.PIECE),
            anchors=np.zeros(shop.slots.shape, int),
        )
        rows = self.books.rows
        rows[: 3 * count] = np.vstack(
            [need_of(material.gross, shop.items["lead"]), material.gross, material.level]
        )
        rows[ledger.storage_row(shop)] = shop.items["space"] @ material.level.clip(0.0)
        rows[ledger.overtime_row(shop, 0) : kept] = draft.overtime
        rows_vary = watches or shop.rules[0]["has_overtime"]
        self.best = Best(
            np.zeros(room, LOT),
            np.zeros((kept if rows_vary else 0, width)),
            np.array([(math.inf, 0, 0)], RECORD),
        )
        self.tally = self.lists.tally[0]
        self.tally["random"], self.tally["free"] = np.random.default_rng(seed).integers(1, 2**32), NONE
        self._link(lots)
        self.anneal(0, Climate(0.0, 0.0, 0.0, 0, 0))

    @property
    def best_cost(self) -> float:
        """Infinite while every plan so far had a fault."""
        return float(self.best.record[0]["cost"])

    @property
    def lot_count(self) -> int:
        return int(self.lists.lots["alive"].sum())

    @property
    def cost(self) -> float:
        """Of the plan as it stands, and infinite if that has a fault."""
        return (
            float(self.tally["cost"])
            if self.tally["fault"] <= FAULTLESS * self.shop.rules[0]["time_scale"]
            else math.inf
        )

    def anneal(self, moves: int, climate: Climate) -> float:
        return anneal(self.shop, self.lists, self.books, self.best, moves, climate)

    def copy(self) -> list[np.ndarray]:
        """All that a move can change, for `restore`."""
        top = self.tally["top"]
        return [
            self.lists.lots[:top].copy(),
            self.books.rows[: ledger.output_row(self.shop, top)].copy(),
            self.lists.tally.copy(),
        ]

    def restore(self, copy: list[np.ndarray]) -> None:
        (lots, rows, tally), top = copy, self.tally["top"]
        # Chance and the count of moves go on.
        tally[0]["random"], tally[0]["stamp"] = self.tally["random"], self.tally["stamp"]
        self.lists.lots[: len(lots)], self.books.rows[: len(rows)], self.lists.tally[:] = lots, rows, tally
        self.lists.lots["alive"][len(lots) : top] = False
        self.books.rows[len(rows) : ledger.output_row(self.shop, top)] = 0.0

    def _link(self, drafted: list[Lot]) -> None:
        shop, lots, horizon = self.shop, self.lists.lots, self.shop.rate.shape[1] - 1
        count, lines = len(shop.items), len(shop.lines)
        for link in ("before", "after", "prior", "next", "product"):
            lots[link] = NONE
        lots["index"], lots["ends_by"], lots["whole"] = np.arange(len(lots)), horizon, False
        ends, marks = lots[: 2 * lines], lots[2 * lines : mark_of(shop, count)]
        ends["alive"], ends["line"], ends["product"][::2] = (
            True,
            np.arange(2 * lines) // 2,
            shop.lines["first"],
        )
        ends["period"][1::2], ends["finish"][1::2] = horizon, horizon + 1
        marks["line"], marks["product"] = MARK, np.arange(count)
        on_line = [[2 * line] for line in range(lines)]
        of_product = [[mark_of(shop, j)] for j in range(count)]
        for line in np.flatnonzero(shop.lines["first"] != NONE).tolist():
            of_product[shop.lines[line]["first"]].append(2 * line)
            lots["quantity"][2 * line] = lawful_size(shop, self.lists, 2 * line, 0.0)
        top = mark_of(shop, count)
        for lot in drafted:
            checkpoint()
            i = 2 * lot.line if lot.goes_on else top
            if not lot.goes_on:
                top += 1
                lots[i]["alive"], lots[i]["product"], lots[i]["line"] = True, lot.product, lot.line
                of_product[lot.product].append(i)
                on_line[lot.line] += [i] * (lot.line != NONE)
            lots[i]["quantity"] = lawful_size(shop, self.lists, i, lot.quantity)
            if lot.last and shop.items[lot.product]["may_wait"]:
                lots[i]["waits_until"] = lot.first_output
            if lot.last and shop.items[lot.product]["may_hurry"]:
                lots[i]["ends_by"] = lot.last
        for line, chain in enumerate(on_line):
            chain.append(2 * line + 1)
            lots["after"][chain[:-1]], lots["before"][chain[1:]] = chain[1:], chain[:-1]
        for chain in of_product:
            lots["next"][chain[:-1]], lots["prior"][chain[1:]] = chain[1:], chain[:-1]
            lots["high"][chain] = np.cumsum(lots["quantity"][chain])
            lots["low"][chain[1:]] = lots["high"][chain[:-1]]
        self.tally["top"] = top

    def best_plan(self, instance: Instance) -> Plan:
        shop, lots = self.shop, self.best.lots[: self.best.record[0]["top"]].copy()
        lists = self.lists._replace(lots=lots, tally=np.zeros(2, TALLY))
        books = self.books._replace(rows=self.best.rows) if len(self.best.rows) else self.books
        live = np.flatnonzero(lots["alive"] & (lots["product"] != NONE))
        order = live[np.lexsort((-lots["key"][live], -lots["line"][live]))]
        pieces = np.zeros(4 * len(order), STEP)
        while (count := write_steps(shop, lists, books, order, pieces)) > len(pieces):
            pieces = np.zeros(count, STEP)
        names, steps = [product.name for product in instance.parents_first()], list[Step]()
        lost = self.material.forced_loss.copy()
        product_of, line_of = lots["product"].tolist(), lots["line"].tolist()
        state, now = (NONE, 0, NONE), 0.0
        for amount, period, kind, i in pieces[:count][::-1].tolist():
            j, line = product_of[i], line_of[i]
            if kind == ledger.LOST:
                lost[j, period + shop.items[j]["lead"]] += amount
                continue
            now = now if state[:2] == (line, period) else 0.0
            if kind == ledger.SETUP and not shop.rules[0]["carry_over"]:
                source = (
                    state[2] if state[:2] == (line, period) else product_of[2 * line] if period == 1 else NONE
                )
                amount = float(setup_terms(shop, line, source, j, period)[1])
            is_run, state = kind == ledger.RUN, (line, period, j)
            duration = amount * float(shop.routes["unit_time"][line, j]) if is_run else amount
            if kind == ledger.UNFINISHED_SETUP:
                now = max(now, instance.capacity[period - 1] - duration)
            if amount or not is_run:
                steps.append(
                    Step(
                        kind="run" if is_run else "setup",
                        product=names[j],
                        period=period,
                        duration=duration,
                        quantity=amount * is_run,
                        start=now,
                        resource=instance.resources[line].name,
                        unfinished=kind == ledger.UNFINISHED_SETUP,
                    )
                )
            now += duration
        return Plan(
            tuple(steps),
            tuple(LostSale(names[j], t, float(lost[j, t])) for j, t in np.argwhere(lost).tolist()),
        )


def _within_maximum(shop: Shop, lots: list[Lot]) -> list[Lot]:
    """A lot above the maximum, which an earlier plan may have, becomes several."""
    items, parted = shop.items, []
    for lot in lots:
        largest = items["largest"][lot.product] if lot.line != NONE else math.inf
        count = max(math.ceil(lot.quantity / largest - 1e-9), 1)
        parted += (
            [lot]
            if count == 1
            else [Lot(lot.product, lot.line, lot.period, lot.quantity / count) for _ in range(count)]
        )
    return parted
