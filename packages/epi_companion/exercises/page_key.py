"""An exercise's key in plain numbers and text. An unanswered check leaves it in its output, for the site to read."""

import re
from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from epi_helpers.display import tex
from epi_models.model.names import spelled

from ..lessons.notation import definitions
from . import answers

#: The key in an output's metadata.
PAGE_KEY = "epi_companion_page_key"
#: A Python name that a student could take for a symbol, such as N, S0, lam or I_star.
SYMBOL_LIKE = re.compile(r"(?!_)(\w{1,4}|\w+_star)")
#: Characters. A longer formula is nobody's abbreviation.
LONGEST = 300
#: More symbols than this do not fit on two lines of a phone.
MOST_OFFERED = 16


def _values(part: answers.Part, short: answers.Abbreviations) -> dict[str, str]:
    """A word, or the values at the points of comparison. As text they take one line of a stored notebook."""
    if isinstance(part, str):
        return {"word": part}
    points = range(answers.POINTS if part.free_symbols else 1)
    digits = 13 if part.free_symbols else 7  # no more than a simulation gives alike on every machine
    return {"values": " ".join(f"{answers.value_at(part, point, short):.{digits}g}" for point in points)}


def _symbols(formulas: Iterable[sp.Expr]) -> set[sp.Symbol]:
    return {symbol for formula in formulas for symbol in formula.free_symbols}


def _formulas(namespace: Mapping[str, object], taken: set[sp.Symbol]) -> dict[str, sp.Expr]:
    """What the notebook's other abbreviations and short names stand for."""
    named = {
        name: value
        for name, value in namespace.items()
        if SYMBOL_LIKE.fullmatch(name) and isinstance(value, sp.Expr) and value.free_symbols
    }
    symbols = taken | _symbols(named.values())
    spellings = {spelled(symbol.name).replace("_", "") for symbol in symbols}
    others = {name: value for name, value in named.items() if name.replace("_", "") not in spellings}
    found = others | {symbol.name: value for symbol, value in definitions(namespace).items() if symbol not in taken}
    return {name: formula for name, formula in found.items() if len(str(formula)) <= LONGEST}


def page_key(
    listed: Sequence[Sequence[answers.Part]],
    where: Mapping[sp.Symbol, sp.Expr],
    short: answers.Abbreviations,
    namespace: Mapping[str, object],
) -> dict[str, object]:
    """What the site needs beside the sealed key. `listed` is the right answer, and then each mistake."""
    key: dict[str, object] = {"answers": [[_values(part, short) for part in answer] for answer in listed]}
    if not any(isinstance(part, sp.Expr) and part.free_symbols for part in listed[0]):
        return key
    formulas = [part for answer in listed for part in answer if isinstance(part, sp.Expr)]
    choices = [_symbols(formulas), _symbols([*formulas, *where]), _symbols([*formulas, *where, *where.values()])]
    offered = max((choice for choice in choices if len(choice) <= MOST_OFFERED), key=len, default=choices[0])
    others = _formulas(namespace, choices[-1])
    symbols = choices[-1] | _symbols(
        [*others.values(), *(each for each in namespace.values() if type(each) is sp.Symbol)]
    )
    typeset = {symbol.name: tex(symbol) for symbol in symbols}
    typeset |= {name: tex(value if value.is_Symbol else sp.Symbol(name)) for name, value in others.items()}
    return key | {
        "offered": " ".join(sorted(symbol.name for symbol in offered)),
        "tex": dict(sorted(typeset.items())),
        "formulas": {name: str(formula) for name, formula in sorted(others.items())},
    }
