"""The explorer as a Jupyter widget. browser/lab.js is its other half."""

import anywidget
import ipywidgets as widgets
import traitlets

from .script import bundle, styles

STOPS = 1000  #: the positions on a track, as in browser/sliders.js
WIDGET_MIME = "application/vnd.jupyter.widget-view+json"

#: A panel shows three outputs: the widget, its picture, and this note. While the explorer is live, the rules hide the
#: other two. Where a saved notebook has lost the widget's state, they hide JupyterLab's empty complaint instead.
#: Each step of a selector names its class or tag. With `*`, the browser would try the rules again at every redraw.
STILL_NOTE = """\
<style>
.jp-OutputArea-child:has(.epi-explorer) + .jp-OutputArea-child:has(+ .jp-OutputArea-child .epi-still-note),
.jp-OutputArea-child:has(.epi-explorer) + .jp-OutputArea-child + .jp-OutputArea-child:has(.epi-still-note),
.jp-OutputArea-child:has(+ .jp-OutputArea-child + .jp-OutputArea-child .epi-still-note)\
:not(:has(.jp-OutputArea-output > div)) { display: none; }
</style>
<p class="epi-still-note"><em>No sliders here? To make the explorer live, run the notebook up to this cell in \
JupyterLab.</em></p>"""

#: The sliders need no kernel, so they are not marked as broken once theirs has gone.
LAB_STYLES = ".jupyter-widgets-disconnected:is(.epi-explorer *, :has(.epi-explorer))::before { display: none; }"


class Chart(anywidget.AnyWidget):
    """Charts, readouts and ipywidgets sliders, which the browser joins with no trip to the kernel."""

    _esm = bundle("lab.js")
    _css = styles() + LAB_STYLES

    #: the description. As text, it takes one line of a saved notebook.
    described = traitlets.Unicode().tag(sync=True)
    #: what differs from the opening setting; browser/explorer.js lists the keys
    setting = traitlets.Dict().tag(sync=True)
    #: Each holds a position, since a slider that held a value would round it to its own steps.
    tracks = traitlets.List(traitlets.Instance(widgets.IntSlider)).tag(sync=True, **widgets.widget_serialization)

    def __init__(self, described: str, sliders: int) -> None:
        tracks = [widgets.IntSlider(min=0, max=STOPS, readout=False, continuous_update=True) for _ in range(sliders)]
        super().__init__(described=described, tracks=tracks)
