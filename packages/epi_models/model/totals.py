"""The weighted sums of states that a set of rates leaves unchanged."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from .model import Formulas
from .rates import Combination


@dataclass(frozen=True, eq=False)
class Total:
    """A conserved total, such as S + I + R."""

    weights: Formulas  #: by member, in the order of the states

    @property
    def pivot(self) -> sp.Symbol:
        """The first member. It weighs 1 and is in no other total, so the total can stand in for its equation."""
        return next(iter(self.weights))

    @property
    def formula(self) -> sp.Expr:
        """The sum, written out."""
        return sp.Add(*(weight * state for state, weight in self.weights.items()))


def conserved_totals(rates: Mapping[sp.Symbol, Combination]) -> list[Total]:
    """A basis of the totals in whose rate of change every kernel cancels.

    >>> S, I = sp.symbols("S I")
    >>> one = sp.S.One
    >>> [total.formula for total in conserved_totals({S: {S*I: -2*one, I: 2*one}, I: {S*I: one, I: -one}})]
    [2*I + S]
    """
    states = list(rates)
    by_kernel: dict[sp.Expr, dict[int, sp.Expr]] = defaultdict(dict)
    for column, rate in enumerate(rates.values()):
        for kernel, coefficient in rate.items():
            by_kernel[kernel][column] = coefficient
    if not by_kernel:
        return [Total({state: sp.S.One}) for state in states]
    matrix = DomainMatrix.from_dict_sympy(len(by_kernel), len(states), dict(enumerate(by_kernel.values())))
    basis = matrix.to_field().nullspace().rref()[0].to_Matrix().tolist()
    return [Total({state: w for state, w in zip(states, row, strict=True) if w != 0}) for row in basis]
