"""A stored panel, as part of a static page."""

import base64
import html
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from epi_models.model.errors import ModelError, unknown

from .panel import METADATA_KEY
from .script import bundle, styles

SCRIPT, STYLES = "explorer.js", "explorer.css"


@dataclass(frozen=True)
class Embedded:
    """What a page needs to show an explorer."""

    html: str  #: it has no blank line, so that Markdown takes it as one block
    files: Mapping[str, bytes]  #: by name, to be put in the folder of static files


def embed(
    output: Mapping[str, Any], static: str, name: str, preset: str | None = None, anchor: str = "explorer"
) -> Embedded | None:
    """The explorer that a notebook's stored output holds, or None if it holds none.

    Put `.html` in the page, and write each of `.files` to the folder that the page reaches as `static`, such as
    "../_static". The HTML loads its own script and styles, so other pages carry neither. Until the script has run,
    and where none can, it shows the still picture, whose file is called after `name`.

    `preset` is the label of the preset to open on, in any case and with spaces or underscores. `anchor` is the
    element's id and the prefix of its keys in a link, so each explorer on a page needs its own, of letters and digits.
    """
    described = output.get("metadata", {}).get(METADATA_KEY)
    if not isinstance(described, str):
        return None
    description, picture = json.loads(described), output["metadata"]["image/png"]
    opening = description["opening"] if preset is None else _index(preset, description)
    still, folder = f"{name}-{anchor}.png", html.escape(static)
    # The picture is of the notebook's own setting, which need not be the one that the page opens on.
    shown = description["presets"][description["opening"]]["label"]
    caption = "A still picture" + (f" ({shown})" if opening != description["opening"] else "")
    data = json.dumps(description, separators=(",", ":")).replace("<", "\\u003c")  # no text can end its element
    lines = [
        f'<div class="explorer" id="{html.escape(anchor)}" data-opening="{opening}">',
        f'<link rel="stylesheet" href="{folder}/{STYLES}">',
        '<div class="epi-still">',
        f'<img src="{folder}/{html.escape(still)}" alt="{_text(picture["alt"])}" width="{int(picture["width"])}">',
        f"<p>{_text(caption)}. To make it live, allow scripts on this page, or run the notebook in JupyterLab.</p>",
        "</div>",
        f'<script type="application/json">{data}</script>',
        f'<script defer src="{folder}/{SCRIPT}"></script>',
        "</div>",
    ]
    files = {
        SCRIPT: f'(() => {{\n"use strict";\n{bundle("site.js")}}})();\n'.encode(),
        STYLES: styles().encode(),
        still: base64.b64decode(output["data"]["image/png"]),
    }
    return Embedded("\n".join(lines), files)


def _text(text: str) -> str:
    return html.escape(" ".join(text.split()))


def _index(label: str, description: Mapping[str, Any]) -> int:
    def loose(text: str) -> str:
        return re.sub("[ _-]+", " ", text.casefold())

    labels = [preset["label"] for preset in description["presets"]]
    if loose(label) not in map(loose, labels):
        raise ModelError(unknown("preset", label, labels))
    return list(map(loose, labels)).index(loose(label))
