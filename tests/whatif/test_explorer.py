import datetime as dt

import matplotlib.pyplot as plt
import pytest

import lotlib
from lotlib.whatif import Explorer
from lotlib.whatif import explorer as module


@pytest.fixture
def explorer(monkeypatch):
    # Drawing is most of the time; the browser test sees the real chart.
    monkeypatch.setattr(module, "_png", lambda comparison: b"")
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
