"""Checks a linear Lyapunov function for the disease-free state. It uses nothing of the search that found it.

1. No state becomes negative, and every solution approaches a region that it then cannot leave.
2. In that region, and in a slightly larger one, the infected states x obey x' <= J x, where J is their Jacobian.
3. So L = w x has L' <= w J x <= 0, and J is stable, which makes x tend to 0.
4. Without infection the other states obey a stable linear system.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from epi_models.model import Model
from epi_models.model.certificates import Bound, DiseaseFreeCertificate, Split

from ..algebra import sure_sign
from ..stability import along
from .reduced_system import ReducedSystem, require


@dataclass(frozen=True)
class DiseaseFreeProof:
    """An accepted certificate."""

    certificate: DiseaseFreeCertificate
    reduced: ReducedSystem
    function: sp.Expr
    jacobian: sp.Matrix


def check_disease_free(model: Model, certificate: DiseaseFreeCertificate) -> DiseaseFreeProof:
    """Accept the certificate, or raise CheckFailed."""
    system, rest, infected = certificate.system, certificate.rest, list(certificate.weights)
    reduced = ReducedSystem(model, system, {})
    rates = {state: rate.xreplace(system.saturating) for state, rate in system.rates.items()}
    require(set(rest) == set(system.core) and reduced.is_constant(rest.values()), "a disease-free value is amiss")
    require(infected and all(rest.get(x) == 0 for x in infected), "the state has infection")
    require(all(reduced.vanishes(rates[x].xreplace(rest)) for x in rest), "the state is no equilibrium")

    _check_orthant(reduced)
    _check_bounds(certificate, reduced)
    jacobian = _check_comparison(certificate, reduced)
    weights = sp.Matrix([list(certificate.weights.values())])
    require(reduced.is_constant(weights), "a weight is not constant")
    if certificate.split:
        _check_split(certificate.split, weights, jacobian, reduced)
    else:
        falls = [*weights, *(-weights * jacobian)]
        require(all(sure_sign(reduced.value(entry)) == 1 for entry in falls), "the weights do not make L fall")
    _check_uninfected(certificate, reduced)
    return DiseaseFreeProof(certificate, reduced, weights.dot(infected), jacobian)


def _check_orthant(reduced: ReducedSystem) -> None:
    """No rate is negative where its state is 0. It is the model's rate or the system's: on the totals they agree."""
    system = reduced.system
    for state, rate in system.rates.items():
        empty = {state: sp.S.Zero} | {g: sp.S.Zero for g, formula in system.saturating.items() if formula.has(state)}
        forms = (rate, reduced.equations[state])
        require(
            any(reduced.is_positive(f.xreplace(empty), strict=False) for f in forms), f"{state} may become negative"
        )


def _check_bounds(certificate: DiseaseFreeCertificate, reduced: ReducedSystem) -> None:
    """The slacks s obey s' >= A s, with A Metzler and stable. So they stay at least 0, or else approach that."""
    bounds, rates = certificate.bounds, certificate.system.rates
    pull = sp.Matrix([[bound.pull.get(other.members, 0) for other in bounds] for bound in bounds])
    require(reduced.is_metzler(pull) and reduced.is_stable(pull), "the region is not shown to attract")
    for index, bound in enumerate(bounds):
        is_sum = all(member in rates for member in sp.Add.make_args(bound.members))
        require(is_sum and reduced.is_constant([bound.level]) and reduced.is_positive(bound.level), "a bound is amiss")
        least = pull.row(index).dot([other.level - other.members for other in bounds])
        holds = reduced.is_positive(-along(bound.members, rates) - least, strict=False)
        require(holds, f"{bound.members} is not shown to end below its disease-free value")


def _check_comparison(certificate: DiseaseFreeCertificate, reduced: ReducedSystem) -> sp.Matrix:
    """Returns J. The levels are raised by any factor above 1, since a solution may only approach the region."""
    system, infected = certificate.system, list(certificate.weights)
    rates = sp.Matrix([system.rates[x] for x in infected])
    slopes = rates.xreplace(system.saturating).jacobian(infected).xreplace(dict.fromkeys(infected, sp.S.Zero))
    jacobian = slopes.xreplace(certificate.rest)
    require(not jacobian.has(sp.nan, sp.zoo), "a rate has no finite derivative at the disease-free state")
    require(reduced.is_metzler(jacobian), "the infected states inhibit each other")

    extra = sp.Dummy()
    reduced.variables.add(extra)
    raised = slopes.xreplace({state: (1 + extra) * value for state, value in certificate.rest.items()})
    gaps = raised * sp.Matrix(infected) - rates.xreplace(_under_tangents(reduced))
    inside = _inside(certificate.bounds, 1 + extra)
    for x, gap in zip(infected, gaps, strict=True):
        below = reduced.is_positive(gap.xreplace(inside), strict=False)
        require(below, f"the rate of {x} is not shown to stay below its linear part")
    return jacobian


def _under_tangents(reduced: ReducedSystem) -> dict[sp.Symbol, sp.Expr]:
    """For each saturating term, g'(0) x / (1 + t), which is any value below its tangent. Here g stands for t."""
    below = {}
    for g, formula in reduced.system.saturating.items():
        (x,) = formula.free_symbols - reduced.constants
        below[g] = formula.diff(x).subs(x, 0) * x / (1 + g)
    return below


def _inside(bounds: Iterable[Bound], factor: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
    """For each bound that is used, any positive members whose sum is below `factor` times its level."""
    inside: dict[sp.Symbol, sp.Expr] = {}
    for bound in (bound for bound in bounds if bound.used):
        members = sp.Add.make_args(bound.members)
        require(inside.keys().isdisjoint(members), "two bounds overlap")
        inside |= {member: factor * bound.level * member / (1 + bound.members) for member in members}
    return inside


def _check_split(split: Split, weights: sp.Matrix, jacobian: sp.Matrix, reduced: ReducedSystem) -> None:
    """J = c b - V and w V = b, so w J = (R0 - 1) b with R0 = w c. Where L' stays 0, b x = 0 and x' <= -V x."""
    shares, infectivity, V = split.shares, split.infectivity, split.V
    parts = [*shares, *infectivity, *weights]
    require(reduced.is_constant(parts), "the split is not constant")
    require(all(reduced.is_positive(part, strict=False) for part in parts), "a weight or a new infection is negative")
    require(all(map(reduced.vanishes, shares * infectivity - V - jacobian)), "F - V is not the Jacobian")
    require(all(map(reduced.vanishes, weights * V - infectivity)), "the weights do not solve w V = b")
    require(reduced.is_metzler(-V) and reduced.is_stable(-V), "V is not shown to be an M-matrix")
    require(sure_sign(1 - reduced.value(weights.dot(shares))) == 1, "R0 is not below 1")


def _check_uninfected(certificate: DiseaseFreeCertificate, reduced: ReducedSystem) -> None:
    """Without infection they obey a stable linear system, and the fading infection cannot drive them to infinity."""
    system = certificate.system
    uninfected = [state for state in certificate.rest if state not in certificate.weights]
    if not uninfected:
        return
    rates = sp.Matrix([system.rates[state] for state in uninfected])
    without = rates.xreplace(system.saturating).xreplace(dict.fromkeys(certificate.weights, sp.S.Zero))
    settles = reduced.is_stable(without.jacobian(uninfected).applyfunc(sp.cancel))
    require(settles, "without infection the other states are not shown to settle, by a stable linear system")
    for state, rate in zip(uninfected, rates, strict=True):
        parts = sp.fraction(sp.together(rate))
        require(all(part.is_polynomial(*uninfected) for part in parts), f"the rate of {state} is not rational")
        top, bottom = (sp.Poly(part, *uninfected).total_degree() for part in parts)
        require(top <= bottom + 1, f"the rate of {state} may grow faster than the states")
