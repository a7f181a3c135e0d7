"""Rules about order in a process plant: campaigns, rates and outages. Time runs continuously."""

from lotlib.checker.report import TOLERANCE, number
from lotlib.checker.sequence import History, place
from lotlib.checker.tolerance import slack
from lotlib.instance import Instance, Resource, Station
from lotlib.instance.plant import route_on
from lotlib.plan import Step

_INSTANT = 1e-2


def _start_time(resource: Resource, step: Step) -> float:
    return sum(resource.capacity[: step.period - 1]) + step.start


def _outage_faults(resource: Resource, steps: list[Step], slack: float) -> list[str]:
    faults = []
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


class Campaigns:
    """Follows one resource's campaigns. Any gap between steps stops the resource."""

    def __init__(self, instance: Instance, station: Station, steps: list[Step], grain: float) -> None:
        self.instance, self.station, self.resource = instance, station, station.resource
        self.history, resource = History(), station.resource
        self.running, self.began, self.length = resource.initial_setup, 1, resource.initial_campaign
        self.slack = slack(max(resource.capacity), grain)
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
        self.history.faults += _outage_faults(resource, steps, self.slack)

    def fault(self, period: int, text: str) -> None:
        self.history.faults.append(f"{place(self.instance, self.resource, period)}: {text}")

    def set_up(self, step: Step) -> None:
        product = self.instance.product(step.product)
        if step.duration > self.slack or step.unfinished:
            self.fault(
                step.period, f"the setup for {product.name} takes time, but a plant's setups take none"
            )
        if self.running == product.name:
            self.fault(step.period, f"{product.name} is set up although it is running")
        if self.running is None and self.resource.startup_cost is not None:
            self.history.setup_cost += self.resource.startup_cost
        else:
            self.history.setup_cost += self.station.setup(self.running, product.name, step.period)[0]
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
        # A huge rate for "no limit" must not make room for output that takes no time.
        leeway = TOLERANCE * step.quantity
        if (
            not least - leeway - self.slack * route.min_rate
            <= step.quantity
            <= most + leeway + _INSTANT * self.slack * route.max_rate
        ):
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
