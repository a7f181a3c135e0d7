"""How Suerie (2005) derives TL from TT (section 7.1.1) and TC from TL (section 7.2.1)."""

from decimal import ROUND_HALF_UP, Decimal
from statistics import mean
from typing import Any

from lotlib.instance import Instance, Product

# items before aggregation -> the sizes of the groups that become one product each
GROUP_SIZES = {10: (4, 4, 1, 1), 20: (8, 8, 1, 1, 1, 1), 30: (10, 10, 3, 3, 1, 1, 1, 1)}
BATCH_SIZE, MAX_LOT = 250, 3000


def aggregated(instance: Instance, as_text: bool = False) -> Instance:
    """Items merged into product families: demand and setups add up, the rest is averaged.

    The author's files depart from his text twice: in the last period product j has the demand of item j,
    and holding costs have two decimals. His tables rest on the files, so their form is the default.
    """
    items, products, first = instance.products, [], 0
    for j, size in enumerate(GROUP_SIZES[len(items)]):
        group, first = items[first : first + size], first + size
        demand = [sum(period) for period in zip(*(item.demand for item in group), strict=True)]
        holding = mean(Decimal(str(item.holding_cost[0])) for item in group)
        if not as_text:
            demand[-1] = items[j].demand[-1]
            holding = holding.quantize(Decimal("0.01"), ROUND_HALF_UP)
        products.append(
            {
                "name": str(j + 1),
                "demand": demand,
                "holding_cost": float(holding),
                "setup_cost": sum(item.setup_cost for item in group),
                "setup_time": sum(item.setup_time for item in group),
                "unit_time": mean(item.unit_time for item in group),
            }
        )
    return instance.replace(products=products)


def for_campaigns(instance: Instance, *, last_product_first: bool, repeats: int) -> Instance:
    """The horizon repeated, then demand staggered so that one setup a period is enough, with lot rules."""
    count = len(instance.products)
    products = [
        _staggered(product, repeats, count - 1 - j if last_product_first else j)
        | {"batch_size": BATCH_SIZE, "min_lot": BATCH_SIZE * (4 if j < 2 else 1), "max_lot": MAX_LOT}
        for j, product in enumerate(instance.products)
    ]
    return instance.replace(products=products, capacity=instance.capacity * repeats)


def _staggered(product: Product, repeats: int, delay: int) -> dict[str, Any]:
    demand = list(product.demand * repeats)
    demand[-1] += sum(demand[:delay])
    demand[:delay] = [0.0] * delay
    return dict(product) | {"demand": demand, "holding_cost": product.holding_cost * repeats}
