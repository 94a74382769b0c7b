"""Limits on the size of a formula, so that a short file cannot keep sympy busy for hours."""

import functools
import math

import sympy as sp

from .errors import ModelError

MAX_CHARACTERS = 10_000
MAX_NESTING = 40  # a level takes about ten of Python's 1,000 stack frames
MAX_DEPTH = 340  # with definitions written out: sympy takes three of those frames for each level, or more
MAX_NODES = 20_000
MAX_TERMS = 2_000
MAX_DIGITS = 3_000  # Python will not print an integer of more than 4,300
MAX_EXPONENT = 100
MAX_EXP_ARGUMENT = 700  # exp(710) is past the largest float


@functools.lru_cache(maxsize=4096)
def _measure(expr: sp.Basic) -> tuple[int, float]:
    """Nodes when written out, and a bound on the digits of its exact value at one-digit arguments."""
    if expr.is_Rational:
        return 1, math.log10(max(abs(expr.p), expr.q))
    nodes, digits = zip(*([_measure(arg) for arg in expr.args] or [(0, 1.0)]), strict=True)
    if expr.is_Pow and expr.exp.is_Rational:
        return 1 + sum(nodes), digits[0] * max(1.0, abs(float(expr.exp)))
    return 1 + sum(nodes), sum(digits) if expr.is_Mul or expr.is_Pow else max(digits)


def bounded(expr: sp.Expr) -> sp.Expr:
    """Return `expr`, unless it is undefined or too large to work with."""
    if _depth(expr) > MAX_DEPTH:
        raise ModelError(f"nested deeper than the limit of {MAX_DEPTH} operations when written out")
    nodes, digits = _measure(expr)
    if nodes > MAX_NODES or digits > MAX_DIGITS:
        raise ModelError(f"too large when written out (limits: {MAX_NODES} operations, {MAX_DIGITS} digits)")
    if expr.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I) or _is_complex_number(expr):
        raise ModelError("not a finite real number (a division by zero, or the root or log of a negative number)")
    return expr


@functools.lru_cache(maxsize=4096)
def _depth(expr: sp.Basic) -> int:
    return 1 + max(map(_depth, expr.args), default=0)


def require_few_terms(coefficient: sp.Expr) -> None:
    """Raise a ModelError for a formula that algebra could not multiply out."""
    if _terms_at_most(coefficient) > MAX_TERMS:
        raise ModelError(f"a rate has more than the limit of {MAX_TERMS} terms when multiplied out")


@functools.lru_cache(maxsize=4096)
def _terms_at_most(expr: sp.Basic) -> int:
    counts = [_terms_at_most(arg) for arg in expr.args]
    if expr.is_Add or expr.is_Mul:
        return sum(counts) if expr.is_Add else math.prod(counts)
    if expr.is_Pow and expr.exp.is_Integer:
        return math.comb(abs(int(expr.exp)) + counts[0] - 1, abs(int(expr.exp)))
    return 1 if max(counts, default=1) <= MAX_TERMS else max(counts)  # a function's arguments are multiplied out too


def _is_complex_number(expr: sp.Basic) -> bool:
    """Whether this is a number such as (-8)^(1/3), which is complex though it holds no i."""
    return isinstance(expr, sp.Expr) and expr.is_number and expr.is_extended_real is False
