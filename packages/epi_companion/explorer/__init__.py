"""The explorer: sliders over a live chart. One script serves JupyterLab and the site, and needs no kernel.

panel         `Panel`, which a notebook shows
embedding     `embed`, which puts a stored panel on a page of the site
controls      the sliders, presets and days, from [explore] or chosen here
threshold     which R0 is shown, and how it is computed
still         the picture and the sentence that stand in where no script runs
description   all that the browser needs to know, as JSON
script        formulas as JavaScript, and the files of browser/ as one script
widget        the anywidget
browser/      the JavaScript and its styles

The equations reach the browser as JavaScript with every name replaced by an index, in the output's metadata. So
`embed` needs only a stored notebook. In browser/,

outcome       one setting's numbers, from `solver`, `breaks`, `rest` and `r0`, on `system`, `linear` and `eigenvalues`
explorer      the setting, shown by `sliders`, `readouts` and `figures`, on `chart`, `axes`, `cursor` and `dom`
lab           mounts it as an anywidget, with an ipywidgets slider as each track
site          mounts it on a page, and `link` keeps the setting in the address
"""

from .embedding import Embedded, embed
from .panel import Panel

__all__ = ["Embedded", "Panel", "embed"]
