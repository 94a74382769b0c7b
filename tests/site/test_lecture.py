"""A lesson as a lecture: its Try its, the switch that hides its code, and its print."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from browsing import PHONE, settle, soup
from PIL import Image
from playwright.sync_api import expect

from tools import refresh

LESSON = "notebooks/wiraya2023.html"
CODE = "article .highlight:not(.output *)"


@pytest.mark.parametrize("name", refresh.names())
def test_a_try_it_keeps_its_outcome_folded_and_shows_no_output(name, site):
    page = soup(site, f"notebooks/{name}")
    boxes = page.select(".try-it")
    assert len(boxes) == len(page.find_all("strong", string="Try it."))
    for box in boxes:
        assert [fold.summary.text for fold in box.select("details:not(.hide)")] == ["What happens"], box.text
        assert not box.select(".cell_output, section, .try-it")


def test_a_try_it_opens_the_explorer_at_its_setting_and_leads_back(visit, site):
    page = visit(site.as_uri(), LESSON, **PHONE)
    link = page.locator(".to-explorer[href*='explorer.']").last
    name, value = re.search(r"explorer\.(\w+)=([\d.]+)", link.get_attribute("href")).groups()
    box = page.get_by_label(f"Value of {name},")
    box.focus()
    assert float(box.input_value()) != float(value)
    for go_back in (page.go_back, page.locator(".way-back").click):
        link.click()
        expect(page.locator(".epi-infected .epi-curves")).to_be_in_viewport()
        assert float(box.input_value()) == float(value)
        go_back()
        settle(page)
        expect(link).to_be_in_viewport()


def test_one_switch_hides_all_code_keeps_the_place_and_is_remembered(visit, address):
    page = visit(address, f"{LESSON}#claim-theorem-5")
    settle(page)
    claim = page.locator("#claim-theorem-5")
    top = claim.bounding_box()["y"]
    page.get_by_role("button", name="Hide code").dispatch_event("click")  # click() would scroll the page first
    settle(page)
    assert claim.bounding_box()["y"] == pytest.approx(top, abs=3)
    page.goto(f"{address}/notebooks/guides/start_here.html")
    page.evaluate("document.querySelectorAll('details').forEach(fold => (fold.open = true))")
    shown = f"[...document.querySelectorAll('{CODE}')].filter(code => code.checkVisibility()).length"
    assert page.evaluate(shown) == 0
    page.get_by_role("button", name="Show code").click()
    assert page.evaluate(shown) == page.locator(CODE).count() > 10


def test_formulas_wait_until_they_are_near(visit, address):
    page = visit(address, "notebooks/udoenoh2023.html")
    page.wait_for_selector("article mjx-container svg")
    assert page.locator(".math[data-tex]").count() < page.locator(".math").count() / 5


def test_without_scripts_a_still_shows_and_solutions_are_folded(visit, address):
    page = visit(address, "notebooks/sayari2022.html", java_script_enabled=False)
    assert page.locator(".explorer img").is_visible()
    solution = page.locator("#exercises details:not(.hide)").first
    assert not solution.locator("p").first.is_visible()
    solution.locator("summary").click()
    assert solution.locator("p").first.is_visible()


def poppler(*command):
    if not shutil.which(command[0]):
        pytest.skip("the test of printing needs poppler's pdftotext, pdfimages and pdftoppm")
    return subprocess.check_output(command, encoding="utf-8")


def letters(text):
    return re.sub("[^a-z]", "", text.lower().replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff"))


def longest_phrase(element):
    """The longest run of plain text in an element, as its letters."""
    texts = (text for text in element.select_one("p").find_all(string=True) if not text.find_parent(class_="math"))
    return max(map(letters, texts), key=len)


@pytest.mark.parametrize(("theme", "place"), [("dark", ""), ("light", "#exercises")])
def test_printing_gives_lecture_notes(theme, place, visit, address, site, tmp_path):
    page, source = visit(address, LESSON + place, color_scheme=theme), soup(site, LESSON.removesuffix(".html"))
    solutions = "#exercises details:not(.hide)"
    page.locator(solutions).first.evaluate("fold => (fold.open = true)")
    settle(page)
    pdf = tmp_path / "notes.pdf"
    page.pdf(path=pdf)
    assert page.locator(".math:not(:has(mjx-container))").count() == 0
    assert page.evaluate("document.documentElement.dataset.theme") == theme
    sheets = [letters(text) for text in poppler("pdftotext", "-raw", pdf, "-").split("\f")]

    def sheets_with(phrase):
        return {number for number, text in enumerate(sheets, 1) if phrase in text}

    opened, *closed = map(longest_phrase, source.select(solutions))
    assert sheets_with(opened[:40]) and closed and not any(map(sheets_with, closed))

    pictured = {int(line.split()[0]) for line in poppler("pdfimages", "-list", pdf).splitlines()[2:]}
    captions = list(map(longest_phrase, source.select("figcaption")))
    assert captions and all(sheets_with(caption) & pictured for caption in captions)

    def pixels(sheet):
        poppler("pdftoppm", "-r", "120", "-f", str(sheet), "-l", str(sheet), "-singlefile", pdf, tmp_path / "sheet")
        return np.asarray(Image.open(tmp_path / "sheet.ppm"), int)

    # The charts have their axes, and more ink of a curve's colour than its key in the legend has.
    (charts,) = sheets_with("stablestate") & sheets_with("peakof")
    assert sheets[charts - 1].count("timedays") == 2
    colour = page.locator(".epi-uninfected .epi-curves path").first.get_attribute("style")[-6:]
    inked = np.abs(pixels(charts) - list(bytes.fromhex(colour))).max(axis=2) < 30
    assert inked.any(axis=0).sum() > 200

    # Formulas are drawn in the colour of the text, which is black on white.
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("div.math svg").first).to_have_css("color", "rgb(0, 0, 0)")
    grey = pixels(1).max(axis=2)
    assert np.median(grey) == 255 and (grey < 60).sum() > 0.2 * (grey < 200).sum()
