"""Tools for stability proofs: Routh-Hurwitz determinants and Lyapunov functions."""

from collections.abc import Iterable, Sequence

import sympy as sp

from epi_models.model import CheckFailed, Formulas
from epi_models.model.terms import volterra_term as volterra_term

from .algebra import is_zero
from .checks import identity, require_positive
from .conditions import Conditions, Given, Substitutions, checked, equations, inequalities, resolved, substituted
from .evidence import Evidence, unmet
from .operands import entries, exact_formula, symbols_of
from .signs import is_real


def hurwitz(coefficients: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The Hurwitz determinants of a real polynomial.

    All its roots have negative real parts exactly when all of these are positive (the Routh-Hurwitz criterion).
    That needs a positive leading coefficient, so the polynomial is divided by one that may not be.

    Parameters
    ----------
    coefficients
        From the highest power down.

    Returns
    -------
    As many determinants as the degree, the smallest first.

    Examples
    --------
    >>> hurwitz([1, *sp.symbols("a1 a2 a3")])[:2]
    [a1, a1*a2 - a3]
    """
    leading = sp.S.One * coefficients[0]
    if is_zero(leading):
        raise CheckFailed("the polynomial's leading coefficient is zero")
    scale = 1 if leading.is_positive else leading
    degree = len(coefficients) - 1
    a = {index: sp.S.One * coefficient / scale for index, coefficient in enumerate(coefficients)}
    matrix = sp.Matrix(degree, degree, lambda i, j: a.get(2 * j - i + 1, 0))
    return [matrix[:k, :k].det(method="berkowitz") for k in range(1, degree + 1)]


def along(candidate: sp.Expr, rates: Formulas) -> sp.Expr:
    """The derivative of `candidate` along the flow, by the chain rule.

    Parameters
    ----------
    candidate
        A formula in the states.
    rates
        Each state's derivative.

    Returns
    -------
    The sum over the states of (d candidate / d state) * rate, not simplified.

    Examples
    --------
    >>> x = sp.Symbol("x")
    >>> along(x**2, {x: -x})
    -2*x**2
    """
    symbols_of([candidate, *rates])  # a state's namesake would pass for a constant
    return sp.Add(*(candidate.diff(state) * rate for state, rate in rates.items()))


def _check_square(weight: sp.Expr, base: sp.Expr, text: str, table: Substitutions) -> sp.Expr:
    """-weight * base**2, once it is shown to be at most zero."""
    require_positive([weight], f"each weight is non-negative, in: {text}", table, strict=False)
    if not is_real(substituted(base, resolved(table))):
        raise unmet(f"each square's base is real, in: {text}", f"{base} may not be")
    return -weight * base**2


def _check_bracket(weight: sp.Expr, terms: list[sp.Expr], text: str, table: Substitutions) -> sp.Expr:
    """weight * (n - t1 - ... - tn), once it is shown to be at most zero by AM-GM."""
    require_positive([weight], f"each weight is non-negative, in: {text}", table, strict=False)
    require_positive(terms, f"each bracket's terms are positive, in: {text}", table, strict=True)
    identity(sp.Mul(*terms), 1, f"each bracket's terms multiply to 1, in: {text}")
    return weight * (len(terms) - sum(terms))


def decomposes(
    rate: sp.Expr,
    text: str,
    squares: Iterable[tuple[sp.Expr, sp.Expr]] = (),
    brackets: Iterable[tuple[sp.Expr, Sequence[sp.Expr]]] = (),
    remainder: sp.Expr = sp.S.Zero,
    given: Given | None = None,
    where: Substitutions | None = None,
) -> Evidence:
    """Check that `rate` is `remainder`, less `w*x**2` for each square, plus `w*(n - t1 - ... - tn)` for each bracket.

    Each weight must be non-negative, each square's base real, and each bracket's terms positive with product 1,
    so that the bracket is at most 0 by AM-GM. Then rate <= remainder.

    Parameters
    ----------
    rate
        A Lyapunov function's derivative.
    text
        The sentence that the evidence shows.
    squares, brackets
        Pairs (w, x), and pairs (w, [t1, ..., tn]).
    remainder
        What is left over. Its sign is not checked.
    given, where
        Conditions as for `positive`, and the relations that the identity needs, such as those of an equilibrium.
        The signs are checked under both together.

    Returns
    -------
    Exact evidence, with its conditions.

    Examples
    --------
    >>> x = sp.Symbol("x")
    >>> decomposes(2 - x - 1 / x, "It is at most 0.", brackets=[(1, [x, 1 / x])]).kind
    'exact'
    """
    given, where = checked(given), checked(where)
    if twice := set(given) & set(where):
        raise CheckFailed(f"{min(twice, key=str)} is replaced in both `given` and `where`, which may not agree")
    for key in (key for key, value in where.items() if value.has(key)):
        raise CheckFailed(f"`where` gives {key} in terms of itself, which no values may meet")
    both = given | where
    parts = [exact_formula(remainder)]
    parts += [_check_square(exact_formula(weight), exact_formula(base), text, both) for weight, base in squares]
    parts += [_check_bracket(exact_formula(weight), entries(list(terms)), text, both) for weight, terms in brackets]

    rate, relations = exact_formula(rate), resolved(where)
    known = symbols_of([rate, *parts, *where, *where.values()])
    identity(substituted(rate, relations), substituted(sp.Add(*parts), relations), text)
    return Evidence("exact", text, Conditions(inequalities(given, known) + equations(where), positive=True))
