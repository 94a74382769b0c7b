"""A model's part of a Rosenbrock step, compiled: its rates, and the solution of (1/(GAMMA h) - J) k = b."""

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from ..model import anonymous, compiled
from ..model.compiling import ListFunction
from ..model.operations import elementary
from .elimination import Elimination
from .equations import Equations, switches
from .tape import Assignment, Tape, shared_parts

#: The slope of a steep logistic step holds the square of an exponential, which overflows a little past this exponent.
MAX_EXPONENT = 300

# What a step gives to the tapes, beside the states and the sums over earlier stages.
TIME = sp.Symbol("time")
SHIFT = sp.Symbol("shift")  #: 1/(GAMMA h)
DRIFT = sp.Symbol("drift")  #: the weight of df/dt in this stage


class System:
    """A model's step as two tapes: one factorises 1/(GAMMA h) - J, and one solves a stage."""

    def __init__(self, equations: Equations) -> None:
        self.timed = equations.time is not None
        # Numbered names fix the order of each sum, and so its rounding, in every process.
        rates, states, parameters = anonymous(
            equations.rates, equations.states, (*equations.parameters, equations.time)
        )
        rates = [rate.xreplace({parameters[-1]: TIME}) for rate in rates]
        self.states, self.parameters = tuple(states), tuple(parameters[:-1])
        self._fresh: Iterator[sp.Symbol] = sp.numbered_symbols("r")
        self._constants: dict[sp.Expr, sp.Symbol] = {}
        self.increments = list(itertools.islice(self._fresh, len(states)))

        entries, W = self._matrix(rates)
        elimination = Elimination(W, self.increments, self._fresh)
        changes, df_dt = self._time_derivatives(rates)
        self.factorise = Tape([*entries, *elimination.factorise, *changes])
        self.stage = Tape([*self._right_sides(rates, df_dt), *elimination.substitute])

        #: the symbols that hold one value for a whole run, and the function that gives those values
        self.constants = [*self.parameters, *self._constants.values()]
        self.constant_values = compiled((*self.parameters, *self._constants), (), self.parameters)
        given = [*self.states, *self.increments, TIME, SHIFT, DRIFT, *self.constants]
        #: all that need a row, with the states and their increments first
        self.symbols = list(dict.fromkeys([*given, *self.factorise.symbols, *self.stage.symbols]))
        #: the switches that depend on a state. Those that depend on time alone are left to `breakpoints`.
        self.corners = tuple(switch for switch in switches(rates) if switch.has(*states))
        self.branches = self._compiled(self.corners)
        self.gaps = self._compiled(corner.lhs - corner.rhs for corner in self.corners)
        self.sizes = self._compiled(sp.sqrt(corner.lhs**2 + corner.rhs**2) for corner in self.corners)

    def _compiled(self, formulas: Iterable[sp.Basic]) -> ListFunction:
        return compiled(tuple(formulas), (*self.states, TIME), self.parameters)

    def _matrix(self, rates: Sequence[sp.Expr]) -> tuple[list[Assignment], dict[tuple[int, int], sp.Expr]]:
        """The entries of 1/(GAMMA h) - J that are not zero, after the assignments that they need."""
        entries = {}
        for (i, rate), (j, state) in itertools.product(enumerate(rates), enumerate(self.states)):
            entry = -rate.diff(state) if rate.has(state) else sp.S.Zero
            if entry != 0 or i == j:
                entries[i, j] = self._hoisted(entry)
        shared, formulas = shared_parts(list(entries.values()), self._fresh)
        return shared, {(i, j): f + SHIFT if i == j else f for (i, j), f in zip(entries, formulas, strict=True)}

    def _time_derivatives(self, rates: Sequence[sp.Expr]) -> tuple[list[Assignment], list[sp.Expr]]:
        """The assignments that give df/dt, and for each rate the symbol that then holds it, or zero."""
        slopes = [self._hoisted(elementary(_without_overflow(rate).diff(TIME))) for rate in rates]
        assignments, slopes = shared_parts(slopes, self._fresh)
        names = [slope if slope == 0 else next(self._fresh) for slope in slopes]
        return assignments + [pair for pair in zip(names, slopes, strict=True) if pair[0] != 0], names

    def _right_sides(self, rates: Sequence[sp.Expr], df_dt: Sequence[sp.Expr]) -> list[Assignment]:
        """The assignments that add the rates to the sums over earlier stages."""
        shared, slopes = shared_parts([self._hoisted(rate) for rate in rates], self._fresh)
        sides = zip(self.increments, slopes, df_dt, strict=True)
        return shared + [(total, total + slope + DRIFT * change) for total, slope, change in sides]

    def _hoisted(self, formula: sp.Expr) -> sp.Expr:
        """The formula with a symbol for each part that holds parameters alone, to be worked out once for a run."""
        moving = (*self.states, TIME)
        if formula.is_Atom:
            return formula
        if not formula.has(*moving):
            return self._constants.setdefault(formula, next(self._fresh))
        if formula.is_Add or formula.is_Mul:
            fixed, rest = formula.as_independent(*moving, as_Add=formula.is_Add)
            parts = _like_terms_joined(rest, moving) if formula.is_Add else sp.Mul.make_args(rest)
            return formula.func(self._hoisted(fixed), *map(self._hoisted, parts))
        return formula.func(self._hoisted(formula.base), formula.exp) if formula.is_Pow else formula


def _like_terms_joined(total: sp.Expr, moving: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The terms of a sum, with p*S*V - q*S*V as (p - q)*S*V.

    Where p = q the two would leave rounding behind, which the step control would chase once the true rate is smaller.
    """
    coefficients: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(total):
        coefficient, kernel = term.as_independent(*moving, as_Add=False)
        coefficients[kernel] = coefficients.get(kernel, sp.S.Zero) + coefficient
    return [coefficient * kernel for kernel, coefficient in coefficients.items()]


def _without_overflow(rate: sp.Expr) -> sp.Expr:
    """The rate with its exponentials in time capped, so that the slope of 1/(1 + exp(u)) is never inf/inf."""
    return rate.replace(sp.exp, lambda u: sp.exp(sp.Min(u, MAX_EXPONENT) if u.has(TIME) else u))


@functools.lru_cache(maxsize=16)
def system_of(equations: Equations) -> System:
    """The compiled step of these equations. It holds no arrays, so threads may share it."""
    return System(equations)
