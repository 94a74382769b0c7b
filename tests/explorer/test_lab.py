"""Our JupyterLab, in Chromium: the explorer's keys, and what a notebook shows after saves and restarts."""

import json
import time

import pytest
from exploring import command, jupyterlab, open_notebook, write_notebook
from playwright.sync_api import expect

PANEL = """\
from epi_companion import Panel
from epi_helpers import load_model

panel = Panel(load_model("wiraya2023"))
panel"""
SOON = {"timeout": 120_000}
HANDLE, HEADLINE, PICTURE = ".widget-slider .noUi-handle >> nth=0", ".epi-headline", ".jp-RenderedImage img"
NOTEBOOK = "jupyterapp.shell.currentWidget"


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def ask_kernel(page, expression):
    script = """async (expression) => {
        const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
        const reply = await kernel.requestExecute({ code: "", user_expressions: { expression } }).done;
        return reply.content.user_expressions.expression.data["text/plain"];
    }"""
    return page.evaluate(script, expression)


def type_q(page, text):
    box = page.get_by_label("Value of q,")
    box.click(click_count=3)
    page.keyboard.type(f"{text}\n")  # key by key, since JupyterLab has shortcuts on digits
    expect(box).to_be_focused()


def assert_live(page, r0):
    expect(page.locator(HEADLINE)).to_contain_text(f"R₀: {r0}", **SOON)
    expect(page.get_by_text("No sliders here?")).to_be_hidden()
    expect(page.locator(PICTURE)).to_be_hidden()
    icons = "all => all.map((slider) => getComputedStyle(slider, '::before')).filter((s) => s.display !== 'none')"
    assert page.locator(".jupyter-widgets-disconnected").evaluate_all(f"{icons}.length") == 0


def assert_still(page):
    expect(page.locator(PICTURE)).to_be_visible(**SOON)
    shown = page.locator(".jp-OutputArea:visible").inner_text().strip()
    assert shown.startswith("No sliders here?") and "\n" not in shown


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab") / "course"


@pytest.fixture(scope="module")
def lab(folder):
    with jupyterlab(folder.parent) as address:
        yield address


@pytest.fixture
def running(browser, lab, folder, request):
    """A page on which a small notebook has just run, and that notebook's file."""
    path = folder / f"{request.node.name}.ipynb"
    write_notebook(path, PANEL, "print(6 * 7)")
    page = open_notebook(browser, lab(path.name))
    command(page, "notebook:run-cell")
    assert_live(page, "0.638")
    yield page, path
    page.close()


def test_the_explorer_follows_hand_and_kernel_and_leaves_jupyterlab_its_shortcuts(running):
    page, path = running
    page.locator(HANDLE).press("ArrowLeft")
    assert_live(page, "0.6539")
    type_q(page, "0.05123")
    assert_live(page, "1.33")
    eventually(lambda: ask_kernel(page, "panel.sliders['q'].value") == "0.05123")  # not rounded to a step of the track
    ask_kernel(page, "setattr(panel.sliders['q'], 'value', 0.05)")
    assert_live(page, "1.35")

    log = page.get_by_role("button", name="Log axis")
    for key, pressed in (("Enter", "true"), ("Space", "false")):
        log.press(key)
        expect(log).to_have_attribute("aria-pressed", pressed)

    # JupyterLab ignores Ctrl+S while it is saving, so each save is awaited.
    note_saves = "(_, { id, result }) => { if (id === 'docmanager:save') saves.push(result); }"
    page.evaluate(f"() => {{ window.saves = []; jupyterapp.commands.commandExecuted.connect({note_saves}); }}")
    controls = [page.locator(HANDLE), page.get_by_label("Value of q,"), log, page.locator(".epi-charts svg").first]
    for count, control in enumerate(controls, 1):
        before = path.stat().st_mtime_ns
        control.press("ControlOrMeta+s")
        page.wait_for_function(f"saves.length === {count}")
        page.evaluate("async () => { await saves.at(-1); }")
        assert path.stat().st_mtime_ns != before

    page.locator(HANDLE).press("Shift+Enter")  # runs the cell again, and goes on to the next
    assert_live(page, "0.638")
    assert page.evaluate(f"{NOTEBOOK}.content.activeCellIndex") == 1
    assert [cell["cell_type"] for cell in json.loads(path.read_bytes())["cells"]] == ["code", "code"]


def test_after_saves_and_restarts_there_are_live_sliders_or_a_picture_and_one_line(running, browser, lab):
    page, path = running

    def save_restart_and_reopen(page, meanwhile=lambda: None):
        command(page, "docmanager:save")
        page.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")
        page.close()
        meanwhile()
        return open_notebook(browser, lab(path.name))

    type_q(page, "0.05")
    page = save_restart_and_reopen(page)
    assert_live(page, "1.35")
    handle = page.locator(HANDLE)
    handle.hover()
    page.mouse.down()
    page.mouse.move(page.viewport_size["width"] - 5, handle.bounding_box()["y"], steps=3)
    assert_live(page, "0.559")  # with the button still down, and no panel in the kernel
    page.mouse.up()

    page = save_restart_and_reopen(page)  # which saves no state, as a plain JupyterLab never does
    page.get_by_text("model not found").wait_for(state="attached")
    assert_still(page)
    # Once another program has changed it, JupyterLab no longer trusts the notebook's outputs.
    page = save_restart_and_reopen(page, lambda: path.write_bytes(path.read_bytes().replace(b"6 * 7", b"7 * 6")))
    assert_still(page)
    command(page, "notebook:run-all-cells")
    assert_live(page, "0.638")
    page.close()


def test_a_paper_opens_as_saved_whatever_lies_beside_it_and_its_solutions_are_folded(browser, lab, folder):
    """As when a reader uploads their copy from an earlier release, which names a twin."""
    path, twin = folder / "notebooks" / "wiraya2023.ipynb", folder / "notebooks" / "wiraya2023.py"
    notebook = json.loads(path.read_bytes())
    notebook["metadata"]["jupytext"] = {"formats": "ipynb,py:percent"}
    path.write_text(json.dumps(notebook), encoding="utf-8")
    twin.write_text("# %%\nthe_twin = 1\n")
    page = open_notebook(browser, lab("notebooks/wiraya2023.ipynb"))
    cells = ["".join(cell["source"]) for cell in notebook["cells"]]
    assert [cell["source"] for cell in page.evaluate(f"{NOTEBOOK}.model.toJSON().cells")] == cells
    expect(page.locator(".jp-DirListing-itemText", has_text="wiraya2023.py")).to_be_visible(**SOON)

    def go_to(text):
        index = next(index for index, cell in enumerate(cells) if text in cell)
        page.evaluate(f"index => {NOTEBOOK}.content.scrollToItem(index, 'start')", index)
        page.evaluate(f"index => {{ {NOTEBOOK}.content.activeCellIndex = index; }}", index)

    go_to("<summary>Solution")
    solution = page.locator(".jp-RenderedMarkdown details:has(pre)").first
    solution.wait_for(state="attached")
    assert not solution.locator("pre").first.is_visible()

    go_to(".check(answer)")
    command(page, "notebook:run-cell")
    expect(page.get_by_text("The cells above have not run yet")).to_be_visible(**SOON)

    go_to("Panel(model")
    for step in ("run-all-above", "run-cell"):
        command(page, f"notebook:{step}")
    go_to("Panel(model")
    expect(page.locator(HEADLINE)).to_contain_text("R₀: 0.638", **SOON)
    before = page.inner_html(".epi-charts")
    page.locator(HANDLE).press("ArrowLeft")
    expect(page.locator(HEADLINE)).to_contain_text("R₀: 0.6539")
    assert page.inner_html(".epi-charts") != before
    command(page, "docmanager:save")
    assert "the_twin" in twin.read_text()
    page.close()
