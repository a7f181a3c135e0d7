"""Rules about order: setups, setup states and lots, replayed step by step on one resource."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from lotlib.checker.report import TOLERANCE, number
from lotlib.checker.tolerance import least, slack
from lotlib.instance import Instance, Product, Resource, Station
from lotlib.labels import Label
from lotlib.plan import Step


def place(instance: Instance, resource: Resource, period: int) -> str:
    name = instance.period_name(period)
    return f"resource {resource.name}, {name}" if len(instance.resources) > 1 else name


@dataclass
class History:
    faults: list[str] = field(default_factory=list)
    setup_cost: float = 0.0
    set_up_at_start: set[int] = field(default_factory=set)
    # (product, period) -> the size of the lot that is still running at the end of that period
    running_lots: dict[tuple[str, int], float] = field(default_factory=dict)


@dataclass
class _Lot:
    product: Product
    began: int
    size: float = 0.0


@dataclass
class _Setup:
    product: Product
    follows: str | None
    time: float = 0.0


def is_whole(size: float, batch: float, leeway: float) -> bool:
    """No solver places a lot of millions of batches to a thousandth of one, so the size has its say too."""
    return abs(size - batch * round(size / batch)) <= max(min(leeway, slack(size, batch)), 1e-8 * size)


def by_period(steps: list[Step]) -> dict[int, list[Step]]:
    periods = defaultdict(list)
    for step in steps:
        periods[step.period].append(step)
    return periods


def replay(
    instance: Instance, station: Station, steps: list[Step], label: Label, grains: dict[str, float]
) -> History:
    machine, periods = _Machine(instance, station, label, grains), by_period(steps)
    for period in instance.periods:
        machine.work(period, periods[period])
    machine.finish()
    return machine.history


class _Machine:
    def __init__(self, instance: Instance, station: Station, label: Label, grains: dict[str, float]) -> None:
        self.instance, self.station, self.label, self.grains = instance, station, label, grains
        self.products, self.resource = station.products, station.resource
        resource = station.resource
        self.history = History()
        self.period = 1
        self.state = resource.initial_setup
        self.lot = _Lot(self.products[self.state], 1, resource.initial_lot) if self.state else None
        self.setup: _Setup | None = None

    def fault(self, text: str, period: int | None = None) -> None:
        self.history.faults.append(f"{place(self.instance, self.resource, period or self.period)}: {text}")

    def work(self, period: int, steps: list[Step]) -> None:
        self.period = period
        if self.state is not None:
            self.history.set_up_at_start.add(period)
        for step in steps:
            {"setup": self.set_up, "run": self.run, "off": self.switch_off, "outage": self.stop}[step.kind](
                step
            )
        self.count_setups(steps)
        if self.state is not None and self.lot is not None:
            self.history.running_lots[self.state, period] = self.lot.size
        if not self.instance.carry_over or (self.label.base == "DLSP" and not steps):
            self.state = None

    def set_up(self, step: Step) -> None:
        if self.setup is not None and self.setup.product.name != step.product:
            self.fault(f"a setup for {step.product} interrupts the one for {self.setup.product.name}")
            self.setup = None
        if self.setup is None:
            self.setup = _Setup(self.products[step.product], follows=self.state)
            self.end_lot(bound=True)
        self.setup.time += step.duration
        if not step.unfinished:
            self.finish_setup(self.setup)
        elif not self.label.post:
            self.fault(f"the setup for {step.product} crosses the end of the period, which needs POST")

    def finish_setup(self, setup: _Setup) -> None:
        product = setup.product
        cost, time = self.station.setup(setup.follows, product.name, self.period)
        if abs(setup.time - time) > TOLERANCE * max(time, setup.time):
            self.fault(f"the setup for {product.name} takes {number(time)}, but gets {number(setup.time)}")
        if setup.follows == product.name and not self.label.may_repeat_in(self.period):
            self.fault(f"{product.name} follows itself, which the {self.label.problem} does not allow")
        elif setup.follows == product.name and self.resource.changeovers:
            self.fault(f"{product.name} follows itself, which a resource with changeovers does not allow")
        self.history.setup_cost += cost
        self.state, self.lot, self.setup = product.name, _Lot(product, self.period), None

    def run(self, step: Step) -> None:
        if self.setup is not None:
            self.fault(f"{step.product} runs in the middle of the setup for {self.setup.product.name}")
        elif self.state != step.product or self.lot is None:
            self.fault(f"{step.product} runs while the machine is set up for {self.state or 'nothing'}")
        else:
            self.lot.size += step.quantity

    def switch_off(self, _: Step) -> None:
        if not (self.label.utilisation and self.label.utilisation.may_switch_off):
            self.fault("the machine is switched off, which only Off1 and Off2 allow")
        if self.setup is not None:
            self.fault(f"switching off interrupts the setup for {self.setup.product.name}")
        self.end_lot(bound=True)

    def stop(self, step: Step) -> None:
        self.fault(f"the outage {step.product} belongs to a plant, not to the {self.label.base}")

    def end_lot(self, bound: bool) -> None:
        lot, self.lot, self.state = self.lot, None, None
        if lot is None:
            return
        product, size, batch = lot.product, float(lot.size), lot.product.batch_size
        leeway = slack(size, least(self.grains[product.name], product.min_lot, product.max_lot))
        subject = f"the lot of {product.name} that begins here has {number(size)} unit{'s' * (size != 1)}"
        if product.max_lot and size > product.max_lot + leeway:
            self.fault(f"{subject}, above the maximum of {number(product.max_lot)}", lot.began)
        if bound and product.min_lot and size < product.min_lot - leeway:
            self.fault(f"{subject}, below the minimum of {number(product.min_lot)}", lot.began)
        if bound and batch and not is_whole(size, batch, leeway):
            self.fault(f"{subject}, not a whole number of batches of {number(batch)}", lot.began)

    def count_setups(self, steps: list[Step]) -> None:
        base = self.label.base
        finished = [s.product or "off" for s in steps if s.kind in ("setup", "off") and not s.unfinished]
        if self.label.one_setup_in(self.period) and len(finished) > 1:
            self.fault(f"{len(finished)} setups finish ({', '.join(finished)}), but only one may")
        elif base == "GLSP":
            most = self.label.micro_periods or len(self.products) + 1
            if len(finished) + bool(steps and steps[0].kind == "run") > most:
                self.fault(f"the work needs more than the {most} micro-periods")
        else:
            for name, count in Counter(finished).items():
                if count > 1:
                    self.fault(f"{name} is set up {count} times, but only once is allowed")
        if base in ("DLSP", "CSLP") and len({step.product for step in steps}) > 1:
            self.fault(f"more than one product uses the period, which the {base} does not allow")

    def finish(self) -> None:
        if self.setup is not None:
            self.fault(f"the setup for {self.setup.product.name} never finishes")
        self.end_lot(bound=self.instance.whole_last_lot)
