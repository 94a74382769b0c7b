"""Linear Lyapunov functions for the disease-free state, with the region in which they fall.

The infected states x obey x' <= J x once the susceptible states are at most their disease-free values. Where
J = F - V and F has rank one, with row b, the weights w = b V^-1 give w J = (R0 - 1) b for all values. Hosts and
vectors have such a split too. Otherwise w J = -(1, ..., 1) is solved at the model's values.

References
----------
Shuai and van den Driessche (2013), SIAM Journal on Applied Mathematics 73, 1513-1532.
"""

import dataclasses
import graphlib
from collections.abc import Iterator

import sympy as sp

from ...model.certificates import Bound, DiseaseFreeCertificate, Split
from ...model.model import Formulas, Model
from ...model.populations import ceilings, with_feeders
from ...model.rates import as_formula
from ..reproduction.next_generation import NextGeneration
from .quantities import Quantities
from .reduction import Form, forms

DIGITS = (2, 3, 4, 6, 9, 15, 30)  #: to which weights in numbers are rounded: the fewest that still make L fall


def disease_free_certificates(
    model: Model, threshold: NextGeneration, notation: Formulas
) -> Iterator[DiseaseFreeCertificate]:
    """Certificates for the checker to try, the most general first."""
    switches = {p: value for p, value in threshold.model.values.items() if p not in model.values}
    state = {x: sp.nsimplify(v, rational=True) if v.is_Float else v for x, v in threshold.disease_free.state.items()}
    state = {x: value.xreplace(switches) for x, value in state.items()}
    for at_values in (False, True) if model.values else (False,):
        for form in forms(model, state, notation, at_values=at_values):
            general = (matrix.xreplace(switches) for matrix in (threshold.F_general, threshold.V_general))
            index = [model.infected.index(x) for x in form.infected]
            F, V = (matrix[index, index] for matrix in general)
            if (saturated := form.with_saturating_terms()).saturating:
                yield from _certificates(saturated, F, V, state)
            yield from _certificates(form, F, V, state)


def _certificates(form: Form, F: sp.Matrix, V: sp.Matrix, state: Formulas) -> Iterator[DiseaseFreeCertificate]:
    """One function, with each region that may suit it. F and V are not yet taken at the disease-free `state`."""
    named = form.with_signs()
    quantities = named.quantities
    rest = {x: _rest_value(x, state[x].xreplace(quantities.fixed), quantities) for x in form.core}
    F, V = (matrix.xreplace({**state, **rest}).xreplace(quantities.fixed) for matrix in (F, V))
    if found := _in_formulas(named, F, V) or _through_one_state(named, F, V) or _in_numbers(named, rest):
        for bounds, names in _regions(form, rest, quantities):
            yield DiseaseFreeCertificate(named.system(names), rest, bounds, *found)


def _rest_value(state: sp.Symbol, value: sp.Expr, quantities: Quantities) -> sp.Expr:
    if value.xreplace(quantities.values) == 0:
        return sp.S.Zero
    if value.is_Atom:
        return value
    name = quantities.in_use(value, f"{state}_") or quantities.symbol(f"{state}_0" if state.name != "R" else "R_free")
    return quantities.define(name, quantities.signed(value))


def _regions(form: Form, rest: Formulas, quantities: Quantities) -> Iterator[tuple[tuple[Bound, ...], Quantities]]:
    """Sets of bounds: none; the susceptible states, with and without those that feed them; whole populations."""
    yield (), quantities
    present = [x for x in form.core if rest[x] != 0]
    susceptible = [x for x in present if any(kernel.has(x) for y in form.infected for kernel in form.rates[y])]
    held = [total.members for total in form.totals]
    groups = [group for group in form.populations if group.turnover != 0 and group.members not in held]
    levels = {**rest, **{group.members: group.arrivals / group.turnover for group in groups}}
    choices = dict.fromkeys([tuple(with_feeders(susceptible, form.rates, present)), tuple(susceptible)])
    for bounded in choices:
        if above := ceilings(bounded, form.rates, groups, quantities.values):
            names = quantities.copy()
            pulls = {x: _named_row(x, row, names) for x, row in above.items()}
            yield tuple(Bound(x, levels[x], pull, used=x in susceptible) for x, pull in pulls.items()), names
    if whole := tuple(Bound(g.members, levels[g.members], {g.members: -g.turnover}, used=True) for g in groups):
        yield whole, quantities


def _named_row(subject: sp.Expr, row: Formulas, names: Quantities) -> Formulas:
    """The coefficients in a bound's rate, in forms that show their signs."""
    return {x: names.exit_rate(c) if x == subject else names.signed(c) for x, c in row.items()}


def _in_formulas(form: Form, F: sp.Matrix, transfers: sp.Matrix) -> tuple[Formulas, Split] | None:
    """The weights b V^-1, if all new infections are shared out in the same proportions."""
    quantities, size = form.quantities, F.rows
    row = [sp.factor_terms(sum(F.col(j))) for j in range(size)]
    first = next((j for j in range(size) if row[j] != 0), None)
    if first is None:
        return None
    shares = [sp.cancel(F[i, first] / row[first]) for i in range(size)]
    if any(sp.cancel(F[i, j] - shares[i] * row[j]) != 0 for i in range(size) for j in range(size)):
        return None
    V = sp.Matrix(size, size, lambda i, j: -(quantities.exit_rate if i == j else quantities.signed)(-transfers[i, j]))
    b = sp.Matrix([list(map(quantities.signed, row))])
    weights = dict(zip(form.infected, _solved(b, V, form), strict=True))
    return weights, Split(sp.Matrix(list(map(quantities.signed, shares))), b, V)


def _through_one_state(form: Form, F: sp.Matrix, V: sp.Matrix) -> tuple[Formulas, Split] | None:
    """Where every chain of infection passes one state, as from host to vector and back, only its cases count as new."""
    for index, state in enumerate(form.infected):
        own = sp.diag(*(int(row == index) for row in range(F.rows))) * F
        others = F - own
        has_no_cycle = not any(others.diagonal()) and len((V - others).strongly_connected_components()) == F.rows
        if has_no_cycle and (found := _in_formulas(form, own, V - others)):
            return found[0], dataclasses.replace(found[1], counted=state)
    return None


def _solved(b: sp.Matrix, V: sp.Matrix, form: Form) -> list[sp.Expr]:
    """Names for the w with w V = b. Unless the stages form a loop, each is in terms of the stages after it."""
    quantities, indices = form.quantities, range(V.rows)

    def named(j: int, weight: sp.Expr) -> sp.Expr:
        return weight if weight.is_Atom else quantities.define(quantities.symbol(f"w_{form.infected[j]}"), weight)

    later = {j: [i for i in indices if i != j and V[i, j] != 0] for j in indices}
    try:
        order = list(graphlib.TopologicalSorter(later).static_order())
    except graphlib.CycleError:
        return [named(j, sp.factor(weight)) for j, weight in enumerate(V.T.LUsolve(b.T))]
    weights: dict[int, sp.Expr] = {}
    for j in order:
        weights[j] = named(j, (b[j] - sum(weights[i] * V[i, j] for i in later[j])) / V[j, j])
    return [weights[j] for j in indices]


def _in_numbers(form: Form, rest: Formulas) -> tuple[Formulas, None] | None:
    """Short decimals w > 0 with w J < 0 at the model's values."""
    rates = sp.Matrix([as_formula(form.rates[x]) for x in form.infected]).xreplace(form.saturating)
    J = rates.jacobian(form.infected).xreplace(rest).xreplace(form.quantities.values).evalf(2 * DIGITS[-1])
    if not all(entry.is_finite for entry in J) or not form.infected:
        return None
    weights = J.T.LUsolve(-sp.ones(J.rows, 1))
    for digits in DIGITS:
        rounded = [sp.Rational(str((weight / weights[0]).evalf(digits))) for weight in weights]
        if all(entry < 0 for entry in sp.Matrix([rounded]) * J):
            return dict(zip(form.infected, rounded, strict=True)), None
    return None
