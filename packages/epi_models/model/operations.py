"""The operations that a formula may hold, each guarded. Model files and SBML both build on these.

Whatever a file says, the rest of the package meets only sums, products, powers, exp, log, sin, cos, tanh, Min, Max
and Piecewise, with conditions made of comparisons, And, Or and Not. One thing more can stand in a comparison:
Heaviside steps, where it holds many switches.
"""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import sympy as sp
from sympy.logic.boolalg import Boolean

from .errors import ModelError
from .limits import MAX_EXP_ARGUMENT, MAX_EXPONENT, bounded

Term: TypeAlias = sp.Expr | Boolean  #: a quantity or a condition

#: sympy allows no Piecewise in a condition. So many are taken apart branch by branch, which doubles the size each time.
_FEW_SWITCHES = 3


def as_number(term: Term) -> sp.Expr:
    """A quantity as it is, and a condition as 1 where it holds and 0 elsewhere."""
    return term if isinstance(term, sp.Expr) else sp.Piecewise((1, term), (0, True))


def as_condition(term: Term) -> Boolean:
    """A condition as it is, and a quantity as the condition that it is not 0."""
    return condition(sp.Ne, term, sp.S.Zero) if isinstance(term, sp.Expr) else term


def condition(relation: type[sp.Rel], *sides: Term) -> Boolean:
    """The condition that each side stands in this relation to the next."""
    tests = []
    for left, right in itertools.pairwise(bounded(as_number(side)) for side in sides):
        if len(left.atoms(sp.Piecewise) | right.atoms(sp.Piecewise)) > _FEW_SWITCHES:
            left, right = _with_steps(left), _with_steps(right)
        tests.append(_branch_by_branch(relation, left, right))
    return sp.And(*tests)


def _branch_by_branch(relation: type[sp.Rel], left: sp.Expr, right: sp.Expr) -> Boolean:
    """One comparison. A switch inside it is taken apart, so that the sides of each comparison are free of them."""
    inner = next((node for node in sp.preorder_traversal(sp.Tuple(left, right)) if node.is_Piecewise), None)
    if inner is None:
        return relation(bounded(left), bounded(right))
    cases, none_before = [], sp.true
    for value, test in inner.args:
        holds = _branch_by_branch(relation, left.xreplace({inner: value}), right.xreplace({inner: value}))
        cases.append(sp.And(none_before, test, holds))
        none_before = sp.And(none_before, sp.Not(test))
    return bounded(sp.Or(*cases))


def _with_steps(expr: sp.Expr) -> sp.Expr:
    """`expr` with each switch as arithmetic on Heaviside steps."""

    def blended(*branches: sp.Tuple) -> sp.Expr:
        total, none_before = sp.S.Zero, sp.S.One
        for value, test in branches:
            total += none_before * _step(test) * value
            none_before *= 1 - _step(test)
        return bounded(total)

    return expr.replace(sp.Piecewise, blended)


def _step(test: Boolean) -> sp.Expr:
    """1 where a condition holds and 0 elsewhere, in Heaviside steps."""
    test = test.to_nnf(simplify=False)
    if isinstance(test, sp.And):
        return sp.Mul(*map(_step, test.args))
    if isinstance(test, sp.Or):
        return 1 - sp.Mul(*(1 - _step(part) for part in test.args))
    if isinstance(test, sp.Eq | sp.Ne):
        equal = sp.Heaviside(test.lhs - test.rhs, 1) - sp.Heaviside(test.lhs - test.rhs, 0)
        return equal if isinstance(test, sp.Eq) else 1 - equal
    if test.is_Relational:
        return sp.Heaviside(test.gts - test.lts, int(isinstance(test, sp.Ge | sp.Le)))
    return sp.Integer(bool(test))


def written_out(term: Term, meanings: Mapping[sp.Symbol, sp.Expr]) -> Term:
    """`term` with formulas put in for these symbols. Unlike `xreplace`, it can put a switch into a condition."""
    if not term.has(*meanings):
        return term
    if term.is_Symbol:
        return meanings[term]
    parts = [written_out(part, meanings) for part in term.args]
    return condition(term.func, *parts) if term.is_Relational else bounded(term.func(*parts))


def switch(branches: Sequence[tuple[Term, Term]], otherwise: Term) -> sp.Expr:
    """The value of the first (value, condition) whose condition holds."""
    pairs = [(as_number(value), as_condition(test)) for value, test in branches]
    return bounded(sp.Piecewise(*pairs, (as_number(otherwise), True)))


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """`base**exponent`, refused before sympy can spend long on it."""
    if bounded(exponent).is_number and abs(float(exponent)) > MAX_EXPONENT:
        raise ModelError(f"the exponent {float(exponent):g} is past the limit of {MAX_EXPONENT}")
    bounded(sp.Pow(base, exponent, evaluate=False))
    return bounded(base**exponent)


def exponential(x: sp.Expr) -> sp.Expr:
    """`exp(x)`, refused where no float can hold it."""
    if bounded(x).is_number and abs(float(x)) > MAX_EXP_ARGUMENT:
        raise ModelError(f"the exponent of exp is past the limit of {MAX_EXP_ARGUMENT}")
    return sp.exp(x)


def absolute(x: sp.Expr) -> sp.Expr:
    """|x| in a form with a slope at its corner. For a multiple of a state, it is the slope on the positive side."""
    x = -x if x.could_extract_minus_sign() else x
    return switch([(x, condition(sp.Ge, x, sp.S.Zero))], -x)


#: The functions of one argument, by their names in a model file.
UNARY: dict[str, Callable[[sp.Expr], sp.Expr]] = {
    "exp": exponential,
    "log": sp.log,
    "ln": sp.log,
    "sqrt": sp.sqrt,
    "abs": absolute,
    "sin": sp.sin,
    "cos": sp.cos,
    "tan": lambda x: sp.sin(x) / sp.cos(x),
    "sinh": lambda x: (exponential(x) - exponential(-x)) / 2,
    "cosh": lambda x: (exponential(x) + exponential(-x)) / 2,
    "tanh": sp.tanh,
}
FUNCTIONS: dict[str, Callable[..., sp.Expr]] = UNARY | {"min": sp.Min, "max": sp.Max}


def _by_sign(x: sp.Expr, negative: sp.Expr, zero: sp.Expr, positive: sp.Expr) -> sp.Expr:
    """One of three values, by the sign of x. The test reads a < b, and not a - b < 0."""
    gains = sp.Add(*(term for term in sp.Add.make_args(x) if not term.could_extract_minus_sign()))
    losses = gains - x
    if zero == negative:
        return switch([(positive, condition(sp.Gt, gains, losses))], negative)
    return switch([(negative, condition(sp.Gt, losses, gains)), (zero, condition(sp.Eq, losses, gains))], positive)


#: What sympy's derivatives and simplifications bring in, in terms of the operations above.
_DERIVED: dict[object, Callable[..., sp.Expr]] = {
    sp.Heaviside: lambda x, at_zero: _by_sign(x, sp.S.Zero, at_zero, sp.S.One),
    sp.sign: lambda x: _by_sign(x, sp.S.NegativeOne, sp.S.Zero, sp.S.One),
    sp.DiracDelta: lambda *_: sp.S.Zero,  # its value everywhere but at the corner itself
    sp.cot: lambda x: sp.cos(x) / sp.sin(x),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.coth: lambda x: 1 / sp.tanh(x),
    sp.sech: lambda x: 1 / sp.cosh(x),
    sp.csch: lambda x: 1 / sp.sinh(x),
}


def step_as_switch(step: sp.Heaviside) -> sp.Expr:
    """A Heaviside step as a Piecewise."""
    return _DERIVED[sp.Heaviside](*step.args)


def elementary(expr: sp.Basic, in_comparison: bool = False) -> sp.Basic:
    """`expr` without the functions that only sympy writes, such as the Heaviside step in the slope of a `min`.

    A step inside a comparison stays.
    """
    if not expr.has(*_DERIVED):
        return expr
    parts = [elementary(part, in_comparison or expr.is_Relational) for part in expr.args]
    if expr.is_Relational:
        return condition(expr.func, *parts)
    stays = in_comparison and isinstance(expr, sp.Heaviside)
    return (expr.func if stays else _DERIVED.get(expr.func, expr.func))(*parts)
