"""The bifurcation diagram. Notebooks reach it as `plots.bifurcation_diagram`."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.crossing import Branch

DISEASE_FREE, ENDEMIC = "#0072B2", "#D55E00"  # the colours of S and I in every figure


def bifurcation_diagram(ax: Any, curves: Sequence[Branch], names: Sequence[Any], **settings: Any) -> None:
    """The sum of the states `names` along each branch: solid where stable, dashed where not."""
    for index, branch in enumerate(curves):
        height, colour = sum(branch.states[str(name)] for name in names), ENDEMIC if index else DISEASE_FREE
        cuts = [0, *(np.flatnonzero(np.diff(branch.stable)) + 1), len(branch.stable)]
        for first, last in itertools.pairwise(cuts):
            part, dash = slice(first, last + 1), "-" if branch.stable[first] else "--"
            ax.plot(branch.parameter[part], np.asarray(height)[part], color=colour, linestyle=dash, linewidth=2)
    keys = [ax.plot([], [], color="black", linestyle=dash)[0] for dash in ("-", "--")]
    ax.legend(keys, ["stable", "unstable"], frameon=False, fontsize=9)
    ax.set(**settings)
