"""A chapter's first section: the equations, the flow diagram, what the formulas assume, and the values."""

import contextlib
import re
from collections.abc import Iterator, Sequence

import sympy as sp

from epi_helpers import plots
from epi_helpers.display import about
from epi_models.analysis.symbolic import Equation, Sentence
from epi_models.analysis.symbolic.sentences import say
from epi_models.model import Model, ModelError
from epi_models.model.parser import parse

from .blocks import Block, Picture, Table, Words, formula, paragraph, rounded

ACROSS = 3  #: parameters in a row of the table, if the file says nothing about them


def equations(model: Model) -> Iterator[Block]:
    """The equations, with the file's own definitions by their names, and their diagram."""
    if model.infected:
        yield say("The infection is carried by {}, and the equations are", model.infected)
    named = {meaning: name for name, meaning in model.definitions.items() if meaning.free_symbols and meaning.args}
    rates = {state: rate.xreplace(named) for state, rate in model.equations.items()}
    yield from (Equation((sp.Derivative(x, model.clock, evaluate=False), rate)) for x, rate in rates.items())
    if used := [name for name in named.values() if any(rate.has(name) for rate in rates.values())]:
        yield Sentence("where")
        yield from (Equation((name, model.definitions[name])) for name in used)
    yield Picture("flows", plots.flow_diagram(model), "The flows, with their rates per head.")


def assumptions(model: Model, assumed: Sequence[str]) -> Block:
    """What the formulas take for granted, with each inequality typeset."""
    marks = [*";" * (len(assumed) - 1), "."]
    listed = (_typeset(model, text, mark) for text, mark in zip(assumed, marks, strict=True))
    return paragraph("The formulas below assume that", *listed)


def _typeset(model: Model, text: str, mark: str) -> Words:
    if found := re.fullmatch(r"(.+) (>=?) 0", text):
        with contextlib.suppress(ModelError):
            left = parse(found[1], {parameter.name: parameter for parameter in model.parameters})
            return say("{}" + mark, sp.Rel(left, 0, found[2], evaluate=False))
    return text + mark


def values(model: Model) -> Iterator[Block]:
    """The parameters that have values, with each one's meaning and unit if the file gives any."""
    valued = (parameter for parameter in model.parameters if parameter not in model.unvalued)
    rows: list[list[Words]] = [[formula(p), formula(rounded(model.values[p])), *about(model, p)[:2]] for p in valued]
    if any(meaning or unit for _, _, meaning, unit in rows):
        yield Table(["Parameter", "Value", "Meaning", "Unit"], rows, "The model's values.")
    elif across := min(ACROSS, len(rows)):
        cells = [cell for row in rows for cell in row[:2]] + [""] * (-len(rows) % across * 2)
        folded = [cells[start : start + 2 * across] for start in range(0, len(cells), 2 * across)]
        yield Table(["Parameter", "Value"] * across, folded, "The model's values.")
