"""The rules of a process plant: campaigns, rates, outages, and stock that may run short."""

from lotlib.checker.report import TOLERANCE, Report, number
from lotlib.checker.sequence import place
from lotlib.checker.timeline import timing_faults
from lotlib.instance import Instance, Product, Resource
from lotlib.instance.plant import route_on
from lotlib.labels import Label
from lotlib.plan import Plan, Step


def check_plant(instance: Instance, plan: Plan) -> Report:
    """Audit a plan whose steps are well formed. Time runs continuously: no model's grid plays a part."""
    costs = {"setup": 0.0, "holding": 0.0, "safety_stock": 0.0, "backlog": 0.0}
    faults, stock = [], {}
    for resource in instance.resources:
        steps = plan.on(resource.name)
        replay = _Replay(instance, resource, steps)
        faults += timing_faults(instance, resource, steps, Label("PLANT")) + replay.faults
        faults += _outage_faults(resource, steps)
        costs["setup"] += replay.setup_cost
    made = plan.output(instance)
    for product in instance.products:
        stock[product.name] = levels = _net_stock(product, made[product.name])
        for part, cost in _stock_costs(product, made[product.name], levels).items():
            costs[part] += cost
        slack = TOLERANCE * max(*product.demand, *made[product.name])
        faults += [
            f"{instance.period_name(period)}: {product.name} is {number(-level)} short, and has no backlog"
            for period, level in enumerate(levels, 1)
            if level < -slack and not product.backlog_penalty
        ]
    return Report(tuple(faults), costs, stock)


def _net_stock(product: Product, made: list[float]) -> tuple[float, ...]:
    """Stock at each period end; a backlog counts as negative."""
    noise = 1e-3 * TOLERANCE * max(*product.demand, *made)
    level, levels = product.initial_stock, []
    for output, demand in zip(made, product.demand, strict=True):
        level += output - demand
        levels.append(0.0 if abs(level) < noise else level)
    return tuple(levels)


def _stock_costs(product: Product, made: list[float], levels: tuple[float, ...]) -> dict[str, float]:
    def priced(prices: tuple[float, ...], amounts: list[float]) -> float:
        return sum(price * amount for price, amount in zip(prices, amounts, strict=False))

    on_hand = [max(level, 0.0) for level in levels]
    opening = [product.initial_stock, *on_hand[:-1]]
    return {
        "holding": priced(product.holding_cost, opening) + priced(product.holding_cost, made) / 2,
        "safety_stock": priced(
            product.safety_stock_penalty, [max(product.safety_stock - level, 0.0) for level in on_hand]
        ),
        "backlog": priced(product.backlog_penalty, [max(-level, 0.0) for level in levels]),
    }


def _start_time(resource: Resource, step: Step) -> float:
    return sum(resource.capacity[: step.period - 1]) + step.start


def _outage_faults(resource: Resource, steps: list[Step]) -> list[str]:
    slack, faults = TOLERANCE * max(resource.capacity), []
    for outage in resource.outages:
        subject = f"resource {resource.name}: the outage {outage.name}"
        parts = [step for step in steps if (step.kind, step.product) == ("outage", outage.name)]
        if not parts:
            faults.append(f"{subject} does not take place")
            continue
        start, end = _start_time(resource, parts[0]), _start_time(resource, parts[-1]) + parts[-1].duration
        time = sum(part.duration for part in parts)
        if abs(time - outage.duration) > slack:
            faults.append(f"{subject} takes {number(outage.duration)}, but gets {number(time)}")
        if end - start > time + slack:
            faults.append(f"{subject} is interrupted")
        if start < outage.earliest_start - slack or end > outage.latest_end + slack:
            faults.append(
                f"{subject} lasts from {number(start)} to {number(end)}, outside its window "
                f"from {number(outage.earliest_start)} to {number(outage.latest_end)}"
            )
    return faults


class _Replay:
    """Follows one resource's campaigns. Any gap between steps stops the resource."""

    def __init__(self, instance: Instance, resource: Resource, steps: list[Step]) -> None:
        self.instance, self.resource = instance, resource
        self.faults: list[str] = []
        self.setup_cost = 0.0
        self.running, self.began, self.length = resource.initial_setup, 1, resource.initial_campaign
        self.slack = TOLERANCE * max(resource.capacity)
        busy_until = 0.0
        for step in steps:
            start = _start_time(resource, step)
            if start > busy_until + self.slack or step.kind in ("off", "outage"):
                self.end_campaign()
            if step.kind == "setup":
                self.set_up(step)
            elif step.kind == "run":
                self.run(step)
            busy_until = max(busy_until, start + step.duration)
        # A campaign that is still running at the end of the horizon can reach its minimum afterwards.
        if busy_until < sum(resource.capacity) - self.slack:
            self.end_campaign()

    def fault(self, period: int, text: str) -> None:
        self.faults.append(f"{place(self.instance, self.resource, period)}: {text}")

    def set_up(self, step: Step) -> None:
        product = self.instance.product(step.product)
        if step.duration > self.slack or step.unfinished:
            self.fault(
                step.period, f"the setup for {product.name} takes time, but a plant's setups take none"
            )
        if self.running == product.name:
            self.fault(step.period, f"{product.name} is set up although it is running")
        if self.running is None and self.resource.startup_cost is not None:
            self.setup_cost += self.resource.startup_cost
        else:
            self.setup_cost += self.resource.changeover(self.running, product)[0]
        self.end_campaign()
        self.running, self.began, self.length = product.name, step.period, 0.0

    def run(self, step: Step) -> None:
        if self.running == step.product:
            self.length += step.duration
        else:
            state = "has stopped" if self.running is None else f"is set up for {self.running}"
            self.fault(step.period, f"{step.product} runs without a setup while the resource {state}")
        route = route_on(self.instance.product(step.product), self.resource)
        least, most = route.min_rate * step.duration, route.max_rate * step.duration
        slack = self.slack * route.max_rate
        if not least - slack <= step.quantity <= most + slack:
            self.fault(
                step.period,
                f"a run of {step.product} makes {number(step.quantity)}, but its rates allow "
                f"{number(least)} to {number(most)} in a time of {number(step.duration)}",
            )

    def end_campaign(self) -> None:
        if self.running is not None:
            minimum = route_on(self.instance.product(self.running), self.resource).min_campaign
            if self.length < minimum - self.slack:
                self.fault(
                    self.began,
                    f"the campaign of {self.running} lasts {number(self.length)}, "
                    f"below the minimum of {number(minimum)}",
                )
        self.running = None
