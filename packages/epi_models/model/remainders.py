"""An infected class that is written as what the other states leave over, such as 1 - S - R. R0 needs its equation."""

from collections.abc import Mapping

import sympy as sp

from .printing import to_text
from .terms import terms


def equation_to_add(
    name: sp.Symbol, remainder: sp.Expr, equations: Mapping[sp.Symbol, sp.Expr], initial: Mapping[sp.Symbol, sp.Expr]
) -> str | None:
    """Advice that makes the remainder a state called `name`. None unless it is a size less multiples of states.

    >>> S, I, b, g = sp.symbols("S I b g")
    >>> equation_to_add(I, 1 - S, {S: (1 - S)*(g - b*S)}, {S: sp.S(3)/4})
    'add I = "I*S*b - I*g" to [equations] and I = "1/4" to [initial]'
    """
    size = remainder.xreplace(dict.fromkeys(equations, sp.S.Zero))
    weights = {state: remainder.diff(state) for state in equations}
    if size == 0 or not size.is_commutative or any(weight.has(*equations) for weight in weights.values()):
        return None
    states = (name, *equations)
    rate = sp.Add(*(weight * equations[state].xreplace({remainder: name}) for state, weight in weights.items()))
    constant, varying = sp.Add(*terms(rate, states)).as_independent(*states, as_Add=True)
    # Births that are a constant are in proportion to the whole population. Written so, they cancel the deaths.
    summands = terms(varying + constant * (name + size - remainder) / size, states)
    by_kernel: dict[sp.Expr, sp.Expr] = {}
    for coefficient, kernel in (summand.as_independent(*states, as_Add=False) for summand in summands):
        by_kernel[kernel] = by_kernel.get(kernel, sp.S.Zero) + coefficient
    rate = sp.Add(*(sp.factor_terms(sp.expand(coefficient)) * kernel for kernel, coefficient in by_kernel.items()))
    start = f' and {name} = "{to_text(remainder.xreplace(initial))}" to [initial]' if initial else ""
    return f'add {name} = "{to_text(rate)}" to [equations]{start}'
