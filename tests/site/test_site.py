"""The built site, in Chromium."""

import functools
import http.server
import re
import threading
from urllib.parse import unquote, urldefrag

import pytest
from examples import PAPERS, ROOT

from epi_helpers import load_model
from tools import refresh
from tools.site import build

PAGES = [
    *(f"notebooks/{name}" for name in refresh.names()),
    *sorted(p.stem for p in (ROOT / "docs").glob("*.md")),
    "search",
]
PROSE = """() => {
    const copy = document.querySelector("main").cloneNode(true);
    copy.querySelectorAll("pre, code, .sig, script, mjx-container").forEach(element => element.remove());
    return copy.textContent;
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "some" / "path"
    assert build(folder) == 0
    return folder


@pytest.fixture(scope="module")
def address(site):
    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(Quiet, directory=site.parents[1])
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/some/path"
        server.shutdown()


@pytest.fixture
def visit(browser):
    """Open a page. Any request that leaves the site is blocked, and any fault fails the test."""
    faults, contexts = [], []

    def open_page(base, name, **options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.route(
            lambda url: not url.startswith(base), lambda route: (faults.append(route.request.url), route.abort())
        )
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        if options.get("java_script_enabled", True):
            page.on("requestfailed", lambda request: faults.append(request.url))
        page.goto(f"{base}/{name}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


def test_the_site_builds_with_its_downloads(site):
    for name in refresh.names():
        (download,) = site.glob(f"_downloads/*/{name.split('/')[-1]}.ipynb")
        assert download.read_bytes() == (refresh.FOLDER / f"{name}.ipynb").read_bytes()
    for paper in PAPERS:
        (download,) = site.glob(f"_downloads/*/{paper}.xml")
        assert load_model(download).states == load_model(paper).states
    assert not any(str(ROOT) in page.read_text(encoding="utf-8") for page in site.rglob("*.html"))


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_on_a_phone(name, visit, address, site):
    page = visit(address, f"{name}.html", viewport={"width": 390, "height": 800})
    page.evaluate("window.MathJax?.startup?.promise")
    assert (
        page.locator(".math:not(:has(mjx-container)), [data-mjx-error], [data-mml-node=mtext][fill=red]").count() == 0
    )
    assert not re.findall(r".{0,30}(?:[$\\`]|\*\*).{0,30}", page.evaluate(PROSE))
    assert page.evaluate("[...document.images].every(image => image.naturalWidth && image.alt)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    for link in set(page.evaluate("[...document.links].map(link => link.href)")):
        if link.startswith("http://127.0.0.1"):
            url, fragment = urldefrag(link)
            target = site / unquote(url.removeprefix(f"{address}/"))
            assert target.is_file() and (not fragment or f'id="{unquote(fragment)}"' in target.read_text("utf-8")), link


def test_maths_sliders_and_search_work_from_disk(visit, site):
    page = visit(site.as_uri(), "notebooks/wiraya2023.html")
    page.wait_for_selector("mjx-container svg")
    assert "0.638" in page.inner_text(".explorer output")
    page = visit(site.as_uri(), "search.html?q=fluctuation")
    page.wait_for_selector("#search-results a[href*=wiraya2023]")


def test_the_menu_opens_on_a_phone(visit, address):
    page = visit(address, "index.html", viewport={"width": 390, "height": 800})
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="Ega 2022").click()
    page.wait_for_url("**/ega2022.html")


def test_without_scripts_a_still_shows_and_solutions_are_folded(visit, address):
    page = visit(address, "notebooks/sayari2022.html", java_script_enabled=False)
    assert page.locator(".explorer img").is_visible()
    solutions = page.locator("#exercises details")
    assert solutions.count() == 4 and not solutions.first.locator("pre").is_visible()
    solutions.first.locator("summary").click()
    assert solutions.first.locator("pre").is_visible()
