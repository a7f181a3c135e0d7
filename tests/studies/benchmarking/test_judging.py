import math

import pytest

from lotlib.experiments import grid
from lotlib.studies.benchmarking.judging import alike, easier, ordered, wilcoxon
from tests.studies.pretend import pretend


def contest(savings):
    """PLSP/-/vi costs 100 everywhere; PLSP/-/- costs that much more, or has no plan."""

    def outcome(run):
        saving = savings[int(run.instance)]
        return {} if run.label == "PLSP/-/vi" else {"cost": saving and 100 + saving, "bound": 50}

    return pretend(grid(map(str, range(len(savings))), ["PLSP/-/vi", "PLSP/-/-"]), outcome)


@pytest.mark.parametrize(
    ("savings", "p", "verdict"),
    [
        ([1, 2, 3, 4, 5, 6, 7], 1 / 128, "significant"),
        ([1, 2, 3, 4, 5, 6, None], 1 / 128, "significant"),
        ([1, 2, 3, 4, 5, 6, 1e-9], 1 / 64, "too few untied pairs"),
        ([-1, 2, 3, 4, 5, 6, 7], 2 / 128, "not significant"),
        ([-1, -2, -3, -4, -5, -6, -7], 1, "not significant"),
    ],
)
def test_wilcoxon_gives_the_exact_one_sided_p(savings, p, verdict):
    test = wilcoxon(contest(savings), "PLSP/-/vi", "PLSP/-/-")
    assert (test.p, test.verdict) == (pytest.approx(p), verdict)


def test_wilcoxon_has_no_p_if_all_pairs_tie():
    assert math.isnan(wilcoxon(contest([1e-9] * 8), "PLSP/-/vi", "PLSP/-/-").p)


def test_claims_follow_the_runs():
    runs, pair = contest([5, 5]), ("PLSP/-/vi", "PLSP/-/-")
    assert easier("Fig.", "", "", runs, [pair]).verdict == "same conclusion"
    assert easier("Fig.", "", "", runs, [pair, pair[::-1]]).verdict == "differs"
    assert easier("Fig.", "", "", runs, [("0", "1")], by="instance").verdict == "not run"
    assert alike("Fig.", "", "", runs[~runs["proven"]], by="instance").verdict == "not run"
    assert alike("Fig.", "", "", runs).verdict == "differs"
    assert alike("Fig.", "", "", runs, by="instance").verdict == "same conclusion"
    assert (
        ordered("Fig.", "", "", {"a": 1, "b": math.nan}, [("a", "b")], runs=runs, measure="").verdict
        == "not run"
    )
