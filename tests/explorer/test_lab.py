"""Real JupyterLab, in Chromium: the explorer while the kernel runs, and after the notebook is saved and reopened."""

import json

import pytest
from exploring import command, jupyterlab, open_notebook, write_notebook
from playwright.sync_api import expect

PANEL = """\
from epi_helpers import load_model
from epi_helpers.explorer import Panel

panel = Panel(load_model("wiraya2023"))
panel"""
SOON = {"timeout": 120_000}


def ask_kernel(page, expression):
    script = """async (expression) => {
        const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
        const reply = await kernel.requestExecute({ code: "", user_expressions: { expression } }).done;
        return reply.content.user_expressions.expression.data["text/plain"];
    }"""
    return page.evaluate(script, expression)


def run_all(page):
    command(page, "notebook:run-all-cells")
    expect(page.locator(".epi-headline")).to_contain_text("R₀: 0.638", **SOON)


def reopen_without_its_kernel(browser, page, address):
    command(page, "docmanager:save")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.close()
    return open_notebook(browser, address)


def type_q(page, text):
    box = page.get_by_label("Value of q,")
    box.click(click_count=3)
    page.keyboard.type(f"{text}\n")  # key by key, since JupyterLab has shortcuts on digits
    expect(box).to_be_focused()


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    write_notebook(folder / "course" / "small.ipynb", PANEL)
    with jupyterlab(folder) as address:
        yield address


def test_the_explorer_follows_hand_and_kernel_and_outlives_the_kernel(browser, lab):
    page = open_notebook(browser, lab("small.ipynb"))
    run_all(page)
    headline, handle = page.locator(".epi-headline"), page.locator(".widget-slider .noUi-handle").first
    expect(page.get_by_text("No sliders here?")).to_be_hidden()

    handle.press("ArrowLeft")
    expect(headline).to_contain_text("R₀: 0.6539")
    type_q(page, "0.05123")
    expect(headline).to_contain_text("R₀: 1.33")
    while ask_kernel(page, "panel.sliders['q'].value") != "0.05123":  # not rounded to a step of the track
        assert page.evaluate("performance.now()") < 600_000
    ask_kernel(page, "setattr(panel.sliders['q'], 'value', 0.05)")
    expect(headline).to_contain_text("R₀: 1.35", **SOON)

    page = reopen_without_its_kernel(browser, page, lab("small.ipynb"))
    headline, handle = page.locator(".epi-headline"), page.locator(".widget-slider .noUi-handle").first
    expect(headline).to_contain_text("R₀: 1.35", **SOON)
    assert "Error" not in page.inner_text(".jp-Notebook")
    handle.hover()
    page.mouse.down()
    page.mouse.move(page.viewport_size["width"] - 5, handle.bounding_box()["y"], steps=3)
    expect(headline).to_contain_text("R₀: 0.559")  # with the button still down, and no panel in the kernel
    page.close()


def test_a_plain_jupyterlab_reopens_on_a_hint_and_no_error(browser, tmp_path):
    write_notebook(tmp_path / "course" / "small.ipynb", PANEL)
    with jupyterlab(tmp_path, plain=True) as address:
        page = open_notebook(browser, address("small.ipynb"))
        run_all(page)
        page = reopen_without_its_kernel(browser, page, address("small.ipynb"))
        assert "widgets" not in json.loads((tmp_path / "course" / "small.ipynb").read_bytes())["metadata"]
        page.get_by_text("model not found").wait_for(state="attached")
        assert "Error" not in page.inner_text(".jp-Notebook")
        expect(page.get_by_text("No sliders here?")).to_be_visible()
        run_all(page)
        page.close()


def test_a_papers_notebook_runs_with_its_solutions_folded(browser, lab):
    page = open_notebook(browser, lab("notebooks/wiraya2023.ipynb"))
    command(page, "notebook:run-all-cells")
    cells = page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells")
    assert not [output for cell in cells for output in cell.get("outputs", ()) if output["output_type"] == "error"]

    def show(text):
        index = next(index for index, cell in enumerate(cells) if text in cell["source"])
        page.evaluate("index => jupyterapp.shell.currentWidget.content.scrollToItem(index, 'start')", index)

    show("<summary>Solution")
    solution = page.locator(".jp-RenderedMarkdown details:has(pre)").first
    solution.wait_for(state="attached")
    assert not solution.locator("pre").first.is_visible()

    show("Panel(model")
    expect(page.locator(".epi-headline")).to_contain_text("R₀: 0.638", **SOON)
    before = page.inner_html(".epi-charts")
    page.locator(".noUi-handle").first.press("ArrowLeft")
    expect(page.locator(".epi-headline")).to_contain_text("R₀: 0.6539")
    assert page.inner_html(".epi-charts") != before
    page.close()
