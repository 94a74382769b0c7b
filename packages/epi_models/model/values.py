"""Values for parameters and starts: exact, finite, and not negative unless that is meant."""

import cmath
import math
import numbers
from collections.abc import Container, Iterable, Mapping
from typing import TypeAlias

import numpy as np
import sympy as sp

from .errors import ModelError
from .limits import MAX_DIGITS, MAX_EXP_ARGUMENT, MAX_EXPONENT, bounded
from .parser import parse

Number: TypeAlias = float | str | sp.Expr  #: a number, or text such as "1/5.2"


def exact(value: Number, *, signed: bool = False) -> sp.Expr:
    """A number, kept exact.

    Parameters
    ----------
    value
        A number, or text such as "1/5.2". A float counts as the decimal that it prints as.
    signed : default False
        Whether it may be negative.

    Returns
    -------
    A finite, real sympy number. Anything else raises a ModelError.

    Examples
    --------
    >>> exact(0.1), exact("1/5.2")
    (1/10, 5/26)
    """
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | sp.Expr):
        raise ModelError(f"expected a number, found {str(value)[:40]!r}")
    if isinstance(value, float | np.floating) and not math.isfinite(value):
        raise ModelError(f"the value {value} is not a finite number")
    number = value if isinstance(value, sp.Expr) else parse(str(value), {})
    if not number.is_number or not number.is_real or not math.isfinite(float(number)):
        raise ModelError("the value is not a finite number")
    if not signed and float(number) <= 0 and number.is_negative:
        raise ModelError(f"the value {float(number):g} is negative; rates and populations cannot be")
    return number


def parameter_value(parameter: sp.Symbol, value: Number, may_be_negative: Container[sp.Symbol]) -> sp.Expr:
    """An exact value for a parameter. A minus sign is most often a slip, so the model must allow it."""
    number = exact(value, signed=True)
    if number.is_negative and parameter not in may_be_negative:
        raise ModelError(
            f"the value {float(number):g} is negative; if that is meant, "
            f'put the line may_be_negative = ["{parameter}"] at the top of the model file'
        )
    return number


def evaluated(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """`formula` with these values put in, or a ModelError if it has no finite, real value there.

    A branch that the values switch off is dropped unread: 1/t if t > 0 else 0 is 0 at t = 0.
    """
    if not formula.has(*values):
        return formula
    if not formula.has(sp.Piecewise):
        check_powers(formula, values)
        try:
            return bounded(formula.xreplace(values))
        except (TypeError, ValueError) as error:  # sympy's, when it is asked to compare what is not real
            raise error if isinstance(error, ModelError) else ModelError("not a finite real number") from None
    if not formula.is_Piecewise:
        return bounded(formula.func(*(evaluated(part, values) for part in formula.args)))
    taken = taken_branches(formula.args, values)
    if not taken.is_Piecewise:
        return bounded(evaluated(taken, values))
    return bounded(sp.Piecewise(*((evaluated(value, values), test) for value, test in taken.args)))


def taken_branches(branches: Iterable[sp.Tuple], values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """A switch with these values put into its conditions alone, and so without the branches that they rule out."""
    left = []
    for value, test in branches:
        if (holds := evaluated(test, values)) is not sp.false:
            left.append((value, holds))
        if holds is sp.true:
            break
    return sp.Piecewise(*left) if left else sp.nan


def check_powers(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> None:
    """Raise a ModelError if, at these values, a power is too large to work out or divides by zero."""
    for node in sp.postorder_traversal(formula):  # inner powers first, so that each is checked before it is used
        if not isinstance(node, sp.Pow | sp.exp):
            continue
        exponent = _value_of(node.exp, values)
        if not exponent.is_number:
            continue
        if not _is_workable(node, complex(exponent), values):
            raise ModelError(f"the exponent {node.exp} is past the limit of {MAX_EXPONENT} ({MAX_EXP_ARGUMENT} in exp)")
        if exponent.is_negative and _value_of(node.base, values) == 0 and not formula.has(sp.Piecewise):
            raise ModelError(f"division by zero, since {node.base} is 0")


def _is_workable(power: sp.Expr, exponent: complex, values: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Whether a power is within the limits. A decay such as exp(-t) or 0.99^t may go past them, late in a run."""
    if not power.is_Pow:
        return cmath.isfinite(exponent) and exponent.real <= MAX_EXP_ARGUMENT
    if abs(exponent) <= MAX_EXPONENT:
        return True
    base = _value_of(power.base, values)
    decays = base.is_Rational and 0 < base < 1 and exponent.real > 0
    return bool(decays) and abs(exponent) * math.log10(base.q) <= MAX_DIGITS


def _value_of(part: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    try:
        return part.xreplace(values)
    except (TypeError, ValueError):  # sympy's, when it is asked to compare what is not real
        raise ModelError(f"{part} is not a finite real number at these values") from None
