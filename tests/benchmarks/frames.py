"""How long the explorer takes to redraw while a slider is dragged, on a page and in JupyterLab, in Chromium.

.venv/bin/python tests/benchmarks/frames.py

It drags every slider of each paper from end to end, on a page and in a notebook that hold only the explorer, from the
first and the last preset. A redraw is timed from the mouse's move until the new curves are laid out. The processor
time is all that the page's main thread does for one move, painting included, averaged over the heaviest drag.
"""

import itertools
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from epi_companion.explorer import Panel
from epi_helpers import load_model
from epi_models.files import paths

sys.path[:0] = [str(Path(__file__).parents[1]), str(Path(__file__).parents[1] / "explorer")]
import exploring  # noqa: E402

FRAME = 16  # milliseconds
STEPS = 40  # of the mouse along a track, there and back
IMPORTS = "from epi_helpers import load_model\nfrom epi_companion import Panel"
# The clock starts when a move of the mouse reaches the page, before any slider has seen it. It stops when that move's
# outcome has been computed, drawn and laid out.
WATCH = """root => {
    const { explorer } = root.parentElement, show = explorer.show.bind(explorer);
    let started;
    window.redraws = [];
    addEventListener("pointermove", () => (started = performance.now()), { capture: true });
    explorer.show = (...setting) => {
        show(...setting);
        root.getBoundingClientRect();
        if (explorer.held && started) redraws.push(performance.now() - started);
        started = null;
    };
}"""


def processor_time(session):
    """What the page's main thread has used so far, in milliseconds. Other programs do not add to it."""
    metrics = session.send("Performance.getMetrics")["metrics"]
    return 1000 * next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")


def drag(page, session, track):
    """Take one slider from end to end and back. Returns each redraw's time, and the processor time for one."""
    box = track.bounding_box()
    level, ends = box["y"] + box["height"] / 2, [box["x"] + 12, box["x"] + box["width"] - 12]
    page.mouse.click(ends[0], level)
    # An ipywidgets slider glides to where its track was pressed, and can only be held by its handle.
    page.locator(".noUi-state-tap").wait_for(state="detached")
    for handle in track.locator(".noUi-handle").all():
        handle.hover()
    page.mouse.down()
    page.evaluate("redraws.length = 0")
    before = processor_time(session)
    for end in reversed(ends):
        page.mouse.move(end, level, steps=STEPS // 2)
    used, times = processor_time(session) - before, page.evaluate("redraws")
    page.mouse.up()
    return times, used / len(times)


def drags(page):
    """The drags of every slider, from the first and from the last preset."""
    page.locator(".epi-explorer").evaluate(WATCH)
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    presets, done = page.locator(".epi-presets button"), []
    for preset, track in itertools.product([presets.first, presets.last], page.locator(".epi-track").all()):
        preset.click()
        track.scroll_into_view_if_needed()
        done.append(drag(page, session, track))
    page.close()
    return done


def on_a_page(browser, folder, paper):
    page = browser.new_page(viewport={"width": 1280, "height": 1000})
    page.goto(exploring.write_page(folder, exploring.stored(Panel(load_model(paper))), paper))
    return drags(page)


def in_jupyterlab(browser, address):
    page = exploring.open_notebook(browser, address)
    exploring.command(page, "notebook:run-all-cells")
    return drags(page)


def row(paper, place, done):
    times, heaviest = [time for each, _ in done for time in each], max(used for _, used in done)
    usual, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
    return f"| {paper} | {place} | {usual:.1f} ms | {slow:.1f} ms | {heaviest:.1f} ms | {heaviest / FRAME:.2f} |"


def frames():
    if not shutil.which("chromium"):
        print("The explorer was not timed: that needs chromium on the PATH.")
        return
    print("| Model | Where | Median redraw | 95th percentile | Processor time, heaviest drag | Its share of 16 ms |")
    print("|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as temporary, sync_playwright() as playwright:
        folder, flags = Path(temporary), ["--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        with exploring.jupyterlab(folder) as address:
            for paper in paths.papers():
                exploring.write_notebook(folder / "course" / f"{paper}.ipynb", IMPORTS, f"Panel(load_model({paper!r}))")
                print(row(paper, "site", on_a_page(browser, folder, paper)), flush=True)
                print(row(paper, "JupyterLab", in_jupyterlab(browser, address(f"{paper}.ipynb"))), flush=True)


if __name__ == "__main__":
    frames()
