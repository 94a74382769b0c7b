"""The slope of a formula as the first infections appear.

Nobody can be less than uninfected, so the slope is taken from above. That gives one to min(r*I, cap),
abs(I) and I^p, where the usual derivative has a step or is 0/0.
"""

import sympy as sp
from sympy.logic.boolalg import Boolean

from ...model.structure import Structure


def slope(parts: Structure, formula: sp.Expr, state: sp.Symbol) -> sp.Expr:
    """The derivative of `formula` as the infected `state` rises from 0, the others being 0. NaN if it has none.

    The slope of I^p is written 0^(p - 1), which is right for every p: 1 at p = 1, and 0 above.
    """
    if formula == state:
        return sp.S.One
    if state not in formula.free_symbols:
        return sp.S.Zero
    if formula.is_Add:
        return sp.Add(*(slope(parts, summand, state) for summand in formula.args))
    if formula.is_Mul:
        return _of_product(parts, formula, state)
    if formula.is_Pow and state not in formula.exp.free_symbols:
        base, exponent = parts.emptied(formula.base), parts.emptied(formula.exp)
        return (exponent if base != 0 else 1) * base ** (exponent - 1) * slope(parts, formula.base, state)
    if isinstance(formula, sp.Min | sp.Max | sp.Abs):
        return _of_corner(parts, formula, state)
    if formula.is_Piecewise:
        return _of_switch(parts, formula, state)
    return _by_chain_rule(parts, formula, state)


def _of_product(parts: Structure, product: sp.Mul, state: sp.Symbol) -> sp.Expr:
    values = [parts.emptied(factor) for factor in product.args]

    def share(index: int) -> sp.Expr:
        return slope(parts, product.args[index], state) * sp.Mul(*values[:index], *values[index + 1 :])

    # Where one factor starts from 0 with a slope, only the others' values matter, however steep they are.
    for index, value in enumerate(values):
        if value == 0 and not share(index).has(sp.nan, sp.zoo):
            return share(index)
    return sp.Add(*map(share, range(len(values))))


def _by_chain_rule(parts: Structure, formula: sp.Expr, state: sp.Symbol) -> sp.Expr:
    inner = {sp.Dummy(real=True): argument for argument in formula.args}
    outer, start = formula.func(*inner), {name: parts.emptied(argument) for name, argument in inner.items()}
    moving = {name: slope(parts, argument, state) for name, argument in inner.items()}
    return sp.Add(*(outer.diff(name).xreplace(start) * rate for name, rate in moving.items() if rate != 0))


def _of_corner(parts: Structure, corner: sp.Expr, state: sp.Symbol) -> sp.Expr:
    """The slope of the argument that min, max or abs picks."""
    choices = (corner.args[0], -corner.args[0]) if isinstance(corner, sp.Abs) else corner.args
    pick = sp.Min if isinstance(corner, sp.Min) else sp.Max
    first, rest = choices[0], pick(*choices[1:])
    slopes = slope(parts, first, state), slope(parts, rest, state)
    lead = parts.emptied(first - rest if pick is sp.Max else rest - first)
    if lead.has(sp.nan, sp.zoo) or sp.Tuple(*slopes).has(sp.nan, sp.zoo):
        return sp.nan
    if lead == 0:  # they start level, so their slopes decide
        lead = slopes[0] - slopes[1] if pick is sp.Max else slopes[1] - slopes[0]
    return sp.Piecewise((slopes[0], parts.by_signs(lead > 0)), (slopes[1], True))


def _of_switch(parts: Structure, switch: sp.Piecewise, state: sp.Symbol) -> sp.Expr:
    """The slope of the branch that holds just above 0. There is none if the value jumps there."""
    tests = [_just_above(parts, test, state) for _, test in switch.args]
    branches = [(value, test) for (value, _), test in zip(switch.args, tests, strict=True) if test is not sp.false]
    if branches and branches[0][1] is sp.true and parts.emptied(branches[0][0]) != _at_zero(parts, switch):
        return sp.nan
    return sp.Piecewise(*((slope(parts, value, state), test) for value, test in branches))


def _at_zero(parts: Structure, switch: sp.Piecewise) -> sp.Expr:
    return sp.Piecewise(*((parts.emptied(value), parts.by_signs(parts.emptied(test))) for value, test in switch.args))


def _just_above(parts: Structure, test: Boolean, state: sp.Symbol) -> Boolean:
    """A condition as it stands when `state` is a little above 0."""
    if not test.is_Relational:
        return test.func(*(_just_above(parts, part, state) for part in test.args)) if test.args else test
    gap = parts.emptied(test.lhs - test.rhs)
    return parts.by_signs(test.func(slope(parts, test.lhs - test.rhs, state) if gap == 0 else gap, 0))
