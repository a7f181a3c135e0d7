import datetime as dt

import matplotlib.pyplot as plt
import pytest

import lotlib
from lotlib.data.lines import line
from lotlib.whatif import Explorer
from lotlib.whatif.controls import View


@pytest.fixture
def explorer(monkeypatch):
    # Drawing is most of the time; the browser test sees the real chart.
    monkeypatch.setattr(View, "png", lambda view: b"")
    explorer = Explorer("table-3-2", "footnote-105", time_limit=120)
    yield explorer
    explorer.close_all()


def upload(explorer, name, content):
    file = {"name": name, "type": "", "size": len(content), "last_modified": dt.datetime.now()}
    explorer.upload.value = [{**file, "content": memoryview(content)}]


def scenario(explorer):
    return explorer.comparison.results["scenario"]


def test_switches_make_the_label(explorer):
    assert scenario(explorer).label == "CLSPL/all"
    for key, label in [
        ("batch", "CLSPL/minmax"),
        ("max_lot", "CLSPL/min"),
        ("one_setup", "PLSP/min"),
        ("post", "PLSP/min+POST1"),
        ("carry_over", "CLSP/min"),
    ]:
        explorer.switches[key].value ^= True
        assert scenario(explorer).label == label
        if label == "PLSP/min":
            assert "Scenario: 45." in explorer.headline.value  # Suerie (2005), section 3.3
    assert explorer.switches["post"].disabled and explorer.sliders["batch_size"].disabled
    explorer.reset.click()
    assert scenario(explorer).label == "CLSPL/all"


def test_a_contradiction_shows_in_place_and_goes_away(explorer):
    explorer.sliders["batch_size"].value = 200
    assert "Error: product &#x27;1&#x27;: no multiple of batch_size 40" in explorer.headline.value
    assert explorer.comparison is None and explorer.chart.layout.display == "none"
    explorer.switches["min_lot"].value = False
    assert scenario(explorer).instance.products[0].batch_size == 40 and explorer.chart.layout.display is None


def test_a_baseline_without_a_plan_is_explained(explorer):
    explorer.picker.index = 1
    explorer.switches["post"].value = True
    assert "Scenario: 220. Baseline: no plan." in explorer.headline.value
    assert "longer than any period" in explorer.tables.value


def test_uploads(explorer):
    table = "product;setup_cost;holding_cost;1;2\n<i>é;10;0,5;4;-4\ncapacity;;;9;9"
    upload(explorer, "shop.csv", table.encode())
    assert "shop.csv: row 2" in explorer.headline.value and "<i>" not in explorer.headline.value
    upload(explorer, "shop.csv", table.replace("-4", "4").encode("cp1252"))
    assert "Scenario: 10." in explorer.headline.value and "cp1252" in explorer.headline.value
    upload(explorer, "shop.csv", table.replace("-4", "4").replace("10", "7").encode())
    assert scenario(explorer).cost == 7 and len(explorer.picker.options) == 3


def test_the_chart_is_a_picture_and_leaves_no_figure_open():
    explorer = Explorer(lotlib.load("table-2-2"))
    assert bytes(explorer.chart.value).startswith(b"\x89PNG") and not plt.get_fignums()
    assert repr(explorer) == "Explorer()"


@pytest.mark.parametrize(
    ("kind", "fields", "same_as"),
    [
        ("rush order", {"product": "2", "period": 3, "amount": 5}, {"demand": {"2": {3: 35}}}),
        ("lost period", {"period": 4}, {"capacity": {4: 0}}),
        ("demand", {"product": "1", "period": 3, "amount": 50}, {"demand": {"1": [0, 25, 15, 17.5]}}),
        ("extra shift", {"until": 2}, {"capacity": [88, 88, 80, 80]}),
        ("batch size", {"product": "1", "amount": 10}, {"batch_size": {"1": 10}}),
    ],
)
def test_a_planners_questions(explorer, kind, fields, same_as):
    explorer.form.kind.value = kind
    for key, value in fields.items():
        explorer.form.fields[key].value = value
    explorer.form.add.click()
    expected = lotlib.solve(explorer.picker.value.replace(**same_as))
    assert (scenario(explorer).instance, scenario(explorer).cost) == (
        expected.instance,
        pytest.approx(expected.cost),
    )
    explorer._listed.children[0].children[0].click()
    assert scenario(explorer).instance == explorer.picker.value


def test_a_lost_period_has_no_overtime_either(monkeypatch):
    monkeypatch.setattr(View, "png", lambda view: b"")
    explorer = Explorer(lotlib.load("table-2-2").replace(overtime_cost=0.01), time_limit=120)
    explorer.add("lost period", periods=(2, 3))
    explorer.add("batch size", 15, product="1")
    assert scenario(explorer).status == "optimal" and explorer.switches["batch"].value
    assert {step.period for step in scenario(explorer).plan} <= {1, 4}
    with pytest.raises(lotlib.InputError, match="unknown product 'Z'"):
        explorer.add("demand", 120, product="Z")
    assert len(explorer.changes) == 2


def test_a_plant_loses_a_period_to_an_outage(monkeypatch):
    monkeypatch.setattr(View, "png", lambda view: b"")
    product = {"name": "A", "demand": [0, 5, 5], "setup_cost": 0, "holding_cost": 1}
    routes = [{"resource": "machine", "max_rate": 1}]
    explorer = Explorer(
        lotlib.Instance(capacity=10, products=[{**product, "routes": routes}]), time_limit=120
    )
    explorer.add("lost period", periods=2)
    assert scenario(explorer).quantities().loc["A"].tolist() == pytest.approx([5, 0, 5])


def test_scenarios_are_kept_saved_and_opened(explorer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    explorer.sliders["setup_cost"].value = 200
    explorer.keep("<b>dear")
    explorer.reset.click()
    explorer.add("extra shift", 20)
    costs = explorer.comparison.costs["cost"]
    assert list(costs.index) == ["baseline", "scenario", "<b>dear"] and "<b>" not in explorer.tables.value
    (tmp_path / "scenarios.json").write_text("mine")
    explorer.buttons["save"].click()
    assert "exists already" in explorer.message.value and (tmp_path / "scenarios.json").read_text() == "mine"
    explorer.file.value, explorer.choice.scenario.value = "week 5", "<b>dear"
    for button in ("save", "export", "drop"):
        explorer.buttons[button].click()
    assert len(explorer.comparison.results) == 2
    dear = lotlib.whatif.scaled(explorer.picker.value, setup_cost=2)
    assert lotlib.check(dear, lotlib.read_plan("week 5.xlsx", dear)).cost == pytest.approx(costs["<b>dear"])
    other = Explorer("table-2-2", time_limit=120)
    upload(other, "week 5.json", (tmp_path / "week 5.json").read_bytes())
    assert other.comparison.costs["cost"].drop("scenario").tolist() == costs.tolist()


def test_a_change_ends_the_solve_that_it_outdates(monkeypatch):
    monkeypatch.setattr(View, "png", lambda view: b"")
    explorer = Explorer(line(25, 26, 1, rules=False), time_limit=3600)
    try:
        costs = []
        for per_cent in (100, 90, 110):
            explorer.sliders["capacity"].value = per_cent
            assert "Improving" in explorer.headline.value
            costs.append(explorer.comparison.costs["cost"].fillna(float("inf")))
        assert costs[1]["scenario"] >= costs[1]["baseline"] >= costs[2]["baseline"] >= costs[2]["scenario"]
    finally:
        explorer.close()
    explorer.wait()  # hours, unless closing ends the solve


def test_each_chart_draws_and_a_bad_window_says_so():
    explorer = Explorer("table-2-2")
    pictures = set()
    for chart in explorer.choice.chart.options:
        explorer.choice.chart.value = chart
        pictures.add(bytes(explorer.chart.value))
    assert len(pictures) == 5 and b"" not in pictures
    explorer.choice.products.value = "zz"
    assert "no product has" in explorer._complaint.value and explorer.comparison is not None
