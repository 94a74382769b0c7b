"""The stamp in a stored notebook's metadata: digests of the cells and of the model file that gave its outputs."""

import hashlib
import json
import tomllib

from nbformat import NotebookNode

KEY = "epi_companion"


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()[:16]


def _of_cells(notebook: NotebookNode) -> str:
    return _digest([cell.source for cell in notebook.cells])


def _of_model(file: bytes | None) -> str:
    """Every table counts, and no comment does. A guide has no model file."""
    try:
        return _digest(tomllib.loads((file or b"").decode("utf-8-sig")))
    except ValueError:  # another encoding or a slip: either way it is not the file that was published
        return ""


def stamp(notebook: NotebookNode, model_file: bytes | None) -> None:
    """Note that the notebook has just run with this model file."""
    notebook.metadata[KEY] = {"cells": _of_cells(notebook), "model": _of_model(model_file)}


def has_its_cells(notebook: NotebookNode) -> bool:
    """Whether the notebook's cells are those that were stamped."""
    return notebook.metadata.get(KEY, {}).get("cells") == _of_cells(notebook)


def ran_with(notebook: NotebookNode, model_file: bytes | None) -> bool:
    """Whether the notebook was stamped with this model file."""
    return notebook.metadata.get(KEY, {}).get("model") == _of_model(model_file)


def is_copy_of(copy: NotebookNode, original: NotebookNode) -> bool:
    """Whether `copy` began as `original`, so that a cell's id means the same in both."""
    return has_its_cells(original) and copy.metadata.get(KEY) == original.metadata[KEY]
