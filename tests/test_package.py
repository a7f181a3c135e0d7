import subprocess
import sys

import pytest

import lotlib
from lotlib.errors import did_you_mean

KEYS = ["initial_stock", "min_campaign", "unit_time", "setup_cost", "holding_cost", "batch_size", "min_lot"]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("intial_stock", "initial_stock"),
        ("Setup Cost", "setup_cost"),
        ("setpu_cots", "setup_cost"),
        ("holdingcosts", "holding_cost"),
        ("min_campain", "min_campaign"),
    ],
)
def test_a_misspelling_gets_a_suggestion(written, meant):
    assert repr(meant) in did_you_mean(written, KEYS)


@pytest.mark.parametrize(
    "other",
    ["final_stock", "max_campaign", "unit_cost", "lead_time", "startup_cost", "batch_time", "max_lot", ""],
)
def test_another_word_gets_none(other):
    assert did_you_mean(other, KEYS) == ""


def test_modules_are_imported_on_first_use():
    code = "import sys, lotlib; assert 'matplotlib' not in sys.modules; lotlib.plots.gantt"
    subprocess.run([sys.executable, "-c", code], check=True)
    assert not hasattr(lotlib, "nonesuch")
