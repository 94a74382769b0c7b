"""Execute notebooks from their .py twins and store them, then rewrite the pages that are generated from them.

python -m tools.refresh [NAME...]     such as ega2022 or guides/start_here; all of them by default
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import nbformat

from epi_companion.command import edition, notebooks
from epi_companion.lessons.published import record_path
from epi_helpers import CheckFailed

from .pages import generated, lead_figure
from .stored import model_file, record_of

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "notebooks"
WIDGET = "application/vnd.jupyter.widget-view+json"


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
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"  # fixed, so that a rerun changes only what changed
        if cell.cell_type == "code":  # a stored widget has no kernel
            cell.outputs = [output for output in cell.outputs if WIDGET not in output.get("data", {})]
    edition.stamp(notebook, model_file(name))
    with (FOLDER / f"{name}.ipynb").open("w", encoding="utf-8", newline="\n") as file:
        nbformat.write(notebook, file)
    record_path(name).parent.mkdir(exist_ok=True)
    record_path(name).write_text(record_of(name, notebook).as_json(), encoding="utf-8", newline="\n")
    return True


def main(chosen: list[str]) -> int:
    """Refresh the chosen notebooks, and the generated pages if all of them ran."""
    with ThreadPoolExecutor(2) as pool:
        for guides in (False, True):  # a guide reads the papers' stored claims
            if not all(list(pool.map(store, [name for name in chosen or names() if ("/" in name) == guides]))):
                return 1
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8", newline="\n")
    (ROOT / "docs" / "counterexample.png").write_bytes(lead_figure())
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
