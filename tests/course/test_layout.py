"""A notebook reads as a lesson: the argument in front, the bookkeeping folded, and something to try in each part."""

import re

import pytest
from examples import PAPERS

from epi_companion.command import notebooks
from epi_helpers.proofs.claims import anchor
from tools import refresh
from tools.stored import code_cells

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
