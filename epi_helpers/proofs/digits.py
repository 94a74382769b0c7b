"""Comparing computed numbers with printed digits."""

import math
from decimal import Decimal, InvalidOperation
from fractions import Fraction

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from epi_models.model.errors import CheckFailed

from .evidence import Evidence, unmet

#: Half a unit of the last digit, and a little more so that rounding noise cannot decide a tie.
HALF_UNIT = Fraction("0.5000001")
#: An exact number is evaluated to more digits than any paper prints.
WORKING_DIGITS = 60


def _printed_numbers(printed: str) -> list[Decimal]:
    try:
        numbers = [Decimal(word.replace("−", "-")) for word in printed.split(",")]
    except InvalidOperation:
        numbers = []
    if not numbers or not all(number.is_finite() for number in numbers):
        raise CheckFailed(f'expected printed numbers such as "0.044, 43.75", found {printed[:60]!r}')
    return numbers


def _real(value: object) -> Fraction | None:
    """The value as a fraction, or None if it is not a finite real number."""
    if isinstance(value, sp.Expr):
        evaluated = value.evalf(WORKING_DIGITS)
        if evaluated.is_Number and evaluated.is_finite:
            return Fraction(str(evaluated))
    try:
        number = complex(value)  # type: ignore[call-overload]
    except (TypeError, ValueError):
        return None
    return Fraction(number.real) if number.imag == 0 and math.isfinite(number.real) else None


def _computed_numbers(values: ArrayLike) -> list[Fraction | None]:
    return [_real(value) for value in np.ravel(np.array(values, dtype=object))]


def agrees(values: ArrayLike, printed: str) -> bool:
    """Whether the values round to the printed digits. A tie may go either way.

    Parameters
    ----------
    values
        One number, or several.
    printed
        As many, with commas between, to the digits that were printed.

    Examples
    --------
    >>> agrees([0.04375, 43.75], "0.044, 43.75"), agrees(0.0446, "0.044")
    (True, False)
    """
    computed, expected = _computed_numbers(values), _printed_numbers(printed)
    return len(computed) == len(expected) and all(
        value is not None and abs(value - Fraction(word)) <= HALF_UNIT * Fraction(10) ** int(word.as_tuple().exponent)
        for value, word in zip(computed, expected, strict=True)
    )


def _filled(text: str, words: list[str]) -> str:
    """The text with a number in each `{}`. If they do not pair up, each `{}` takes the whole list."""
    words = [word.replace("-", "−") for word in words]
    pieces = text.split("{}")
    if len(pieces) != len(words) + 1:
        return ", ".join(words).join(pieces)
    return "".join(piece + word for piece, word in zip(pieces, [*words, ""], strict=True))


def rounds_to(values: ArrayLike, printed: str, text: str) -> Evidence:
    """Check that the values round to the printed digits.

    Parameters
    ----------
    values, printed
        As for `agrees`.
    text
        The sentence that the evidence shows. Each `{}` in it stands for one of the numbers, or one for all.

    Returns
    -------
    Computed evidence.

    Examples
    --------
    >>> rounds_to([0.55898, 1.34962], "0.559, 1.35", "Printed {}, derived {}.").text
    'Printed 0.559, derived 1.35.'
    """
    words = [word.strip() for word in printed.split(",")]
    if agrees(values, printed):
        return Evidence("numeric", _filled(text, words))
    computed = ["no real number" if value is None else f"{float(value):.6g}" for value in _computed_numbers(values)]
    if "{}" in text:
        raise unmet(_filled(text, words), _filled(text, computed))
    raise unmet(f"{text}: {printed}", ", ".join(computed))
