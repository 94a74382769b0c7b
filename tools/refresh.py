"""Execute notebooks from their percent sources and store them, then rewrite the pages that are generated from them.

.venv/bin/python -m tools.refresh [NAME...]     such as ega2022 or guides/start_here; all of them by default
"""

import sys
from pathlib import Path

import jupytext

from epi_companion.command import course, edition, notebooks, writing
from epi_companion.lessons.published import record_path
from epi_helpers import CheckFailed

from .pages import generated, lead_figure
from .stored import model_file, record_of

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "notebooks"


def names() -> list[str]:
    """Every notebook, as its path below notebooks/ without the suffix."""
    scripts = [*sorted(FOLDER.glob("*.py")), *sorted(FOLDER.glob("guides/*.py"))]
    return [path.relative_to(FOLDER).with_suffix("").as_posix() for path in scripts]


def store(name: str) -> bool:
    """Execute one notebook and write it and its record, unless a cell fails."""
    try:
        notebook = notebooks.execute(name, jupytext.read(FOLDER / f"{name}.py"))
    except CheckFailed as error:
        print(f"{name}: {error}", file=sys.stderr)
        return False
    notebook.metadata.jupytext.pop("text_representation", None)
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"  # fixed, so that a rerun changes only what changed, and `handout` knows our cells
    edition.stamp(notebook, model_file(name))
    writing.overwrite(FOLDER / f"{name}.ipynb", course.as_bytes(notebooks.for_storing(notebook)))
    writing.overwrite(record_path(name), record_of(name, notebook).as_json().encode())
    return True


def main(chosen: list[str]) -> int:
    """Refresh the chosen notebooks, and the generated pages if all of them ran."""
    for guides in (False, True):  # a guide reads the papers' stored claims
        if not all(notebooks.side_by_side(store, [name for name in chosen or names() if ("/" in name) == guides])):
            return 1
    for path, text in generated().items():
        writing.overwrite(path, text.encode())
    writing.overwrite(ROOT / "docs" / "counterexample.png", lead_figure())
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
