"""R0 as a person writes it: F and V in the exit rates, the cases by each route, and how those combine."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from ...model.abbreviations import Abbreviation, unabbreviated
from ...model.errors import ModelError, advice_to_set
from ...model.model import Formulas, Model
from ...model.structure import Structure
from ..reproduction import matrices
from ..reproduction.new_infections import Infections
from ..reproduction.r0_formula import LARGEST_LOOP, Offspring, common_sum, may_have_formula, spectral_radius
from ..simplification import compact, oriented, tidy, unbracketed
from .notation import Notation
from .sentences import Equation, Line, defining, say
from .signs import Signs


@dataclass(frozen=True)
class Routes:
    """R0, the `routes` that it is made of, and the working."""

    r0: Abbreviation
    routes: tuple[Abbreviation, ...]
    lines: tuple[Line, ...]
    direct: Abbreviation | None = None  #: from host to host, beside a route through a vector. It is below R0.

    def threshold(self) -> tuple[sp.Expr, sp.Expr]:
        """The cases that come of one after a full round of infection, and 1 less that as a multiple of 1 - R0.

        Where host and vector take turns, a round is two generations. The host may infect directly as well.
        """
        root = self.r0.meaning.as_base_exp()[1]
        if self.direct is None:
            returns = self.r0 ** (root.q if root.is_Rational else 1)
            return returns, 1 - returns
        by_vector = sp.Mul(*(route for route in self.routes if route != self.direct))
        return self.direct + by_vector, (1 - self.r0) * (1 + self.r0 - self.direct)


def general_matrices(cases: Infections) -> tuple[sp.Matrix, sp.Matrix]:
    """F and V with the uninfected states as symbols."""
    F, V = (_with_exponents(matrix, cases.parts.model) for matrix in matrices.linearised(cases))
    return F, V


def _with_exponents(matrix: sp.Matrix, model: Model) -> sp.Matrix:
    """F or V at the model's own exponent for each power such as I^p."""
    powers = {power: power.xreplace(model.values) for power in matrices.zero_powers(matrix)}
    if unknown := sorted({str(symbol) for value in powers.values() for symbol in value.free_symbols}):
        raise ModelError(
            f"R0 depends on whether the exponent {', '.join(unknown)} is 1 (above that R0 is 0, and below it there "
            f"is none), so give it a value: {advice_to_set({unknown[0]: 1})}"
        )
    return matrix.xreplace(powers)


def named_matrices(notation: Notation, F: sp.Matrix, V: sp.Matrix, state: Formulas) -> tuple[sp.Matrix, sp.Matrix]:
    """The general F and V at the disease-free `state`, with the exit rates by their names."""
    infected = notation.parts.model.infected
    F, V = F.xreplace(state), V.xreplace(state)
    if F.has(sp.zoo, sp.nan) or V.has(sp.zoo, sp.nan):
        raise ModelError(matrices.NO_DERIVATIVE)
    _refuse_wrong_signs(notation.parts, F, V)

    def transfer(i: int, j: int) -> sp.Expr:
        return oriented(tidy(V[i, j]), notation.typical) if V[i, j].is_Add else V[i, j]

    V = sp.Matrix(*V.shape, lambda i, j: notation.with_exit_rate(V[i, j], infected[i]) if i == j else transfer(i, j))
    return F.applyfunc(lambda entry: compact(entry, notation.typical)), V


def _refuse_wrong_signs(parts: Structure, F: sp.Matrix, V: sp.Matrix) -> None:
    """Raise the ModelError of the numerical analysis, if F or V would bring it at all values."""
    signs, infected = Signs(parts), parts.model.infected
    between = V - sp.diag(*V.diagonal())
    for name, gains in (("F", F), ("V", -between)):
        for (i, j), entry in gains.todok().items():
            if entry.could_extract_minus_sign() and signs.of(entry) == -1:
                raise ModelError(matrices.wrong_sign(name, infected[i], infected[j]))
    loops = (block for block in V.strongly_connected_components() if len(block) <= LARGEST_LOOP)
    singular = (block for block in loops if signs.of(V.extract(block, block).det(method="berkowitz")) == 0)
    if stuck := sorted(index for block in singular for index in block):
        raise ModelError(matrices.no_outflow([infected[index] for index in stuck], infected))


def routes_of(notation: Notation, F: sp.Matrix, V: sp.Matrix, name: str) -> Routes | None:
    """R0, called `name`, from the named F and V, or None if it has no closed form."""
    if not _may_have_formula(notation.parts, unabbreviated(F), unabbreviated(V)):
        return None
    offspring = Offspring(F, V, notation.typical)
    if offspring.matrix.is_zero_matrix:
        r0 = Abbreviation(name, sp.S.Zero)
        return Routes(r0, (), (say("While cases are few, none leads to another in proportion:"), defining(r0)))
    if by_state := offspring.by_state():
        return _sum_over_states(notation, name, by_state)
    if (common := common_sum(unabbreviated(offspring.matrix))) is not None:
        r0 = Abbreviation(name, notation.abbreviated(oriented(common, notation.typical)))
        text = "All columns of the next-generation matrix, or all its rows, have the same sum. So that is {}:"
        return Routes(r0, (), (say(text, r0), defining(r0)))
    return _radius_of_routes(notation, name, offspring)


def _may_have_formula(parts: Structure, F: sp.Matrix, V: sp.Matrix) -> bool:
    """False if, at typical values, too many groups mix for R0 to have a formula."""
    values = dict.fromkeys(F.free_symbols | V.free_symbols, sp.S.One) | dict(parts.rates.typical)
    try:
        numbers = (np.array(matrix.xreplace(values), float) for matrix in (F, V))
        return may_have_formula(matrices.next_generation_matrix(*numbers))
    except (TypeError, ValueError):  # those values make an entry complex, or V singular
        return True


def _sum_over_states(notation: Notation, name: str, by_state: dict[int, sp.Expr]) -> Routes:
    states = [notation.parts.model.infected[index] for index in by_state]
    formulas = list(map(unbracketed, by_state.values()))
    if len(formulas) == 1:
        r0 = Abbreviation(name, formulas[0])
        text = "Only {} infects. So {} is the rate at which it does, multiplied by the time spent there per new case:"
        return Routes(r0, (), (say(text, states, r0), defining(r0)))
    routes = tuple(notation.names.abbreviation(f, f"{name}_{s}") for s, f in zip(states, formulas, strict=True))
    r0 = Abbreviation(name, sp.Add(*routes))
    text = (
        "The next-generation matrix has rank one, so {} is its trace: a sum over the routes through {}. Each is the "
        "rate at which that state infects, multiplied by the time spent there per new case."
    )
    return Routes(r0, routes, (say(text, r0, states), *map(defining, (*routes, r0))))


def _radius_of_routes(notation: Notation, name: str, offspring: Offspring) -> Routes | None:
    states = [notation.parts.model.infected[index] for index in offspring.entries]
    if (radius := spectral_radius(offspring.matrix)) is None:
        return None
    routes = {
        (i, j): notation.names.abbreviation(unbracketed(cases), f"{name}_{states[j]}{states[i]}")
        for (i, j), cases in sorted(offspring.matrix.todok().items())
    }
    K = sp.Matrix(*offspring.matrix.shape, lambda i, j: routes.get((i, j), 0))
    # A block of rank one is no longer seen to be so once its entries have names.
    forms = (form for form in (spectral_radius(K), unbracketed(radius)) if form is not None)
    r0 = Abbreviation(name, min(forms, key=sp.count_ops))
    text = (
        "New infections enter {}. The next-generation matrix has a column for each of those, with the cases of each "
        "kind that one such case causes. {} is its spectral radius."
    )
    matrix = Equation((sp.MatrixSymbol("K", *K.shape), K))
    lines: tuple[Line, ...] = (say(text, states, r0), matrix, *map(defining, (*routes.values(), r0)))
    is_mixed = K.rows == 2 and len(routes) == 3 and (0, 1) in routes and (1, 0) in routes
    return Routes(r0, tuple(routes.values()), lines, K.trace() if is_mixed else None)
