"""A shell that runs a small lesson cell by cell, as a reader's kernel would."""

import html
import sys

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from IPython.utils.capture import capture_output
from traitlets.config import Config

from epi_companion.lessons import STRICT_VARIABLE, start
from epi_companion.lessons.published import Cell, Record, described
from epi_helpers import changes, load_model

TAGS = {"trial": ["try-it"], "key": ["key"], "answer": ["answer"]}


class Reader:
    def __init__(self, shell, cells):
        self.shell, self.cells = shell, cells

    def run(self, cell, old="", new="", **options):
        """What a cell shows, after one replacement in it. `cell` is a name of the lesson's, or else code."""
        with capture_output() as shown:
            source = self.cells.get(cell, cell).replace(old, new)
            self.result = self.shell.run_cell(source, store_history=True, cell_id=cell, **options)
        self.outputs = [output.data for output in shown.outputs]
        boxes = "".join(data.get("text/markdown", "") for data in self.outputs)
        return html.unescape(shown.stdout + shown.stderr + boxes)

    def run_all(self, cell=None, old="", new=""):
        shown = {}
        for name in self.cells:
            shown[name] = self.run(name, old, new) if name == cell else self.run(name)
            assert self.result.success, shown[name]
        return shown


@pytest.fixture
def reader(request, monkeypatch):
    """A reader of the lesson in the test module's CELLS."""
    cells = request.module.CELLS
    recorded = tuple(Cell.of(source, TAGS.get(name.split("_")[0], ())) for name, source in cells.items())
    monkeypatch.setattr(start, "read_record", lambda _: Record(described(load_model("wiraya2023")), recorded))
    monkeypatch.setattr(changes, "_watcher", [])
    monkeypatch.delenv(STRICT_VARIABLE)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # a shell replaces it
    shell = InteractiveShell.instance(config=Config(HistoryManager=dict(enabled=False)))
    shell.display_formatter.active_types = shell.display_formatter.format_types
    shell.displayhook.write_output_prompt = lambda: None
    shell.displayhook.write_format_data = lambda data, metadata: display(data, raw=True)  # so that it is captured
    yield Reader(shell, cells)
    InteractiveShell.clear_instance()
