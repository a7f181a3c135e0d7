from collections import Counter

import pytest

from lotlib import InputError
from lotlib.data import factors, names, sample


@pytest.mark.parametrize("test_set", ["TC1", "TT1", "TS2", "TT2"])
def test_samples_are_nested_and_end_with_the_whole_set(test_set):
    whole = sample(test_set, len(names(test_set)))
    assert sorted(whole) == sorted(names(test_set))
    assert sample(test_set, 3) == whole[:3]


def test_every_size_is_balanced_in_every_factor():
    whole = [factors(name) for name in sample("TC1", 180)]
    for factor in ("demand_variation", "tbo", "setup_time", "utilisation"):
        counts = Counter(dict.fromkeys({getattr(levels, factor) for levels in whole}, 0))
        for levels in whole:
            counts[getattr(levels, factor)] += 1
            assert max(counts.values()) - min(counts.values()) <= 1


def test_the_tuning_replicates_come_last():
    assert {name[-1] for name in sample("TL2", 108)} == set("CDE")
    assert len({name[:-1] for name in sample("TL2", 36)}) == 36


def test_narrowing():
    chosen = [factors(name) for name in sample("TC1", 24, replicates="AB", tbo=2)]
    assert {(levels.tbo, levels.replicate) for levels in chosen} == {(2, "A"), (2, "B")}


def test_eight_of_ts1_take_one_from_each_column_of_table_7_40():
    assert {(int(name[4:]) - 1) // 5 for name in sample("TS1", 8)} == set(range(8))


@pytest.mark.parametrize(
    ("test_set", "n", "levels", "message"),
    [
        ("TC1", 181, {}, "0 to 180"),
        ("TC1", 2.5, {}, "0 to 180"),
        ("TC1", 2, {"tbo": 3}, r"\[1, 2, 4\]"),
        ("TC1", 2, {"utilization": 75}, "did you mean 'utilisation'"),
        ("TT1", 2, {"tbo": 1}, "no factorial design"),
    ],
)
def test_bad_requests(test_set, n, levels, message):
    with pytest.raises(InputError, match=message):
        sample(test_set, n, **levels)
