"""What the solvers need to know of a model: its rates, and where they switch."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp

from ..model import Model


class Equations(NamedTuple):
    """A model's rates without its values. It is a key to compiled code, and is cheap to send to another process."""

    rates: tuple[sp.Expr, ...]
    states: tuple[sp.Symbol, ...]
    parameters: tuple[sp.Symbol, ...]
    time: sp.Symbol | None = None  #: None if the rates do not depend on time

    @classmethod
    def of(cls, model: Model) -> "Equations":
        """The equations of this model."""
        return cls(tuple(model.equations.values()), model.states, model.parameters, model.time)


def switches(formulas: Iterable[sp.Expr]) -> list[sp.Rel]:
    """The comparisons that choose between the branches of these formulas.

    >>> x, a = sp.symbols("x a")
    >>> switches([sp.Min(x, a), abs(x - 1)])
    [a > x, x - 1 > 0]
    """
    found = set()
    for formula in formulas:
        found |= formula.atoms(sp.Rel)
        for node in formula.atoms(sp.Min, sp.Max):
            found |= {a > b for a, b in itertools.combinations(node.args, 2)}
        for node in formula.atoms(sp.Abs, sp.sign, sp.Heaviside):
            found.add(node.args[0] > 0)
    return sorted((each for each in found if each.is_Relational), key=sp.default_sort_key)
