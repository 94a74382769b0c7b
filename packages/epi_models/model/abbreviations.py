"""Names for parts of a formula, such as k1 = gamma + mu, which remember what they stand for."""

import itertools
import re
from collections.abc import Iterator
from typing import Any, Self, TypeVar

import sympy as sp

from .model import Model
from .names import spelled

Formula = TypeVar("Formula", sp.Basic, sp.MatrixBase)


class Abbreviation(sp.Symbol):
    """A symbol that stands for the formula `meaning`. It equals no plain symbol, not even one of its name."""

    __slots__ = ("meaning",)
    meaning: sp.Expr

    def __new__(cls, name: str, meaning: sp.Expr) -> Self:
        symbol = sp.Symbol.__xnew__(cls, name)  # not sympy's cached constructor, which goes by the name alone
        symbol.meaning = meaning
        return symbol

    def _hashable_content(self) -> tuple[Any, ...]:
        return (*super()._hashable_content(), self.meaning)

    def __getnewargs_ex__(self) -> tuple[tuple[str, sp.Expr], dict[str, Any]]:
        return (self.name, self.meaning), {}

    @classmethod
    def class_key(cls) -> tuple[int, int, str]:
        """Sort among the plain symbols, by name."""
        return sp.Symbol.class_key()


def unabbreviated(formula: Formula, kind: type[Abbreviation] = Abbreviation) -> Formula:
    """A formula or matrix with each abbreviation, or each of one `kind`, written out.

    >>> g, mu = sp.symbols("g mu")
    >>> unabbreviated(1 / Abbreviation("k1", g + mu))
    1/(g + mu)
    """
    names = formula.atoms(kind)
    return formula.xreplace({name: unabbreviated(name.meaning, kind) for name in names}) if names else formula


def meanings(*formulas: sp.Basic | sp.MatrixBase) -> dict[Abbreviation, sp.Expr]:
    """What each abbreviation in the formulas stands for. Each comes after those that its meaning uses."""
    found: dict[Abbreviation, sp.Expr] = {}
    used = {name for formula in formulas for name in formula.atoms(Abbreviation)}
    for name in sorted(used, key=lambda symbol: (len(symbol.name), symbol.name)):
        found |= meanings(name.meaning) | {name: name.meaning}
    return found


class Names:
    """Hands out names that a reader cannot take for one of the model's, or for each other."""

    def __init__(self, model: Model) -> None:
        own = (*model.states, *model.parameters, *model.definitions, model.clock)
        self._taken = {_as_printed(symbol.name) for symbol in own}

    def new(self, *choices: str) -> sp.Symbol:
        """A symbol with the first of these names that is free, or else with a variant of the first."""
        variants = (f"{choices[0]}_{'x' * count}" for count in itertools.count(1))
        name = next(name for name in itertools.chain(choices, variants) if _as_printed(name) not in self._taken)
        self._taken.add(_as_printed(name))
        return sp.Symbol(name)

    def abbreviation(self, meaning: sp.Expr, *choices: str) -> Abbreviation:
        """An abbreviation of `meaning`, named as by `new`."""
        return Abbreviation(self.new(*choices).name, meaning)

    def series(self, *letters: str) -> Iterator[str]:
        """The names k1, k2, ..., with the first of these letters that has no number in any name yet."""
        letter = self.letter(*letters)
        return (f"{letter}{index}" for index in itertools.count(1))

    def letter(self, *letters: str) -> str:
        """The first of these letters that has no number in any name yet, or else the first."""
        numbered = {match[1] for name in self._taken if (match := re.fullmatch(r"(\D+)\d+", name))}
        return next((letter for letter in letters if letter not in numbered), letters[0])


def _as_printed(name: str) -> str:
    """What is left of a name on the page, where S0 and S_0 look alike, and so do λ and lambda."""
    return spelled(name).replace("_", "")
