"""Telling whether two answers agree, in a form that does not give the right one away.

An answer is reduced to numbers, and each number to the digest of a narrow interval that holds it. A student's
number is accepted if a nearby interval has that digest. This keeps a solution out of sight; it is no lock.
"""

import cmath
import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np
import sympy as sp
from sympy.logic.boolalg import BooleanAtom

from epi_helpers.proofs.algebra import without_psi
from epi_helpers.proofs.conditions import resolved

Part: TypeAlias = str | sp.Expr
#: For each name that stands for a formula, that formula's value at each point.
Abbreviations: TypeAlias = Mapping[str, Sequence[float]]

#: Formulas are compared at this many points. Two that differ on half of all values then pass once in 250 times.
POINTS = 8
#: Wide enough for the rounding of a typed 1/3, and far too narrow for a wrong term.
FORMULA_TOLERANCE = 1e-8
#: Intervals to a tolerance. An answer is accepted within the tolerance, and refused past 1 + 1/STEPS of it.
STEPS = 8
#: A value this small is the rounding of a zero.
NEGLIGIBLE = 1e-30


class Unreadable(ValueError):
    """An answer that is no number, formula or word, nor a list of those."""


def parts(answer: object) -> Iterator[Part]:
    """The words and formulas of an answer, in order. A number is a formula."""
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    if isinstance(answer, np.ndarray | np.generic):
        answer = answer.tolist()
    if isinstance(answer, list | tuple | sp.Tuple | sp.MatrixBase):
        for part in answer:
            yield from parts(part)
    elif isinstance(answer, str | bool | BooleanAtom):
        yield " ".join(str(answer).casefold().split()).strip(".()").removeprefix("step ").strip(".()")
    elif isinstance(answer, sp.Poly):
        yield answer.as_expr()
    else:
        try:
            formula = sp.sympify(answer, strict=True)
        except sp.SympifyError:
            formula = None
        if not isinstance(formula, sp.Expr):
            raise Unreadable(type(answer).__name__)
        yield formula


def _digest(*words: object) -> str:
    return hashlib.sha256(repr(words).encode()).hexdigest()[:8]


def coordinate(name: str, point: int, short: Abbreviations) -> sp.Rational:
    """A symbol's value at a point: between 0.1 and 1, and decided by its name, unless it is an abbreviation."""
    if name in short:
        return sp.Rational(short[name][point])
    return sp.Rational(1000 + int(_digest(name, point), 16) % 9000, 10007)


def value_at(formula: sp.Expr, point: int, short: Abbreviations) -> float:
    """One real number for the formula's value, which may be complex. NaN if it has none."""
    values = {symbol: coordinate(symbol.name, point, short) for symbol in formula.free_symbols}
    try:
        value = complex(without_psi(formula.doit()).xreplace(values).evalf(30))
    except (TypeError, ValueError, ArithmeticError):  # such as the larger of two complex numbers
        return math.nan
    return value.real + math.pi * value.imag if cmath.isfinite(value) else math.nan


def abbreviations(where: Mapping[sp.Symbol, sp.Expr]) -> dict[str, list[float]]:
    """The values that make each symbol agree with the formula that it stands for."""
    return {
        symbol.name: [value_at(formula, point, {}) for point in range(POINTS)]
        for symbol, formula in resolved(where).items()
    }


def _near(value: float, tolerance: float, reach: int) -> list[str]:
    """The digests of the interval that holds the value, and of `reach` more on each side."""
    if math.isnan(value):
        return []
    if abs(value) < NEGLIGIBLE:
        return [_digest(0)]
    interval = math.floor(math.log(abs(value)) * STEPS / -math.log1p(-tolerance))
    return [_digest(value > 0, interval + shift) for shift in range(-reach, reach + 1)]


def seal(part: Part, tolerance: float, short: Abbreviations) -> str:
    """The part's kind and digests, as one line."""
    if isinstance(part, str):
        return f"word {_digest(part)}"
    kind, points, width = ("formula", POINTS, FORMULA_TOLERANCE) if part.free_symbols else ("number", 1, tolerance)
    digests = [digest for point in range(points) for digest in _near(value_at(part, point, short), width, reach=0)]
    if len(digests) != points:
        raise Unreadable("an answer in the key has no finite value for this model")
    return " ".join([kind, *digests])


def kind_of(sealed: str) -> str:
    """Whether a sealed part is a word, a number or a formula."""
    return sealed.split()[0]


def form(kinds: Sequence[str]) -> str:
    """The form of an answer whose parts are of these kinds.

    >>> form(["word", "number"])
    'a list of 2: a word, a number'
    """
    listed = ", ".join(f"a {kind}" for kind in kinds)
    return listed if len(kinds) == 1 else f"a list of {len(kinds)}: {listed}"


def matches(part: Part, sealed: str, tolerance: float, short: Abbreviations) -> bool:
    """Whether the part agrees with a sealed one.

    >>> x = sp.Symbol("x")
    >>> matches(x**2 - 1, seal((x - 1) * (x + 1), 0.01, {}), 0.01, {})
    True
    """
    kind, *digests = sealed.split()
    if kind == "word" or isinstance(part, str):
        return digests == [_digest(str(part))]
    expected, width = (digests * POINTS, tolerance) if kind == "number" else (digests, FORMULA_TOLERANCE)
    return all(digest in _near(value_at(part, point, short), width, STEPS) for point, digest in enumerate(expected))
