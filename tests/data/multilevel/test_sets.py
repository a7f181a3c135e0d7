import json
from collections import Counter

import numpy as np
import pytest

import lotlib
from lotlib import InputError
from lotlib.data.multilevel import buschkuehl, derstroff, generate, names, read_prn, write_prn
from lotlib.data.multilevel.sampling import balanced
from lotlib.data.originals import original
from lotlib.models.multilevel.network import lot_for_lot, network_of
from studies.ant_system.design import B_PLUS


def assert_same_problem(first, second):
    for key, one, other in zip(network_of(first)._fields, network_of(first), network_of(second), strict=True):
        np.testing.assert_allclose(one, other, rtol=1e-9, err_msg=f"{first.name}: {key}")


def column(instance, key):
    return np.array([getattr(product, key) for product in instance.products])


def edges(instance):
    return [(int(p.name), int(c.product), c.quantity) for p in instance.products for c in p.components]


def test_the_sets_have_their_published_sizes():
    assert Counter(map(derstroff.class_of, names("TD"))) == {
        "A": 1500,
        "B": 600,
        "C": 600,
        "D": 600,
        "E": 150,
    }
    assert Counter(name[0] for name in names("TB")) == dict(
        zip("123456", [480, 480, 240, 240, 240, 240], strict=True)
    )


@pytest.mark.parametrize(
    ("test_set", "size"),
    list(
        zip(
            ["A+", "B+", "C", "C+", "D", "D+", "E", "E+"],
            [(24, 10, 3)] * 2 + [(16, 40, 6), (48, 40, 6)] * 2 + [(16, 100, 10), (48, 100, 10)],
            strict=True,
        )
    ),
)
def test_stadtler_and_suerie_table_1(test_set, size):
    instance = lotlib.load(f"{test_set}/{names(test_set)[-1].lower()}")
    assert (instance.horizon, len(instance.products), len(instance.resources)) == size
    assert column(instance, "setup_time").any() == (test_set[0] in "BD")


def test_costs_and_capacities_follow_section_4():
    instance = lotlib.load("B+/G511130")
    assert instance.product("10").setup_cost == 4**2 * (30 + 2 * 50 + 100) / 2
    assert instance.product("2").holding_cost[0] == 7
    assert instance.resources[0].capacity[0] == pytest.approx((70 + 30 + 80 + 3 * 10) / 0.9)


@pytest.mark.parametrize(
    ("name", "message"),
    [("E+/G501131", "no seasonal demand"), ("A+/G501139", "did you mean"), ("TD-synthetic/x", "no instance")],
)
def test_names_that_cannot_be_built_are_refused(name, message):
    with pytest.raises(InputError, match=message):
        lotlib.load(name)


@pytest.mark.parametrize("name", ["TD-synthetic/k8029151", "TB-synthetic/3GC3312"])
def test_generators_are_seeded_and_their_demand_can_be_met_in_time(name):
    assert generate(name) == lotlib.load(name)
    assert generate(name, seed=1).fingerprint() != generate(name).fingerprint()
    network = network_of(generate(name))
    made, short = lot_for_lot(network)
    work = np.array([made[network.resource == m].sum(axis=0) for m in range(len(network.capacity))])
    assert not short.any()
    assert (np.cumsum(work - network.capacity, axis=1) <= 0).all()


def test_algorithm_1_by_hand():
    work = np.array([90.0, 10, 50, 60, 20, 30])
    assert buschkuehl.capacities(work, 5, 50, lead_time=1) == [190, 90, 90, 90, 60, 60]


def test_a_balanced_sample_has_every_level_equally_often():
    sample = balanced(derstroff.names("C"), 30)
    assert len(set(sample)) == 30
    assert all(len(set(Counter(name[k] for name in sample).values())) == 1 for k in (0, 1, 4, 5, 6, 7))


def test_a_derstroff_folder_is_read(tmp_path):
    files = {
        "g0011111.tmp": "Problem instance: G0011111\nPeriods 2 Products 2 Resources 1\n"
        "Setup costs (rows = products)\n 7.5\n .5\nHolding costs\n3\n1\n"
        "Capacities (rows = resources)\n50 60\n\x1a",
        "G0______.DAT": "2\n1 4 1 0 0 1 1 1.5\n2 6 1 1 1 1 1 2\n1 2 3.00 1\n0\n",
        "G_011___.DT1": "5\r\n1 0\r\n2 9\r\n\0\0",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    parent, part = derstroff.read(tmp_path, "g0011111").products
    assert (parent.demand, parent.setup_cost, parent.unit_time, parent.components[0].quantity) == (
        (0, 9),
        7.5,
        1.5,
        3,
    )
    assert (part.setup_time, part.lead_time, part.holding_cost) == (6, 1, (1, 1))


def test_a_buschkuehl_component_meets_external_demand_without_its_lead_time(tmp_path):
    files = {
        "1GA.dat": "2\n1\n2\n1 2 1 1\n2 1 1 1\n1\n2 1 1 1\n#1 legend",
        "1G_1.dem": "2 1 2\n1 4 7\n2 5 8\n1 0 0\n2 0 4\n",
        "1G_11.sco": "1 0\n2 0",
        "1_____1.set": "1 0\n2 0",
        "1GA1_11.cap": "1 99 99",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    instance = buschkuehl.read(tmp_path, "1GA1111")
    result = lotlib.solve(instance, "MLCLSP", "mip")
    assert (result.cost, result.plan.output(instance)) == (0, {"1": [4, 5, 0], "2": [7 + 5, 8, 0]})


def test_prn_round_trip(tmp_path):
    instance = lotlib.load("B+/K521242").replace(initial_stock={"3": 12.5}, unit_time={"2": 0.25})
    write_prn(instance, tmp_path / "one")
    assert_same_problem(instance, lotlib.load(tmp_path / "one"))
    with pytest.raises(InputError, match="exists already"):
        write_prn(instance, tmp_path / "one")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lead_time": 1}, "lead_time"),
        ({"overtime_cost": None}, "overtime"),
        ({"holding_cost": 1}, "echelon"),
    ],
)
def test_what_prn_files_cannot_hold_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        write_prn(lotlib.load("A+/G501130").replace(**change), tmp_path / "one")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("DIREKT-B.PRN", "5, 1, 1\n1, 5, 1", "cycle: (1 -> 5 -> 1|5 -> 1 -> 5)"),
        ("DIREKT-B.PRN", "11, 1, 1", "11 must be a whole number from 1 to 10"),
        ("TBO.PRN", "4\nfour", "TBO.PRN, line 2: 'four' is not a number"),
        ("P-BEDARF.PRN", "1, 2", "P-BEDARF.PRN ends early"),
        ("AUSLAST.PRN", "0.9, 0, 0.9", "above 0"),
        ("PRODKOEF.PRN", "1, 1, 1\n2, 1, 1", "item 1 is listed twice"),
        ("LT.PRN", "1 0 0 0 0 0 0 0 0 0", "stock at the end"),
    ],
)
def test_damaged_prn_files_are_named(tmp_path, file, text, message):
    write_prn(lotlib.load("A+/G501130"), tmp_path / "one")
    (tmp_path / "one" / file).write_text(text)
    with pytest.raises(InputError, match=message):
        read_prn(tmp_path / "one")


@pytest.mark.original
def test_b_plus_equals_the_prn_folders():
    for number, name in enumerate(B_PLUS, 1):
        assert_same_problem(lotlib.load(name), read_prn(original("stadtler-b-plus-prn", f"test{number:04}")))


@pytest.mark.original
@pytest.mark.parametrize(("test_set", "folder"), [("A+", "ap"), ("B+", "bp"), ("C", "c"), ("D", "d")])
def test_built_sets_equal_the_converted_files(test_set, folder):
    for path in sorted(original("stadtler-converted", f"class{folder}").glob("*.txt")):
        fields = {}
        for line in path.read_text().split():
            if line[0].isalpha():
                rows = fields[line] = []
            else:
                rows.append(json.loads(line))
        instance = lotlib.load(f"{test_set}/{path.stem}")
        for key, theirs in {
            "demand": fields["Demand"][0],
            "setup_cost": np.sum(fields["Setup_Cost"], axis=0),
            "setup_time": np.sum(fields["Setup_Time"], axis=0),
            "holding_cost": np.outer(fields["Holding_Cost"], np.ones(instance.horizon)),
        }.items():
            assert np.allclose(column(instance, key)[: len(theirs)], theirs), (path.name, key)
        assert column(instance, "resource").tolist() == [
            f"R{m + 1}" for m in np.argmax(fields["Production_Time"], axis=0)
        ]
        assert np.allclose([resource.capacity for resource in instance.resources], fields["Cap(R,Cap)"])
        assert sorted(edges(instance)) == sorted(map(tuple, fields["Assemble,Component,Quantity"]))


@pytest.mark.original
@pytest.mark.parametrize("problem_class", "ABCDE")
def test_derstroff_files_have_the_structure_and_costs_of_their_design(problem_class):
    for name in balanced(derstroff.names(problem_class), 10):
        real, alike = lotlib.load(f"TD/{name}"), lotlib.load(f"TD-synthetic/{name}")
        assert sorted(edges(real)) == sorted(edges(alike))
        for key in ("resource", "setup_time", "holding_cost"):
            assert (column(real, key) == column(alike, key)).all(), (name, key)


@pytest.mark.original
def test_algorithm_1_gives_the_capacities_of_the_files():
    for name in balanced(names("TB"), 30):
        instance = lotlib.load(f"TB/{name}")
        demand = np.array([p.demand[1:] if p.lead_time else p.demand[:-1] for p in instance.products])
        resource = [int(p.resource[1:]) for p in instance.products]
        ours = buschkuehl.capacity_matrix(
            edges(instance), resource, demand, column(instance, "setup_time"), name[4]
        )
        # The files round a few exact quotients up, such as 343 / 0.7.
        surplus = [r.capacity[:-1] for r in instance.resources] - ours
        assert set(surplus.flat) <= {0, 1} and surplus.mean() < 0.1, name
        assert not lot_for_lot(network_of(instance))[1].any(), name
