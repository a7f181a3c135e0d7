import pytest

from lotlib.labels import parse_label
from studies import utilisation as study
from tests.studies.pretend import items, outcomes, pretend, verdicts


def rising(run):
    """Lot rules double the cost, and staying on adds its rate in per cent, with a gap of 25%."""
    label = parse_label(run.label)
    base = 200 if label.has_lot_rules else 100
    if label.utilisation and not label.utilisation.may_switch_off:
        cost = base * (1 + label.utilisation.rate)
        return {"cost": cost, "bound": cost / 1.25}
    return {"cost": base}


@pytest.mark.parametrize("base", study.BASES)
def test_increases_are_over_the_optimum_of_the_same_lot_rules(base):
    means = study.costs(pretend(study.design("sample"), rising), base).groupby("case")["increase"].mean()
    assert list(means[["none", "On(55)", "On(85)", "Off1(70)"]]) == [0, 55, 85, 0]


def test_table_7_51_has_a_column_for_each_rule():
    table = study.remaining_gaps(pretend(study.design("sample"), rising))
    assert list(table.loc["largest PLSP/all"]) == pytest.approx([0, 25, 25, 25, *[0] * 6])


@pytest.mark.parametrize(
    ("outcome", "cost", "gap"),
    [(rising, "same conclusion", "differs"), (lambda run: {}, "inconclusive", "same conclusion")],
)
def test_claims_cover_every_item_and_follow_the_runs(outcome, cost, gap):
    found = verdicts(study.claims(outcomes(study.design("sample"), outcome)))
    assert set(found) == items(range(48, 52), [18, 19])
    assert (found["Table 7-50"], found["Table 7-51"]) == ([cost], [gap])
