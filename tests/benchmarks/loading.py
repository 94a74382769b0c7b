"""The processor time that each paper's page takes to load in Chromium, against typesetting all of it at once.

.venv/bin/python tests/benchmarks/loading.py [SITE [OTHER_SITE]]

The site is built first if none is given. With a second site, the first is compared with that one instead.
Each figure is the median of three loads with nothing cached, by Chromium's own clock of the page's main thread.
"""

import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from epi_models.files import paths

ROOT = Path(__file__).parents[2]
ROUNDS = 3
SCREENS = {"phone": {"width": 390, "height": 800}, "desktop": {"width": 1280, "height": 800}}
#: A page has loaded when its main thread uses under QUIET seconds of the processor in PAUSE milliseconds.
QUIET, PAUSE = 0.005, 500
#: What a page would do if it put nothing off: lay out every section, and typeset every formula.
AT_ONCE = """() => {
    document.querySelectorAll("section").forEach((section) => (section.style.contentVisibility = "visible"));
    dispatchEvent(new Event("beforeprint"));
}"""


def built():
    subprocess.run([sys.executable, "-m", "tools.site"], cwd=ROOT, check=True)
    return ROOT / "_site"


def load(browser, path, screen, at_once=False):
    """Seconds of processor time on the page's main thread."""
    with browser.new_context(viewport=screen) as context:
        page = context.new_page()
        session = context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})  # other programs do not add to this clock

        def used():
            metrics = session.send("Performance.getMetrics")["metrics"]
            return next(each["value"] for each in metrics if each["name"] == "TaskDuration")

        page.goto(path.resolve().as_uri(), timeout=0)
        session.send("Runtime.evaluate", {"expression": "MathJax.startup.promise", "awaitPromise": True})
        if at_once:
            session.send("Runtime.evaluate", {"expression": f"({AT_ONCE})()"})
        before, after = 0, used()
        while after - before > QUIET:
            page.wait_for_timeout(PAUSE)
            before, after = after, used()
        assert page.locator("mjx-container").count(), "the first screen's formulas must be typeset"
        return after


def compare(browser, site, other):
    print(f"| Paper | Screen | Load (s) | {'Other site' if other else 'All at once'} (s) | Ratio |")
    for paper in paths.papers():
        ours, theirs = (folder / "notebooks" / f"{paper}.html" for folder in (site, other or site))
        for name, screen in SCREENS.items():
            rounds = [(load(browser, ours, screen), load(browser, theirs, screen, not other)) for _ in range(ROUNDS)]
            first, second = map(statistics.median, zip(*rounds, strict=True))
            print(f"| {paper} | {name} | {first:.2f} | {second:.2f} | {first / second:.2f} |", flush=True)


def main(site=None, other=None):
    site, chromium = site or built(), shutil.which(os.environ.get("CHROMIUM", "chromium"))
    flags = ["--disable-background-networking"]
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium, args=flags) as browser:
        compare(browser, site, other)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
