"""The processor time that each paper's page takes to load, against the same page of the release, in Chromium.

python tests/benchmarks/loading.py [RELEASED_SITE [SITE]]

A site that is not given is built first: the release from git's history, and the other from this tree.
"""

import io
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from epi_models.files import paths

ROOT = Path(__file__).parents[2]
RELEASE = "15e5099"
ROUNDS = 3
SCREENS = {"phone": {"width": 390, "height": 800}, "desktop": {"width": 1280, "height": 800}}
#: A page has loaded when its main thread uses under QUIET seconds of the processor in PAUSE milliseconds.
QUIET, PAUSE = 0.005, 500


def built(tree):
    subprocess.run([sys.executable, "-m", "tools.site"], cwd=tree, env={**os.environ, "PYTHONPATH": ""}, check=True)
    return tree / "_site"


def released(folder):
    archive = subprocess.check_output(["git", "archive", "--format=tar", RELEASE], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
    return folder


def load(browser, path, screen):
    """Seconds of processor time, with nothing cached: on the page's main thread, and in its whole process."""
    with browser.new_context(viewport=screen) as context:
        page = context.new_page()
        session = context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})  # other programs do not add to this clock

        def used():
            metrics = {each["name"]: each["value"] for each in session.send("Performance.getMetrics")["metrics"]}
            return metrics["TaskDuration"], metrics["ProcessTime"]

        page.goto(path.resolve().as_uri(), timeout=0)
        session.send("Runtime.evaluate", {"expression": "MathJax.startup.promise", "awaitPromise": True})
        before, after = (0, 0), used()
        while after[0] - before[0] > QUIET:
            page.wait_for_timeout(PAUSE)
            before, after = after, used()
        assert page.locator("mjx-container").count(), "the first screen's formulas must be typeset"
        return after


def compare(browser, sites):
    print("| Paper | Screen | Main thread: release, now (s) | Ratio | Whole process: release, now (s) | Ratio |")
    for paper in paths.papers():
        for name, screen in SCREENS.items():
            pages = [site / "notebooks" / f"{paper}.html" for site in sites]
            rounds = [[load(browser, page, screen) for page in pages] for _ in range(ROUNDS)]
            cells = []
            for clock in range(2):
                old, new = (statistics.median(each[site][clock] for each in rounds) for site in range(2))
                cells.append(f"{old:.2f}, {new:.2f} | {new / old:.2f}")
            print(f"| {paper} | {name} | {' | '.join(cells)} |", flush=True)


def main(given):
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        old = Path(given[0]) if given else built(released(Path(folder)))
        new = Path(given[1]) if given[1:] else built(ROOT)
        chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
        with playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"]) as browser:
            compare(browser, [old, new])


if __name__ == "__main__":
    main(sys.argv[1:])
