import pytest

from lotlib.data import sample
from lotlib.experiments import grid
from studies.rolling_heuristic.causes import why_the_mip_wins
from tests.studies.pretend import NO_PLAN, pretend


def whole_mip(label, outcome):
    """Two runs on TC4: one proven, and one that ends as given."""
    first, second = sample("TC4", 2)
    design = grid([first, second], label, "mip", time_limit=180, tag="small/MIP")
    return pretend(design, lambda run: outcome if run.instance == second else {})


@pytest.mark.parametrize(
    ("label", "bound", "lead", "expected"),
    [
        ("PLSP", 96, 3, "no heuristic can be over 2.0% cheaper"),
        ("PLSP", 96, 1, "the cause is not known"),
        ("PLSP", 80, 1, "proves 1 of 2 plans optimal and ends 12.50% from its bound, against 3.05%"),
        ("PLSP/minmax", 96, 1, "after 12 hours"),
        ("PLSP/minmax", 80, 1, "5.65% in Table 7-34. That leaves room"),
    ],
)
def test_a_cause_is_given_only_where_the_bounds_support_it(label, bound, lead, expected):
    assert expected in why_the_mip_wins(whole_mip(label, {"bound": bound}), lead)


def test_a_mip_without_plans_explains_nothing():
    runs = whole_mip("PLSP", NO_PLAN)
    assert why_the_mip_wins(runs[runs["cost"].isna()], 1) == ""
