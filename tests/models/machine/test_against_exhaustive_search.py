"""Every label and formulation against the exhaustive search. LOTLIB_DRAWS=40 makes a longer run."""

import os
import zlib

import pytest

import lotlib
from lotlib.labels import parse_label
from tests.exhaustive import optimum
from tests.tiny import reference_cases, tiny_instance

pytestmark = pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")

DRAWS = int(os.environ.get("LOTLIB_DRAWS", 4))
LOT_RULES = ["min", "max", "minmax", "bat", "all", "all+K", "bat+flow", "all+flow", "all+flow+K"]
PROBLEMS = [
    *["CLSP", "DLSP", "CSLP", "PLSP", "CLSPL", "CLSD", "GLSP", "GLSP(2)", "GLSP/min", "GLSP/min+K"],
    *[f"CLSP/{rules}" for rules in LOT_RULES if "flow" not in rules],
    *[f"{base}/{rules}" for base in ("PLSP", "CLSPL") for rules in LOT_RULES],
    *["CLSD/all", "CLSD/bat+flow", "CLSPL/PLSP(2)", "CLSPL/all+PLSP(2)", "CLSPL/all+cc2+PLSP(2)"],
    *[
        f"PLSP/{rules}+{cc}"
        for rules in ("max", "all", "all+flow", "all+K", "all+POST1")
        for cc in ("cc1", "cc2")
    ],
    *[
        f"{base}/{rules}{post}"
        for base, post in (
            ("PLSP", "POST1"),
            ("PLSP", "POST2"),
            ("CLSPL", "POST1"),
            ("CLSPL", "POST1+PLSP(2)"),
        )
        for rules in ("", "max+", "all+", "all+flow+", "all+K+")
    ],
    *[
        f"{problem}{mode}"
        for problem in (
            *("PLSP/", "PLSP/all+", "PLSP/all+flow+cc2+", "PLSP/max+cc1+", "PLSP/POST1+", "PLSP/POST2+"),
            *("PLSP/all+POST1+", "PLSP/all+POST2+", "PLSP/cc2+POST1+"),
            *("CLSPL/", "CLSPL/all+", "CLSPL/POST1+", "CLSPL/all+POST1+", "CLSPL/PLSP(2)+"),
        )
        for mode in ("On(50)", "On(100)", "Off1(100)", "Off2(50)")
    ],
]
ENDINGS = ["", "/-", "/vi-C&B", "/vi-B&C", "/vi-B&C+YB", "/vi-C&B+pp", "/SPL/-", "/SPL/vi-B&C"]
ENDINGS += [
    f"/{v}/{links}/{vi}" for v in ("I&L", "SPL") for links in ("basis", "ext", "uss") for vi in ("-", "vi")
]
ENDINGS += ["/SPL/ext/vi-B&C", "/Gopalakrishnan", "/SoxGao", "/Kallrath", "/Kallrath/vi-C&B"]


def formulations(problem):
    """Every way to write this problem that the label parser accepts."""
    found = {}
    for ending in ENDINGS:
        try:
            label = parse_label(problem + ("" if "/" in problem else "/-") + ending)
        except lotlib.InputError:
            continue
        # uss is what the other endings give too, once there are rules.
        if label.problem == parse_label(problem) and not ("uss" in ending and "/" in problem):
            found[label] = str(label)
    return list(found.values())


def assert_optimum(instance, label, expected, exact=True):
    result = lotlib.solve(instance, label, method="mip")
    context = (label, expected, result, instance.to_dict())
    if result.status == "infeasible":
        assert expected is None, context
        return
    assert result.status == "optimal", context
    assert result.objective == pytest.approx(result.cost, abs=1e-4), context
    if exact or all(float(value).is_integer() for s in result.plan for value in (s.quantity, s.duration)):
        assert result.cost == pytest.approx(expected, abs=1e-5), context
    else:
        assert expected is None or result.cost <= expected + 1e-5, context


@pytest.fixture(autouse=True)
def no_diagnosis(monkeypatch):
    monkeypatch.setattr("lotlib.diagnosis.explain", lambda task: [])


@pytest.mark.parametrize("problem", PROBLEMS)
def test_random_instances(problem):
    labels = formulations(problem)
    for draw in range(DRAWS):
        seed = zlib.crc32(f"{problem} {draw}".encode())
        instance = tiny_instance(seed, long_setups="POST" in problem, even="(50)" in problem)
        expected = optimum(instance, problem)
        for label in labels[draw % 4 :: 4] or labels[:1]:
            # A setup that spans a border can leave an odd time, half of which is not a whole tick.
            assert_optimum(instance, label, expected, exact=not ("POST" in problem and "On(50)" in problem))


def variants(problem):
    """The problem's own formulations, and those of the labels that name the same problem."""
    twins = {problem, problem.replace("cc2", "cc1")}
    if problem.startswith("PLSP") and "cc" not in problem:
        twins |= {problem.replace("POST1", "POST2"), problem.replace("POST2", "POST1")}
    return [label for twin in sorted(twins) for label in formulations(twin)]


@pytest.mark.parametrize("problem", sorted({case[0] for case in reference_cases()}))
def test_reference_cases(problem):
    """All cases under lotlib's own formulation; under the others every twelfth, or all with LOTLIB_DRAWS."""
    cases = [case[1:] for case in reference_cases() if case[0] == problem]
    for position, label in enumerate(variants(problem)):
        everything = label == problem or "LOTLIB_DRAWS" in os.environ
        for instance, expected in cases if everything else cases[position % 12 :: 12]:
            assert_optimum(instance, label, expected)


def test_exhaustive_search_agrees_with_the_reference():
    small = sorted(reference_cases(), key=lambda case: sum(case[1].capacity) * len(case[1].products))[:60]
    assert len({case[0] for case in small}) >= 15
    for problem, instance, expected in small:
        assert optimum(instance, problem) == expected
