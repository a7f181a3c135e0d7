import matplotlib.pyplot as plt
import pandas as pd
import pytest

import lotlib
from lotlib import InputError, Instance, Plan, Step, plots
from lotlib.data.files import read_plan


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def shop(names, capacity=50, demand=(10, 20)):
    products = [
        {"name": name, "demand": demand, "setup_cost": 1, "holding_cost": 1, "setup_time": 5}
        for name in names
    ]
    instance = Instance(capacity=capacity, products=products)
    return instance, read_plan(dict.fromkeys(names, demand), instance, "CLSP"), "CLSP"


def spans(ax, kind):
    paths = [path for bars in ax.collections if bars.get_gid() == kind for path in bars.get_paths()]
    return [(path.vertices[:, 0].min(), path.vertices[:, 0].max()) for path in paths]


def texts(ax):
    ax.figure.canvas.draw()
    return [text.get_text() for text in ax.texts if text.get_text()]


def test_steps_lie_on_the_true_time_axis():
    ax = plots.gantt(shop("AB", capacity=[40, 60]))
    assert spans(ax, "setup") == [(0, 5), (15, 20), (40, 45), (65, 70)]
    assert spans(ax, "run") == [(5, 15), (20, 30), (45, 65), (70, 90)]
    assert spans(ax, "idle") == [(0, 40), (40, 100)]
    assert texts(ax) == ["A\n10", "B\n10", "A\n20", "B\n20"]


def test_a_label_that_does_not_fit_is_left_out():
    assert texts(plots.gantt(shop("A", capacity=1000, demand=(12, 800)))) == ["A\n800"]


def test_a_setup_across_periods_is_unbroken():
    result = lotlib.solve(lotlib.load("footnote-105"), "PLSP/POST")
    (start, border), (resumed, end) = spans(plots.gantt(result), "setup")[:2]
    assert border == pytest.approx(80) == resumed and end - start == pytest.approx(100)


@pytest.mark.parametrize("chart", [plots.gantt, plots.stock, plots.load])
def test_a_broken_plan_says_so_under_any_title(chart):
    title = chart(shop("AB", capacity=40), title="Mine").get_title("left")
    assert title == "Mine\nBreaks the rules: period 2: the work takes 50, but the capacity is 40"


def test_work_beyond_the_capacity_is_framed():
    assert spans(plots.gantt(shop("AB", capacity=40)), "beyond capacity") == [(80, 90)]


def test_a_rejected_plan_is_drawn():
    products = [
        {"name": j, "demand": [50, 0, 10], "setup_cost": 1, "holding_cost": 5, "min_lot": 50} for j in "ABC"
    ]
    ax = plots.gantt(lotlib.solve(Instance(capacity=200, products=products), "CLSPL/min/printed"))
    assert "below the minimum" in " ".join(ax.get_title("left").split()) and spans(ax, "run")


@pytest.mark.parametrize("chart", [plots.gantt, plots.stock, plots.load])
def test_without_a_plan_the_chart_says_so(chart):
    instance = shop("A", capacity=0)[0]
    unknown = Plan((Step(kind="run", product="Z", period=9, duration=1),))
    for source in (lotlib.solve(instance, time_limit=1e-9), (instance, unknown)):
        assert "no plan" in chart(source).get_title("left")
    with pytest.raises(InputError, match="a chart takes a Result"):
        chart(instance)


def test_switch_offs_are_marked():
    instance, plan, _ = shop("A")
    off = Step(kind="off", product="", period=2, start=25, duration=0)
    (marks,) = plots.gantt((instance, Plan((*plan, off)), "CLSPL/Off1(10)")).lines
    assert list(marks.get_xdata()) == [75]


def test_a_plant_has_a_lane_a_resource_and_shows_outages():
    outage = {"name": "test", "duration": 4, "latest_end": 10}
    plant = Instance(
        resources=[{"name": "R1", "capacity": [10]}, {"name": "R2", "capacity": [10], "outages": [outage]}],
        products=[
            {
                "name": "A",
                "demand": 0,
                "setup_cost": 0,
                "holding_cost": 0,
                "routes": [{"resource": r, "max_rate": 1} for r in ("R1", "R2")],
            }
        ],
    )
    plan = Plan((Step(kind="outage", product="test", period=1, start=3, duration=4, resource="R2"),))
    ax = plots.gantt((plant, plan))
    assert [label.get_text() for label in ax.get_yticklabels()] == ["R1", "R2"]
    assert spans(ax, "outage") == [(3, 7)]
    assert len(plots.load((plant, plan)).figure.axes) == 2


def test_a_hundred_products_get_rows_whose_names_do_not_collide():
    ax = plots.gantt(shop([f"item {n}" for n in range(100)], capacity=3000))
    ax.figure.canvas.draw()
    boxes = [label.get_window_extent() for label in ax.get_yticklabels()]
    assert len(boxes) == 100 and all(box.count_overlaps(boxes) == 1 for box in boxes)


@pytest.mark.parametrize("chart", [plots.gantt, plots.stock, plots.load])
def test_names_are_not_read_as_mathematics(chart):
    instance, plan, label = shop([r"$\nonsense$", "_b"])
    ax = chart((instance.replace(name="$^$", period_names=["$_$", "b"]), plan, label))
    ax.figure.canvas.draw()
    assert ax.get_title("left").startswith(r"\$^\$")


def test_stacked_charts_keep_each_product_in_its_colour():
    first, second = plots.gantts({"one": shop("AB"), "two": shop("BA")})
    colours = [
        next(c for c in ax.collections if c.get_gid() == "run").get_facecolor() for ax in (first, second)
    ]
    assert (colours[0][0] == colours[1][1]).all() and second.get_title("left").startswith("two")


def test_stock_and_load_show_the_plans_numbers():
    instance = shop("AB")[0]
    source = instance, read_plan({"A": [30, 0], "B": [10, 15]}, instance, "CLSP"), "CLSP"
    assert [bar.get_height() for bar in plots.stock(source).patches] == [20, -5]
    assert [[bar.get_height() for bar in bars] for bars in plots.load(source).containers] == [
        [40, 15],
        [10, 5],
    ]


def test_many_products_keep_their_total_stock():
    instance = shop(list("ABCDEFGHIJKL"), capacity=900)[0]
    ax = plots.stock((instance, read_plan({p.name: [30, 0] for p in instance.products}, instance)))
    assert sum(bar.get_height() for bar in ax.patches) == 12 * 20
    assert ax.get_legend().get_texts()[-1].get_text() == "3 others"


def test_only_proofs_count_over_time():
    runs = pd.DataFrame(
        {
            "label": list("aaab"),
            "status": ["optimal", "optimal", "feasible", "error"],
            "seconds": [3, 1, 2, None],
        }
    )
    first, second = plots.proven_over_time(runs, limit=5).lines
    assert first.get_xydata().tolist() == [[0, 0], [1, 1], [3, 2], [5, 2]]
    assert second.get_label() == "b (0 of 1)"


def test_a_heat_map_writes_its_values():
    table = pd.DataFrame({"x": [1.26, None]}, dtype="Float64").rename_axis("row")
    ax = plots.heat_map(table, unit="%")
    assert texts(ax) == ["1.3", "–"] and ax.get_ylabel() == "row"


def test_figures_are_saved_beside_the_notebooks_or_where_told(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path / "notebooks")
    monkeypatch.delenv("LOTLIB_FIGURES", raising=False)
    with pytest.raises(InputError, match="no figure"):
        plots.save("figure-1")
    plt.figure(figsize=(1, 1))
    plots.save("figure-1")
    monkeypatch.setenv("LOTLIB_FIGURES", str(tmp_path / "out"))
    plots.save("table-2.5")
    assert {p.relative_to(tmp_path).as_posix() for p in tmp_path.rglob("*.png")} == {
        "figures/figure-1.png",
        "out/table-2.5.png",
    }
