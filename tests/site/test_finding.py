"""How a visitor finds their way: the front page, links, Back, the search and the glossary."""

import re

import pytest
from browsing import PHONE, settle, soup
from playwright.sync_api import expect

# Whether the target of the address stands in the upper half of the screen, with its formulas typeset.
TARGET_IN_VIEW = """() => {
    const target = document.querySelector(":target"), { top } = target.getBoundingClientRect();
    const header = document.querySelector(".bd-header-article").getBoundingClientRect().bottom;
    const first = target.querySelector("p .math");
    const waits = first && !first.dataset.tex && first.getBoundingClientRect().top < innerHeight;
    return top >= header - 1 && top < innerHeight / 2 && !waits;
}"""


def lands(page):
    settle(page)
    return page.evaluate(TARGET_IN_VIEW)


def test_the_front_page_opens_on_the_counterexample(visit, site):
    page = visit(site.as_uri(), "index.html", viewport={"width": 1280, "height": 800})
    expect(page.locator(".epi-badge b")).to_have_text(["R₀: 1.35", "Printed R₀: 0.559"])
    expect(page.locator(".epi-verdict")).to_have_text("Stable: endemic")
    expect(page.locator(".epi-infected")).to_be_in_viewport(ratio=1)
    page.get_by_role("slider").first.press("End")
    expect(page.locator(".epi-verdict")).to_have_text("Stable: disease-free")
    expect(page.locator(".epi-badge b:visible")).to_have_text(["R₀: 0.559", "Printed R₀: 0.559"])


def test_code_can_be_copied(visit, address):
    page = visit(address, "index.html", permissions=["clipboard-read", "clipboard-write"])
    page.locator(".copybtn").first.click()
    assert page.evaluate("navigator.clipboard.readText()").splitlines() == ["cd epi-companion", "python3 run.py lab"]


@pytest.mark.parametrize("anchoring", ["auto", "none"])
def test_a_link_ends_with_its_claim_in_view(anchoring, visit, address):
    """Safari does not keep the text in place when something above it grows. `none` stands for that."""
    page = visit(address, "notebooks/ega2022.html#claim-eq-63", **PHONE)
    assert lands(page)
    if anchoring == "none":
        page.add_style_tag(content="* { overflow-anchor: none; content-visibility: visible !important; }")
    for ref in ("theorem-5", "eq-54", "theorem-3", "table-2"):
        page.locator(f"#scorecard a[href='#claim-{ref}']").dispatch_event("click")
        assert lands(page), ref


def test_a_link_to_a_reworded_heading_lands_on_its_section(visit, address):
    page = visit(address, "notebooks/wiraya2023.html#on-local-stability-theorem-5")
    assert lands(page) and page.inner_text(":target > h2").startswith("Local stability")
    page.goto(f"{address}/reference.html#epi_helpers.solving.prcc")
    expect(page.locator(":target .sig-name")).to_have_text("prcc")


@pytest.mark.parametrize(
    ("name", "link"),
    [("errata", "#ega-theorem-5 .claim a[href*=ega2022]"), ("notebooks/wiraya2023", "#scorecard [href$=theorem-4]")],
)
def test_back_and_reload_return_to_the_same_place(name, link, visit, address):
    page = visit(address, f"{name}.html#main-content", **PHONE)
    page.locator(link).evaluate("link => link.scrollIntoView({ block: 'center' })")
    settle(page)
    top = page.locator(link).bounding_box()["y"]
    page.locator(link).click()
    page.wait_for_url("**#claim-*")
    assert lands(page)
    for come_back in (page.go_back, page.reload):
        come_back()
        page.wait_for_url(f"**/{name}.html#main-content")
        settle(page)
        assert page.locator(link).bounding_box()["y"] == pytest.approx(top, abs=8)


def test_a_reload_straight_after_a_scroll_keeps_the_place_and_a_solution_open(visit, address):
    page = visit(address, "notebooks/wiraya2023.html")
    solution = page.locator("#exercises details:not(.hide)").nth(1)
    solution.evaluate("fold => (fold.open = true)")
    settle(page)
    with page.expect_event("load"):
        solution.locator("p").first.evaluate("text => { text.scrollIntoView(); setTimeout(() => location.reload()); }")
    settle(page)
    expect(solution.locator("p").first).to_be_in_viewport()


def results(page):
    return page.locator("#search-results li")


def test_a_search_from_disk_shows_an_excerpt_and_lands_on_its_claim(visit, site):
    page = visit(site.as_uri(), "search.html?q=wiraya+Theorem+5")
    first = results(page).filter(
        has=page.locator("a[href$='wiraya2023.html?highlight=wiraya+theorem#claim-theorem-5']")
    )
    expect(first).to_contain_text("locally asymptotically stable")
    expect(first.locator("mjx-container").first).to_be_visible()
    assert first.evaluate("item => [...item.parentNode.children].indexOf(item)") < 3
    first.locator("a").click()
    page.wait_for_url("**#claim-theorem-5")
    assert lands(page)


def test_a_search_leads_with_the_lessons_and_reads_words_in_any_form(visit, address):
    page = visit(address, "search.html?q=Hopf")
    lessons = results(page).locator("a").evaluate_all("links => links.map(a => /notebooks/.test(a.href))")
    assert lessons[0] and not lessons[-1] and lessons == sorted(lessons, reverse=True)
    assert all("hopf" in text.lower() for text in results(page).all_text_contents())
    for same in (["R₀ Hopf bifurcation", "r_0 hopf Bifurcations"], ["$*(<"]):
        found = []
        for query in same:
            page.locator(".bd-search-container input").fill(query)
            with page.expect_event("load"):
                page.keyboard.press("Enter")
            found.append(sorted(results(page).locator("a").all_text_contents()))
        assert all(each == found[0] for each in found) and bool(found[0]) == (len(same) > 1)


def test_the_explorer_reads_rightly_after_a_search(visit, address):
    page = visit(address, "search.html?q=endemic")
    results(page).locator("a[href*=sayari2022]").first.click()
    page.wait_for_selector("article .highlighted", state="attached")
    page.locator(".explorer").scroll_into_view_if_needed()
    expect(page.locator(".epi-verdict")).to_have_text("Stable: endemic")
    page.evaluate("_highlightText(explorer, 'endemic', 'highlighted')")  # as if it had been on the screen all along
    assert page.locator(".epi-verdict .highlighted").count() == 1
    page.get_by_role("button", name="Test 1").click()
    expect(page.locator(".epi-verdict")).to_have_text("Stable: disease-free")
    expect(page.locator(".epi-facts")).not_to_contain_text("endemic")


def test_each_term_has_an_anchor_and_a_paper_links_to_them(site):
    entries = soup(site, "notebooks/guides/start_here").select("#glossary li")
    assert len({entry["id"] for entry in entries}) == len(entries) > 10
    linked = [link["href"] for link in soup(site, "notebooks/sayari2022").select("a.term")]
    assert len(set(linked)) > 5 and all(
        re.fullmatch(r"\.\./notebooks/guides/start_here.html#term-.+", to) for to in linked
    )
