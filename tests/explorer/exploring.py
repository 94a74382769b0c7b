"""Small pages and notebooks that hold one explorer, for the tests and the benchmark."""

import contextlib
import json
import os
import secrets
import subprocess
import sys
import time
import urllib.request

import nbformat
from examples import free_port

from epi_companion.explorer import embed
from epi_companion.explorer.script import bundle

FILLER = '<p style="height: 50vh">Text.</p>'


def stored(panel):
    """The panel's output, as a notebook file holds it."""
    data, metadata = panel._repr_mimebundle_()
    return json.loads(json.dumps({"data": data, "metadata": metadata}))


def write_page(folder, output, name="page", **options):
    """A page with this output's explorer on it. Returns its address."""
    explorer = embed(output, "static", name, **options)
    (folder / "static").mkdir(parents=True, exist_ok=True)
    for file, content in explorer.files.items():
        (folder / "static" / file).write_bytes(content)
    head = '<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    body = f'<body style="font-family: sans-serif">{explorer.html}{FILLER}'
    (folder / f"{name}.html").write_text(head + body, encoding="utf-8")
    return (folder / f"{name}.html").as_uri()


class Engine:
    """The explorer's mathematics on a blank page."""

    def __init__(self, browser):
        self.page = browser.new_page()
        self.page.add_script_tag(content=bundle("outcome.js"))

    def outcomes(self, panel, settings, preset=None):
        """What the browser computes for each dictionary of changed values."""
        description = json.loads(panel._chart.described)
        labels, names = [each["label"] for each in description["presets"]], list(map(str, panel.model.parameters))
        index = description["opening"] if preset is None else labels.index(preset)
        base = description["presets"][index]
        values = [[changes.get(*pair) for pair in zip(names, base["values"], strict=True)] for changes in settings]
        script = """([description, preset, days, all]) => {
            const compute = makeOutcome(JSON.parse(description));
            return JSON.stringify(all.map((values) => compute({ preset, values, days })));
        }"""
        return json.loads(self.page.evaluate(script, [panel._chart.described, index, base["days"], values]))

    def outcome(self, panel, preset=None, **changes):
        return self.outcomes(panel, [changes], preset)[0]


def write_notebook(path, *sources):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)


@contextlib.contextmanager
def jupyterlab(folder):
    """Our `lab` on folder/course. Gives the address of a notebook, by its path."""
    port, token = free_port(), secrets.token_hex()
    options = [f"--port={port}", "--ip=127.0.0.1", "--no-browser", "--LabApp.expose_app_in_browser=True"]
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]  # no request may leave the machine
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    options += ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    own = {f"JUPYTER_{kind}_DIR": str(folder / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-m", "epi_companion", "lab", str(folder / "course")]
    with (folder / "log").open("w") as log:
        server = subprocess.Popen(
            [*command, *options], env={**os.environ, **own, "JUPYTER_TOKEN": token}, stdout=log, stderr=log
        )
    try:
        while not _answers(port):
            assert server.poll() is None, (folder / "log").read_text()
            time.sleep(0.5)
        yield lambda path: f"http://127.0.0.1:{port}/lab/tree/{path}?reset&token={token}"
    finally:
        server.terminate()
        server.wait(60)


def _answers(port):
    try:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://127.0.0.1:{port}/api").close()
    except OSError:
        return False
    return True


def open_notebook(browser, address, **options):
    page = browser.new_page(**{"viewport": {"width": 1280, "height": 1000}, **options})
    page.set_default_timeout(180_000)
    page.goto(address)
    page.wait_for_function("window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'")
    return page


def command(page, name):
    page.evaluate("async (name) => { await jupyterapp.commands.execute(name); }", name)
