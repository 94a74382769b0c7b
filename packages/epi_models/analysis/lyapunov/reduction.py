"""The forms of a model's equations in which a proof is sought, from the most general to the most special.

Each form has the states that feed nothing back set apart. It may hold a population at the size to which it tends,
and use that to write the people who return to S in terms of S itself.
"""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from ...model.certificates import System, Total
from ...model.model import Formulas, Model
from ...model.populations import Population, Rates, populations
from ...model.rates import Combination, as_formula, collected, combination
from ...model.structure import Structure, structure
from .quantities import Quantities

Choice = Callable[[Formulas, Sequence[sp.Symbol], Structure], "sp.Expr | None"]


@dataclass(frozen=True)
class Form:
    """One way to write the equations."""

    parts: Structure
    quantities: Quantities
    totals: tuple[Total, ...]
    rates: Rates  #: without the states that only count
    followers: tuple[sp.Symbol, ...]
    populations: tuple[Population, ...]
    saturating: Formulas = dataclasses.field(default_factory=dict)

    @property
    def core(self) -> list[sp.Symbol]:
        """The states that feed back."""
        return [state for state in self.rates if state not in self.followers]

    @property
    def infected(self) -> list[sp.Symbol]:
        """The infected states of the core."""
        return [state for state in self.core if state in self.parts.infected]

    def with_saturating_terms(self) -> "Form":
        """The form with a symbol for each function of one state that is no whole power."""
        quantities = self.quantities.copy()
        found = _SaturatingTerms(self.core, quantities)
        rates = {state: found.put_into(rate) if state in self.core else rate for state, rate in self.rates.items()}
        used = {g: f for f, g in found.symbols.items() if any(k.has(g) for rate in rates.values() for k in rate)}
        return dataclasses.replace(self, quantities=quantities, rates=rates, saturating=used)

    def with_signs(self) -> "Form":
        """The form with named exit rates, and with coefficients that show their signs."""
        quantities = self.quantities.copy()
        rates = {
            state: {k: quantities.exit_rate(c) if k == state else quantities.signed(c) for k, c in rate.items()}
            for state, rate in self.rates.items()
        }
        return dataclasses.replace(self, quantities=quantities, rates=rates)

    def system(self, quantities: Quantities) -> System:
        """The form as a certificate holds it, with the names of one attempt."""
        rates = {state: as_formula(rate) for state, rate in self.rates.items()}
        names, rewriting = dict(quantities.names), dict(quantities.rewriting)
        return System(quantities.fixed, names, rewriting, self.totals, self.saturating, rates, self.followers)


def forms(model: Model, sizes: Formulas, notation: Formulas, *, at_values: bool = False) -> Iterator[Form]:
    """The forms, for all values of the parameters or else `at_values`.

    `sizes` is a state with the size of each closed population, and `notation` has the names already in use.
    """
    parts = structure(model)
    fixed = dict(model.values) if at_values else _special_values(model, parts)
    quantities = Quantities(model, fixed, notation)
    rates, emptied = _without_empty_states(_read(model.equations, fixed), parts, quantities)
    groups = tuple(populations(parts, rates))
    totals = [
        Total(group.members, level.xreplace(fixed), group.turnover)
        for group in groups
        if group.exact and (level := _level(group, sizes)) is not None
    ]
    seen = []
    for choice in (None, _common_gain, _largest_return):
        changed, used = _on_totals(rates, totals, choice, parts)
        if changed not in seen:
            seen.append(changed)
            live, followers = _followers(changed, parts)
            yield Form(parts, quantities, (*emptied, *used), live, followers, groups)


def _on_totals(
    rates: Rates, totals: Sequence[Total], choice: Choice | None, parts: Structure
) -> tuple[Rates, list[Total]]:
    """The rates where each total has its level, and the totals that made a difference."""
    used = []
    for total in totals:
        after = _with_constant_denominators(rates, total)
        if choice:
            after |= _with_returns_replaced(after, total, choice, parts)
        if after != rates:
            used.append(total)
        rates = after
    return rates, used


def _read(equations: Formulas, values: Formulas) -> dict[sp.Symbol, Combination]:
    states = frozenset(equations)
    return {state: _tidy(combination(rate.xreplace(values), states)) for state, rate in equations.items()}


def _tidy(rate: Combination) -> Combination:
    return {kernel: c for kernel, c in rate.items() if sp.expand(c) != 0}


def _special_values(model: Model, parts: Structure) -> dict[sp.Symbol, sp.Expr]:
    """The parameters whose values shape the model: a rate of 0, a share of 1, an exponent, births equal to deaths."""
    values = model.values
    special = {parameter for parameter, value in values.items() if not value > 0} | _in_switches_and_exponents(model)
    fixed = {parameter: value for parameter, value in values.items() if parameter in special}
    for coefficient in _coefficients(_read(model.equations, fixed), parts):
        special |= _in_ties(coefficient, values)
    return {parameter: value for parameter, value in values.items() if parameter in special}


def _in_switches_and_exponents(model: Model) -> set[sp.Symbol]:
    """The symbols in a condition, or in the exponent of a state."""
    found = set()
    for rate in model.equations.values():
        exponents = (power.exp for power in rate.atoms(sp.Pow) if power.base.has(*model.states))
        for part in (*rate.atoms(sp.Rel), *exponents):
            found |= part.free_symbols
    return found


def _coefficients(rates: Rates, parts: Structure) -> Iterator[sp.Expr]:
    """Those of each state's rate, and of the rate of each total that the model's values conserve."""
    for rate in rates.values():
        yield from rate.values()
    for total in parts.totals:
        weighted = ((weight * c, kernel) for x, weight in total.weights.items() for kernel, c in rates[x].items())
        yield from collected(weighted).values()


def _in_ties(coefficient: sp.Expr, values: Formulas) -> set[sp.Symbol]:
    """The symbols of each difference, such as b - mu, that is 0 at these values and not at all."""
    sums = (each for each in coefficient.atoms(sp.Add) if each.xreplace(values) == 0 and sp.expand(each) != 0)
    factors = (factor for each in sums for factor in sp.Mul.make_args(sp.factor(each)))
    return {symbol for factor in factors if factor.xreplace(values) == 0 for symbol in factor.free_symbols}


def _without_empty_states(rates: Rates, parts: Structure, quantities: Quantities) -> tuple[Rates, list[Total]]:
    """Leave out each state that nobody enters, as when a rate is set to 0."""
    for state, rate in rates.items():
        losses = all(k.xreplace({state: sp.S.Zero}) == 0 and c.xreplace(quantities.values) < 0 for k, c in rate.items())
        if losses and state in rate and len(parts.infected & rates.keys() - {state}) > 0:
            others = _read({s: as_formula(r) for s, r in rates.items() if s != state}, {state: sp.S.Zero})
            left, emptied = _without_empty_states(others, parts, quantities)
            return left, [Total(state, sp.S.Zero, -rate[state]), *emptied]
    return rates, []


def _level(group: Population, sizes: Formulas) -> sp.Expr | None:
    if group.turnover != 0:
        return group.arrivals / group.turnover
    return sp.factor(group.members.xreplace(sizes)) if group.members.free_symbols <= sizes.keys() else None


def _with_constant_denominators(rates: Rates, total: Total) -> dict[sp.Symbol, Combination]:
    """The rates with the total's level wherever they divide by it, as in standard incidence."""
    members = total.members.free_symbols
    first = min(members, key=str)
    solved = {first: first - (total.members - total.level) / total.members.diff(first)}
    sums = {each for rate in rates.values() for kernel in rate for each in kernel.atoms(sp.Add) if each.has(first)}
    constant = {each: value for each in sums if not (value := sp.expand(each.xreplace(solved))).has(*members)}
    return _read({state: as_formula(rate) for state, rate in rates.items()}, constant) if constant else dict(rates)


def _common_gain(gains: Formulas, others: Sequence[sp.Symbol], parts: Structure) -> sp.Expr | None:
    """The rate at which every other member feeds a state, as by births, or by recovery in an SIS model."""
    everyone = len(gains) == len(others)
    return min(gains.values(), key=lambda c: c.xreplace(parts.model.values)) if everyone and gains else None


def _largest_return(gains: Formulas, others: Sequence[sp.Symbol], parts: Structure) -> sp.Expr | None:
    """The fastest rate at which those who have been infected return to a state."""
    former = parts.downstream(parts.infected)
    return max((c for s, c in gains.items() if s in former), key=lambda c: c.xreplace(parts.model.values), default=None)


def _with_returns_replaced(
    rates: Rates, total: Total, choice: Choice, parts: Structure
) -> dict[sp.Symbol, Combination]:
    """The rate of each susceptible member plus c (level - N), which is 0, with c chosen to cancel its gains."""
    weights = {state: total.members.diff(state) for state in rates if total.members.has(state)}
    changed = {}
    for state in (state for state in weights if state not in parts.infected):
        rate, others = rates[state], [other for other in weights if other != state]
        gains = {s: rate[s] / weights[s] for s in others if s in rate and rate[s].xreplace(parts.model.values) > 0}
        is_susceptible = any(kernel.has(state) and kernel.has(*parts.infected) for kernel in rate)
        if (c := choice(gains, others, parts)) is not None and (is_susceptible or choice is _common_gain):
            zero = [(c * total.level, sp.S.One), *((-c * weight, member) for member, weight in weights.items())]
            changed[state] = _tidy(collected([*((each, kernel) for kernel, each in rate.items()), *zero]))
    return changed


def _followers(rates: Rates, parts: Structure) -> tuple[Rates, tuple[sp.Symbol, ...]]:
    """The rates without the states that only count, and the states that occur only linearly and only downstream."""
    while idle := [s for s in rates if not any(kernel.has(s) for rate in rates.values() for kernel in rate)]:
        rates = {state: rate for state, rate in rates.items() if state not in idle}
    kernels = {kernel for rate in rates.values() for kernel in rate}
    core = {state for state in rates if any(kernel.has(state) and kernel != state for kernel in kernels)}
    core = core or {state for state in rates if state in parts.infected}
    while more := {s for s in rates.keys() - core if any(s in rates[state] for state in core)}:
        core |= more
    return rates, tuple(state for state in rates if state not in core)


class _SaturatingTerms:
    """Finds each function of one state that is no whole power, and names it so that it starts at 0 and rises."""

    def __init__(self, core: Sequence[sp.Symbol], quantities: Quantities) -> None:
        self.core, self.quantities = core, quantities
        self.symbols: dict[sp.Expr, sp.Symbol] = {}

    def put_into(self, rate: Combination) -> Combination:
        named = (coefficient * self._kernel(kernel) for kernel, coefficient in rate.items())
        return _tidy(combination(sp.Add(*named), frozenset({*self.core, *self.symbols.values()})))

    def _kernel(self, kernel: sp.Expr) -> sp.Expr:
        by_states = sp.sift(sp.Mul.make_args(kernel), lambda factor: frozenset(factor.free_symbols & set(self.core)))
        products = {states: sp.Mul(*factors) for states, factors in by_states.items()}
        return sp.Mul(*(self._named(f, *states) if len(states) == 1 else f for states, f in products.items()))

    def _named(self, formula: sp.Expr, state: sp.Symbol) -> sp.Expr:
        base, power = formula.as_base_exp()
        if base == state and power.is_Integer:
            return formula
        formula = sp.together(formula)
        start = formula.subs(state, 0)
        if not start.xreplace(self.quantities.values).is_finite or formula.has(sp.Min, sp.Max, sp.Piecewise, sp.Abs):
            return formula
        rise = sp.factor(formula - start) if formula.is_rational_function(state) else formula - start
        scale, shape = rise.as_independent(state, as_Add=False)
        if shape.xreplace({**self.quantities.values, state: sp.S.One}) < 0:
            scale, shape = -scale, -shape
        if shape not in self.symbols:
            self.symbols[shape] = self.quantities.symbol("g", "h", "f")
        return start + scale * self.symbols[shape]
