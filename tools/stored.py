"""The notebooks as stored, and whether they may be published."""

from pathlib import Path

from nbformat import NotebookNode

from epi_companion.command import edition, notebooks
from epi_companion.command.notebooks import code_cells
from epi_companion.lessons.published import Cell, Record, described, read_record
from epi_helpers import CheckFailed, load_model
from epi_helpers.display import NOTICE
from epi_models.files import paths


def model_file(name: str) -> bytes | None:
    """The contents of a paper's model file. A guide has none."""
    path = paths.model_files().get(name)
    return path.read_bytes() if path else None


def record_of(name: str, notebook: NotebookNode) -> Record:
    """What a reader's run of this notebook is compared with."""
    model = described(load_model(name)) if name in paths.model_files() else {}
    return Record(model, tuple(Cell.of(cell.source, cell.metadata.get("tags", ())) for cell in code_cells(notebook)))


def _fault(name: str, notebook: NotebookNode) -> str | None:
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    if any(output.output_type == "error" or NOTICE in output.get("metadata", {}) for output in outputs):
        return "a check failed in the stored run, or its values were not the published ones"
    if not all(cell.execution_count for cell in code_cells(notebook)):
        return "the stored run is not complete"
    is_as_stamped = edition.has_its_cells(notebook) and edition.ran_with(notebook, model_file(name))
    if not is_as_stamped or record_of(name, notebook) != read_record(name):
        return f"the notebook or data/{Path(name).name}.toml has changed since its checks last passed"
    return None


def published(name: str) -> NotebookNode:
    """A stored notebook, if every check passed with its present code and model file. CheckFailed otherwise."""
    notebook = notebooks.read(name)
    if fault := _fault(name, notebook):
        raise CheckFailed(f"{name}: {fault}; run .venv/bin/python -m tools.refresh {name}")
    return notebook
