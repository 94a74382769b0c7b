"""`fresh NAME [DIR]`: restore one notebook and its model file, and keep the reader's versions in kept/."""

import argparse
import itertools
import os
from pathlib import Path

import jupytext
import nbformat

from epi_models.files import paths
from epi_models.model.errors import ModelError
from epi_models.model.names import lookup

from . import course, handout
from .course import Files

KEPT = "kept"  # outside notebooks/ and data/, where a copy would be taken for part of the course


def run(options: argparse.Namespace) -> int:
    """Keep first and replace second, so that a failure loses nothing."""
    folder = _readers_folder(options.folder)
    name, originals = _chosen(options.name, course.originals(folder))
    if course.is_handout(folder):
        originals = _without_solutions(originals)
    present = {place: (folder / place).read_bytes() for place in originals if (folder / place).exists()}
    edited = {place: content for place, content in present.items() if not course.same_text(content, originals[place])}
    if not edited and len(present) == len(originals):
        print(f"{name} in {folder} is the original already.")
        return 0
    kept = _keep(folder / KEPT, name, edited)
    for place, content in originals.items():
        (folder / place).unlink(missing_ok=True)
        course.write(folder / place, content)
    print(f"Restored in {folder}:", *(f"  {place.as_posix()}" for place in originals), sep="\n")
    if kept:
        print("Your versions are kept as:", *(f"  {KEPT}/{path.name}" for path in kept), sep="\n")
    for model in (path for path in kept if path.suffix == ".toml"):
        print(f'To use your values in a notebook in {KEPT}/, write load_model("{model.name}").')
    print("If the notebook is open, choose File > Reload Notebook from Disk, and restart its kernel.")
    return 0


def _readers_folder(given: str | None) -> Path:
    """The folder named; else JupyterLab's, the one around or below the working directory, or the source tree."""
    if named := given or os.environ.get(paths.HOME_VARIABLE):
        path = Path(named).resolve()
        if not (path.is_dir() and (folder := course.around(path))):
            raise ModelError(f"{named} holds no copy of the course; `epi-companion lab DIR` makes one")
        return folder
    if folder := course.around(Path.cwd() / course.DEFAULT_FOLDER):
        return folder
    if paths.shipped() == paths.BUNDLED:
        raise ModelError("no copy of the course was found here; name its folder, as in `fresh NAME DIR`")
    return paths.shipped()


def _chosen(given: str, originals: Files) -> tuple[str, Files]:
    """A notebook's name, and its files in the order in which to write them. A file's name or path will do."""
    notebooks = {place.stem: place for place in originals if place.suffix == ".ipynb"}
    name = lookup(Path(given).stem, notebooks, "notebook")
    places = (notebooks[name], notebooks[name].with_suffix(".py"), Path("data", f"{name}.toml"))
    return name, {place: originals[place] for place in places if place in originals}


def _without_solutions(originals: Files) -> Files:
    place = next(place for place in originals if place.suffix == ".ipynb")
    notebook = handout.without_solutions(nbformat.reads(originals[place].decode(), as_version=4))
    script = jupytext.writes(notebook, fmt="py:percent").encode()
    return originals | {place: course.as_bytes(notebook), place.with_suffix(".py"): script}


def _keep(folder: Path, name: str, edited: Files) -> list[Path]:
    """Write the edited files as NAME-1, or under the next number that is free."""
    copies = _copies({place.suffix: content for place, content in edited.items()})
    stem = next(f"{name}-{n}" for n in itertools.count(1) if not any(folder.glob(f"{name}-{n}[.-]*")))
    for ending, content in copies.items():
        course.write(folder / f"{stem}{ending}", content)
    return [folder / f"{stem}{ending}" for ending in copies]


def _copies(edited: dict[str, bytes]) -> dict[str, bytes]:
    """What to keep of the edited files, by the ending of its name. A damaged file is kept as it is.

    Twins become one notebook without a pair, which always opens. Twins that disagree become two.
    """
    copies = dict(edited)
    stored = _from_json(edited[".ipynb"]) if ".ipynb" in edited else None
    if stored:
        copies[".ipynb"] = _unpaired(stored)
    if ".py" in edited and (scripted := course.from_script(edited[".py"])):
        del copies[".py"]
        if not stored or _sources(scripted) != _sources(stored):
            copies["-from-py.ipynb" if ".ipynb" in copies else ".ipynb"] = _unpaired(scripted)
    return copies


def _from_json(content: bytes) -> nbformat.NotebookNode | None:
    try:
        notebook = nbformat.reads(content.decode("utf-8-sig"), as_version=4)
    except Exception:  # nbformat has many ways to say that a file is no notebook
        return None
    return notebook if all("source" in cell for cell in notebook.cells) else None


def _sources(notebook: nbformat.NotebookNode) -> list[str]:
    return [cell.source.strip() for cell in notebook.cells]


def _unpaired(notebook: nbformat.NotebookNode) -> bytes:
    notebook.metadata.pop("jupytext", None)
    return course.as_bytes(notebook)
