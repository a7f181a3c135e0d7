"""Windows, the grid, and the keys of the shop, on plans made by hand."""

import math

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from lotlib import InputError, Instance, Plan, Step, plots
from lotlib.plan import LostSale

CHARTS = [plots.gantt, plots.stock, plots.load, plots.quantities, plots.limits]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def plan_of(instance, lots, lost=()):
    steps = []
    for resource, product, period, quantity in lots:
        at = {"resource": resource, "product": product, "period": period}
        steps += [
            Step(kind="setup", duration=2, **at),
            Step(kind="run", duration=quantity, quantity=quantity, **at),
        ]
    return instance, Plan.from_sequence(instance, steps, lost)


def two_lines(**changes):
    """A: stock 20, 10, 0. B: 5 late in May, and 4 given up in June. L1 works 2 over in May."""
    terms = {"setup_cost": 1, "holding_cost": 1, "setup_time": 2}
    instance = Instance(
        period_names=["May", "June", "July"],
        storage_limit=50,
        resources=[
            {"name": "L1", "capacity": 20, "overtime_cost": 1, "max_overtime": 5},
            {"name": "L2", "capacity": 40},
        ],
        products=[
            {
                "name": "A",
                "demand": 10,
                "lines": ["L1", "L2"],
                "safety_stock": [8, 6, 0],
                "max_stock": 25,
                **terms,
            },
            {"name": "B", "demand": 5, "resource": "L2", "backlog_penalty": 1, "lost_sale_cost": 9, **terms},
        ],
    ).replace(**changes)
    lots = [("L1", "A", 1, 20), ("L2", "A", 1, 10), ("L2", "B", 2, 11)]
    return plan_of(instance, lots, [LostSale("B", 2, 4)])


def boxes(ax, kind):
    paths = [path for bars in ax.collections if bars.get_gid() == kind for path in bars.get_paths()]
    return [tuple(path.get_extents().extents.round(2)) for path in paths]


def cells(ax, kind):
    return [(round(left + 0.5), round((top + bottom) / 2)) for left, top, _, bottom in boxes(ax, kind)]


def texts(ax):
    ax.figure.canvas.draw()
    return [text.get_text() for text in ax.texts if text.get_text()]


def keys(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_overtime_is_told_from_work_beyond_its_limit():
    allowed, broken = (plots.load(two_lines(max_overtime={"L1": most})) for most in (5, 0.5))
    for ax, expected in (
        (allowed, {"overtime": (20, 2)}),
        (broken, {"overtime": (20, 0.5), "beyond capacity": (20.5, 1.5)}),
    ):
        assert {
            bar.get_gid(): (bar.get_y(), bar.get_height()) for bar in ax.patches if bar.get_gid()
        } == expected
    gantt = plots.gantt(two_lines())
    assert len(boxes(gantt, "overtime")) == 1 and not boxes(gantt, "beyond capacity")


@pytest.mark.parametrize("chart", CHARTS)
@pytest.mark.parametrize("capacity", ["unlimited", [30, "unlimited", 0]])
def test_an_unlimited_capacity_draws(chart, capacity):
    chart(two_lines(capacity=capacity))
    plt.gcf().canvas.draw()
    assert all(
        math.isfinite(end) and abs(end) < 100
        for ax in plt.gcf().axes
        for end in (*ax.get_xlim(), *ax.get_ylim())
    )


def test_the_grid_splits_a_cell_by_line_and_marks_what_is_not_delivered():
    ax = plots.quantities(two_lines())
    assert texts(ax) == ["30", "11", "110", "0", "0", "30", "32", "0"]
    assert boxes(ax, "L1") == [(0.5, -0.5, 1.17, 0.5)] and cells(ax, "backlog") == [(1, 1)]
    assert cells(ax, "overtime") == [(1, 3)]
    assert [line.get_xydata().round().tolist() for line in ax.lines if line.get_gid()] == [[[2, 1]]]


def test_the_grid_marks_changes():
    instance, before = two_lines()
    after = plan_of(instance, [("L2", "A", 1, 30), ("L2", "B", 1, 15)])
    ax = plots.quantities(after, against=(instance, before))
    assert [cells(ax, kind) for kind in ("other line", "more", "less")] == [[(1, 0)], [(1, 1)], [(2, 1)]]
    assert texts(ax)[:3] == ["30", "15", "0"]


def test_stock_stands_against_its_limits():
    a, b, warehouse = plots.limits(two_lines(space={"A": 2}))

    def drawn(ax):
        lines = {p.get_label(): p.get_data().values.tolist() for p in ax.patches if hasattr(p, "get_data")}
        return [bar.get_height() for bars in ax.containers for bar in bars], lines

    assert drawn(a) == ([20, 10], {"safety stock": [8, 6, 0], "most stock": [25] * 3})
    assert drawn(b) == ([5, -5, -4], {})
    assert drawn(warehouse) == ([40, 25], {"storage limit": [50] * 3})
    assert keys(plots.stock(two_lines())) == ["A", "B", "lost sales", "storage limit"]
    assert "storage limit" not in keys(plots.stock(two_lines(space=2)))


def test_a_limit_that_the_label_ignores_is_not_drawn():
    instance = Instance(
        capacity=50,
        products=[
            {"name": "A", "demand": [9], "setup_cost": 1, "holding_cost": 1, "setup_time": 2, "max_stock": 3}
        ],
    )
    source = plan_of(instance, [("machine", "A", 1, 10)])
    assert keys(plots.stock(source)) == ["A", "most stock"] and keys(plots.stock((*source, "CLSP"))) == ["A"]


def test_a_window_holds_only_its_periods_and_products():
    window = {"periods": ("July", 2), "products": "B"}
    gantt, grid = plots.gantt(two_lines(), **window), plots.quantities(two_lines(), **window)
    assert (
        gantt.get_xlim() == (1, 3)
        and texts(gantt) == ["B\n11"]
        and "1 of 2 products" in gantt.get_title("left")
    )
    assert texts(grid) == ["11", "32", "0"]
    assert [label.get_text() for label in grid.get_xticklabels()] == ["June", "July"]
    assert [bar.get_height() for bar in plots.stock(two_lines(), **window).patches] == [5, -4]
    assert plots.load(two_lines(), periods=range(2, 4)).get_xlim() == (1.5, 3.5)
    # The time that hidden products take must not look idle.
    assert len(boxes(plots.gantt(two_lines(), products="B"), "other products")) == 2


@pytest.mark.parametrize(
    ("window", "cause"),
    [
        ({"periods": (0, 2)}, "no period 0"),
        ({"periods": "Juny"}, "no period 'Juny'"),
        ({"periods": 1.5}, "no period 1.5"),
        ({"periods": []}, "no periods"),
        ({"products": ["Z"]}, "unknown product 'Z'"),
    ],
)
def test_a_bad_window_is_refused_before_a_figure_opens(window, cause):
    with pytest.raises(InputError, match=cause):
        plots.quantities(two_lines(), **window)
    assert not plt.get_fignums()


@pytest.mark.parametrize("chart", [plots.quantities, plots.gantt])
def test_every_quantity_of_a_large_plan_can_be_read(chart):
    names = [f"item {j}" for j in range(60)]
    terms = {"demand": 0, "setup_cost": 1, "holding_cost": 1, "setup_time": 2}
    instance = Instance(capacity=[9000] * 52, products=[{"name": name, **terms} for name in names])
    lots = [("machine", name, t, 1200) for j, name in enumerate(names) for t in range(1 + j % 12, 52, 12)]
    assert texts(chart(plan_of(instance, lots))).count("1200") == len(lots)


@pytest.mark.parametrize("name", ["_base", r"$\nonsense$", r"\$a$", "<b>=1+1"])
def test_names_stay_text_in_every_chart(name):
    terms = {"demand": 1, "setup_cost": 1, "holding_cost": 1, "setup_time": 2, "lines": [name, "L2"]}
    resources = [{"name": line, "capacity": 9} for line in (name, "L2")]
    instance = Instance(
        name=name, period_names=[name], resources=resources, products=[{"name": name, **terms}]
    )
    source = plan_of(instance, [(name, name, 1, 2)])
    runs = pd.DataFrame({"tag": [name], "status": ["optimal"], "seconds": [1]})
    legends = [chart(source) for chart in (plots.gantt, plots.stock, plots.quantities)]
    legends += [plots.structure(instance), plots.proven_over_time(runs, "tag")]
    assert all(keys(ax)[0].replace(r"\$", "$").startswith(name) for ax in legends)
    plots.limits(source)
    plots.heat_map(pd.DataFrame({name: [1.0]}, index=[name]), unit=name, fmt="$^{}^$")
    for number in plt.get_fignums():
        plt.figure(number).draw_without_rendering()  # mathematics would fail to parse
