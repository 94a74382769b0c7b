"""Equations with `min`, `max` or a condition, as smooth pieces that meet where a switch flips."""

import functools
from collections.abc import Callable

import numpy as np
import sympy as sp

from ...model.model import Model, vectorised

#: Which way each switch stands. These choose one smooth piece.
Sides = tuple[bool, ...]


class Switches:
    """Rewrites a model's formulas so that each inequality in them is decided from outside, by a flag.

    With the flags held, a formula is smooth, and can be differentiated and followed past a kink.
    A flag belongs at 1 where its margin is positive, and at 0 elsewhere.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.flags: dict[sp.Expr, sp.Symbol] = {}  # by margin, inner switches first
        self.rates = {state: self._with_flags(rate) for state, rate in model.equations.items()}
        self._margins = self.function(sp.Matrix(list(self.flags))) if self.flags else None

    def _above(self, left: sp.Expr, right: sp.Expr) -> sp.Rel:
        return self.flags.setdefault(left - right, sp.Dummy()) > sp.S.Half

    def _with_flags(self, formula: sp.Expr) -> sp.Expr:
        def larger(a: sp.Expr, b: sp.Expr) -> sp.Expr:
            return sp.Piecewise((a, self._above(a, b)), (b, True))

        def smaller(a: sp.Expr, b: sp.Expr) -> sp.Expr:
            return sp.Piecewise((b, self._above(a, b)), (a, True))

        if not formula.has(sp.Max, sp.Min, sp.Abs, sp.Piecewise, sp.Heaviside):
            return formula
        if isinstance(formula, sp.Heaviside):
            return self._with_flags(sp.Piecewise((1, formula.args[0] > 0), (0, True)))
        parts = [self._with_flags(part) for part in formula.args if not formula.is_Piecewise]
        if isinstance(formula, sp.Piecewise):
            return sp.Piecewise(*((self._with_flags(value), self._decided(test)) for value, test in formula.args))
        if isinstance(formula, sp.Max | sp.Min):
            return functools.reduce(larger if isinstance(formula, sp.Max) else smaller, parts)
        return larger(parts[0], -parts[0]) if isinstance(formula, sp.Abs) else formula.func(*parts)

    def _decided(self, test: sp.Basic) -> sp.Basic:
        """A condition, with flags for its inequalities."""
        if isinstance(test, sp.Gt | sp.Lt):
            return self._above(self._with_flags(test.gts), self._with_flags(test.lts))
        if isinstance(test, sp.Ge | sp.Le):
            return ~self._above(self._with_flags(test.lts), self._with_flags(test.gts))
        return test if test.is_Relational or not test.args else test.func(*map(self._decided, test.args))

    def function(self, matrix: sp.Matrix) -> Callable[[np.ndarray, np.ndarray, Sides], np.ndarray]:
        """Compile a matrix of rewritten formulas into f(states, parameters, sides)."""
        compiled = vectorised(matrix, self.model.states, (*self.model.parameters, *self.flags.values()))
        return lambda state, values, sides: compiled(state, np.append(values, sides))

    def margins(self, state: np.ndarray, values: np.ndarray, sides: Sides) -> np.ndarray:
        """By how much each inequality holds."""
        return self._margins(state, values, sides)[:, 0] if self._margins else np.empty(0)

    def sides(self, state: np.ndarray, values: np.ndarray) -> Sides:
        """The way in which each switch really stands at a state."""
        sides: Sides = (False,) * len(self.flags)
        for _ in range(len(self.flags) + 1):  # each round settles one more level of nested switches
            before, sides = sides, tuple(map(bool, self.margins(state, values, sides) > 0))
            if sides == before:
                break
        return sides

    def piece(self, sides: Sides) -> dict[sp.Symbol, sp.Expr]:
        """The rates on one smooth piece."""
        chosen = {flag: sp.Integer(side) for flag, side in zip(self.flags.values(), sides, strict=True)}
        return {state: rate.xreplace(chosen) for state, rate in self.rates.items()}
