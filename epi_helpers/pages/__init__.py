"""What a notebook shows: formulas, tables, claim boxes, plots, the explorer and exercises.

    display     formulas and tables
    claims      claim boxes and the scorecard
    plots       figures, with `palette`, `pictures`, `outcomes` and `bifurcations`; `sketches` draws one in a line
    diagram     the flow diagram
    explorer/   the sliders, for JupyterLab and the site
    exercises   an exercise's key and feedback, on `answers`
    lessons/    notices in place of errors, when a reader has changed a value

Each name is imported when it is first used, so that a table does not wait for matplotlib.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach(
    __name__,
    submodules=["plots"],
    submod_attrs={
        "claims": ["Claims"],
        "diagram": ["flow_diagram"],
        "display": ["number", "plain", "show", "show_rates", "symbols_table", "table", "tex"],
        "exercises": ["Exercise"],
        "explorer": ["Panel"],
        "lessons.start": ["start_lesson"],
        "sketches": ["sketch"],
    },
)
