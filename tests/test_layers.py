"""Imports run one way through the packages, and each says what it offers."""

import ast
import importlib
import importlib.util
import subprocess
import sys

import pytest
from examples import PAPERS, ROOT

from epi_helpers._released.paths import MOVED

FOLDERS = {"epi_models": ROOT / "packages", "epi_helpers": ROOT, "epi_companion": ROOT / "packages"}
#: What each part may import, beside itself.
MAY_IMPORT = {
    "epi_models.model": (),
    "epi_models.files": ("epi_models.model",),
    "epi_models.solving": ("epi_models.model",),
    "epi_models.analysis": ("epi_models.model",),
    "epi_helpers.proofs": ("epi_models.model",),
    "epi_helpers": ("epi_models",),
    "epi_companion": ("epi_models", "epi_helpers"),
}


def sources(part):
    return sorted(FOLDERS[part.split(".")[0]].joinpath(*part.split(".")).rglob("*.py"))


def imports(path, package=None):
    """What a file imports from our packages, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        prefix = ""
        if isinstance(node, ast.ImportFrom) and (package or not node.level):
            prefix = importlib.util.resolve_name("." * node.level + (node.module or ""), package) + "."
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = (f"{prefix}{each.name}" for each in node.names)
            yield from (name for name in names if name.split(".")[0] in FOLDERS)


def loaded_by(code):
    return set(
        subprocess.check_output([sys.executable, "-c", f"{code}\nimport sys; print(*sys.modules)"], text=True).split()
    )


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_a_part_imports_only_from_those_below(part):
    assert sources(part)
    for path in sources(part):
        package = ".".join(path.relative_to(FOLDERS[part.split(".")[0]]).parent.parts)
        assert all(name.startswith((part, *MAY_IMPORT[part])) for name in imports(path, package)), path


@pytest.mark.parametrize("part", [*MAY_IMPORT, "epi_models", "epi_helpers.plots"])
def test_a_part_lists_what_it_offers(part):
    module = importlib.import_module(part)
    assert module.__doc__ and module.__all__
    assert all(hasattr(module, name) and name in dir(module) for name in module.__all__)


def test_our_own_code_uses_no_old_path():
    ours = [
        path for folder in ("epi_helpers", "packages", "notebooks", "tools") for path in (ROOT / folder).rglob("*.py")
    ]
    for path in ours:
        assert not {name.split(".")[1] for name in imports(path) if name.startswith("epi_helpers.")} & set(MOVED), path


def test_no_package_knows_a_paper_by_name():
    """Docstrings may use one as an example."""
    for path in (path for package in FOLDERS for path in sources(package)):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        texts = [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and id(node) not in docstrings]
        assert not set(PAPERS) & set(texts), path


def test_the_proofs_load_neither_the_analysis_nor_any_display_code():
    loaded = loaded_by("import epi_helpers.proofs")
    assert "epi_helpers.proofs.checks" in loaded
    assert not {"epi_models.analysis", "epi_helpers.display", "matplotlib", "IPython", "ipywidgets"} & loaded


def test_a_formula_and_a_claim_load_only_the_helper_and_the_model():
    loaded = loaded_by("import epi_helpers.claims, epi_helpers.display")
    assert not {"epi_companion", "epi_models.analysis", "epi_models.files", "epi_models.solving", "matplotlib"} & loaded
