"""Working as data: sentences and displayed formulas, which a terminal, a notebook and LaTeX each set in their way."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from ...model.abbreviations import Abbreviation, meanings

Side: TypeAlias = sp.Basic | sp.MatrixBase


@dataclass(frozen=True)
class Sentence:
    """Our own words, with a {} for each of the `formulas`. A model's names are never in the words."""

    text: str
    formulas: tuple[Side, ...] = ()

    def written(self, show: Callable[[Side], str], words: Callable[[str], str] = str) -> str:
        """The sentence, with `show` applied to each formula and `words` to the text between them."""
        first, *later = map(words, self.text.split("{}"))
        return first + "".join(show(formula) + text for formula, text in zip(self.formulas, later, strict=True))


@dataclass(frozen=True)
class Equation:
    """A displayed line, such as a = b <= c: its `sides`, with one of the `signs` between each two."""

    sides: tuple[Side, ...]
    signs: tuple[str, ...] = ("=",)

    def written(self, show: Callable[[Side], str]) -> str:
        """The line as plain text, with `show` applied to each side."""
        first, *later = map(show, self.sides)
        return first + "".join(f" {sign} {side}" for sign, side in zip(self.signs, later, strict=True))


Line: TypeAlias = Sentence | Equation


@dataclass(frozen=True)
class Part:
    """One section of the working. `reason` says why it, or some of it, has no answer."""

    title: str
    lines: tuple[Line, ...] = ()
    reason: str | None = None


def say(text: str, *formulas: Side | Sequence[Side]) -> Sentence:
    """A sentence in which a list of formulas may stand for one {}.

    >>> say("It needs {}.", sp.symbols("a b c")).written(str)
    'It needs a, b and c.'
    """
    lists = [list(each) if isinstance(each, list | tuple) else [each] for each in formulas]
    places = (" and ".join(filter(None, [", ".join(["{}"] * (len(each) - 1)), "{}"])) for each in lists)
    return Sentence(text.format(*places), tuple(formula for each in lists for formula in each))


def defining(name: Abbreviation) -> Equation:
    """The line that says what a name stands for."""
    return Equation((name, name.meaning))


def with_definitions(lines: Iterable[Line], defined: set[Abbreviation]) -> tuple[Line, ...]:
    """The lines, with a "where" before the next sentence for each name not yet `defined`, which it then joins."""
    result: list[Line] = []
    used: list[Side] = []
    for line in (*lines, None):
        if not isinstance(line, Equation):
            missing = [name for name in meanings(*used) if name not in defined]
            result += [Sentence("where"), *map(defining, missing)] if missing else []
            defined.update(missing)
            used = list(line.formulas) if line else []
        else:
            used += line.sides
            defined.update(name for name in line.sides[:1] if isinstance(name, Abbreviation) and line == defining(name))
        result += [line] if line else []
    return tuple(result)
