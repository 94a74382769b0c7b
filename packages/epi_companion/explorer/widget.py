"""The explorer as a Jupyter widget. browser/lab.js is its other half."""

import anywidget
import ipywidgets as widgets
import traitlets

from .script import bundle, styles

STOPS = 1000  #: the positions on a track, as in browser/sliders.js

#: Shown below the widget. Its rules hide it while the explorer is live. If a notebook is reopened without its
#: widgets' state, they hide JupyterLab's empty complaint instead, and the line says what to do.
STILL_NOTE = """\
<style>
.jp-OutputArea:has(.epi-explorer) .jp-OutputArea-child:has(.epi-still-note) { display: none; }
.jp-OutputArea-child:has(+ * .epi-still-note):has(> .jupyter-widgets):not(:has(> .jupyter-widgets > *)) {
  display: none;
}
</style>
<p class="epi-still-note"><em>No sliders here? To make the explorer live, run the notebook up to this cell in \
JupyterLab (<code>python3 run.py lab</code>).</em></p>"""


class Chart(anywidget.AnyWidget):
    """Charts, readouts and ipywidgets sliders, which the browser joins with no trip to the kernel."""

    _esm = bundle("lab.js")
    _css = styles()

    #: the description. As text, it takes one line of a saved notebook.
    described = traitlets.Unicode().tag(sync=True)
    #: what differs from the opening setting; browser/explorer.js lists the keys
    setting = traitlets.Dict().tag(sync=True)
    #: Each holds a position, since a slider that held a value would round it to its own steps.
    tracks = traitlets.List(traitlets.Instance(widgets.IntSlider)).tag(sync=True, **widgets.widget_serialization)

    def __init__(self, described: str, sliders: int) -> None:
        tracks = [widgets.IntSlider(min=0, max=STOPS, readout=False, continuous_update=True) for _ in range(sliders)]
        super().__init__(described=described, tracks=tracks)
