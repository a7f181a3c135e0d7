import pytest

from lotlib import InputError
from lotlib.data.trigeiro import read_trigeiro


def test_products_beyond_fifteen_come_in_a_second_block(tmp_path):
    rows = [f"1.00 0.{j + 10} {j}. {10 * j}." for j in range(1, 18)]
    blocks = (range(1, 16), range(16, 18))
    demand = [" ".join(str(100 * t + j) for j in block) for block in blocks for t in (1, 2)]
    path = tmp_path / "made-up.DAT"
    path.write_bytes("\r\n".join(["17 2", "1", "9000", *rows, *demand, "Bi hi 1 2\x1a\0\0"]).encode())
    instance = read_trigeiro(path)
    assert [product.demand for product in instance.products] == [(100 + j, 200 + j) for j in range(1, 18)]
    last = instance.products[-1]
    assert (last.holding_cost[0], last.setup_time, last.setup_cost) == (0.27, 17, 170)
    assert instance.capacity == (9000, 9000)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "starts with its numbers"),
        ("1.5 2 1 50", "starts with its numbers"),
        ("1 2 1 50 1 1 1 1 5", "take 10 numbers; the file has 9"),
        ("1 2 1 50 1 1 1 1 5 5 5", "take 10 numbers; the file has 11"),
        ("1 2 1 50 1 1 1 1 5 6x", "then '6x'"),
        ("1 2 1 50 1 1 1 1 5 -6", r"bad\.DAT: product '1': demand, period 2"),
    ],
)
def test_damaged_files_say_why(text, message, tmp_path):
    (tmp_path / "bad.DAT").write_text(text)
    with pytest.raises(InputError, match=message):
        read_trigeiro(tmp_path / "bad.DAT")


@pytest.mark.parametrize("head", ["24 3\n1\n9000", "24 3\n9000"])
@pytest.mark.parametrize("blocks", [[range(24)], [range(15), range(15, 24)]], ids=["one row", "two blocks"])
def test_both_layouts_with_or_without_the_unused_line(head, blocks, tmp_path):
    demand = [" ".join(str(100 * t + j) for j in block) for block in blocks for t in (1, 2, 3)]
    (tmp_path / "copy.dat").write_text("\n".join([head, *["1 2 3 4"] * 24, *demand]))
    instance = read_trigeiro(tmp_path / "copy.dat")
    assert [p.demand for p in instance.products] == [(100 + j, 200 + j, 300 + j) for j in range(24)]
    assert instance.capacity == (9000,) * 3


def test_lines_that_fit_no_layout_are_refused(tmp_path):
    (tmp_path / "copy.dat").write_text("\n".join(["16 2\n1\n9000", *["1 2 3 4"] * 16, "5 " * 20, "5 " * 12]))
    with pytest.raises(InputError, match="a line a period"):
        read_trigeiro(tmp_path / "copy.dat")
