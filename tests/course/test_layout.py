"""A notebook reads as a lesson: the argument in front, the bookkeeping folded, and something to try in each part."""

import ast
import re

import pytest
from examples import PAPERS

from epi_companion.command import notebooks
from epi_helpers.proofs.claims import anchor
from tools import refresh
from tools.stored import code_cells

LESSONS = [*PAPERS, "guides/start_here"]
BOOKKEEPING = re.compile(r"\bclaim[(.]|\bplots\.|\br?f?r\"|\\\\[a-z]|^(from|import) ", re.MULTILINE)


def is_folded(cell):
    return cell.metadata.get("jupyter", {}).get("source_hidden", False)


def sections(notebook):
    """The cells under each heading of the second level."""
    found = {"": []}
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            found |= {heading: [] for heading in re.findall(r"^## (.*)", cell.source, re.MULTILINE)}
        found[next(reversed(found))].append(cell)
    return found


@pytest.mark.parametrize("name", refresh.names())
def test_bookkeeping_is_folded_and_visible_code_fits(name):
    notebook = notebooks.read(name)
    for cell in code_cells(notebook):
        if is_folded(cell):
            assert cell.source.startswith("# "), f"a fold shows its first line: {cell.source}"
        else:
            assert not BOOKKEEPING.search(cell.source), cell.source
            assert max(map(len, cell.source.splitlines())) <= 88, cell.source


def tags(cell):
    return cell.metadata.get("tags", ())


def names_in(cell):
    """The names that a cell sets, and those that it reads and does not set."""
    nodes = list(ast.walk(ast.parse(cell.source)))
    used = [(node.id, isinstance(node.ctx, ast.Store)) for node in nodes if isinstance(node, ast.Name)]
    stored = {name for name, is_set in used if is_set}
    stored |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    return stored, {name for name, _ in used} - stored - {node.arg for node in nodes if isinstance(node, ast.arg)}


@pytest.mark.parametrize("name", LESSONS)
def test_a_visible_cell_uses_no_name_that_only_a_folded_one_sets(name):
    imports, *cells = code_cells(notebooks.read(name))
    seen, hidden = names_in(imports)[0], set()
    for cell in cells:
        stored, read = names_in(cell)
        if not is_folded(cell):
            assert not read & hidden - seen, cell.source
            seen |= stored
        elif "key" not in tags(cell):
            hidden |= stored


@pytest.mark.parametrize("name", LESSONS)
def test_a_try_it_keeps_its_outcome_behind_a_fold_and_a_key_is_hidden(name):
    cells = notebooks.read(name).cells
    for before, cell, after in zip(cells, cells[1:], cells[2:], strict=False):
        if "try-it" in tags(cell):
            assert "**Try it.**" in before.source and "outcome" in tags(after), cell.source
            assert after.source.startswith("<details>"), cell.source
        if "key" in tags(cell):
            assert is_folded(cell) and cell.metadata.transient.remove_source


@pytest.mark.parametrize("paper", PAPERS)
def test_a_paper_shows_its_working_and_sets_a_guided_problem(paper):
    cells = code_cells(notebooks.read(paper))
    shown = "".join(output.get("data", {}).get("text/markdown", "") for cell in cells for output in cell.outputs)
    assert shown.count('class="working"') >= 5
    assert sum(bool(re.search(r"exercise_\d+[a-z]\.check", cell.source)) for cell in cells) >= 3
    assert not any("panel." in cell.source and "claim(" in cell.source for cell in cells)


@pytest.mark.parametrize("paper", PAPERS)
def test_a_paper_follows_the_outline(paper):
    notebook = notebooks.read(paper)
    parts = sections(notebook)
    _, model, explore, *main, exercises, further, scorecard = parts
    assert explore.startswith("Explore") and any("Panel(" in cell.source for cell in parts[explore])
    assert (exercises, further, scorecard) == ("Exercises", "Going further", "Scorecard")
    for heading in (model, *main):
        assert any("try-it" in cell.metadata.get("tags", ()) for cell in parts[heading]), heading
    assert "Learning goals" in notebook.cells[0].source and "](http" in notebook.cells[0].source
    assert any("Find the flaw" in cell.source for cell in parts[exercises])


@pytest.mark.parametrize("paper", PAPERS)
def test_every_claim_has_one_box(paper):
    notebook = notebooks.read(paper)
    outputs = (output.get("data", {}) for cell in code_cells(notebook) for output in cell.outputs)
    shown = "".join(data.get("text/markdown", "") for data in outputs)
    for claim in notebooks.scorecard(paper, notebook)["claims"]:
        assert shown.count(f'id="{anchor(claim["ref"])}"') == 1, claim["ref"]
        assert not re.search(r"(?<![\w}^_])\{\}", claim["evidence"]), claim["ref"]
