"""An infected class that is written as what the other states leave over, such as 1 - S - R. R0 needs its equation."""

from collections.abc import Collection, Mapping

import sympy as sp

from .printing import to_text
from .terms import terms

Table = Mapping[sp.Symbol, sp.Expr]


def equation_to_add(
    name: sp.Symbol, remainder: sp.Expr, equations: Table, initial: Table, infected: Collection[sp.Symbol]
) -> str | None:
    """Advice that makes the remainder a state called `name`. None unless it is a size less multiples of states.

    >>> S, I, b, g = sp.symbols("S I b g")
    >>> equation_to_add(I, 1 - S, {S: (1 - S)*(g - b*S)}, {S: sp.S(3)/4}, ())
    'add I = "I*S*b - I*g" to [equations] and I = "1/4" to [initial]'
    """
    weights = {state: remainder.diff(state) for state in equations}
    if remainder.xreplace(dict.fromkeys(equations, sp.S.Zero)) == 0 or sp.Tuple(*weights.values()).has(*equations):
        return None
    states = (name, *equations)
    rate = sp.Add(*(weight * equations[state].xreplace({remainder: name}) for state, weight in weights.items()))
    # What is left without infection is a multiple of the remainder, multiplied out, as in mu*S + mu*R - mu.
    nobody = dict.fromkeys((name, *infected), sp.S.Zero)
    multiple = sp.cancel(rate.xreplace(nobody) / remainder.xreplace(nobody))
    if multiple.is_polynomial(*states):
        rate += multiple * (name - remainder)
    by_kernel: dict[sp.Expr, sp.Expr] = {}
    for coefficient, kernel in (term.as_independent(*states, as_Add=False) for term in terms(rate, states)):
        by_kernel[kernel] = by_kernel.get(kernel, sp.S.Zero) + coefficient
    rate = sp.Add(*(sp.factor_terms(sp.expand(coefficient)) * kernel for kernel, coefficient in by_kernel.items()))
    first = remainder.xreplace(initial) if initial else 0
    start = f' and {name} = "{to_text(first)}" to [initial]' if first != 0 else ""
    return f'add {name} = "{to_text(rate)}" to [equations]{start}'
