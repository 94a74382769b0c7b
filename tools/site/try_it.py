"""A Try it on a page, where its code cannot run: the question, a link to the explorer, and the outcome in a fold."""

import html
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from epi_helpers import ModelError
from epi_models.model.errors import unknown

OPENING, CLOSING = "**Try it.**", "</div>"
Description = Mapping[str, Any]  #: an explorer's, as its panel stores it


def on_the_page(cells: Sequence[NotebookNode], explorer: Description | None) -> list[NotebookNode]:
    """The cells, with each Try it in a box of its own. A `try-it` cell that follows no question stays as it is."""
    shown: list[NotebookNode] = []
    count = 0
    for cell in cells:
        tags = cell.metadata.get("tags", ())
        if "try-it" in tags and OPENING in shown[-1].source:
            count += 1
            shown[-1].source = shown[-1].source.replace(
                OPENING, f'<div class="try-it" id="try-it-{count}">\n\n{OPENING}'
            )
            if "explore" in cell.metadata:
                shown.append(new_markdown_cell(link(cell.metadata.explore, explorer)))
            shown += [_folded(cell), new_markdown_cell(CLOSING)]
        elif "outcome" in tags and shown[-1].source == CLOSING:
            shown.insert(-2, cell)  # above the code, which only a notebook can use
        else:
            shown.append(cell)
    return shown


def _folded(cell: NotebookNode) -> NotebookNode:
    """The code alone. Its output is of the starting value, and would be taken for the outcome."""
    return new_code_cell(f"# To try this in the notebook\n{cell.source}", metadata={"jupyter": {"source_hidden": True}})


def link(setting: Mapping[str, Any], explorer: Description | None) -> str:
    """A link to the page's explorer at a Try it's setting, with the keys that its browser/link.js reads."""
    if explorer is None:
        raise ModelError(f"a Try it asks for the explorer at {dict(setting)}, and its notebook shows none")
    sliders = {slider["name"]: slider for slider in explorer["sliders"]}
    presets = [preset["label"] for preset in explorer["presets"]]
    query: dict[str, object] = {"explorer": presets[explorer["opening"]]}
    words = []
    for key, value in setting.items():
        if key in sliders:
            letter, subscript = map(html.escape, sliders[key]["symbol"])
            query[f"explorer.{key}"] = value
            words.append(f"<i>{letter}</i><sub>{subscript}</sub>&nbsp;=&nbsp;{value:g}")
        elif key == "preset":
            if value not in presets:
                raise ModelError(f"a Try it: {unknown('preset', value, presets)}")
            query["explorer"] = value
            words.insert(0, f"“{html.escape(value)}”")
        elif key in ("days", "log"):
            query |= {f"explorer-{key}": value} if value else {}
        else:
            raise ModelError(f"a Try it: {unknown('slider', key, list(sliders))}")
    address = html.escape(f"?{urlencode(query)}#explorer")
    text = f"Open the explorer at {', '.join(words)}" if words else "Open the explorer"
    return f'<p class="no-search"><a class="to-explorer" href="{address}">{text}</a></p>'
