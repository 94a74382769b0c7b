"""Real JupyterLab, started by the command, in Chromium."""

import os
import secrets
import subprocess
import sys
import time
import urllib.request

import pytest
from examples import free_port


@pytest.fixture
def lab(browser, tmp_path):
    port, token = free_port(), secrets.token_hex()
    options = [f"--port={port}", "--ip=127.0.0.1", "--no-browser", "--LabApp.expose_app_in_browser=True"]
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]  # no request may leave the machine
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    options += ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    folders = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-m", "epi_helpers", "lab", str(tmp_path / "course"), *options]
    with (tmp_path / "log").open("w") as log:
        server = subprocess.Popen(command, env={**os.environ, **folders, "JUPYTER_TOKEN": token}, stderr=log)
    try:
        for _ in range(240):
            assert server.poll() is None, (tmp_path / "log").read_text()
            try:
                urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                    f"http://127.0.0.1:{port}/api"
                ).close()
                break
            except OSError:
                time.sleep(0.5)
        yield f"http://127.0.0.1:{port}/lab/tree/notebooks/wiraya2023.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(60)


def test_a_notebook_runs_and_its_panel_redraws(browser, lab):
    page = browser.new_page(viewport={"width": 1300, "height": 900})
    page.set_default_timeout(180_000)
    page.goto(lab)
    page.wait_for_function("window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    cells = page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells")
    assert not [output for cell in cells for output in cell.get("outputs", ()) if output["output_type"] == "error"]

    def show(index):
        page.evaluate("index => jupyterapp.shell.currentWidget.content.scrollToItem(index, 'start')", index)

    show(len(cells) - 1)
    solution = page.locator(".jp-RenderedMarkdown details").first
    solution.wait_for()
    assert not solution.locator("pre").is_visible()

    show(next(index for index, cell in enumerate(cells) if "Panel(model)" in cell["source"]))
    image = page.locator("img.widget-image")
    page.locator(".widget-html-content", has_text="R₀: 0.638").wait_for()  # a cell is drawn some time after the scroll
    before = image.get_attribute("src")
    page.locator(".noUi-handle").first.press("ArrowLeft")
    page.get_by_text("R₀: 0.6539").wait_for()
    page.wait_for_function("before => document.querySelector('img.widget-image').src !== before", arg=before)
