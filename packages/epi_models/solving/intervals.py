"""Interval arithmetic: bounds on a formula over many spans at once.

The bounds hold up to rounding. They may be too wide, as for t - t**2, but they close in as the span shrinks.
A condition counts as 1 where it holds and 0 where it does not, so its bounds are (0, 1) where it may do both.
mpmath's intervals are scalars, which is too slow for the members of a sweep.
"""

import functools
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import sympy as sp

from ..model.errors import ModelError


class Bounds(NamedTuple):
    """The least and the greatest value, for each span. Both are NaN where a formula is undefined throughout."""

    low: np.ndarray
    high: np.ndarray


def exactly(value: float | np.ndarray) -> Bounds:
    """The bounds of a known value."""
    array = np.asarray(value, dtype=float)
    return Bounds(array, array)


def bounds(formula: sp.Basic, known: Mapping[sp.Symbol, Bounds]) -> Bounds:
    """Bounds on a formula or a condition, given those of its symbols. Call it with numpy's warnings off.

    >>> t = sp.Symbol("t")
    >>> [float(end) for end in bounds((t - 1) ** 2, {t: Bounds(np.array(0.0), np.array(3.0))})]
    [0.0, 4.0]
    """
    if formula.is_Symbol:
        return known[formula]
    if formula in (sp.true, sp.false):
        return exactly(bool(formula))
    if formula.is_number:
        return exactly(float(formula))
    if isinstance(formula, sp.Piecewise):
        return _piecewise([(bounds(value, known), bounds(test, known)) for value, test in formula.args])
    parts = [bounds(part, known) for part in formula.args]
    if formula.func in _FOLDED:
        return functools.reduce(_FOLDED[formula.func], parts)
    if formula.func in _RULES:
        return _RULES[formula.func](*parts)
    raise ModelError(f"{formula.func.__name__} is not supported in a rate that depends on time")


def _rising(function: Callable[..., np.ndarray]) -> Callable[..., Bounds]:
    """The rule for a function that never falls as an argument rises."""
    return lambda *parts: Bounds(function(*(x.low for x in parts)), function(*(x.high for x in parts)))


def _hull(*values: np.ndarray) -> Bounds:
    """The least and the greatest of these values, passing over a NaN such as zero times infinity."""
    return Bounds(functools.reduce(np.fmin, values), functools.reduce(np.fmax, values))


def _product(x: Bounds, y: Bounds) -> Bounds:
    return _hull(*(a * b for a in x for b in y))


def _power(base: Bounds, exponent: Bounds) -> Bounds:
    """A power is monotone on each side of zero, so its extremes are at the ends or just beside zero."""
    holds_zero = (base.low <= 0) & (base.high >= 0)
    below = np.where(holds_zero & (base.low < 0), -0.0, base.low)
    above = np.where(holds_zero & (base.high > 0), 0.0, base.high)
    return _hull(*(a**b for a in (*base, below, above) for b in exponent))


def _absolute(x: Bounds) -> Bounds:
    return Bounds(np.abs(np.clip(0, x.low, x.high)), np.maximum(-x.low, x.high))


def _logarithm(x: Bounds) -> Bounds:
    return _hull(np.log(np.clip(0, x.low, x.high)), np.log(x.high))


def _wave(function: np.ufunc, crest: float) -> Callable[[Bounds], Bounds]:
    """The rule for sin or cos, given an angle at which it is 1."""

    def rule(x: Bounds) -> Bounds:
        def passes(angle: float) -> np.ndarray:
            return np.floor((x.low - angle) / (2 * np.pi)) < np.floor((x.high - angle) / (2 * np.pi))

        ends = _hull(function(x.low), function(x.high))
        return Bounds(np.where(passes(crest + np.pi), -1, ends.low), np.where(passes(crest), 1, ends.high))

    return rule


def _above(x: Bounds, y: Bounds) -> Bounds:
    return Bounds(1.0 * (x.low > y.high), 1.0 * (x.high > y.low))


def _negation(x: Bounds) -> Bounds:
    return Bounds(1 - x.high, 1 - x.low)


def _unequal(x: Bounds, y: Bounds) -> Bounds:
    return _rising(np.maximum)(_above(x, y), _above(y, x))


def _piecewise(branches: list[tuple[Bounds, Bounds]]) -> Bounds:
    """The hull of the values of the branches that may be taken."""
    candidates, undecided = [], np.array(True)
    for value, test in branches:
        candidates += [np.where(undecided & (test.high != 0), end, np.nan) for end in value]
        undecided = undecided & (test.low == 0)
    return _hull(*candidates)


#: operations on any number of arguments, by their rule for two
_FOLDED: dict[type, Callable[..., Bounds]] = {
    sp.Add: _rising(np.add),
    sp.Mul: _product,
    sp.Min: _rising(np.minimum),
    sp.Max: _rising(np.maximum),
    sp.And: _rising(np.minimum),
    sp.Or: _rising(np.maximum),
    sp.Xor: _unequal,
}
_RULES: dict[type, Callable[..., Bounds]] = {
    sp.Pow: _power,
    sp.exp: _rising(np.exp),
    sp.log: _logarithm,
    sp.tanh: _rising(np.tanh),
    sp.sin: _wave(np.sin, crest=np.pi / 2),
    sp.cos: _wave(np.cos, crest=0),
    sp.Abs: _absolute,
    sp.sign: _rising(np.sign),
    sp.Heaviside: _rising(np.heaviside),
    sp.Gt: _above,
    sp.Lt: lambda x, y: _above(y, x),
    sp.Ge: lambda x, y: _negation(_above(y, x)),
    sp.Le: lambda x, y: _negation(_above(x, y)),
    sp.Ne: _unequal,
    sp.Eq: lambda x, y: _negation(_unequal(x, y)),
    sp.Not: _negation,
    sp.ITE: lambda test, then, otherwise: _piecewise([(then, test), (otherwise, exactly(1))]),
}
