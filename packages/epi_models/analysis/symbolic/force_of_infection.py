"""The endemic state as formulas in the force of infection, and the polynomial that the force solves.

The force is the rate at which one susceptible is infected. With a symbol in its place the equations of most
models are linear, so each state follows from it. Those states must give the force back, which is one equation.
"""

import itertools
from dataclasses import dataclass

import sympy as sp

from ...model.model import Formulas
from ...model.rates import Combination, collected, combination, written
from ...model.structure import Structure
from ..reproduction.new_infections import Infections, room
from .abbreviations import Abbreviations, unused_names
from .simplification import factored, is_zero, oriented, solve_in_turn

MOST_TRIED = 4  # forces: hosts and vectors, each with a vaccine. More pools are groups with forces of their own


@dataclass(frozen=True)
class Endemic:
    """Each positive root of `polynomial` at which `state` is not negative is an endemic state."""

    force: sp.Symbol
    definition: sp.Expr  #: the force, in the states
    state: Formulas  #: in the force, the parameters and `where`; counters are left out
    coefficients: tuple[sp.Expr, ...]  #: of the polynomial, from the highest power down; a root at 0 is divided out
    where: Formulas  #: what the formulas abbreviate; each may use those before it

    @property
    def polynomial(self) -> sp.Expr:
        """The polynomial in the force. If it is a constant, there is no endemic state."""
        return sp.Add(*(c * self.force**power for power, c in enumerate(reversed(self.coefficients))))


def endemic_state(cases: Infections, totals: Formulas) -> Endemic | None:
    """The endemic state, or None if no single force makes the equations linear and is a rational function.

    `totals` holds, for each conserved total, the equation that stands in for the rate of one of its members.
    """
    parts = cases.parts
    force = next(unused_names(parts.model, ("lambda" + "_" * count for count in itertools.count())))
    pools = _pools(cases)
    targets = [*pools, *parts.model.infected]  # the latent can be infected again, as in tuberculosis
    for pool in pools[:MOST_TRIED]:
        definition = _force_on(cases, pool)
        if not definition or not written(definition).is_rational_function(*parts.live):
            continue
        rates = {state: totals.get(state, parts.model.equations[state]) for state in parts.live}
        sums = {state: _with_force(parts, rate, definition, targets, force) for state, rate in rates.items()}
        if found := _solved(parts, sums, definition, force):
            return found
    return None


def _pools(cases: Infections) -> list[sp.Expr]:
    """What a force acts on: the susceptible states, and remainders such as N - I - R that stand for one."""
    parts = cases.parts
    products = (p for s, terms in cases.terms.items() if terms for p in sp.Add.make_args(parts.model.equations[s]))
    rooms = (room(parts, product) for product in products)
    return [*cases.susceptibles, *dict.fromkeys(r for r in rooms if r.is_Add and r.free_symbols & parts.infected)]


def _leading(parts: Structure, pool: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The coefficient and the kernel of a term by which the pool can be recognised in a product."""
    pieces = combination(pool, parts.rates.states)
    kernel = max(pieces, key=lambda kernel: (kernel in parts.uninfected, kernel != 1, str(kernel)))
    return pieces[kernel], kernel


def _force_on(cases: Infections, pool: sp.Expr) -> Combination:
    """The new infections that draw on a pool, per member of it."""
    parts, terms = cases.parts, [term for terms in cases.terms.values() for term in terms]
    if pool.is_Symbol:
        drawn = collected((term.coefficient, term.kernel / pool) for term in terms if pool in term.factors)
    else:
        products = (p for s in cases.terms if cases.terms[s] for p in sp.Add.make_args(parts.model.equations[s]))
        drawn = combination(sp.Add(*(p / pool for p in products if room(parts, p) == pool)), parts.rates.states)
    return collected((oriented(sp.factor(c), parts.rates.typical), kernel) for kernel, c in drawn.items())


def _with_force(
    parts: Structure, rate: sp.Expr, definition: Combination, pools: list[sp.Expr], force: sp.Symbol
) -> Combination:
    """A rate with the force's symbol wherever a multiple of the force acts on a pool."""
    total = combination(rate, parts.rates.states)
    for pool in pools:
        if (share := _share(parts, total, definition, pool)) != 0:
            total = _added(total, combination(share * (force - written(definition)) * pool, parts.rates.states))
    return total


def _share(parts: Structure, total: Combination, definition: Combination, pool: sp.Expr) -> sp.Expr:
    """The multiple of force times pool in a rate, judged by one term. If others disagree, the rate stays non-linear."""
    size, member = _leading(parts, pool)
    kernel, coefficient = next(iter(definition.items()))
    return oriented(sp.factor(total.get(member * kernel, 0) / (size * coefficient)), parts.rates.typical)


def _added(total: Combination, change: Combination) -> Combination:
    both = collected((coefficient, kernel) for kernel, coefficient in (*total.items(), *change.items()))
    return {kernel: c for kernel, c in both.items() if kernel not in change or not is_zero(c)}


def _solved(
    parts: Structure, sums: dict[sp.Symbol, Combination], definition: Combination, force: sp.Symbol
) -> Endemic | None:
    short = Abbreviations(parts, force)
    equations = {state: short.combination(_per_head(parts, state, total)) for state, total in sums.items()}
    state = solve_in_turn(equations, short.result)
    if state is None or any(short.vanishes(sp.denom(value)) for value in state.values()):
        return None
    if _may_fill(equations, state, short):
        return None
    if not (coefficients := _coefficients(force - _at(short.combination(definition), state), short)):
        return None
    shown = {s: short.shown(state[s]) for s in sums}
    where = short.needed_by(sp.Tuple(*shown.values(), *coefficients))
    return Endemic(force, sp.factor_terms(written(definition)), shown, coefficients, where)


def _per_head(parts: Structure, state: sp.Symbol, total: Combination) -> Combination:
    """A susceptible state's logistic rate, divided by that state, which is positive where infection goes on."""
    emptied = (kernel.xreplace({state: sp.S.Zero}) for kernel in total)
    logistic = state**2 in total and state not in parts.infected and all(kernel == 0 for kernel in emptied)
    return {kernel / state: c for kernel, c in total.items()} if logistic else total


def _may_fill(equations: Formulas, state: Formulas, short: Abbreviations) -> bool:
    """Whether states that came out as 0 could be positive at some force, as S can in S' = r*S - force*S."""
    empty = [s for s, value in state.items() if value == 0]
    if not empty:
        return False
    determinant = sp.Matrix([equations[s] for s in empty]).jacobian(empty).xreplace(state).det(method="berkowitz")
    factors = sp.Mul.make_args(sp.factor(short.written_out(determinant)))
    return determinant == 0 or any(f.has(short.force) and not short.has_one_sign(f) for f in factors)


def _at(formula: sp.Expr, state: Formulas) -> sp.Expr:
    """A formula at a state. Each sum of states is put over one denominator first, which keeps the rest short."""
    totals = {node: factored(node.xreplace(state)) for node in formula.atoms(sp.Add) if node.args[0] in state}
    return formula.xreplace({**state, **totals})


def _coefficients(balance: sp.Expr, short: Abbreviations) -> tuple[sp.Expr, ...]:
    """Those of the numerator of `balance`, without the factors that no positive force makes 0. Empty if it is 0."""
    force, numerator = short.force, sp.numer(factored(balance))
    if not numerator.is_polynomial(force) or short.vanishes(numerator):
        return ()
    bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(numerator))
    factors = [base for base in bases if base.has(force) and not short.has_one_sign(base)]
    coefficients = list(itertools.dropwhile(short.vanishes, sp.Poly(sp.Mul(*factors), force).all_coeffs()))
    while short.vanishes(coefficients[-1]):
        coefficients.pop()
    sign = -1 if short.written_out(coefficients[0]).xreplace(short.typical).is_negative else 1
    return tuple(short.shown(sp.factor_terms(sp.expand(sign * coefficient))) for coefficient in coefficients)
