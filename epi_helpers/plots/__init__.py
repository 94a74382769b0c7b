"""Figures. Each drawing function takes an `ax` from `panels`; `publish` shows the result with its caption.

curves         panels, curves against time, orbits and bars
bifurcations   the bifurcation diagram
outcomes       the map of an outcome over two parameters
diagram        the flow diagram
sketches       a figure in one line
labels         a user's text in a figure
palette        each state's colour and dash
pictures       a figure as a notebook's output
"""

from .bifurcations import bifurcation_diagram
from .curves import axis_label, bars, compare, convergence, lines, panels, portrait, states, units
from .diagram import flow_diagram
from .outcomes import outcome_map
from .palette import RESERVOIR, colours, dashes
from .pictures import DPI, bundle, png, publish, show_figure
from .sketches import sketch

__all__ = [
    "DPI",
    "RESERVOIR",
    "axis_label",
    "bars",
    "bifurcation_diagram",
    "bundle",
    "colours",
    "compare",
    "convergence",
    "dashes",
    "flow_diagram",
    "lines",
    "outcome_map",
    "panels",
    "png",
    "portrait",
    "publish",
    "show_figure",
    "sketch",
    "states",
    "units",
]
