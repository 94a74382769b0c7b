"""Telling whether two answers agree, in a form that does not give the right one away.

An answer is reduced to numbers, and each number to the digest of a narrow interval that holds it. A student's
number is accepted if a nearby interval has that digest. This keeps a solution out of sight; it is no lock.
"""

import cmath
import hashlib
import math
from collections.abc import Iterator, Mapping
from typing import TypeAlias

import numpy as np
import sympy as sp
from sympy.logic.boolalg import BooleanAtom

Part: TypeAlias = str | sp.Expr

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
        yield " ".join(str(answer).casefold().split()).strip(".()")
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


def _value(formula: sp.Expr, point: int) -> float:
    """The formula where each symbol has a value between 0.1 and 1 that its name alone decides."""
    values = {s: sp.Rational(1000 + int(_digest(s.name, point), 16) % 9000, 10007) for s in formula.free_symbols}
    try:
        value = complex(formula.subs(values).evalf(30))
    except TypeError:
        return math.nan
    return value.real + math.pi * value.imag if cmath.isfinite(value) else math.nan


def _near(value: float, tolerance: float, reach: int) -> list[str]:
    """The digests of the interval that holds the value, and of `reach` more on each side."""
    if math.isnan(value):
        return []
    if abs(value) < NEGLIGIBLE:
        return [_digest(0)]
    interval = math.floor(math.log(abs(value)) * STEPS / -math.log1p(-tolerance))
    return [_digest(value > 0, interval + shift) for shift in range(-reach, reach + 1)]


def seal(part: Part, tolerance: float) -> str:
    """The part's kind and digests, as one line."""
    if isinstance(part, str):
        return f"word {_digest(part)}"
    kind, points, width = ("formula", POINTS, FORMULA_TOLERANCE) if part.free_symbols else ("number", 1, tolerance)
    digests = [digest for point in range(points) for digest in _near(_value(part, point), width, reach=0)]
    if len(digests) != points:
        raise Unreadable(f"{part}, which has no finite value")
    return " ".join([kind, *digests])


def kind_of(sealed: str) -> str:
    """Whether a sealed part is a word, a number or a formula."""
    return sealed.split()[0]


def matches(part: Part, sealed: str, tolerance: float) -> bool:
    """Whether the part agrees with a sealed one.

    >>> x = sp.Symbol("x")
    >>> matches(x**2 - 1, seal((x - 1) * (x + 1), 0.01), 0.01), matches(sp.Float(3.14), seal(sp.pi, 0.01), 0.01)
    (True, True)
    """
    kind, *digests = sealed.split()
    if kind == "word" or isinstance(part, str):
        return digests == [_digest(str(part))]
    if kind == "number":
        return all(digests[0] in _near(_value(part, point), tolerance, STEPS) for point in range(POINTS))
    return all(digest in _near(_value(part, point), FORMULA_TOLERANCE, STEPS) for point, digest in enumerate(digests))
