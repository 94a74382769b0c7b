"""A figure as a picture in a notebook, with its alt text and caption."""

import base64
import io
import json
from collections import defaultdict
from collections.abc import Sequence

from IPython.display import Markdown, display
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.transforms import Bbox

from .. import changes

DPI = 130
#: The text in a PNG that says where its panels are, so that the site can stack them on a phone.
#: It is a JSON list of [left, top, right, bottom] in pixels, in reading order.
PANELS_KEY = "Panels"


def _with_colour_bars(ax: Axes) -> list[Axes]:
    bars = (getattr(artist, "colorbar", None) for artist in [*ax.collections, *ax.images])
    return [ax, *(bar.ax for bar in bars if bar is not None)]


def _panels(figure: Figure) -> list[list[Axes]]:
    """The axes in each cell of the figure's grid, in reading order."""
    cells: dict[tuple[int, int], list[Axes]] = defaultdict(list)
    for ax in figure.axes:
        if ax.get_visible() and (cell := ax.get_subplotspec()):
            cells[cell.rowspan.start, cell.colspan.start] += _with_colour_bars(ax)
    return [cells[place] for place in sorted(cells)]


def _panel_boxes(figure: Figure) -> list[list[int]]:
    """Where a drawn figure's own title and legends are, and then its panels. Empty unless there are several panels."""
    panels = _panels(figure)
    if len(panels) < 2:
        return []
    parts: list[Sequence[Artist]] = [*([artist] for artist in [*figure.texts, *figure.legends]), *panels]
    boxes = (Bbox.union([box for artist in part if (box := artist.get_tightbbox())]) for part in parts)
    height = figure.bbox.height
    return [[round(edge) for edge in (box.x0, height - box.y1, box.x1, height - box.y0)] for box in boxes]


def png(figure: Figure) -> bytes:
    """The figure as a PNG file's bytes."""
    own, canvas = figure.canvas, FigureCanvasAgg(figure)
    canvas.draw()
    boxes = _panel_boxes(figure)
    figure.set_canvas(own)
    notes = {"Software": "Matplotlib", PANELS_KEY: json.dumps(boxes)}  # no version, which would change every picture
    buffer = io.BytesIO()
    imsave(buffer, canvas.buffer_rgba(), format="png", dpi=figure.dpi, metadata=notes)
    return buffer.getvalue()


def bundle(image: bytes, alt: str) -> tuple[dict[str, str], dict[str, object]]:
    """A picture and its alt text, as a notebook output's data and metadata."""
    width = round(int.from_bytes(image[16:20]) * 100 / DPI)  # a PNG gives its width there
    data = {"image/png": base64.b64encode(image).decode(), "text/plain": alt}
    return data, {"image/png": {"alt": alt, "width": width}}


def show_figure(figure: Figure, alt: str) -> None:
    """Show a figure, with alt text for those who cannot see it."""
    data, metadata = bundle(png(figure), alt)
    display(data, metadata=metadata, raw=True)


def publish(figure: Figure, caption: str, alt: str) -> None:
    """Show a figure with its caption. In a changed lesson both texts are set aside, since they may be false.

    Parameters
    ----------
    caption
        Markdown, shown below.
    alt
        What the figure shows, for those who cannot see it.
    """
    if changed := changes.current():
        ours = f"<details><summary>The caption of the published figure</summary>\n\n{caption}\n\n</details>"
        caption, alt = f"**Drawn with your changes:** {changed.listed}.\n\n{ours}", "A figure drawn with your changes."
    show_figure(figure, alt)
    display(Markdown(f'<div class="figure-caption">\n\n{caption}\n\n</div>'))
