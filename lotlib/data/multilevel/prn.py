"""Folders of PRN files, the layout of Stadtler and Suerie (2000), section 6."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from lotlib.data.multilevel import design
from lotlib.data.multilevel.stadtler import from_profiles
from lotlib.data.multilevel.text import Numbers
from lotlib.errors import InputError
from lotlib.instance import Instance, Product


def read_prn(folder: str | os.PathLike[str]) -> Instance:
    """The instance in a folder. Setup costs and capacities follow from its profiles."""
    folder = Path(folder)
    index = Numbers(folder, "INDEX.PRN")
    items, horizon, resources = index.count(), index.count(), index.count()

    def table(name: str, *shape: int) -> np.ndarray:
        return Numbers(folder, name).only(*shape)

    if table("LT.PRN", items).any():
        raise InputError(
            f"{folder}: LT.PRN asks for stock at the end; add it to the last period's demand instead"
        )
    if not ((utilisation := table("AUSLAST.PRN", resources)) > 0).all():
        raise InputError(f"{folder}: every utilisation in AUSLAST.PRN must be above 0")
    structure = Numbers(folder, "DIREKT-B.PRN")
    edges = structure.edges(structure.rows(3)[:, [1, 0, 2]], items)
    made_on, unit_time = _by_item(Numbers(folder, "PRODKOEF.PRN"), items, resources)
    set_up_on, setup_time = _by_item(Numbers(folder, "RUESTZ.PRN"), items, resources)
    for item, (making, setting_up) in enumerate(zip(made_on, set_up_on, strict=True), 1):
        if not making or setting_up not in (0, making):
            raise InputError(f"{folder}: item {item} must be made and set up on exactly one resource")
    # The formulas need a structure without cycles, and a bare instance names any.
    blank = np.zeros(items)
    design.assemble(
        "", "", edges, made_on, np.ones((resources, 1)), demand=blank, setup_cost=blank, holding_cost=blank
    )
    return from_profiles(
        folder.resolve().name,
        "PRN files",
        edges,
        made_on,
        demand=table("P-BEDARF.PRN", items, horizon),
        mean_demand=table("MITT_BED.PRN", items),
        tbo=table("TBO.PRN", items),
        utilisation=utilisation,
        setup_time=setup_time,
        overtime_cost=table("UEBER-KS.PRN", resources).tolist(),
        echelon_cost=table("ZFKOEF.PRN", items),
        unit_time=unit_time,
        initial_stock=table("L0.PRN", items),
    )


def _by_item(file: Numbers, items: int, resources: int) -> tuple[list[int], np.ndarray]:
    """From rows of resource, item and time: each item's resource (0 for none) and its time."""
    rows = file.rows(3)
    rows = rows[rows[:, 2] != 0]
    resource, time = [0] * items, np.zeros(items)
    for m, j, value in zip(
        file.indices(rows[:, 0], resources), file.indices(rows[:, 1], items), rows[:, 2], strict=True
    ):
        if resource[j - 1]:
            raise InputError(f"{file.path}: item {j} is listed twice, but an item has one resource")
        resource[j - 1], time[j - 1] = m, value
    return resource, time


def write_prn(instance: Instance, folder: str | os.PathLike[str]) -> None:
    """Write an instance in Stadtler and Suerie's layout. Items and resources become numbers.

    Args:
        instance: The data. What the layout cannot hold is refused.
        folder: A new folder, which `lotlib.load` turns into the same problem.
    """
    folder = Path(folder)
    if obstacle := next((text for applies, text in _obstacles(instance) if applies), None):
        raise InputError(f"{instance.name} cannot be written as PRN files: {obstacle}")
    if folder.exists():
        raise InputError(f"cannot write {folder}: it exists already")
    tables = _tables(instance)
    try:
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".") as scratch:
            (draft := Path(scratch, "prn")).mkdir()
            for name, rows in tables.items():
                text = "".join(", ".join(f"{value:.15g}" for value in row) + "\n" for row in rows)
                (draft / f"{name}.PRN").write_text(text, encoding="ascii", newline="\r\n")
            draft.rename(folder)
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror or error}") from error


def _echelon_cost(instance: Instance, product: Product) -> float:
    inside = sum(c.quantity * instance.product(c.product).holding_cost[0] for c in product.components)
    return product.holding_cost[0] - inside


def _obstacles(instance: Instance) -> Iterator[tuple[object, str]]:
    yield instance.is_plant, "it is a plant"
    for p in instance.products:
        for key in ("lead_time", "min_lot", "max_lot", "batch_size", "excess_cost", "safety_stock"):
            yield getattr(p, key), f"they have no place for the {key} of product {p.name!r}"
        yield (
            any(p.open_orders) or p.backlog_penalty,
            f"product {p.name!r} has open orders or a backlog penalty",
        )
        yield len(set(p.holding_cost)) > 1, f"the holding cost of product {p.name!r} varies by period"
        yield (
            p.setup_cost and _echelon_cost(instance, p) <= 0,
            f"their setup costs are multiples of the echelon holding cost, and product {p.name!r} has none",
        )
    for r in instance.resources:
        yield len(set(r.capacity)) > 1, f"the capacity of resource {r.name!r} varies by period"
        yield (
            not (instance.made_on(r) and r.capacity[0]),
            f"resource {r.name!r} has no products or no capacity",
        )
        yield r.initial_setup or r.changeovers, f"resource {r.name!r} has an initial setup or changeovers"
        yield (
            r.overtime_cost is None,
            "they always allow overtime, so give it a price: replace(overtime_cost=...)",
        )


def _tables(instance: Instance) -> dict[str, Iterable[Iterable[float]]]:
    products, resources = instance.products, instance.resources
    number = {product.name: j for j, product in enumerate(products, 1)}
    machine = {p.name: m for m, resource in enumerate(resources, 1) for p in instance.made_on(resource)}
    edges = [(number[p.name], number[c.product], c.quantity) for p in products for c in p.components]
    primary = np.array([np.mean(p.demand) for p in products])
    # The mean demand only scales costs and capacities, so an item that nothing needs may be given any.
    primary[design.exploded(edges, primary) == 0] = 1.0
    mean = design.exploded(edges, primary)
    echelon = [_echelon_cost(instance, p) for p in products]
    work = [p.unit_time * demand + p.setup_time for p, demand in zip(products, mean, strict=True)]
    load = design.by_resource([machine[p.name] for p in products], np.array(work))
    return {
        "INDEX": [(len(products), instance.horizon, len(resources))],
        "AUSLAST": [load / [resource.capacity[0] for resource in resources]],
        "DIREKT-B": [(component, parent, quantity) for parent, component, quantity in edges],
        "L0": [[p.initial_stock for p in products]],
        "LT": [[0] * len(products)],
        "MITT_BED": [primary],
        "P-BEDARF": [p.demand for p in products],
        "PRODKOEF": [(machine[p.name], number[p.name], p.unit_time) for p in products],
        "RUESTZ": [(machine[p.name], number[p.name], p.setup_time) for p in products],
        "TBO": [
            [p.setup_cost and (2 * p.setup_cost / (cost * demand)) ** 0.5]
            for p, cost, demand in zip(products, echelon, mean, strict=True)
        ],
        "UEBER-KS": [[resource.overtime_cost or 0.0] for resource in resources],
        "ZFKOEF": [echelon],
    }
