"""The states at rest, as formulas in the force of infection.

The force is the rate at which one susceptible is infected. With a symbol in its place the equations of most
models are linear, so each state follows from it. Those states must give the force back, which is one equation.
"""

import itertools
from dataclasses import dataclass

import sympy as sp

from ...model.abbreviations import unabbreviated
from ...model.model import Formulas
from ...model.rates import Combination, as_formula, collected, combination
from ...model.structure import Structure
from ...model.terms import terms
from ..reproduction.new_infections import Infections, room
from ..simplification import blocks_in_turn, factored, gains_less_losses, oriented, solve_in_turn, unbracketed, vanishes
from .notation import Notation
from .signs import Signs

MOST_TRIED = 4  # forces: hosts and vectors, each with a vaccine. More pools are groups with forces of their own


@dataclass(frozen=True)
class Reduction:
    """The equations at rest, solved for the states in terms of one force of infection."""

    force: sp.Symbol
    definition: sp.Expr  #: the force, in the states
    state: Formulas  #: in the force, the parameters and brackets; counters are left out
    steps: Formulas  #: the same in the order of solving, each in the states before it where that is simpler
    returned: sp.Expr  #: the definition at `state`, factored. At an equilibrium it is the force again.


def reduced(cases: Infections, totals: Formulas, notation: Notation, signs: Signs) -> Reduction | None:
    """The states at rest, or None if no single force makes the equations linear and is a rational function.

    `totals` holds, for each conserved total, the equation that stands in for the rate of one of its members.
    """
    parts, force = cases.parts, notation.names.new("lambda", "lambda_f")
    pools = _pools(cases)
    # Only if need be does the force act on the infected too, as it does on the latent in tuberculosis.
    for targets, pool in itertools.product((pools, [*pools, *parts.model.infected]), pools[:MOST_TRIED]):
        definition = _force_on(cases, pool)
        if not definition or not as_formula(definition).is_rational_function(*parts.live):
            continue
        rates = {state: totals.get(state, parts.model.equations[state]) for state in parts.live}
        sums = {state: _with_force(parts, rate, definition, targets, force) for state, rate in rates.items()}
        if found := _solved(sums, definition, force, notation, signs):
            return found
    return None


def _pools(cases: Infections) -> list[sp.Expr]:
    """What a force acts on: the susceptible states, and remainders such as N - I - R that stand for one."""
    parts = cases.parts
    products = (p for s, new in cases.terms.items() if new for p in sp.Add.make_args(parts.model.equations[s]))
    rooms = (room(parts, product) for product in products)
    return [*cases.susceptibles, *dict.fromkeys(r for r in rooms if r.is_Add and r.free_symbols & parts.infected)]


def _leading(parts: Structure, pool: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The coefficient and the kernel of a term by which the pool can be recognised in a product."""
    pieces = combination(pool, parts.rates.states)
    kernel = max(pieces, key=lambda kernel: (kernel in parts.uninfected, kernel != 1, str(kernel)))
    return pieces[kernel], kernel


def _force_on(cases: Infections, pool: sp.Expr) -> Combination:
    """The new infections that draw on a pool, per member of it."""
    parts, new = cases.parts, [term for each in cases.terms.values() for term in each]
    if pool.is_Symbol:
        drawn = collected((term.coefficient, term.kernel / pool) for term in new if pool in term.factors)
    else:
        products = (p for s in cases.terms if cases.terms[s] for p in sp.Add.make_args(parts.model.equations[s]))
        drawn = combination(sp.Add(*(p / pool for p in products if room(parts, p) == pool)), parts.rates.states)
    return collected((oriented(sp.factor(c), parts.rates.typical), kernel) for kernel, c in drawn.items())


def _with_force(
    parts: Structure, rate: sp.Expr, definition: Combination, pools: list[sp.Expr], force: sp.Symbol
) -> Combination:
    """A rate with the force's symbol wherever a multiple of the force acts on a pool."""
    total = combination(rate, parts.rates.states)
    rooms = {room(parts, product) for product in sp.Add.make_args(rate)}
    for pool in (pool for pool in pools if pool.is_Symbol or pool in rooms):
        if (share := _share(parts, total, definition, pool)) != 0:
            total = _added(total, combination(share * (force - as_formula(definition)) * pool, parts.rates.states))
    return _saturation_in_force(parts, total, definition, force)


def _saturation_in_force(
    parts: Structure, total: Combination, definition: Combination, force: sp.Symbol
) -> Combination:
    """Where the force is b*I, a denominator such as that of the treatment r*I/(1 + c*I) is known from it."""
    (state, rate), *others = definition.items()
    if others or not state.is_Symbol:
        return total
    pairs = []
    for kernel, coefficient in total.items():
        top, bottom = sp.fraction(kernel)
        is_known = bottom.free_symbols & parts.rates.states == {state} and bottom.is_polynomial(state)
        pairs.append((coefficient / bottom.xreplace({state: force / rate}), top) if is_known else (coefficient, kernel))
    return collected(pairs)


def _share(parts: Structure, total: Combination, definition: Combination, pool: sp.Expr) -> sp.Expr:
    """The multiple of force times pool in a rate, judged by one term. If others disagree, the rate stays non-linear."""
    size, member = _leading(parts, pool)
    kernel, coefficient = next(iter(definition.items()))
    return oriented(sp.factor(total.get(member * kernel, 0) / (size * coefficient)), parts.rates.typical)


def _added(total: Combination, change: Combination) -> Combination:
    both = collected((coefficient, kernel) for kernel, coefficient in (*total.items(), *change.items()))
    return {kernel: c for kernel, c in both.items() if kernel not in change or not vanishes(c)}


def _solved(
    sums: dict[sp.Symbol, Combination], definition: Combination, force: sp.Symbol, notation: Notation, signs: Signs
) -> Reduction | None:
    parts = notation.parts
    equations = {s: _shortened(_per_head(parts, s, total), force, notation) for s, total in sums.items()}
    state = solve_in_turn(equations, lambda value: _by_powers(value, force, notation))
    if state is None or any(vanishes(unabbreviated(sp.denom(value))) for value in state.values()):
        return None
    if _may_fill(equations, state, force, signs):
        return None
    returned = factored(_at(_shortened(definition, force, notation), state))
    if returned.has(sp.nan, sp.zoo) or not returned.is_rational_function(force):
        return None
    if vanishes(unabbreviated(returned) - force):  # every force is at rest
        return None
    return Reduction(
        force,
        sp.factor_terms(as_formula(definition)),
        {s: state[s] for s in sums},
        {s: unbracketed(value) for s, value in _in_turn(equations, state).items()},
        returned,
    )


def _shortened(total: Combination, force: sp.Symbol, notation: Notation) -> sp.Expr:
    """A sum with only products of symbols beside the force."""

    def shortened(coefficient: sp.Expr) -> sp.Expr:
        parts = collected(term.as_independent(force, as_Add=False) for term in terms(coefficient, [force]))
        return as_formula({varying: notation.product(constant) for varying, constant in parts.items()})

    return as_formula({kernel: shortened(coefficient) for kernel, coefficient in total.items()})


def _by_powers(formula: sp.Expr, force: sp.Symbol, notation: Notation) -> sp.Expr:
    """A formula factored, each sum gathered by powers of the force and made positive, and each long part named."""
    signs, factors = [], []
    for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(factored(formula))):
        if base.is_Add and base.is_polynomial(force):
            rising = sp.Poly(base, force).all_coeffs()[::-1]
            sign = notation.typical_sign(rising[0])
            base = sp.Add(*(notation.short(gains_less_losses(sign * c)) * force**n for n, c in enumerate(rising)))
            signs.append(sign**power)
        factors.append(base**power)
    return sp.Mul(*signs, *factors)


def _in_turn(equations: Formulas, state: Formulas) -> Formulas:
    """Each state from its own equation. Those that feed each other in a loop keep their formulas in `state`."""
    steps = {}
    for block in blocks_in_turn(equations):
        for each in block:
            inflow, outflow = equations[each].xreplace({each: sp.S.Zero}), -equations[each].diff(each)
            steps[each] = state[each] if block[1:] else sp.factor_terms(inflow / outflow)
    return steps


def _per_head(parts: Structure, state: sp.Symbol, total: Combination) -> Combination:
    """A susceptible state's logistic rate, divided by that state, which is positive where infection goes on."""
    emptied = (kernel.xreplace({state: sp.S.Zero}) for kernel in total)
    logistic = state**2 in total and state not in parts.infected and all(kernel == 0 for kernel in emptied)
    return {kernel / state: c for kernel, c in total.items()} if logistic else total


def _may_fill(equations: Formulas, state: Formulas, force: sp.Symbol, signs: Signs) -> bool:
    """Whether states that came out as 0 could be positive at some force, as S can in S' = r*S - force*S."""
    empty = [s for s, value in state.items() if value == 0]
    if not empty:
        return False
    determinant = sp.Matrix([equations[s] for s in empty]).jacobian(empty).xreplace(state).det(method="berkowitz")
    factors = sp.Mul.make_args(sp.factor(unabbreviated(determinant)))
    return determinant == 0 or any(factor.has(force) and signs.of(factor) is None for factor in factors)


def _at(formula: sp.Expr, state: Formulas) -> sp.Expr:
    """A formula at a state. Each sum of states is put over one denominator first, which keeps the rest short."""
    totals = {node: factored(node.xreplace(state)) for node in formula.atoms(sp.Add) if node.args[0] in state}
    return formula.xreplace({**state, **totals})
