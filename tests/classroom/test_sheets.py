import functools
import json

import jupytext
import matplotlib.pyplot as plt
import pyomo.environ as pyo
import pytest

import lotlib
from lotlib import InputError, classroom
from lotlib.classroom.handouts import handout
from lotlib.paths import NOTEBOOKS

EXERCISES = NOTEBOOKS / "exercises"
SOURCES = sorted((EXERCISES / "solutions").glob("*.md"))
each_sheet = pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)


def run(path, old="", new=""):
    """The names that a sheet's cells leave behind, with one piece of their code changed."""
    code = "\n".join(cell.source for cell in jupytext.read(path).cells if cell.cell_type == "code")
    assert old in code
    names = {}
    exec(code.replace(old, new).replace("plt.show()", ""), names)
    plt.close("all")
    return names


@functools.cache
def solution(number):
    return run(SOURCES[number - 1])


def test_every_sheet_class_has_a_source():
    used = {type(solution(number)["sheet"]).__name__ for number in range(1, len(SOURCES) + 1)}
    assert used == set(classroom.__all__) - {"Feedback"}


@each_sheet
def test_the_handout_is_up_to_date_and_complete(source):
    stored = (EXERCISES / f"{source.stem}.ipynb").read_text(encoding="utf-8")
    assert json.loads(stored) == json.loads(handout(source))
    assert "**Goals.**" in stored and "**Time.**" in stored and "# solution" not in stored
    assert stored.count("<summary>Hint") == stored.count("## Task") == stored.count("sheet.check_")


@each_sheet
def test_the_solution_passes_with_another_students_data(source):
    sheet = run(source, "your name", "1")["sheet"]
    assert sheet.progress().passed, sheet.feedback
    assert sheet.instance == type(sheet)(1).instance != type(sheet)("your name").instance


@each_sheet
def test_the_handout_starts_cleanly_with_nothing_done(source):
    sheet = run(EXERCISES / f"{source.stem}.ipynb")["sheet"]
    assert sheet.feedback and repr(sheet.progress()).startswith("Not yet. 0 of")


@pytest.mark.parametrize("number", range(1, len(SOURCES) + 1))
def test_nonsense_is_rejected_without_a_traceback(number):
    sheet = solution(number)["sheet"]
    for check in [name for name in dir(sheet) if name.startswith("check_")]:
        for nonsense in ("seven", -1.5, float("nan"), [], [-1, "x"], {"Z": [1]}, lambda *_: 7):
            assert not getattr(sheet, check)(nonsense).passed


def lot_for_lot(sheet):
    return {product.name: product.demand for product in sheet.instance.products}


def with_a_unit_too_many(names):
    plan = names["plan"].copy()
    plan.iloc[0, 0] += 1
    return plan


def forbidding_stock(model):
    model.cut = pyo.Constraint(expr=model.stock["A", 1] <= 0)
    return model


def at_twice_the_cost(model):
    model.cost.set_value(2 * model.cost.expr)
    return model


@pytest.mark.parametrize(
    ("number", "check", "answer", "advice"),
    [
        (1, "overload", lambda n: n["period"] % 4 + 1, "of the 100 available"),
        (1, "plan", lambda n: lot_for_lot(n["sheet"]), "but the capacity is 100"),
        (
            1,
            "cost",
            lambda n: (n["plan"], lotlib.solve(n["sheet"].instance, "CLSP").costs["setup"]),
            "setup cost alone",
        ),
        (1, "cost", lambda n: (n["plan"], n["cost"] + 1), "Your stock at the period ends"),
        (1, "best_plan", with_a_unit_too_many, "One can save"),
        (2, "silver_meal", lambda n: n["wagner_whitin"], "you make"),
        (2, "wagner_whitin", lambda n: n["silver_meal"], "is possible"),
        (2, "wagner_whitin", lambda n: lambda demand, *_: [0] * len(demand), "short"),
        (2, "bad_case", lambda n: [10, 10], "The target is 25%"),
        (3, "least_capacity", lambda n: n["enough"] - 1, "there is no plan"),
        (3, "least_capacity", lambda n: n["enough"] + 1, "still a plan"),
        (4, "saving", lambda n: 100 * (n["results"][0].cost / n["results"][1].cost - 1), "You divided by"),
        (4, "model", lambda n: solution(3)["clsp"], "carried over"),
        (5, "gap", lambda n: 100 * n["gap"] / (100 + n["gap"]), "divides by the bound"),
        (5, "one_period", lambda n: lambda model: model, "has not moved"),
        (5, "one_period", lambda n: forbidding_stock, "forbid the feasible plan"),
        (5, "one_period", lambda n: at_twice_the_cost, "optimum has changed"),
        (5, "all_periods", lambda n: n["one_period"], "within reach"),
        (6, "cheaper_plan", lambda n: n["printed"].plan.to_frame(), "not below"),
        (6, "big_m", lambda n: lambda remaining, batch: remaining, "still forbids the best plan"),
        (6, "big_m", lambda n: lambda remaining, batch: 1e6, "That is safe"),
        (6, "too_cheap", lambda n: n["instance"].replace(min_lot=None), "and the optimum is"),
        (7, "saving", lambda n: n["saving"] + 1, "How much less"),
        (7, "choice", lambda n: 60, "Another choice costs less"),
        (7, "smaller_but_dearer", lambda n: (30, 60), "Batches of 30 cost"),
    ],
    ids=lambda value: "" if callable(value) else str(value),
)
def test_typical_mistakes_get_their_own_advice(number, check, answer, advice):
    names = solution(number)
    feedback = getattr(names["sheet"], f"check_{check}")(answer(names))
    assert not feedback.passed and advice in feedback.message


@pytest.mark.parametrize(
    ("number", "function", "old", "new", "advice"),
    [
        (3, "clsp", " + p.setup_time * m.setup[j, t]", "", "but the capacity is"),
        (3, "clsp", "p.unit_time * ", "", "too cheap"),
        (3, "clsp", "sum(product[j].demand[t - 1 :])", "100", "big-M"),
        (4, "clspl", "in product.keys() - {j}", "in ()", "too cheap"),
        (4, "clspl", "sum(m.carry[:, t]) <= 1", "sum(m.carry[:, t]) <= 9", "too cheap"),
        (4, "clspl", "<= m.setup[j, t] + m.carry[j, t])", "<= m.setup[j, t])", "through a whole period"),
    ],
)
def test_a_model_with_one_slip_is_rejected(number, function, old, new, advice):
    names = dict(solution(number))
    (cell,) = [
        cell.source for cell in jupytext.read(SOURCES[number - 1]).cells if f"def {function}(" in cell.source
    ]
    assert old in cell
    exec(cell.replace(old, new), names)
    feedback = names["sheet"].feedback["check_model"]
    assert not feedback.passed and advice in feedback.message


def test_an_unpaired_mark_never_leaks_a_solution(tmp_path):
    (tmp_path / "sheet.md").write_text("```python\n# begin solution\nx = 1\n```\n")
    with pytest.raises(InputError, match="unpaired"):
        handout(tmp_path / "sheet.md")
