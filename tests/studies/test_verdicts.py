import pandas as pd
import pytest
from scipy import stats

from lotlib.data import names
from lotlib.experiments import grid
from studies import Comparison, compare, number
from tests.studies.pretend import outcomes

NOISE = pd.Series([-1.0, 1.0] * 4)  # its interval is 0 ± 0.894


def runs_on(count):
    return outcomes(grid(names("TC1")[:count], "PLSP", time_limit=5))


def compared(*differences, **how):
    sides = [Comparison(("a", "b"), 0 * each + 10, each + 10, **how) for each in differences]
    return compare("Table 1", "", "", sides, data=runs_on(len(differences[0])), measure="x")


@pytest.mark.parametrize(
    ("ours", "count", "verdict"),
    [
        (20.004, 1, "same number"),
        (20.006, 1, "same conclusion"),
        (22.01, 1, "differs"),
        (21.1 + NOISE, 8, "same conclusion"),
        (21.2 + NOISE, 8, "inconclusive"),
        (22.8 + NOISE, 8, "inconclusive"),
        (22.9 + NOISE, 8, "differs"),
        (20 + 10 * NOISE, 8, "inconclusive"),
        (20 + 0 * NOISE[:5], 5, "inconclusive"),
        (pd.Series([0.0, 40.0] * 90), 180, "same number"),
        (NOISE[:0], 8, "not run"),
    ],
)
def test_a_number_agrees_only_if_the_whole_interval_is_within_a_tenth(ours, count, verdict):
    claim = number("Table 1", "saving", 20, ours, data=runs_on(count))
    assert claim.verdict == verdict
    assert ("The cause is not known." in claim.reason) == (verdict == "differs")


def test_unproven_runs_widen_the_interval_of_a_whole_set():
    ours = pd.Series([20.0] * 180)
    claim = number("Table 1", "", 20, ours, between=(ours - 3, ours), data=runs_on(180))
    assert (claim.verdict, claim.instances, claim.published_instances, claim.seconds) == (
        "inconclusive",
        180,
        180,
        5,
    )


@pytest.mark.parametrize("shift", [-1.5, -0.9, -0.89, 0, 0.89, 0.9, 1.5])
def test_a_comparison_is_the_paired_t_test(shift):
    significant = stats.ttest_1samp(NOISE + shift, 0).pvalue < 0.05
    expected = "inconclusive" if not significant else "same conclusion" if shift > 0 else "differs"
    assert compared(NOISE + shift).verdict == expected


def test_all_comparisons_must_hold_and_one_refutes_only_by_a_stricter_test():
    assert compared(NOISE + 1, NOISE + 2).verdict == "same conclusion"
    assert compared(NOISE + 1, NOISE - 1).verdict == "inconclusive"
    assert compared(NOISE + 1, NOISE - 1.1).verdict == "differs"


def test_few_instances_and_ties_decide_nothing():
    assert compared(0 * NOISE[:5] + 1).verdict == compared(0 * NOISE).verdict == "inconclusive"


def test_a_run_without_a_value_takes_the_worst_of_its_comparison():
    low, high = pd.Series([1, 7, None, None]), pd.Series([2, None, 3, None])
    assert list(Comparison(("a", "b"), low, high).slack()) == [1, 0, -4]


def test_one_slow_instance_does_not_decide_a_ratio():
    slower = pd.Series([10.0] * 7 + [1000])
    assert (compared(slower).verdict, compared(slower, as_ratio=True).verdict) == (
        "inconclusive",
        "same conclusion",
    )
