"""A change of units changes no cost."""

import pytest

import lotlib
from lotlib.whatif import scaled

pytestmark = pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")


def restated(instance, quantity, time):
    amounts = dict.fromkeys(("demand", "min_lot", "max_lot", "batch_size"), quantity)
    times = {"capacity": time, "setup_time": time, "unit_time": time / quantity}
    return scaled(instance, holding_cost=1 / quantity, **amounts, **times)


@pytest.mark.parametrize(
    ("label", "method"),
    [
        ("CLSP", "auto"),
        ("CLSPL/all", "auto"),
        ("SPL/ext/vi-B&C", "mip"),
        ("PLSP/all", "mip"),
        ("PLSP/all+flow", "dp"),
        ("PLSP/minmax+POST", "auto"),
        ("PLSP/Off1(70)", "auto"),
        ("MLCLSPL", "mip"),
        ("PLSP", "rolling"),
        ("CLSPL", "fix-optimize"),
        ("CLSP", "lagrangean"),
    ],
)
def test_demands_in_the_millions_and_tiny_unit_times(label, method):
    instance = lotlib.load("table-3-2")
    cost = lotlib.solve(instance, label, method).cost
    assert cost is not None
    for quantity, time in ((1e5, 100), (1e6, 1), (1e-4, 1e-3)):
        assert lotlib.solve(restated(instance, quantity, time), label, method).cost == pytest.approx(cost)
