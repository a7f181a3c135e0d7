import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lotlib
from lotlib import IgnoredDataWarning, InputError
from lotlib.labels import label_for, parse_label


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("clsp", "CLSP"),
        ("plsp/MINMAX", "PLSP/minmax"),
        ("PLSP/min+max+bat", "PLSP/all"),
        ("PLSP/-", "PLSP"),
        ("PLSP/-/-", "PLSP/-/-"),
        ("PLSP/POST2/–", "PLSP/POST2/-"),
        ("PLSP/all+flow/vi-B&C+pp", "PLSP/all+flow/vi-B&C+pp"),
        ("PLSP/-/vi-B&C+On(55)", "PLSP/On(55)/vi-B&C"),
        ("I&L/uss/vi", "CLSPL/I&L/uss/vi-C&B"),
        ("Sox and Gao", "CLSPL/SoxGao/-"),
        ("Kallrath/all/vi-B&C", "PLSP/all+K/Kallrath/vi-B&C"),
        ("PLSP/bat/printed", "PLSP/bat/printed"),
    ],
)
def test_the_thesis_notation(text, canonical):
    assert str(parse_label(text)) == canonical


WORDS = (
    "- min bat all flow K cc1 cc2 POST1 POST2 On(70) Off2(55.5) PLSP(3) SPL uss vi-B&C pp YB printed Kallrath"
)


@settings(max_examples=300)
@given(
    st.sampled_from(["PLSP", "CLSPL", "CLSP", "GLSP(4)"]),
    st.lists(st.sampled_from(WORDS.split()), max_size=3),
)
def test_a_label_is_refused_or_survives_printing(base, words):
    text = "/".join([base, *words])
    try:
        label = parse_label(text)
    except InputError as error:
        assert text in str(error)
    else:
        assert parse_label(str(label)) == label


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("PSLP", "did you mean 'PLSP'"),
        ("PLSP/minmx", "did you mean 'minmax'"),
        ("PLSP//all", "empty field"),
        ("PLSP/POST1+POST2", "POST1 and POST2 exclude each other"),
        ("PLSP/min+flow", "flow .* needs bat or all"),
        ("CLSPL/POST2", "POST2 exists for the PLSP only"),
        ("PLSP/all+cc2+POST2", "POST2 cannot let a product follow itself"),
        ("CLSP/POST1", "POST1 needs the PLSP or CLSPL"),
        ("DLSP/all", "not defined for the DLSP"),
        ("CLSPL/all/ext", "use uss"),
        ("PLSP/bat/vi-B&C+pp", "with flow only"),
        ("PLSP/On(170)", "at most 100"),
        ("Kallrath/all+flow", "Kallrath covers"),
    ],
)
def test_senseless_labels_are_refused_by_name(text, message):
    with pytest.raises(InputError, match=message):
        parse_label(text)


def test_without_a_label_the_data_decides():
    plain = lotlib.load("table-2-2")
    assert str(label_for(plain, None)) == "CLSPL"
    assert str(label_for(lotlib.load("table-3-2"), None)) == "CLSPL/all"
    assert str(label_for(plain.replace(max_lot={"1": 99}), None)) == "CLSPL/max"
    assert (
        str(label_for(plain.replace(changeovers=[{"source": "1", "target": "2", "cost": 1}]), None)) == "CLSD"
    )
    assert str(label_for(plain.replace(components={"1": {"2": 1}}), None)) == "MLCLSPL"


def test_ignored_rules_warn():
    instance = lotlib.load("table-3-2")
    with pytest.warns(IgnoredDataWarning, match="max_lot, batch_size"):
        lotlib.build(instance, "PLSP/min")
    with warnings.catch_warnings(record=True) as caught:
        lotlib.build(instance, "PLSP/all")
    assert caught == []


def test_a_single_machine_label_refuses_components():
    with pytest.raises(InputError, match="use MLCLSP"):
        lotlib.solve(lotlib.load("table-2-2").replace(components={"1": {"2": 1}}), "CLSP")
