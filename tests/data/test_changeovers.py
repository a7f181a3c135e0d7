import pytest

from lotlib import InputError, load, solve
from lotlib.data import names
from lotlib.data.changeovers import stated_optimum

PIGMENT = "4\r\n2\r\n0 1 0 1\r\n0 0 0 1\r\n10\r\n\r\n0 5\r\n70 0\r\n\r\n15"
OPL = """NProducts = 2;
NPeriods = 3;
NMachines = 1;
h = [6 9];
p = [[1 2.5]];
stimes = [[[0 8],[9 0]]
];
Cap = [[100 110 120] ];
d = [[1 2 3],[4 5 6]];
scosts = [[[0 804],[893 0]]];
"""


def read(folder, name, text):
    (folder / name).write_text(text)
    return load(folder / name)


def test_a_pigment_file_has_the_optimum_worked_out_by_hand(tmp_path):
    # Product 1 in periods 2 and 3, one unit held for a period; then the cheap changeover to product 2.
    assert solve(read(tmp_path, "mine.psp", PIGMENT)).cost == pytest.approx(10 + 5)


def test_an_opl_file_is_read_row_by_row(tmp_path):
    instance = read(tmp_path, "mine.dat", OPL)
    second = instance.product("2")
    assert (second.demand, second.holding_cost[0], second.unit_time) == ((4, 5, 6), 9, 2.5)
    assert instance.capacity == (100, 110, 120)
    assert [(c.source, c.cost, c.time) for c in instance.machine.changeovers] == [
        ("1", 804, 8),
        ("2", 893, 9),
    ]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.psp", PIGMENT.replace("0 5\r\n70 0", "0 5 1 70 0 1 1 1 0"), "malformed.*2 x 2 matrix"),
        ("a.psp", PIGMENT[:20], "malformed"),
        ("a.psp", "", "must start with"),
        ("a.psp", PIGMENT.replace("70", "7O"), "'7O' is not a number"),
        ("a.dat", OPL.replace("4 5 6", "4 5"), "d has 5 numbers where 6"),
        ("a.dat", OPL.replace("NMachines = 1", "NMachines = 2"), "one machine"),
        ("a.dat", OPL.replace("h = [6 9];", ""), "h is missing"),
    ],
)
def test_a_damaged_file_is_refused(name, text, message, tmp_path):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read(tmp_path, name, text)


def test_the_faulty_files_are_known_by_name(tmp_path, monkeypatch):
    monkeypatch.setenv("LOTLIB_DATA", str(tmp_path))
    with pytest.raises(InputError, match=r"pigment15c.*malformed"):
        load("PSP/pigment15c")
    assert stated_optimum("psp/PIGMENT30C") is None
    with pytest.raises(InputError, match="lotlib fetch james-almada-lobo"):
        load(names("JAL")[0])


@pytest.mark.original
def test_the_originals_load():
    assert [load(name.lower()).name for name in names("PSP")] == names("PSP")
    assert {(len(i.products), i.horizon) for i in map(load, names("JAL"))} == {(15, 15)}
    assert (stated_optimum("PSP/pigment15a"), stated_optimum("PSP/PSP_100_1")) == (1195, 10088)
    assert stated_optimum(names("JAL")[0]) is None
