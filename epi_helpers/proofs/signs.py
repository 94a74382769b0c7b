"""The sign that can be read off a formula's form: squares, Ψ's and AM-GM brackets, with certified weights."""

import math
from typing import NamedTuple

import sympy as sp

from .algebra import Psi, has_positive_coefficients, is_zero
from .conditions import Substitutions, substituted


class Sign(NamedTuple):
    """`direction` is 1 for at least zero and -1 for at most zero. With `strict`, zero is ruled out."""

    direction: int
    strict: bool


POSITIVE, NOT_NEGATIVE = Sign(1, True), Sign(1, False)


def is_real(formula: sp.Expr) -> bool:
    """Whether the formula is real wherever it is defined, with its undeclared symbols taken as positive."""
    undeclared = {s: sp.Dummy(positive=True) for s in formula.free_symbols if s.is_real is None}

    def real(node: sp.Expr) -> bool:
        if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
            return all(map(real, node.args))
        return bool(node.xreplace(undeclared).is_real)

    return real(formula)


def visible_sign(formula: sp.Expr, table: Substitutions) -> Sign | None:
    """The formula's sign once `table` is put in, for positive symbols. None if its form does not show one.

    >>> x, y = sp.symbols("x y")
    >>> visible_sign(y * (2 - x - 1 / x) - (x - y) ** 2 - Psi(x * y), {}), visible_sign(x - y, {})
    (Sign(direction=-1, strict=False), None)
    """
    return _certified(substituted(formula, table)) or _from_parts(formula, table)


def _certified(formula: sp.Expr) -> Sign | None:
    for sign in (POSITIVE, Sign(-1, True), NOT_NEGATIVE, Sign(-1, False)):
        if has_positive_coefficients(sign.direction * formula, sign.strict):
            return sign
    return None


def _from_parts(formula: sp.Expr, table: Substitutions) -> Sign | None:
    if formula.is_Add:
        return _of_sum(formula, table)
    if formula.is_Mul:
        signs = [sign for factor in formula.args if (sign := visible_sign(factor, table))]
        if len(signs) == len(formula.args):
            return Sign(math.prod(sign.direction for sign in signs), all(sign.strict for sign in signs))
    if formula.is_Pow:
        return _of_power(formula.base, formula.exp, table)
    if isinstance(formula, Psi) and visible_sign(formula.args[0], table) == POSITIVE:
        return NOT_NEGATIVE
    if isinstance(formula, sp.exp) and is_real(substituted(formula.args[0], table)):
        return POSITIVE
    return None


def _of_power(base: sp.Expr, exponent: sp.Expr, table: Substitutions) -> Sign | None:
    sign = visible_sign(base, table)
    if exponent.is_Integer and exponent.is_even and is_real(substituted(base, table)):
        return Sign(1, bool(sign and sign.strict))
    if sign and exponent.is_Integer:
        return Sign(sign.direction if exponent.is_odd else 1, sign.strict)
    return sign if sign and sign.direction == 1 and exponent.is_Rational else None


def _of_sum(formula: sp.Expr, table: Substitutions) -> Sign | None:
    signs = [sign for term in formula.args if (sign := visible_sign(term, table))]
    if len(signs) == len(formula.args) and len({sign.direction for sign in signs}) == 1:
        return Sign(signs[0].direction, any(sign.strict for sign in signs))
    for direction in (1, -1):
        # AM-GM: n positive terms whose product is 1 add up to at least n.
        constant, terms = (direction * formula).as_coeff_add()
        are_positive = constant == -len(terms) and all(visible_sign(term, table) == POSITIVE for term in terms)
        if are_positive and is_zero(substituted(sp.Mul(*terms), table) - 1):
            return Sign(direction, False)
    return None
