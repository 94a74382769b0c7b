"""The explorer on a page opened from disk, as a reader handles it."""

import functools
import re

import pytest
import sympy as sp
from examples import PAPERS, SEIR
from exploring import stored, write_page
from playwright.sync_api import expect

from epi_companion.explorer import Panel, embed
from epi_helpers import ModelError, load_model, simulate
from epi_models.files.modelfile import read_toml


@functools.cache
def output_of(paper):
    c, e, f, g, h = sp.symbols("c e f g h")
    return stored(Panel(load_model(paper), printed_r0=g * c / (e * (f + h)) if paper == "wiraya2023" else None))


@pytest.fixture
def visit(browser, tmp_path):
    """Open a page with an explorer. A fault, or a request that leaves the disk, fails the test."""
    faults, contexts = [], []

    def open_page(output, link="", preset=None, **options):
        output = output_of(output) if isinstance(output, str) else output
        contexts.append(browser.new_context(**{"viewport": {"width": 1000, "height": 900}, **options}))
        page = contexts[-1].new_page()
        page.route(re.compile("^http"), lambda route: (faults.append(route.request.url), route.abort()))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.goto(write_page(tmp_path, output, preset=preset) + link)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


def press(page, name):
    page.get_by_role("button", name=name).click()


def enter(page, symbol, text):
    box = page.get_by_label(f"Value of {symbol}")
    box.fill(text)
    box.press("Enter")
    return box


def drawn(page, part=".epi-curves"):
    return page.locator(f".epi-infected {part}").inner_html()


def test_wirayas_counterexample_shows_both_values_of_r0(visit):
    page = visit("wiraya2023", preset="less_cleaning")
    expect(page.locator(".epi-badge:visible")).to_have_text(["R₀: 1.35 above 1", "Printed R₀: 0.559 below 1"])
    expect(page.locator(".epi-facts")).to_contain_text("Stable state: endemic, V = 129.5, S = 5.975, I = 64.76")
    enter(page, "q", "0.1")
    expect(page.locator(".epi-badge:visible")).to_have_text(["R₀: 0.559 below 1", "Printed R₀: 0.559 below 1"])


@pytest.mark.parametrize("paper", PAPERS)
def test_a_key_on_each_labelled_slider_changes_the_plot(paper, visit):
    page = visit(paper)
    expect(page.locator(".epi-infected .epi-curves path").first).to_be_attached()
    first = drawn(page)
    assert page.get_by_role("slider").count() == len(load_model(paper).notes["explore"]["sliders"])
    for slider in page.get_by_role("slider", name=re.compile(r"\w, \w")).all():
        before = drawn(page)
        slider.press("ArrowRight")
        assert drawn(page) != before
    press(page, "Reset")
    assert drawn(page) == first


def test_the_axes_and_the_baseline_hold_still_under_the_hand_and_then_make_room(visit):
    page = visit("wiraya2023")
    track = page.get_by_role("slider").first
    track.hover()
    still, curves, box = [drawn(page, ".epi-grid"), drawn(page, ".epi-baseline")], drawn(page), track.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 20, box["y"] + 5, steps=4)
    page.wait_for_timeout(1200)
    assert [drawn(page, ".epi-grid"), drawn(page, ".epi-baseline")] == still and drawn(page) != curves
    assert track.bounding_box() == box
    expect(page.locator(".epi-infected .epi-off")).to_have_text("↑ off the chart")
    page.mouse.up()
    expect(page.locator(".epi-infected .epi-off")).to_have_text("", timeout=30_000)


def test_the_pointer_and_the_keyboard_read_values(visit):
    page = visit("wiraya2023", preset="Less cleaning")
    chart, tip = page.locator(".epi-infected [role=img]"), page.locator(".epi-infected .epi-tip")
    for act in (chart.hover, lambda: chart.press("PageUp")):
        act()
        day, virus, cases = map(float, re.findall(r"[\d.]+", tip.inner_text()))
        run = simulate(load_model("wiraya2023").scenario("less_cleaning"), [0, day])
        assert [virus, cases] == pytest.approx([run["V"][-1], run["I"][-1]], rel=1e-3)
    assert day > 200


def test_a_good_part_of_egas_track_has_r0_below_one(visit):
    page = visit("ega2022")
    press(page, "Controlled")
    track = page.get_by_role("slider").first
    track.press("Home")
    expect(page.get_by_label("Value of λ1")).to_have_value("0")
    for _ in range(3):
        track.press("PageUp")
    expect(page.locator(".epi-badge")).to_contain_text("below 1")


def test_a_typed_value_is_used_as_given_or_refused(visit):
    page = visit("wiraya2023")
    enter(page, "a", "3/4")
    expect(page.locator(".epi-sliders")).to_contain_text("beyond the slider's 0.01 to 0.5")
    expect(page.locator(".epi-headline")).to_contain_text("R₀: 1.152")
    for text in ("-1", "abc", "", "1/0", "1,000"):
        expect(enter(page, "a", text)).to_have_attribute("aria-invalid", "true")
        expect(page.locator(".epi-headline")).to_contain_text("R₀: 1.152")
    expect(enter(page, "a", "0,2")).to_have_value("0.2")


def test_a_link_restores_a_setting(visit):
    page = visit("ega2022")
    for name in ("Waves", "Log axis", "Phase plane"):
        press(page, name)
    page.get_by_label("across").select_option("Q")
    enter(page, "ν", "0.123456789")
    page.wait_for_url(re.compile("0.123456789"))
    again = visit("ega2022", link=page.url[page.url.index("?") :])
    assert again.evaluate("explorer.explorer.setting") == page.evaluate("explorer.explorer.setting")
    expect(again.locator(".epi-phase")).to_contain_text("Q (people)")
    expect(again.locator(".epi-facts")).to_have_text(page.text_content(".epi-facts"))


def test_a_broken_link_opens_the_usual_setting(visit):
    page = visit(
        "wiraya2023", link="?explorer=x&explorer.q=-1&explorer.a=<b>&explorer-days=0&explorer-plane=S,Z&explorer-view=y"
    )
    assert page.evaluate("explorer.explorer.setting") == visit("wiraya2023").evaluate("explorer.explorer.setting")


@pytest.mark.parametrize(("width", "height"), [(390, 640), (800, 360)])
def test_on_a_phone_the_chart_stays_in_view_while_a_finger_moves_the_last_slider(visit, width, height):
    page = visit("ega2022", viewport={"width": width, "height": height}, has_touch=True, is_mobile=True)
    track = page.get_by_role("slider").last
    track.evaluate("track => track.scrollIntoView({ block: 'end' })")
    box, before, touch = track.bounding_box(), page.inner_text(".epi-facts"), page.context.new_cdp_session(page)
    for kind, share in [("touchStart", 0.45), ("touchMove", 0.6), ("touchMove", 0.9)]:
        point = {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] / 2}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    expect(page.locator(".epi-facts")).not_to_have_text(before, use_inner_text=True)
    expect(page.locator(".epi-stage")).to_be_in_viewport(ratio=0.99)
    assert page.evaluate("scrollY") > 0 and page.evaluate("document.documentElement.scrollWidth") <= width


def test_on_a_phone_the_charts_title_is_clear_of_the_headline(visit):
    page = visit("ega2022", viewport={"width": 390, "height": 800})
    verdict, title = (page.locator(part).bounding_box() for part in (".epi-verdict", ".epi-infected figcaption"))
    assert verdict["y"] + verdict["height"] <= title["y"]


def test_the_dark_theme_turns_the_explorer_dark(visit):
    page = visit("wiraya2023")
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    expect(page.locator(".epi-explorer")).to_have_css("background-color", "rgb(20, 24, 30)")


def test_without_scripts_the_still_says_how_to_make_it_live(visit):
    page = visit("sayari2022", java_script_enabled=False)
    assert page.locator(".explorer img").bounding_box()["height"] > 100
    assert "To make it live" in page.inner_text(".explorer")


def test_a_files_text_stays_text(visit):
    text = "</script><b id=made>$x$</b>"
    model = read_toml(
        SEIR.replace("beta", "constructor") + f"[about]\nI = ['{text}', '{text}']\nconstructor = ['{text}']"
    )
    page = visit(stored(Panel(model, presets={text: model.with_values({"mu": 0.02})})))
    press(page, text)
    assert page.locator("#made").count() == 0 and page.inner_text(".explorer").count(text) >= 3


def test_only_a_panel_is_embedded_and_only_on_a_preset_that_it_has():
    assert embed({"data": {}, "metadata": {}}, "static", "page") is None
    with pytest.raises(ModelError, match="Less cleaning"):
        embed(output_of("wiraya2023"), "static", "page", preset="Les cleaning")


def clipped(page, selector):
    """Whether any of the element's text lies outside the headline or the chart that should hold it."""
    return page.locator(selector).evaluate("""part => {
        const text = document.createRange();
        text.selectNodeContents(part);
        const inner = text.getBoundingClientRect();
        const outer = part.closest(".epi-headline, .epi-charts").getBoundingClientRect();
        return inner.right > outer.right + 1 || inner.bottom > outer.bottom + 1;
    }""")


@pytest.mark.parametrize("width", [390, 620])
def test_the_verdict_is_whole_beside_two_long_badges(visit, width):
    model = load_model("ega2022")
    output = stored(Panel(model, printed_r0=model.parameter("nu") * sp.Rational(3538, 1000)))
    page = visit(output, preset="Controlled", viewport={"width": width, "height": 800})
    expect(page.locator(".epi-verdict")).to_have_text("Stable: endemic")
    assert not clipped(page, ".epi-verdict")


def test_on_a_phone_a_failure_and_a_refused_length_are_explained(visit):
    page = visit("wiraya2023", viewport={"width": 390, "height": 800})
    enter(page, "q", "0.2")
    expect(page.locator(".epi-failure")).to_contain_text("Not redrawn: ")
    assert not clipped(page, ".epi-failure")
    page.get_by_label("Days", exact=True).fill("-3")
    page.keyboard.press("Enter")
    expect(page.locator(".explorer")).to_contain_text("Type a number of days above 0")
    press(page, "Reset")
    expect(page.locator(".explorer")).not_to_contain_text(re.compile("Not redrawn|Type a number"))


def test_full_screen_fits_a_projector_and_long_labels_clear_their_title(visit):
    page = visit("ega2022", preset="Waves", viewport={"width": 1280, "height": 720})
    press(page, "Full screen")
    page.wait_for_function("document.fullscreenElement")
    expect(page.locator(".epi-tools")).to_be_in_viewport(ratio=1)
    title, label = (page.locator(".epi-uninfected").get_by_text(text, exact=True) for text in ("people", "1000000"))
    assert title.bounding_box()["x"] + title.bounding_box()["width"] <= label.bounding_box()["x"]
