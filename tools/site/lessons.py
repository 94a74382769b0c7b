"""A stored notebook as a page of the site. Each function adds the files that its HTML needs to `files`."""

import base64
import copy
import json
from pathlib import PurePosixPath

import nbformat
from nbformat import NotebookNode

from epi_companion.explorer import embed
from epi_companion.explorer.panel import METADATA_KEY
from epi_helpers import ModelError, load_model
from epi_helpers.proofs.claims import MIME
from epi_models.files import paths
from epi_models.files.sbml.writer import to_sbml
from epi_models.model.errors import located

from ..refresh import FOLDER
from . import exercises, figures, links, try_it
from .download import ARCHIVE

Files = dict[str, bytes]  # contents, by place below a folder


def page(name: str, stored: NotebookNode, files: Files) -> bytes:
    """The notebook that Sphinx reads in place of the stored one."""
    notebook = copy.deepcopy(stored)
    top = "../" * (1 + name.count("/"))  # the way from the page to the top of the site
    notebook.cells = [cell for cell in notebook.cells if "key" not in cell.metadata.get("tags", ())]
    with located(name):
        notebook.cells = try_it.on_the_page(notebook.cells, _description(stored))
    notebook.cells = exercises.on_the_page(name, notebook.cells, top, _description(stored) is not None)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = links.for_site(cell.source)
        elif cell.cell_type == "code":
            _prepare_code(cell)
    for index, output in enumerate(_outputs(notebook)):
        _prepare_output(output, f"{PurePosixPath(name).name}-{index}", top, files)
    heading, _, rest = notebook.cells[0].source.partition("\n")
    notebook.cells[0].source = f"{heading}\n\n{_offers(name, top, files)}\n\n{rest}"
    return nbformat.writes(notebook).encode()


def _outputs(notebook: NotebookNode) -> list[NotebookNode]:
    return [output for cell in notebook.cells for output in cell.get("outputs", ()) if "data" in output]


def _description(notebook: NotebookNode) -> try_it.Description | None:
    """That of the notebook's explorer, if it has one."""
    described = (output.metadata[METADATA_KEY] for output in _outputs(notebook) if METADATA_KEY in output.metadata)
    return next(map(json.loads, described), None)


def _prepare_code(cell: NotebookNode) -> None:
    """Fold the cell if JupyterLab does, under its first line's comment."""
    tags = cell.metadata.setdefault("tags", [])
    if cell.metadata.get("jupyter", {}).get("source_hidden"):
        first_line = cell.source.partition("\n")[0]
        label = f"Code · {first_line.lstrip('# ')}" if first_line.startswith("#") else "Code"
        tags.append("hide-input")
        cell.metadata.mystnb = {"code_prompt_show": label, "code_prompt_hide": label}


def _prepare_output(output: NotebookNode, stem: str, top: str, files: Files) -> None:
    output.data.pop(MIME, None)
    if explorer := _explorer(output, stem, top, files):
        output.data, output.metadata = {"text/markdown": explorer}, {}
    elif "image/png" in output.data:
        about = output.metadata.get("image/png", {})
        picture = figures.Picture(base64.b64decode(output.data["image/png"]), about.get("alt", ""), about.get("width"))
        shown, needed = figures.as_html(picture, f"_images/{stem}", top)
        files |= needed
        output.data, output.metadata = {"text/markdown": shown}, {}
    elif "text/markdown" in output.data:
        output.data["text/markdown"] = links.for_site(output.data["text/markdown"])


def _explorer(output: NotebookNode, stem: str, top: str, files: Files, preset: str | None = None) -> str | None:
    """The HTML of the explorer that this output holds, if it holds one."""
    explorer = embed(output, f"{top}_static", stem, preset)
    if explorer is None:
        return None
    files |= {f"_static/{file}": content for file, content in explorer.files.items()}
    return explorer.html


def explorer_of(notebook: NotebookNode, preset: str, files: Files) -> str:
    """A notebook's explorer, opening on this preset, for a page at the top of the site."""
    for output in _outputs(notebook):
        if explorer := _explorer(output, "front", "", files, preset):
            return explorer
    raise ModelError(f"a page asks for the preset {preset!r} of a notebook that shows no explorer")


def _offers(name: str, top: str, files: Files) -> str:
    """The line of downloads under a lesson's title."""
    stem = PurePosixPath(name).name
    offered = {"this notebook": (f"{stem}.ipynb", (FOLDER / f"{name}.ipynb").read_bytes())}
    if name in paths.papers():
        offered["the model file"] = (f"{name}.toml", paths.papers()[name].read_bytes())
        offered["the model as SBML"] = (f"{name}.xml", to_sbml(load_model(name)).encode())
    files |= {f"_downloads/{file}": content for file, content in offered.values()}
    places = {"the whole course": ARCHIVE} | {text: f"_downloads/{file}" for text, (file, _) in offered.items()}
    anchors = (f'<a href="{top}{place}" download>{text}</a>' for text, place in places.items())
    return f"{{.downloads .no-search}}\nDownload {' · '.join(anchors)}"
