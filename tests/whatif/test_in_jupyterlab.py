"""The explorer in a real JupyterLab and a real browser on loopback."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import nbformat
import pytest

import lotlib
from lotlib.checker.report import number
from lotlib.data.lines import line
from lotlib.paths import NOTEBOOKS
from lotlib.whatif import example, read_scenarios, scaled

playwright = pytest.importorskip("playwright.sync_api")

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE = 240  # seconds; only a failure takes that long

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="chromium is not on the PATH")


@pytest.fixture
def notebook_url(tmp_path):
    shipped = nbformat.read(NOTEBOOKS / "15-what-if.ipynb", as_version=4)
    # With such a limit the line is never done, so every answer below comes while a solve is running.
    cells = [
        nbformat.v4.new_code_cell(f"from lotlib import whatif\nwhatif.Explorer(time_limit={10 * PATIENCE})")
    ]
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata=shipped.metadata), tmp_path / "explorer.ipynb"
    )
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    token = secrets.token_hex()
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--ip=127.0.0.1", "--port=0", "--allow-root"),
        "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        "--LabApp.expose_app_in_browser=True",
    ]
    environment = os.environ | {name: str(tmp_path / name) for name in folders} | {"JUPYTER_TOKEN": token}
    with (tmp_path / "server.log").open("w") as log:
        server = subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=log, stderr=log)
    try:
        announcement, deadline = (
            tmp_path / "JUPYTER_RUNTIME_DIR" / f"jpserver-{server.pid}.json",
            time.time() + PATIENCE,
        )
        while not (announcement.exists() and announcement.read_text().endswith("}")):
            assert server.poll() is None and time.time() < deadline, (tmp_path / "server.log").read_text()
            time.sleep(0.2)
        yield f"http://127.0.0.1:{json.loads(announcement.read_text())['port']}/doc/tree/explorer.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(PATIENCE)


def test_a_planner_at_work(notebook_url, tmp_path):
    before, after = (number(lotlib.solve(scaled(example(), setup_cost=f)).cost) for f in (1, 1.05))
    assert before != after
    (tmp_path / "bad.csv").write_text("product,setup_cost,holding_cost,1\nA,1,1,-5\ncapacity,,,9\n")
    planners = line(25, 26, 1, rules=False)
    lotlib.write_instance(planners, tmp_path / "line.xlsx")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(notebook_url)
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'",
            polling=500,
        )
        page.evaluate("void window.jupyterapp.commands.execute('notebook:run-all-cells')")
        page.get_by_text(f"Scenario: {before}. Baseline: {before}.").wait_for()
        chart = page.locator("img.widget-image:not(.outdated)")
        first_chart = chart.get_attribute("src")

        slider = page.locator(".widget-slider", has_text="Setup cost").get_by_role("slider")
        slider.press("ArrowRight")
        page.get_by_text(f"Scenario: {after}. Baseline: {before}.").wait_for()
        assert chart.get_attribute("src") != first_chart and chart.is_visible()

        upload(page, tmp_path / "bad.csv")
        assert "got -5" in page.get_by_text("Error: bad.csv").inner_text()

        upload(page, tmp_path / "line.xlsx")
        page.get_by_text("No change in cost.").or_(page.get_by_text("no plan yet")).first.wait_for()
        page.get_by_label("Product", exact=True).select_option(label="SKU-005")
        page.get_by_label("Due in").select_option(index=5)
        page.get_by_label("Units").fill("900")
        page.get_by_role("button", name="Add", exact=True).click()
        page.get_by_text("900 more of SKU-005").wait_for()
        page.locator(".widget-html:not(.outdated) td", has_text="too close to tell").wait_for()
        page.get_by_placeholder("A name for").fill("rush order")
        page.get_by_role("button", name="Keep").click()
        page.locator(".widget-html:not(.outdated) th", has_text="rush order").wait_for()
        chart.wait_for()
        page.locator(".lotlib").screenshot(
            path=tmp_path / "what-if-explorer.png", style=".Toastify {display: none}"
        )
        assert page.get_by_text("Improving…").is_visible()
        table, save = page.locator(".lotlib table").first, page.get_by_role("button", name="Save all")
        boxes = [part.bounding_box() for part in (table, chart, slider, save)]
        assert boxes[0]["y"] < boxes[1]["y"] and all(
            0 < box["y"] < 768 - min(box["height"], 300) for box in boxes
        )
        save.click()
        page.get_by_text("Wrote scenarios.json").wait_for()
        page.get_by_placeholder("A name for").fill("<i>$a_b$")
        page.get_by_role("button", name="Keep").click()
        page.locator(".lotlib th", has_text="<i>$a_b$").wait_for()
        browser.close()
    saved = read_scenarios(tmp_path / "scenarios.json").results
    assert list(saved) == ["baseline", "scenario", "rush order"] and saved["rush order"].plan is not None
    assert saved["rush order"].instance.product("SKU-005").demand[5] == planners.products[4].demand[5] + 900


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Your file").click()
    chooser.value.set_files(path)
