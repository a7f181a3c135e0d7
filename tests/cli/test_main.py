import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import lotlib
from lotlib.cli import COMMANDS, main
from lotlib.cli.solve import _as_text
from lotlib.data.files import write_instance

FAULTY = "product,setup_cost,holding_cost,1\nA,1,1,-5\ncapacity,,,9\n"


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        return (main(line.split()), *capfd.readouterr())

    return run


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(run, command):
    status, out, _ = run(f"{command} --help")
    assert status == 0 and f"usage: lotlib {command}" in out


def test_json_is_one_object_and_warnings_are_one_line(run):
    status, out, err = run(
        "solve table-3-2 --model PLSP --method mip --time-limit 30 --seed 3 -o bounds true --json"
    )
    found = json.loads(out)
    assert (status, found["status"], found["cost"], found["bound"]) == (0, "optimal", 40, 40)
    assert found["seconds"] > 0
    assert err == "lotlib: warning: PLSP ignores this data of table-3-2: min_lot, max_lot, batch_size\n"


def test_text_names_the_label_and_the_work(run):
    status, out, _ = run("solve table-2-2")
    assert status == 0 and out.splitlines()[-2] == "table-2-2, CLSPL: optimal"
    assert out.splitlines()[-1].startswith("cost 60 ")
    assert out.splitlines()[0].split() == ["period", "setups", "load", "work,", "in", "order"]
    assert re.match(r"period 1 +\d +\d+% +[\d.]+ of 1", out.splitlines()[1])


@pytest.mark.parametrize(("resources", "periods"), [(1, 52), (3, 26), (3, 52), (8, 12)])
def test_a_large_plan_is_a_short_table(resources, periods):
    lines = [{"name": f"L{k}", "capacity": 1000} for k in range(resources)]
    terms = {"demand": [10] * periods, "setup_cost": 1, "holding_cost": 1}
    products = [{"name": f"product {j}", "resource": f"L{j % resources}", **terms} for j in range(9)]
    instance = lotlib.Instance(products=products, resources=lines)
    plan = lotlib.read_plan({product.name: product.demand for product in instance.products}, instance)
    report = lotlib.check(instance, plan)
    result = lotlib.Result(
        instance=instance,
        label="SHOP",
        method="auto",
        status="feasible",
        seconds=1,
        plan=plan,
        report=report,
        cost=report.cost,
    )
    shown = _as_text(result).splitlines()
    assert len(shown) <= 36 and max(map(len, shown)) <= 120
    assert "--plan" in shown[-5] and shown[-1].startswith("cost ")


def test_start_gap_and_threads_reach_the_solve(run, monkeypatch):
    assert run("solve table-2-2 --plan first.xlsx")[0] == 0
    given, solve = {}, lotlib.solve

    def spy(*args, **options):
        given.update(options)
        return solve(*args, **options)

    monkeypatch.setattr(lotlib, "solve", spy)
    status, out, _ = run("solve table-2-2 --start first.xlsx --gap 2% --threads 1 --json")
    assert (status, json.loads(out)["cost"]) == (0, 60)
    assert (given["gap"], given["threads"], given["progress"]) == (0.02, 1, False)
    assert lotlib.check(lotlib.load("table-2-2"), given["start"]).cost == 60


def test_show_says_what_was_understood(run):
    Path("line.csv").write_text(
        "SKU,Name,setup_cost,holding_cost,setup time (min),rate (units/h),W1,W2,Total\n"
        "A,Pear jam,10,1,30,20,400,100,500\nB,Fig jam,10,1,90,10,100,0,100\ncapacity (h),,,,,,40,20,60\n"
    )
    status, out, err = run("show line.csv")
    words = [line.split() for line in out.splitlines()]
    assert (status, err) == (0, "") and out.startswith("line: 2 products, 2 periods")
    assert ["A", "500", "10", "1", "0.5", "0.05"] in words and ["W1", "500", "40", "30", "75%"] in words
    for said in ("'Name' is skipped", "'Total' is skipped", "minutes to hours", "units per hour"):
        assert said in out
    assert json.loads(run("show line.csv --json")[1])["load"] == {"machine": [30, 5]}


@pytest.mark.parametrize("source", ["KM1", "A+/G501130"])
def test_show_takes_any_kind_of_instance(run, source):
    status, out, _ = run(f"show {source}")
    assert status == 0 and all(resource.name in out for resource in lotlib.load(source).resources)


@pytest.mark.parametrize(
    ("line", "verdict"),
    [("footnote-105 --model PLSP", "infeasible"), ("table-2-2 --time-limit 1e-9", "no_solution")],
)
def test_no_plan_is_status_1_with_nulls(run, line, verdict):
    status, out, _ = run(f"solve {line} --json --plan plan.csv")
    found = json.loads(out)
    assert (status, found["status"], found["cost"], found["bound"], found["plan"]) == (
        1,
        verdict,
        None,
        None,
        None,
    )
    assert found["notes"] and not Path("plan.csv").exists()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("slove x", "invalid choice"),
        ("solve table-9-9", "table-9-9"),
        ("solve gone.csv", "gone.csv"),
        ("solve faulty.csv --json", "got -5"),
        ("solve faulty.csv --encoding klingon", "unknown encoding"),
        ("solve table-2-2 --model PLPS", "PLSP"),
        ("solve table-2-2 --method magic", "magic"),
        ("solve table-2-2 --solver magic", "magic"),
        ("solve table-2-2 --time-limit 0", "time limit"),
        ("solve table-2-2 --time-limit nan", "time limit"),
        ("solve table-2-2 --time-limit soon", "soon"),
        ("solve table-2-2 --seed -1", "seed"),
        ("solve table-2-2 --method mip -o colour red", "colour"),
        ("solve table-2-2 -o seed 1", "seed"),
        ("solve table-2-2 --plan plan.doc", ".xlsx"),
        ("solve table-2-2 --chart nowhere/plan.png", "does not exist"),
        ("solve faulty.csv --plan faulty.csv", "overwrite the input"),
        ("experiment faulty.csv --out faulty.csv", "overwrite the input"),
        ("solve table-2-2 --start gone.csv", "gone.csv"),
        ("solve table-2-2 --gap much", "much"),
        ("solve table-2-2 --gap -1", "gap"),
        ("solve table-2-2 --threads 0", "threads"),
        ("show faulty.csv", "got -5"),
        ("check table-2-2 gone.csv", "gone.csv"),
        ("template faulty.csv", "exists already"),
        ("template plant.csv --from KM1", "use .json"),
        ("init faulty.csv", "cannot make the folder"),
    ],
)
def test_bad_input_is_status_2_with_its_cause(run, line, cause):
    Path("faulty.csv").write_text(FAULTY)
    status, out, err = run(line)
    assert (status, out) == (2, "") and cause in err
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("faulty.csv", FAULTY)]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_from_the_template_to_an_audited_plan(run, suffix):
    assert run(f"template shop.{suffix}")[0] == 0
    status, out, err = run(f"solve shop.{suffix} --json --plan plan.{suffix}")
    assert (status, err) == (0, "")
    Path("result.json").write_text(out)
    for plan in (f"plan.{suffix}", "result.json"):
        status, audit, _ = run(f"check shop.{suffix} {plan} --json")
        assert status == 0 and json.loads(audit)["cost"] == pytest.approx(json.loads(out)["cost"])


def test_a_broken_plan_is_status_1_and_can_be_drawn(run):
    Path("plan.csv").write_text("product,1,2,3,4\n1,20,25,30,35\n2,0,25,30,35\n")
    status, out, _ = run("check table-2-2 plan.csv --chart plan.png")
    assert status == 1 and "period 4: 3 is 10 short" in out
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")


def test_init_never_overwrites_and_keeps_solutions_back(run):
    assert run("init course")[0] == 0
    sheet, template = (
        Path("course/notebooks/exercises/1-plan-by-hand.ipynb"),
        Path("course/templates/paint-shop.csv"),
    )
    assert sheet.is_file() and Path("course/notebooks/15-what-if.ipynb").is_file()
    assert not list(Path().rglob("solutions"))
    sheet.write_text("my work")
    template.unlink()
    assert "untouched" in run("init course --solutions")[1]
    assert sheet.read_text() == "my work" and lotlib.load(template).products
    assert Path("course/notebooks/exercises/solutions/1-plan-by-hand.md").is_file()


# Ctrl-C comes once the solver has reported a plan, however slow the machine is.
INTERRUPTED = """
import runpy, signal, highspy
run = highspy.Highs.run
def run_until_a_plan(highs):
    sent = []
    def ctrl_c(event):
        if not sent:
            sent.append(signal.raise_signal(signal.SIGINT))
    highs.cbMipImprovingSolution.subscribe(ctrl_c)
    return run(highs)
highspy.Highs.run = run_until_a_plan
signal.signal(signal.SIGINT, signal.default_int_handler)
runpy.run_module("lotlib", run_name="__main__")
"""


def test_ctrl_c_prints_the_best_plan_and_ends_the_process(tmp_path):
    write_instance(lotlib.load("TT7-synthetic/X11427A"), tmp_path / "hard.json")
    arguments = ["solve", tmp_path / "hard.json", "--model", "CLSP/I&L/-", "--time-limit", "60", "--json"]
    done = subprocess.run(
        [sys.executable, "-c", INTERRUPTED, *arguments], capture_output=True, text=True, timeout=120
    )
    found = json.loads(done.stdout)
    assert (done.returncode, done.stderr) == (0, "")
    assert (found["status"], found["interrupted"]) == ("feasible", True) and found["plan"]["steps"]
