"""How long the site's sliders take to solve, draw and lay out, in Chromium."""

import itertools
import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

from epi_helpers import load_model
from epi_helpers.files import paths

SITE = Path(__file__).parents[2] / "_site"
TIME = """values => {
    const form = document.querySelector(".explorer form");
    for (const [name, value] of Object.entries(values)) form.elements[`explorer-${name}`].value = value;
    return [0, 1, 2, 3, 4].map(() => {
        const started = performance.now();
        form.dispatchEvent(new Event("input"));
        form.getBoundingClientRect();
        return performance.now() - started;
    }).sort((a, b) => a - b)[2];
}"""


def frames():
    if not (SITE.exists() and shutil.which("chromium")):
        print("The sliders were not timed: that needs a built site, and chromium on the PATH.")
        return
    print("| Page | Redraw at the slowest corner | Share of a 16 ms frame |\n|---|---|---|")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update"]
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags).new_page()
        for paper in paths.papers():
            page.goto((SITE / "notebooks" / f"{paper}.html").as_uri())
            page.evaluate("MathJax.startup.promise")
            page.locator(".explorer").scroll_into_view_if_needed()
            sliders = load_model(paper).notes["explore"]["sliders"]
            corners = itertools.product(*(map(float, ends) for ends in sliders.values()))
            slowest = max(page.evaluate(TIME, dict(zip(sliders, corner, strict=True))) for corner in corners)
            print(f"| {paper} | {slowest:.1f} ms | {slowest / 16:.2f} |", flush=True)
