"""Each page in Chromium at the width of a phone, and the formulas that must fit it."""

import re

import pytest
from browsing import PHONE, settle
from examples import ROOT
from playwright.sync_api import expect

from tools import refresh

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


def test_the_menu_opens_on_a_phone(visit, address):
    page = visit(address, "index.html", **PHONE)
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="Ega 2022").click()
    page.wait_for_url("**/ega2022.html")


def test_the_contents_close_on_the_section_that_was_chosen(visit, address):
    page = visit(address, "notebooks/wiraya2023.html", **PHONE)
    page.locator(".secondary-toggle").click()
    page.locator("dialog").get_by_role("link", name="Exercises", exact=True).click()
    settle(page)
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator("#exercises > h2")).to_be_in_viewport()
