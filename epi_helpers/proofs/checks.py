"""The exact checks. Each returns evidence for a claim, or raises CheckFailed."""

from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from epi_models.model.errors import CheckFailed

from .algebra import differ_somewhere, has_positive_coefficients, is_zero, unsigned_factors
from .conditions import Conditions, Given, Substitutions, checked, inequalities, resolved, substituted
from .evidence import Evidence, unmet
from .operands import Operand, entries, exact_formula, paired, symbols_of

#: Characters of a formula that a failure's message shows.
SHOWN = 120
#: Operations that are locally Lipschitz wherever they are defined.
LIPSCHITZ = (sp.Add, sp.Mul, sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.Abs, sp.Min, sp.Max)


def _brief(formula: sp.Expr) -> str:
    text = str(formula)
    return f"`{text}`" if len(text) <= SHOWN else f"`{text[:SHOWN]}…`"


def identity(left: Operand, right: Operand, text: str) -> Evidence:
    """Check that two sides are equal for all values of their symbols at which they are defined.

    Parameters
    ----------
    left, right
        Exact formulas, or lists or matrices of the same shape. A right side of 0 stands for zero in every entry.
    text
        The sentence that the evidence shows.

    Returns
    -------
    Exact evidence. Like every check, it raises CheckFailed otherwise.

    Examples
    --------
    >>> x, y = sp.symbols("x y")
    >>> identity(1 / x + 1 / y, (x + y) / (x * y), "The fractions add up.").kind
    'exact'
    """
    for one, other in paired(left, right):
        if not is_zero(one - other):
            raise unmet(text, f"one side is {_brief(one)}, and the other {_brief(other)}")
    return Evidence("exact", text)


def mismatch(printed: Operand, derived: Operand, text: str) -> Evidence:
    """Check that two sides differ, at a point with positive coordinates where both are real.

    Parameters
    ----------
    printed, derived
        As for `identity`. In a list, every pair must differ. In a matrix, one entry is enough.
    text
        The sentence that the evidence shows.

    Returns
    -------
    Evidence of a failure. The symbols are taken as independent, so write abbreviations out first.
    """
    paired(printed, derived)
    sides: Iterable[tuple[Operand, Operand]] = [(printed, derived)]
    if isinstance(printed, list):
        others = derived if isinstance(derived, list | tuple | sp.MatrixBase) else [derived] * len(printed)
        if len(printed) != len(others):
            raise CheckFailed(f"cannot compare a list of {len(printed)} with one of {len(others)}")
        sides = zip(printed, others, strict=True)
    for one, other in sides:
        if not differ_somewhere(paired(one, other)):
            raise unmet(text, "no difference was found between the two sides")
    return Evidence("failure", text)


def _advice(formula: sp.Expr) -> str:
    factors = [_brief(factor) for factor in unsigned_factors(formula) if not factor.atoms(sp.Dummy)]
    return f". It hangs on the sign of {' and '.join(factors)}: is a condition missing from `given`?" if factors else ""


def require_positive(formulas: Sequence[sp.Expr], text: str, table: Substitutions, strict: bool) -> None:
    """Raise unless each formula has a sign certificate once the substitutions, all together, are made."""
    symbols_of([*formulas, *table, *table.values()])
    together = resolved(table)
    for formula in formulas:
        reduced = substituted(formula, together)
        for symbol in reduced.free_symbols:
            if symbol.is_positive is False:
                raise unmet(text, f"a sign certificate takes {symbol} as positive, and it is declared otherwise")
        if not has_positive_coefficients(reduced, strict):
            raise unmet(text, f"no sign certificate was found for {_brief(formula)}{_advice(reduced)}")


def _sign_evidence(
    formulas: Sequence[sp.Expr], text: str, given: Substitutions, strict: bool, known: set[sp.Symbol]
) -> Evidence:
    if not formulas:
        raise CheckFailed(f"there is no formula to check: {text}")
    require_positive(formulas, text, given, strict)
    return Evidence("exact", text, Conditions(inequalities(given, known), positive=bool(known)))


def positive(formulas: Operand, text: str, given: Given | None = None, strict: bool = True) -> Evidence:
    """Check that formulas are positive when their symbols are: multiplied out, no coefficient is negative.

    Parameters
    ----------
    formulas
        One formula, or a list or matrix of them.
    text
        The sentence that the evidence shows.
    given
        Conditions, as inequalities with one symbol alone on a side, [R0 > 1], or as substitutions, {R0: 1 + r}.
    strict
        If false, zero passes too.

    Returns
    -------
    Exact evidence, with its conditions. A refusal is no disproof.

    Examples
    --------
    >>> R0, r = sp.symbols("R0 r")
    >>> positive(1 - 1 / R0, "Some are infected.", {R0: 1 + r}).conditions.relations
    (R0 > 1,)
    """
    listed = entries(formulas)
    return _sign_evidence(listed, text, checked(given), strict, symbols_of(listed))


def _is_lipschitz_at_zero(formula: sp.Basic, state: sp.Symbol) -> bool:
    """Whether the formula is built only of steps that keep a bounded slope, where defined, as `state` nears zero."""
    if formula.is_Atom or not formula.has(state):
        return True
    if isinstance(formula, sp.Pow):
        base, exponent = formula.args
        smooth = exponent.is_Integer or (exponent - 1).is_nonnegative or has_positive_coefficients(base.subs(state, 0))
    elif isinstance(formula, sp.Piecewise):
        return all(not case.cond.has(state) and _is_lipschitz_at_zero(case.expr, state) for case in formula.args)
    else:
        smooth = isinstance(formula, LIPSCHITZ)
    return bool(smooth) and all(_is_lipschitz_at_zero(part, state) for part in formula.args)


def inward(rates: Mapping[sp.Symbol, sp.Expr], text: str, given: Given | None = None) -> Evidence:
    """No state's rate is negative where that state is zero, so no solution leaves the non-negative orthant.

    That holds while the rates are defined, and needs each to be Lipschitz in its own state: x' = -sqrt(abs(x)) has the
    solution -t²/4. So a root of the state, or a switch on it, is refused.

    Parameters
    ----------
    rates
        Each state's derivative.
    text
        The sentence that the evidence shows.
    given
        As for `positive`, on the parameters only.

    Returns
    -------
    Exact evidence, with its conditions.
    """
    table, formulas = checked(given), entries(list(rates.values()))
    known = symbols_of([*rates, *formulas])
    if restricted := symbols_of([*table, *table.values()]) & set(rates):
        raise CheckFailed(f"a condition on the state {min(restricted, key=str)} leaves part of a face unchecked")
    on_faces = [exact_formula(rate.subs(state, 0)) for state, rate in zip(rates, formulas, strict=True)]
    evidence = _sign_evidence(on_faces, text, table, strict=False, known=known)
    for state, rate in zip(rates, formulas, strict=True):
        if not _is_lipschitz_at_zero(rate, state):
            raise unmet(text, f"the rate of {state} may not be Lipschitz at {state} = 0")
    return evidence


def net_change(
    arrows: Iterable[tuple[sp.Symbol | None, sp.Symbol | None, sp.Expr]], states: Sequence[sp.Symbol]
) -> sp.Matrix:
    """The rates that a flow diagram implies.

    Parameters
    ----------
    arrows
        Each is (source, target, rate), with None for the outside.
    states
        The order of the result.

    Returns
    -------
    A column of formulas.

    Examples
    --------
    >>> S, I, beta, gamma = sp.symbols("S I beta gamma")
    >>> list(net_change([(S, I, beta * S * I), (I, None, gamma * I)], [S, I]))
    [-I*S*beta, I*S*beta - I*gamma]
    """
    change = dict.fromkeys([*states, None], sp.S.Zero)
    for source, target, rate in arrows:
        if source not in change or target not in change:
            raise CheckFailed(f"the arrow from {source} to {target} does not join states of the model")
        change[source] -= rate
        change[target] += rate
    return sp.Matrix([change[state] for state in states])
