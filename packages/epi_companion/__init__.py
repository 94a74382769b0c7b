"""What runs the course. No verdict rests on anything here.

    explorer/    the sliders, for JupyterLab and the site
    exercises/   an exercise's key, and what it says to an answer
    lessons/     notices in place of errors, when a reader has changed a value
    reports/     the analysis of a reader's own model, as data and as text
    command/     the verbs of `epi-companion`

Each name is imported when it is first used, and `__init__.pyi` lists them.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
