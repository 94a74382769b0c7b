"""The built site: its files, its pages in Chromium, and its download. One module, so that it is built once."""

import functools
import http.server
import importlib.util
import json
import os
import re
import secrets
import subprocess
import sys
import sysconfig
import threading
import time
import urllib.request
import venv
import zipfile
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from examples import PAPERS, ROOT, free_port

from epi_companion.command import notebooks
from epi_helpers import load_model
from epi_helpers.proofs.claims import anchor
from tools import refresh
from tools.site import build, links, theme
from tools.site.building import lesson_names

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
PHONE = {"viewport": {"width": 390, "height": 800}}
# As before printing, and with every solution open.
SHOW_ALL = """async () => {
    await window.MathJax?.startup.promise;
    document.querySelectorAll("article details:not(.hide)").forEach(details => (details.open = true));
    dispatchEvent(new Event("beforeprint"));
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame); // for the explorer to fit itself
}"""
# The formulas that stick out of their place. A matrix cannot be broken, and may scroll outside a claim.
TOO_WIDE = """() => [...document.querySelectorAll("article .math")].filter(formula => {
    if (formula.dataset.tex.includes("matrix}") && !formula.closest(".claim")) return false;
    const place = formula.closest("div.math, p, li, td, th, article");
    return formula.matches("div") ? place.scrollWidth > place.clientWidth + 1
        : formula.getBoundingClientRect().right > place.getBoundingClientRect().right + 1;
}).map(formula => formula.dataset.tex)"""
# Whether the target of the address stands in the upper half of the screen, with its formulas typeset.
TARGET_IN_VIEW = """async () => {
    await MathJax.startup.promise;
    for (let frame = 0; frame < 6; frame++) await new Promise(requestAnimationFrame);
    const target = document.querySelector(":target"), { top } = target.getBoundingClientRect();
    const header = document.querySelector(".bd-header-article").getBoundingClientRect().bottom;
    const first = target.querySelector("p .math");
    const waits = first && !first.dataset.tex && first.getBoundingClientRect().top < innerHeight;
    return top >= header - 1 && top < innerHeight / 2 && !waits;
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


def soup(site, name):
    return BeautifulSoup((site / f"{name}.html").read_text(encoding="utf-8"), "html.parser")


def test_the_site_builds_with_its_downloads(site):
    assert sorted(lesson_names()) == sorted(refresh.names())
    for name in refresh.names():
        download = site / "_downloads" / f"{name.split('/')[-1]}.ipynb"
        assert download.read_bytes() == (refresh.FOLDER / f"{name}.ipynb").read_bytes()
    for paper in PAPERS:
        assert load_model(site / "_downloads" / f"{paper}.xml").states == load_model(paper).states
    assert not any(str(ROOT) in page.read_text(encoding="utf-8") for page in site.rglob("*.html"))
    assert links.broken(site) == []


def test_the_theme_still_has_what_the_build_takes_out(site):
    """Its patterns would silently match nothing in another version of the theme."""
    assert "checkVisibility" in (site / "_static/scripts/pydata-sphinx-theme.js").read_text(encoding="utf-8")
    icons = theme.ICON_RULE.findall((site / "_static/styles/pydata-sphinx-theme.css").read_text(encoding="utf-8"))
    assert 0 < len(icons) < 50 and any(".fa-bars" in rule for rule in icons)
    assert not re.search("fontawesome.js|searchindex.js", (site / "index.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize("paper", PAPERS)
def test_a_paper_is_linked_and_so_is_each_claim(paper, site):
    def addresses(part):
        return {link["href"] for link in part.select("a[href]")}

    page, errata, notes = soup(site, f"notebooks/{paper}"), addresses(soup(site, "errata")), load_model(paper).notes
    address = f"https://doi.org/{notes['doi']}" if "doi" in notes else notes["url"]
    assert address in addresses(page) and address in errata
    claims = [claim for claim in notebooks.stored_claims() if claim["paper"] == paper]
    assert sorted(box["id"] for box in page.select(".claim")) == sorted(anchor(claim["ref"]) for claim in claims)
    for claim in claims:
        assert f"#{anchor(claim['ref'])}" in addresses(page.select_one("#scorecard"))
        assert (f"notebooks/{paper}.html#{anchor(claim['ref'])}" in errata) == (
            claim["verdict"] not in ("confirmed", "redrawn")
        )


@pytest.mark.parametrize("name", refresh.names())
def test_folds_are_those_of_jupyterlab_and_the_key_is_left_out(name, site):
    page, cells = soup(site, f"notebooks/{name}"), notebooks.read(name).cells
    hidden = [cell for cell in cells if cell.metadata.get("jupyter", {}).get("source_hidden")]
    comments = [cell.source.splitlines()[0][2:] for cell in hidden if "key" not in cell.metadata.get("tags", ())]
    assert [label.text for label in page.select("details.hide .collapsed")] == [f"Code · {text}" for text in comments]
    assert "= Exercise(" not in page.text and not page.select("details[open] pre, .tag_answer .cell_output")


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_on_a_phone(name, visit, address):
    page = visit(address, f"{name}.html", **PHONE)
    page.add_style_tag(content="section { content-visibility: visible !important; }")
    page.evaluate(SHOW_ALL)
    assert (
        page.locator(".math:not(:has(mjx-container)), [data-mjx-error], [data-mml-node=mtext][fill=red]").count() == 0
    )
    assert not re.findall(r".{0,30}(?:[$\\`]|\*\*).{0,30}", page.evaluate(PROSE))
    assert page.evaluate("[...document.images].every(image => image.naturalWidth && image.alt)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.evaluate(TOO_WIDE) == []


def test_a_long_formula_wraps_and_only_one_that_cannot_is_too_wide(visit, address):
    terms = " + ".join(rf"\alpha_{{{k}}} S I" for k in range(12))
    wrapping = [
        f"x = {terms}",
        rf"x = \beta \left({terms}\right)",
        rf"\begin{{aligned}} S' &= {terms} \\ I' &= -\left(\frac12 + {terms}\right) \end{{aligned}}",
        "x = " + "(a + b + c)" * 9,
    ]
    unbreakable = rf"\frac{{{terms}}}{{2}}"
    added = "".join(f'<div class="math">{tex}</div>' for tex in [*wrapping, unbreakable])
    added += f'<p>So <span class="math">{terms}</span>.</p>'
    page = visit(address, "search.html", **PHONE)
    errata = page.request.get(f"{address}/errata.html").text()
    html = re.sub(r"<article[^>]*>", lambda start: start[0] + added, errata)
    page.route("**/added.html", lambda route: route.fulfill(body=html, content_type="text/html"))
    page.goto(f"{address}/added.html")
    page.evaluate(SHOW_ALL)
    assert page.evaluate(TOO_WIDE) == [unbreakable] and page.locator("[data-mjx-error]").count() == 0
    for index, tex in enumerate(wrapping):  # nothing is lost or doubled at a break
        shown = "".join(page.locator("div.math").nth(index).locator("math").all_text_contents())
        assert [shown.count(sign) for sign in "+=()S"] == [tex.count(sign) for sign in "+=()S"]


def test_panels_are_stacked_on_a_phone_alone(visit, address):
    page = visit(address, "notebooks/wiraya2023.html", **PHONE)
    shown = "[...document.querySelectorAll('picture source + img')].map(image => image.currentSrc.includes('stacked'))"
    assert set(page.evaluate(shown)) == {True}
    page.set_viewport_size({"width": 1280, "height": 800})
    page.wait_for_function(f"!{shown}.includes(true)")


def test_formulas_wait_until_they_are_near_or_printed(visit, address):
    page = visit(address, "notebooks/udoenoh2023.html")
    page.wait_for_selector("article mjx-container svg")
    assert page.locator(".math[data-tex]").count() < page.locator(".math").count() / 5
    page.pdf(page_ranges="1")
    assert page.locator(".math:not(:has(mjx-container))").count() == 0


@pytest.mark.parametrize("anchoring", ["auto", "none"])
def test_a_link_ends_with_its_claim_in_view(anchoring, visit, address):
    """Safari does not keep the text in place when something above it grows. `none` stands for that."""
    page = visit(address, "errata.html", **PHONE)
    page.locator("a[href*='ega2022.html#claim-']").first.click()
    page.wait_for_url("**/ega2022.html#claim-*")
    assert page.evaluate(TARGET_IN_VIEW)
    if anchoring == "none":
        page.add_style_tag(content="* { overflow-anchor: none; content-visibility: visible !important; }")
    for link in page.locator("#scorecard a[href^='#claim-']").all()[::4]:
        link.dispatch_event("click")
        assert page.evaluate(TARGET_IN_VIEW), page.url


def test_the_front_page_opens_on_the_counterexample(visit, site):
    page = visit(site.as_uri(), "index.html", viewport={"width": 1280, "height": 800})
    badges = page.locator(".explorer .epi-badge:visible")
    assert re.findall(r"\d\.\d+", " ".join(badges.all_inner_texts())) == ["1.35", "0.559"]
    assert "endemic" in page.inner_text(".explorer .epi-verdict") and badges.first.bounding_box()["y"] < 500
    page.locator(".explorer input[type=range]").first.press("End")
    page.wait_for_selector(".explorer .epi-verdict:has-text('disease-free')")
    assert re.findall(r"\d\.\d+", " ".join(badges.all_inner_texts()))[-1] == "0.559"


def test_maths_sliders_and_search_work_from_disk(visit, site):
    page = visit(site.as_uri(), "notebooks/wiraya2023.html")
    page.wait_for_selector("mjx-container svg")
    assert "0.638" in page.text_content(".explorer .epi-badge")
    page = visit(site.as_uri(), "search.html?q=fluctuation")
    page.wait_for_selector("#search-results a[href*=wiraya2023]")


@pytest.mark.parametrize("query", ["R0", "Hopf"])
def test_a_search_leads_with_the_lessons(query, visit, address):
    page = visit(address, f"search.html?q={query}")
    page.wait_for_selector("#search-results :text('Search finished')")
    lessons = page.locator("#search-results li a").evaluate_all("links => links.map(a => /notebooks/.test(a.href))")
    assert lessons[0] and not lessons[-1] and lessons == sorted(lessons, reverse=True)


def test_code_can_be_copied(visit, address):
    page = visit(address, "index.html", permissions=["clipboard-read", "clipboard-write"])
    page.locator(".copybtn").first.click()
    assert page.evaluate("navigator.clipboard.readText()").splitlines() == ["cd epi-companion", "python3 run.py lab"]


def test_the_menu_opens_on_a_phone(visit, address):
    page = visit(address, "index.html", **PHONE)
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="Ega 2022").click()
    page.wait_for_url("**/ega2022.html")


def test_without_scripts_a_still_shows_and_solutions_are_folded(visit, address):
    page = visit(address, "notebooks/sayari2022.html", java_script_enabled=False)
    assert page.locator(".explorer img").is_visible()
    solutions = page.locator("#exercises details:not(.hide)")
    assert solutions.count() >= 4 and not solutions.first.locator("pre").is_visible()
    solutions.first.locator("summary").click()
    assert solutions.first.locator("pre").is_visible()


@pytest.fixture
def course(site, tmp_path):
    """The download, as the front page offers it, unpacked."""
    with zipfile.ZipFile(site / soup(site, "index").select_one("article a[download]")["href"]) as archive:
        archive.extractall(tmp_path)
    (folder,) = tmp_path.iterdir()
    return folder


def install_without_network(course):
    """Let the download's run.py set up its .venv, which borrows this environment's packages in place of pip's."""

    def borrow(*_):
        folders = sysconfig.get_paths("venv", dict.fromkeys(["base", "platbase"], str(run.VENV)))
        return Path(folders["purelib"], "borrowed.pth").write_text(f"{run.ROOT}\n{sysconfig.get_path('purelib')}")

    run = importlib.util.module_from_spec(spec := importlib.util.spec_from_file_location("run", course / "run.py"))
    spec.loader.exec_module(run)
    run.make_venv, run.pip_install = lambda: venv.create(run.VENV, symlinks=os.name != "nt"), borrow
    run.prepare(0)


def test_the_download_opens_in_jupyterlab_and_restores_a_file(course, tmp_path):
    install_without_network(course)
    port, token = free_port(), secrets.token_hex()
    environment = os.environ | {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    environment |= {"JUPYTER_TOKEN": token, "PYTHONPATH": "", "PIP_NO_INDEX": "1"}

    def ask(path, body=None):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://127.0.0.1:{port}/api/{path}?token={token}", body) as answer:
            return answer.read()

    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}", "--ServerApp.port_retries=0"]
    log = tmp_path / "log"
    with log.open("w") as file:
        command = [sys.executable, "run.py", "lab", *options]
        lab = subprocess.Popen(command, cwd=course, env=environment, stdout=file, stderr=file)
    while "is running at" not in log.read_text(errors="replace"):
        assert lab.poll() is None, log.read_text(errors="replace")
        time.sleep(0.5)
    try:
        for name in refresh.names():
            opened = json.loads(ask(f"contents/notebooks/{name}.ipynb"))["content"]
            assert len(opened["cells"]) == len(notebooks.read(name).cells)
        assert str(course.resolve()) in log.read_text(errors="replace")
    finally:
        ask("shutdown", b"")
        lab.wait(60)

    edited = course / "data" / "ega2022.toml"
    edited.write_text("mine")
    subprocess.run([sys.executable, "run.py", "fresh", "ega2022"], cwd=course, env=environment, check=True)
    assert edited.read_bytes() == (ROOT / "data" / "ega2022.toml").read_bytes()


def test_the_download_builds_the_same_download_and_refuses_a_changed_model(course, site):
    def build_there():
        options = dict(cwd=course, env=os.environ | {"PYTHONPATH": ""}, capture_output=True, text=True)
        return subprocess.run([sys.executable, "-m", "tools.site"], **options)

    def contents(folder):
        with zipfile.ZipFile(folder / "epi-companion.zip") as archive:
            return {entry.filename: entry.CRC for entry in archive.infolist()}

    for stray in ("notebooks/mine.py", "data/mine.toml", "docs/diary.md", "tools/private.py", ".env"):
        (course / stray).write_text("# private")
    result = build_there()
    assert result.returncode == 0, result.stderr
    assert contents(course / "_site") == contents(site)
    assert not [name for name in contents(site) if re.search(r"/(\.git|\.venv|_site|__pycache__|\.\w+_cache)/", name)]

    model = course / "data" / "wiraya2023.toml"
    model.write_bytes(re.sub(rb"(?m)^q = .*", b"q = 0.08", model.read_bytes(), count=1))
    result = build_there()
    assert result.returncode == 1 and "wiraya2023" in result.stderr and "Traceback" not in result.stderr
    assert (course / "_site" / "index.html").exists()
