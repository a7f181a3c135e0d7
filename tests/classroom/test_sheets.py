import functools
import json
import warnings
from pathlib import Path

import jupytext
import matplotlib.pyplot as plt
import pyomo.environ as pyo
import pytest

from lotlib import InputError, classroom
from lotlib.classroom.handouts import handout
from lotlib.paths import NOTEBOOKS

EXERCISES = NOTEBOOKS / "exercises"
SOURCES = sorted((EXERCISES / "solutions").glob("*.md"))
RELEASED = Path(__file__).parent / "released"  # the first release's sheets, and the data that it drew
BIG_M = "sum(product[j].demand[t - 1 :])"
each_sheet = pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)


def run(path, old="", new=""):
    """The names that a sheet's cells leave behind, with one piece of their code changed."""
    code = "\n".join(cell.source for cell in jupytext.read(path).cells if cell.cell_type == "code")
    assert old in code
    names = {}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Put your name")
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
    assert sheet.instance == type(sheet)(1).instance != solution(SOURCES.index(source) + 1)["sheet"].instance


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
    first, *rest = names["best_plan"]["B"]
    return {**names["best_plan"], "B": [first + 1, *rest]}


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
            lambda n: (n["plan"], sum(n["products"][j].setup_cost for j in "ABC" for x in n["plan"][j] if x)),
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
        (5, "one_period", lambda n: forbidding_stock, "It breaks stock[A,1]  <=  0"),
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
        (3, "clsp", BIG_M, "100", "big-M"),
        (3, "clsp", f"{BIG_M} * m.setup[j, t]", "1000", "without a setup: setup[A, 1] is 0"),
        (3, "clsp", "setups + holding", "setups", "too cheap.\nThe holding cost is"),
        (3, "clsp", "setups + holding", "holding", "too cheap.\nThe setup cost is"),
        (3, "clsp", "setups + holding", "setups + 2 * holding", "too dear.\nThe holding cost is"),
        (3, "clsp", "m.cost =", "m.setup.domain = pyo.UnitInterval; m.cost =", "must be 0 or 1"),
        (4, "clspl", "in product.keys() - {j}", "in ()", "is set up in that period"),
        (4, "clspl", "sum(m.carry[:, t]) <= 1", "sum(m.carry[:, t]) <= 9", "at once"),
        (4, "clspl", "t < instance.horizon", "False", "was not set up for"),
        (4, "clspl", "<= m.setup[j, t] + m.carry[j, t])", "<= m.setup[j, t])", "through a whole period"),
    ],
)
def test_a_model_with_one_slip_is_told_which(number, function, old, new, advice):
    feedback = verdict_on_model(number, function, old, new)
    assert not feedback.passed and advice in feedback.message and "{" not in feedback.message


def verdict_on_model(number, function, old, new):
    names = dict(solution(number))
    cells = jupytext.read(SOURCES[number - 1]).cells
    (cell,) = [cell.source for cell in cells if f"def {function}(" in cell.source]
    assert old in cell
    exec(cell.replace(old, new), names)
    return names["sheet"].feedback["check_model"]


@pytest.mark.parametrize(("number", "function"), [(3, "clsp"), (4, "clspl")])
def test_a_needlessly_large_big_m_passes_with_a_remark(number, function):
    tight, loose = (verdict_on_model(number, function, BIG_M, big_m) for big_m in (BIG_M, "1e9"))
    assert tight.passed and "big-M" not in tight.message
    assert loose.passed and "is 1,000,000,000, where" in loose.message


def test_sheet_1_gives_no_answer_away_and_is_solved_without_a_solver():
    names, sheet = solution(1), classroom.ByHand(1)
    sheet.instance, cost = names["sheet"].instance, f"{names['plan_cost'](names['best_plan']):g}"

    def title(plan):
        sheet.chart(plan)
        text = plt.gca().get_title("left")
        plt.close()
        return text

    assert title(names["demand"]) == title(names["best_plan"]) == ""
    assert cost not in sheet.check_best_plan(names["best_plan"]).message
    sheet.check_overload(names["period"])
    assert "Breaks the rules" in title(names["demand"]) and title(names["best_plan"]) == ""
    sheet.check_cost((names["plan"], names["cost"]))
    assert cost in title(names["best_plan"])
    code = [cell.source for cell in jupytext.read(SOURCES[0]).cells if cell.cell_type == "code"]
    assert not any("solve" in cell or "lotlib.check" in cell for cell in code)


def test_an_answer_that_raises_undoes_an_earlier_success():
    sheet = classroom.SingleItem(1)
    assert sheet.check_silver_meal(solution(2)["silver_meal"]).passed
    with pytest.raises(ZeroDivisionError):
        sheet.check_silver_meal(lambda *_: 1 / 0)
    assert sheet.progress().message.startswith("0 of 3")


def test_case_and_spacing_do_not_change_a_students_data():
    sheets = [
        classroom.SingleItem(student=name) for name in ("élève 1", " ÉLÈVE\xa0 1", "e\u0301le\u0300ve 1")
    ]
    assert len({sheet.instance for sheet in sheets}) == 1
    assert sheets[0].instance != classroom.SingleItem(student="élève 2").instance
    assert "for the seed 'élève 1'" in sheets[1].progress().message


@pytest.mark.parametrize("keyword", ["seed", "student"])
def test_the_placeholder_is_not_taken_silently(keyword):
    with pytest.warns(UserWarning, match="Put your name"):
        sheet = classroom.SingleItem(**{keyword: "Your name"})
    assert "Put your name" in sheet.progress().message


@pytest.mark.parametrize("arguments", [{"student": " "}, {"student": "1", "seed": 2}])
def test_a_student_must_be_named_once(arguments):
    with pytest.raises(InputError, match="one name or student number"):
        classroom.SingleItem(**arguments)


@pytest.mark.parametrize("source", sorted(RELEASED.glob("*.md")), ids=lambda path: path.stem)
def test_copies_of_the_released_sheets_still_run_blank_and_solved(source, tmp_path):
    blank = tmp_path / "blank.ipynb"
    blank.write_text(handout(source), encoding="utf-8")
    assert run(blank)["sheet"].progress().message.startswith("0 of")
    assert run(source)["sheet"].progress().passed


@pytest.mark.filterwarnings("ignore:Put your name")
def test_a_seed_still_draws_the_data_of_the_first_release():
    for key, data in json.loads((RELEASED / "data.json").read_text()).items():
        name, seed = key.split(" ", 1)
        sheet = getattr(classroom, name)(seed=seed)
        assert sheet.table().to_csv(lineterminator="\n") + str(getattr(sheet, "offers", "")) == data


def test_an_unpaired_mark_never_leaks_a_solution(tmp_path):
    (tmp_path / "sheet.md").write_text("```python\n# begin solution\nx = 1\n```\n")
    with pytest.raises(InputError, match="unpaired"):
        handout(tmp_path / "sheet.md")
