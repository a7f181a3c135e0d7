import pytest

import lotlib
from studies import errata
from studies.examples import in_shorter_periods
from tests.exhaustive import optimum


@pytest.mark.parametrize(
    ("fault", "printed"),
    [
        (1, "infeasible"),
        (2, "infeasible"),
        (3, "20, with an impossible plan"),
        (4, "20, with an impossible plan"),
    ],
)
def test_the_printed_model_is_wrong_and_the_mended_one_right(fault, printed):
    example = errata.COUNTEREXAMPLES[fault]
    assert errata.verdict(example.printed()) == printed
    assert example.printed().plan is None
    assert example.mended().cost == optimum(example.instance, example.label)


def test_every_further_fault_changes_an_answer():
    assert set(errata.further_faults()["fault"]) == {"confirmed"}


def test_only_echelon_costs_price_a_chain_correctly():
    assert list(errata.holding_in_a_chain()) == [4, 3, 3]


def test_shorter_periods_leave_the_clspl_optimum_of_table_2_2():
    assert lotlib.solve(in_shorter_periods(lotlib.load("table-2-2"), 2), "CLSPL/POST1").cost == 60
