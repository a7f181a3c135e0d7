import pytest

from lotlib import InputError, Instance, Plan, Step, check


def workshop(**changes):
    products = [
        {"name": "bike", "resource": "line", "demand": [0, 5, 5], "components": {"wheel": 2}},
        {"name": "wheel", "resource": "shop", "demand": 0},
    ]
    products = [product | {"setup_cost": 10, "setup_time": 1, "holding_cost": 1} for product in products]
    resources = [{"name": name, "capacity": 25} for name in ("line", "shop")]
    return Instance(products=products, resources=resources).replace(**changes)


def plan(instance, *lots, linked=()):
    steps = []
    for name, period, quantity in lots:
        at = {"product": name, "period": period, "resource": instance.product(name).resource}
        steps += [Step(kind="setup", duration=1, **at)] * ((name, period) not in linked)
        steps.append(Step(kind="run", duration=quantity, quantity=quantity, **at))
    return Plan.from_sequence(instance, steps)


def audit(instance, *lots, label="MLCLSP", **links):
    return check(instance, plan(instance, *lots, **links), label)


def test_a_parent_uses_its_components_when_it_is_made():
    assert audit(workshop(), ("wheel", 2, 20), ("bike", 2, 10)).cost == 25
    late = audit(workshop(), ("wheel", 2, 10), ("wheel", 3, 10), ("bike", 2, 10))
    assert late.violations == ("period 2: wheel is 10 short",)


def test_output_arrives_after_its_lead_time_and_costs_nothing_on_the_way():
    instance = workshop(lead_time={"wheel": 1})
    assert audit(instance, ("wheel", 2, 20), ("bike", 2, 10)).violations == ("period 2: wheel is 20 short",)
    in_time = audit(instance, ("wheel", 1, 20), ("bike", 2, 10))
    assert (in_time.ok, in_time.cost) == (True, 25)


def test_initial_stock_and_open_orders_count_from_their_period():
    instance = workshop(initial_stock={"wheel": 12}, open_orders={"wheel": [0, 0, 8]})
    assert audit(instance, ("bike", 2, 5), ("bike", 3, 5)).stock["wheel"] == (12, 2, 0)
    assert audit(instance, ("bike", 2, 10)).violations == ("period 2: wheel is 8 short",)


def test_overtime_is_a_fault_unless_it_has_a_price():
    lots = ("wheel", 2, 20), ("bike", 2, 10)
    assert "resource shop, period 2" in audit(workshop(capacity={"shop": 18}), *lots).violations[0]
    priced = audit(workshop(capacity={"shop": 18}, overtime_cost={"shop": 4}), *lots)
    assert (priced.ok, priced.costs["overtime"]) == (True, 12)


def test_only_the_mlclspl_carries_a_setup_over():
    lots, linked = (("wheel", 2, 20), ("bike", 2, 5), ("bike", 3, 5)), [("bike", 3)]
    assert "set up for nothing" in audit(workshop(), *lots, linked=linked).violations[0]
    assert audit(workshop(), *lots, linked=linked, label="MLCLSPL").ok


def test_a_product_runs_on_its_own_resource_only():
    moved = plan(workshop(resource={"wheel": "line"}), ("wheel", 1, 20), ("bike", 2, 10))
    assert "does not make 'wheel'" in check(workshop(), moved, "MLCLSP").violations[0]


def test_a_cycle_is_named():
    with pytest.raises(InputError, match=r"cycle: (bike -> wheel -> bike|wheel -> bike -> wheel)"):
        workshop(components={"wheel": {"bike": 1}})
