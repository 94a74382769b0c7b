"""Imports run one way through the layers, and each layer says what it offers."""

import ast
import importlib
import importlib.util
import subprocess
import sys

import pytest
from examples import PAPERS, ROOT

BELOW_PAGES = {"model", "files", "solving", "proofs", "analysis"}
MAY_IMPORT = {
    "model": set(),
    "files": {"model"},
    "solving": {"model"},
    "proofs": {"model"},
    "analysis": {"model", "proofs"},
    "pages": BELOW_PAGES,
    "command": BELOW_PAGES | {"pages"},
}


def sources(layer):
    return sorted((ROOT / "epi_helpers" / layer).rglob("*.py"))


def imported_layers(path):
    """What a file imports from the package, inside functions too."""
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        prefix = ""
        if isinstance(node, ast.ImportFrom):
            prefix = importlib.util.resolve_name("." * node.level + (node.module or ""), package) + "."
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = [f"{prefix}{each.name}.".split(".") for each in node.names]
            yield from (name[1] for name in names if name[0] == "epi_helpers")


def test_every_file_is_in_a_layer():
    top = {path.relative_to(ROOT / "epi_helpers").parts[0] for path in sources("")}
    assert top == {*MAY_IMPORT, "__init__.py", "__main__.py", "aliases.py"}


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_from_those_below(layer):
    for path in sources(layer):
        assert set(imported_layers(path)) <= MAY_IMPORT[layer] | {layer}, path


@pytest.mark.parametrize("layer", sorted(BELOW_PAGES | {"pages"}))
def test_a_layer_lists_what_it_offers(layer):
    module = importlib.import_module(f"epi_helpers.{layer}")
    assert module.__doc__ and module.__all__
    assert all(hasattr(module, name) for name in module.__all__)


def test_no_layer_knows_a_paper_by_name():
    """Docstrings may use one as an example."""
    for path in sources(""):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        texts = [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and id(node) not in docstrings]
        assert not set(PAPERS) & set(texts), path


def test_the_proofs_load_neither_the_analysis_nor_any_display_code():
    code = "import sys, epi_helpers.proofs; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "epi_helpers.proofs.checks" in loaded
    assert not {"epi_helpers.analysis", "epi_helpers.pages", "matplotlib", "IPython", "ipywidgets"} & loaded
