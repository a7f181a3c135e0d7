import math

import pytest

from lotlib.data import names
from lotlib.experiments import grid
from studies.benchmarking.judging import alike, easier, handicap_in, wilcoxon
from tests.studies.pretend import pretend


def contest(savings):
    """PLSP/-/vi costs 100 everywhere; PLSP/-/- costs that much more, or has no plan."""
    instances = names("TC1")[: len(savings)]

    def outcome(run):
        saving = savings[instances.index(run.instance)]
        return {} if run.label == "PLSP/-/vi" else {"cost": saving and 100 + saving, "bound": 50}

    return pretend(grid(instances, ["PLSP/-/vi", "PLSP/-/-"]), outcome)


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
    runs, pair = contest([5] * 6), ("PLSP/-/vi", "PLSP/-/-")
    assert easier("Fig.", "", "", runs, [pair]).verdict == "same conclusion"
    assert easier("Fig.", "", "", runs, [pair, pair[::-1]]).verdict == "differs"
    assert easier("Fig.", "", "", runs, [(pair[0], "never ran")]).verdict == "inconclusive"
    assert alike("Fig.", "", "", runs, pair, by="label").verdict == "differs"
    assert alike("Fig.", "", "", runs.assign(effort=1.0), pair, by="label").verdict == "same conclusion"
    assert (
        alike("Fig.", "", "", runs.assign(effort=1.0, proven=False), pair, by="label").verdict
        == "inconclusive"
    )


@pytest.mark.parametrize(
    ("labels", "settings", "word"),
    [
        (["PLSP/all+K/vi", "Kallrath/all/vi"], {}, "campaigns"),
        (["PLSP/all+K/vi", "Kallrath(6)/all/vi"], {}, ""),
        (["PLSP/-/vi-B&C", "PLSP/-/-"], {}, "root only"),
        (["PLSP/-/vi-B&C", "PLSP/-/-"], {"solver": "scip"}, ""),
        (["PLSP/-/vi-B&C", "PLSP/all/vi-B&C"], {}, ""),
        (["PLSP/-/vi", "PLSP/-/-"], {"time_limit": 5}, "Building"),
        (["PLSP/-/vi", "PLSP/-/-"], {"time_limit": 5, "options": {"clock": "search"}}, ""),
    ],
)
def test_a_handicap_overrules_a_clear_result(labels, settings, word):
    design = grid(names("TC1")[:8], labels, "mip", **settings)
    runs = pretend(design, lambda run: {} if run.label == labels[0] else {"bound": 50})
    claim = easier("Fig.", "", "", runs, [tuple(runs["label"][:2])])
    assert claim.verdict == ("inconclusive" if word else "same conclusion")
    assert word in claim.reason and claim.reason == handicap_in(runs)


def test_times_start_once_the_model_is_built_only_where_the_limit_did():
    design = [*grid("a", "PLSP", options={"clock": "search"}), *grid("b", "PLSP")]
    runs = pretend(design, lambda run: {"detail_build_seconds": 2})
    assert (list(runs["seconds"]), list(runs["first_plan"])) == ([28, 30], [4, 6])


def test_the_bound_of_a_model_as_printed_is_none_for_the_problem():
    ends = {"PLSP/all+K/vi": {"cost": 100, "bound": 90}, "Kallrath(6)/all/vi": {"cost": 110}}
    assert list(pretend(grid("a", ends), lambda run: ends[run.label])["best_bound"]) == [90, 90]
