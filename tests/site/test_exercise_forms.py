"""The exercises of the built site, in Chromium. test_typed_answers.py has what they accept."""

import pytest
from browsing import PHONE, settle, soup
from examples import PAPERS
from playwright.sync_api import expect

from epi_companion.command import notebooks

START_HERE = "notebooks/guides/start_here.html"
NEW_R0 = "βΛ/(μ(σ+μ)) · (1/2 + σ/(γ+μ))"


def exercise_of(page, number):
    return page.locator(f".exercise:has(#exercise-{number})")


def answer(exercise, text):
    exercise.locator("input").fill(text)
    exercise.locator("input").press("Enter")
    return exercise.get_attribute("data-outcome")


@pytest.mark.parametrize("name", [*PAPERS, "guides/start_here"])
def test_each_answer_cell_becomes_a_question_with_a_labelled_field(site, name):
    cells = [cell for cell in notebooks.read(name).cells if "answer" in cell.metadata.get("tags", ())]
    page = soup(site, f"notebooks/{name}")
    assert len(page.select(".exercise")) == len(cells) and not page.select(".tag_answer")
    for exercise in page.select(".exercise"):
        (field,) = exercise.select("input")
        assert exercise.find("p", recursive=False) and exercise.label["for"] == field["id"]
        assert not exercise.find_parent(class_=["cell", "exercise"])  # so the switch that hides code leaves it


def test_a_student_answers_on_a_phone_from_disk_and_finds_it_again(visit, site):
    page = visit(site.as_uri(), START_HERE, **PHONE, has_touch=True)
    share, formula = exercise_of(page, 1), exercise_of(page, 2)
    assert answer(share, "0,33") == "wrong"
    expect(share.get_by_role("status")).to_contain_text("unprotected")
    assert answer(share, "<img src=x onerror=console.error(1)>") == "unreadable" and not share.locator("img").count()
    assert answer(share, "0,67") == "right"

    formula.get_by_role("button", name="β").tap()
    expect(formula.locator("input")).to_have_value("β")
    assert answer(formula, NEW_R0) == "right"
    expect(formula.locator(".exercise-reading svg").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    reading = formula.locator(".exercise-reading .math").get_attribute("data-tex")
    formula.locator("input").press("Space")
    assert formula.get_attribute("data-outcome") is None

    page.reload()
    settle(page)
    assert [each.get_attribute("data-outcome") for each in (share, formula)] == ["right", None]
    expect(formula.locator("input")).to_have_value(f"{NEW_R0} ")
    formula.evaluate("exercise => exercise.scrollIntoView()")
    settle(page)
    expect(formula.locator(".exercise-reading .math")).to_have_attribute("data-tex", reading)
    assert r"\frac" in reading


def test_an_exercise_works_where_storage_is_forbidden_and_is_printed_as_its_question(visit, address):
    page = visit(address, START_HERE)
    page.add_init_script("Storage.prototype.setItem = (key) => { if (key.includes('answer')) throw new Error(); }")
    page.reload()
    share = exercise_of(page, 1)
    assert answer(share, "0.67") == "right"
    page.emulate_media(media="print")
    expect(share.locator("input")).to_be_hidden()
    expect(share.locator("> p").first).to_be_visible()
