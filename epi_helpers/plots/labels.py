"""Text in a figure. A name or a unit from a model file is shown as it was typed."""

import re
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser

#: Pandoc's rule: a formula has no space just inside its dollars, and no digit just after them.
FORMULA = re.compile(r"\$[^\s$](?:[^$]*[^\s$])?\$(?!\d)")


def literal(text: str) -> str:
    """Text in which matplotlib sees no formula."""
    return text.replace("$", r"\$")


def can_be_set(label: str) -> bool:
    """Whether matplotlib can typeset the label's formulas."""
    try:
        MathTextParser("path").parse(label)
    except ValueError:
        return False
    return True


def label(name: object) -> str:
    r"""A curve's name, with its formulas typeset. If its dollars are not plainly those of formulas, they are text.

    >>> print(label("$q$ = 0.05"), label("$5 or $10"), sep="; ")
    $q$ = 0.05; \$5 or \$10
    """
    text = str(name)
    unescaped = text.replace(r"\$", "")
    is_sound = "$" not in unescaped or ("$" not in FORMULA.sub("", unescaped) and can_be_set(text))
    return text if is_sound else literal(text)


def legend(ax: Axes, artists: Sequence[Any], **settings: Any) -> None:
    """A legend of all these artists. Left to itself, matplotlib omits a name that begins with an underscore."""
    made = ax.legend(artists, [" "] * len(artists), frameon=False, fontsize=9, **settings)
    for text, artist in zip(made.get_texts(), artists, strict=True):
        text.set_text(artist.get_label())
