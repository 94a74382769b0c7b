"""A formula's terms, and the term of which most Lyapunov functions are built."""

from collections.abc import Iterable

import sympy as sp

from .errors import ModelError
from .limits import MAX_TERMS


def terms(expr: sp.Expr, states: Iterable[sp.Symbol]) -> list[sp.Expr]:
    """`expr` as a list of summands. Sums that hold a state are multiplied out; (1 - x) and denominators stay whole."""
    states = tuple(states)
    if expr.is_Add and expr.has(*states):
        return [term for arg in expr.args for term in terms(arg, states)]
    if not expr.is_Mul:
        return [expr] if expr != 0 else []
    products = [sp.S.One]
    for parts in (terms(factor, states) for factor in expr.args):
        if len(products) * len(parts) > MAX_TERMS:
            raise ModelError(f"an equation has more than the limit of {MAX_TERMS} terms when multiplied out")
        products = [left * right for left in products for right in parts]
    return products


def volterra_term(x: sp.Expr, rest: sp.Expr) -> sp.Expr:
    """x - x* - x* ln(x / x*), which is positive except at x*.

    Parameters
    ----------
    x, rest
        The state, and its value x* at the equilibrium.

    Returns
    -------
    The formula, which is just x when x* = 0.
    """
    return x if rest == 0 else x - rest - rest * sp.log(x / rest)
