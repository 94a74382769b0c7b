"""What nbval cannot see: pairs, missing outputs, solutions and generated pages."""

import re

import jupytext
import pytest
from examples import ROOT

from epi_companion.command import notebooks
from epi_companion.lessons.published import FREE_TAGS
from tools import edits, pages, refresh, stored

READERS_MODEL = """
infected = ["Y"]
equations = { X = "m - c*X*Y - m*X", Y = "c*X*Y - (r + m)*Y" }
parameters = { c = 0.5, r = 0.2, m = 0.02 }
initial = { X = 0.99, Y = 0.01 }
"""


@pytest.mark.parametrize("name", refresh.names())
def test_the_pair_and_the_record_agree(name):
    def cells(notebook):
        return [(c.cell_type, c.source, c.metadata.get("tags"), c.metadata.get("jupyter")) for c in notebook.cells]

    assert cells(jupytext.read(refresh.FOLDER / f"{name}.py")) == cells(stored.published(name))


def test_every_notebook_has_its_twin():
    stored = [path for pattern in ("*.ipynb", "guides/*.ipynb") for path in refresh.FOLDER.glob(pattern)]
    assert {path.relative_to(refresh.FOLDER).with_suffix("").as_posix() for path in stored} == set(refresh.names())


@pytest.mark.parametrize("name", refresh.names())
def test_every_cell_ran_in_order_and_kept_its_output(name):
    cells = [cell for cell in notebooks.read(name).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        assert "NBVAL" not in cell.source and set(cell.metadata.get("tags", ())) <= FREE_TAGS
        # nbval passes a cell whose outputs were stripped.
        assert cell.outputs or not re.search(r"plots\.publish|^(show|table|display|panel)\b", cell.source, re.MULTILINE)
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr"
            assert notebooks.WIDGET not in output.get("data", {})
            assert "image/png" not in output.get("data", {}) or output.metadata["image/png"]["alt"]


def markdown_of(notebook):
    outputs = (output for cell in stored.code_cells(notebook) for output in cell.outputs)
    return " ".join(str(output.get("text") or output.data.get("text/markdown")) for output in outputs)


def test_the_template_shows_what_its_text_says():
    """The template itself asserts nothing about its example, since a reader replaces that."""
    notebook = notebooks.read("guides/your_own_model")
    assert markdown_of(notebook).count("**Theorem.**") == 2
    scorecard = stored.code_cells(notebook)[-1].outputs[0].data["text/markdown"]
    assert re.findall("corrected|refuted|proved", scorecard) == ["corrected", "refuted", "proved"]


def test_the_template_says_nothing_of_our_example_about_a_readers_model():
    notebook = notebooks.read("guides/your_own_model")
    (cell,) = [cell for cell in notebook.cells if cell.source.startswith("model = ")]
    cell.source = f"model = read_toml({READERS_MODEL!r})"
    run = notebooks.execute("guides/your_own_model", notebook, strict=False)
    shown = markdown_of(run)
    assert "forward" in shown and "**Theorem.**" in shown and not edits.notices(run)
    assert "not compared" in shown and not re.search("corrected|refuted|water", shown)


def test_the_errata_and_the_counts_are_current():
    for path, text in pages.generated().items():
        assert "claims: " in text or path.name == "errata.md"
        assert path.read_text(encoding="utf-8") == text, f"run python -m tools.refresh to update {path.name}"
    assert (ROOT / "docs" / "counterexample.png").read_bytes() == pages.lead_figure()


@pytest.mark.parametrize(
    ("paper", "ref", "verdict", "numbers"),
    [
        ("wiraya2023", "theorem-5", "refuted", ["0.559", "1.35"]),
        ("ega2022", "eq-63", "corrected", ["7.07", "91.21"]),
        ("ega2022", "table-2", "corrected", ["-0.073"]),
        ("ega2022", "theorem-5", "refuted", []),
        ("ega2022", "eq-54", "refuted", []),
        ("atokolo2021", "theorem-2", "open", []),
        ("udoenoh2023", "theorem-1", "repaired", []),
        ("sayari2022", "lemma-4.1", "refuted", []),
        ("sayari2022", "eq-5", "confirmed", ["0.044", "0.438", "4.375", "43.75"]),
    ],
)
def test_the_readmes_findings_are_the_notebooks(paper, ref, verdict, numbers):
    (claim,) = [claim for claim in notebooks.scorecard(paper, notebooks.read(paper))["claims"] if claim["ref"] == ref]
    readme = (ROOT / "README.md").read_text(encoding="utf-8").replace("−", "-")
    computed = [float(found) for found in re.findall(r"-?\d+\.\d+", claim["evidence"].replace("−", "-"))]
    assert claim["verdict"] == verdict
    for number in numbers:
        assert number in readme and float(number) in [round(x, len(number.partition(".")[2])) for x in computed]
