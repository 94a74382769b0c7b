"""The colour and the dash of each curve. Infected states differ in both, so they stay apart for any colour vision."""

import itertools

from epi_models.model.model import Model

Dash = tuple[float, ...]  #: lengths on and off, in widths of the line

SOLID: Dash = ()
DASHED: Dash = (3, 2)
DOTTED: Dash = (1, 1.3)
DASH_DOT: Dash = (5, 1.4, 1, 1.4)
DASH_DOT_DOT: Dash = (4, 1.2, 1, 1.2, 1, 1.2)
LONG_DASH: Dash = (7, 2)

RESERVOIR = "#666666"
#: Okabe and Ito's palette, Paul Tol's wine, and a violet. A reservoir is grey whatever its letter.
STATE_COLOURS = {
    "S": "#0072B2",
    "E": "#E69F00",
    "I": "#D55E00",
    "A": "#CC79A7",
    "R": "#009E73",
    "Q": "#56B4E9",
    "J": "#882255",
    "I_T": "#6A3DE8",
    **dict.fromkeys("VWFMB", RESERVOIR),
}
STATE_COLOURS |= {"Is": STATE_COLOURS["I"], "Ia": STATE_COLOURS["A"]}

#: For curves that are not states, and for states with other names.
SERIES_COLOURS = ["#332288", "#CC6677", "#117733", "#AA7700", "#44AA99"]
SERIES_DASHES = [SOLID, DASHED, DASH_DOT, DOTTED, DASH_DOT_DOT]

_DASH_OF_COLOUR = dict(zip(SERIES_COLOURS, SERIES_DASHES, strict=True)) | {
    STATE_COLOURS["E"]: DASH_DOT,
    STATE_COLOURS["Q"]: DOTTED,
    STATE_COLOURS["J"]: DASH_DOT_DOT,
    STATE_COLOURS["I_T"]: LONG_DASH,
    STATE_COLOURS["A"]: LONG_DASH,
    RESERVOIR: DASHED,
}


def colours(model: Model) -> dict[str, str]:
    """One colour per state: the same for the same name in every model."""
    chosen: dict[str, str] = {}
    for name in map(str, model.states):
        options = [STATE_COLOURS.get(name), *SERIES_COLOURS, *STATE_COLOURS.values()]
        chosen[name] = next((c for c in options if c and c not in chosen.values()), "#000000")
    return chosen


def dashes(model: Model) -> dict[str, Dash]:
    """The dash that goes with each state's colour. S, I and R are solid."""
    return {name: _DASH_OF_COLOUR.get(colour, SOLID) for name, colour in colours(model).items()}


def series(count: int) -> list[tuple[str, Dash]]:
    """A colour and a dash for each of `count` curves. No pair recurs among the first 25."""
    shifts = itertools.cycle(range(len(SERIES_DASHES)))
    rounds = (zip(SERIES_COLOURS, SERIES_DASHES[shift:] + SERIES_DASHES[:shift], strict=True) for shift in shifts)
    return list(itertools.islice(itertools.chain.from_iterable(rounds), count))
