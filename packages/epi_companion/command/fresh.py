"""`fresh NAME [DIR]`: restore one notebook and its model file, and keep the reader's versions in kept/."""

import argparse
from pathlib import Path

import nbformat

from epi_models.files import paths
from epi_models.model.errors import ModelError
from epi_models.model.names import lookup

from . import course, keeping, upgrading, writing
from .course import Files
from .sealing import without_solutions


def run(options: argparse.Namespace) -> int:
    """Keep first and replace second, so that a failure loses nothing."""
    folder = course.named(options.folder) if options.folder else course.in_use()
    if folder == paths.BUNDLED:
        raise ModelError("no copy of the course was found here; name its folder, as in `fresh NAME DIR`")
    name, originals = _originals(options.name, folder)
    for note in upgrading.upgrade(folder):
        print(note)
    present = {place: (folder / place).read_bytes() for place in originals if (folder / place).exists()}
    edited = {place: content for place, content in present.items() if not course.same_text(content, originals[place])}
    if not edited and len(present) == len(originals):
        print(f"{name} in {folder} is the original already.")
        return 0
    if edited:
        kept = keeping.keep(folder / keeping.FOLDER, name, {place.suffix: content for place, content in edited.items()})
        print("Your versions are kept as:", *(f"  {keeping.FOLDER}/{path.name}" for path in kept), sep="\n")
    for place, content in originals.items():
        writing.make_folder((folder / place).parent)
        writing.overwrite(folder / place, content)
    print(f"Restored in {folder}:", *(f"  {place.as_posix()}" for place in originals), sep="\n")
    print("If the notebook is open, choose File > Reload Notebook from Disk, and restart its kernel.")
    return 0


def _originals(given: str, folder: Path) -> tuple[str, Files]:
    """A notebook's name, and its files as they should be in `folder`. A file's name or path will do."""
    originals = course.originals(folder)
    places = {place.stem: place for place in originals if place.suffix == ".ipynb"}
    name = lookup(Path(given).stem, places, "notebook")
    content = upgrading.unpaired(originals[places[name]])
    if course.is_handout(folder) and not (folder / course.ORIGINALS).is_dir():  # so these originals are ours
        content = course.as_bytes(without_solutions(nbformat.reads(content.decode(), as_version=4)))
    model = course.model_place(name)
    return name, {places[name]: content} | ({model: originals[model]} if model in originals else {})
