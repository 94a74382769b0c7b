"""A picture as HTML. On a phone, a figure of several panels gives way to one with its panels stacked."""

import html
import io
import json
from dataclasses import dataclass

from PIL import Image

from epi_helpers.plots.pictures import PANELS_KEY

PHONE = "screen and (max-width: 640px)"  # as in docs/static/companion.css
MARGIN = 2  #: pixels kept round a panel, since smoothed letters reach past their box
GAP = 20  #: pixels between stacked panels
WIDEST_LEGEND = 1.15  #: in widths of a panel; a wider legend is shrunk, so that it does not shrink the panels


@dataclass(frozen=True)
class Picture:
    """A PNG as a notebook shows it."""

    png: bytes
    alt: str
    width: int | None  #: on the page


def stacked(image: Image.Image) -> Image.Image | None:
    """The picture's panels, one below the other. None if it records none."""
    boxes = json.loads(image.info.get(PANELS_KEY, "[]"))
    if not boxes:
        return None
    parts = [_cut(image, *box) for box in boxes]
    widest = WIDEST_LEGEND * max(parts, key=lambda part: part.width * part.height).width
    for part in parts:
        part.thumbnail((widest, part.height), Image.Resampling.LANCZOS)
    size = max(part.width for part in parts) + GAP, sum(part.height + GAP for part in parts)
    column, top = Image.new("RGB", size, "white"), GAP // 2
    for part in parts:
        column.paste(part, ((column.width - part.width) // 2, top))
        top += part.height + GAP
    return column


def _cut(image: Image.Image, left: int, top: int, right: int, bottom: int) -> Image.Image:
    corner = max(left - MARGIN, 0), max(top - MARGIN, 0)
    return image.crop((*corner, min(right + MARGIN, image.width), min(bottom + MARGIN, image.height)))


def as_html(picture: Picture, place: str, top: str) -> tuple[str, dict[str, bytes]]:
    """HTML for a page that reaches the top of the site by `top`, and its files, whose names begin with `place`.

    Every size is stated, so that nothing moves when a picture arrives.
    """
    image = Image.open(io.BytesIO(picture.png))
    files, lines = {f"{place}.png": picture.png}, ["<picture>"]
    if column := stacked(image):
        buffer = io.BytesIO()
        column.save(buffer, "png")
        files[f"{place}-stacked.png"] = buffer.getvalue()
        size = f'width="{column.width}" height="{column.height}"'
        lines.append(f'<source media="{PHONE}" srcset="{top}{place}-stacked.png" {size}>')
    width = picture.width or image.width
    size = f'width="{width}" height="{round(width * image.height / image.width)}"'
    alt = html.escape(" ".join(picture.alt.split()))
    lines += [f'<img src="{top}{place}.png" alt="{alt}" {size}>', "</picture>"]
    return "\n".join(lines), files
