"""Positivity, and a bounded region that no solution leaves.

A solution cannot cross a face of a region where the rates do not point outwards (Nagumo's condition). The faces
are those where a state is 0, where a remainder such as N - I - R is, and where a population's total N has reached
the level above which N' <= arrivals - mu*N is negative.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from sympy.utilities.iterables import connected_components

from ...model.abbreviations import Abbreviation, unabbreviated
from ...model.rates import Combination, as_formula, collected
from ...model.structure import Structure
from ..reproduction.new_infections import room
from .notation import Notation
from .sentences import Equation, Line, defining, say
from .signs import Signs


@dataclass(frozen=True)
class Region:
    """The `bounds` that, with no state negative, make an invariant region; the working; and what is missing."""

    bounds: tuple[sp.Rel, ...]
    lines: tuple[Line, ...]
    reason: str | None


def invariant_region(notation: Notation, signs: Signs) -> Region:
    """The region for one model, as far as exact signs show it."""
    parts = notation.parts
    remainders = _remainders(parts)
    within = Signs(parts, [*signs.assumed, *remainders])
    if not remainders or _leaking(parts, remainders, within):
        remainders, within = [], signs
    if leaking := _leaking(parts, remainders, within):
        names = ", ".join(map(str, leaking))
        return Region((), (), f"positivity is not shown: the rate of {names} may be negative where that state is 0")
    lines = list(_faces(notation, remainders))
    totals = _Totals(notation, signs, remainders)
    bounds = (*(remainder >= 0 for remainder in remainders), *totals.bounds)
    if bounds:
        text = "So the non-negative states with {} form a positively invariant region."
        attracts = " Every solution that starts with no state negative approaches it." if totals.attract else ""
        lines += [*totals.lines, say(text + attracts, bounds)]
    unbounded = ", ".join(str(state) for state in parts.live if state not in totals.limits)
    reason = f"no bound was found for {unbounded}" if unbounded else None
    return Region(tuple(map(unabbreviated, bounds)), tuple(lines), reason)


def _remainders(parts: Structure) -> list[sp.Expr]:
    """The factors such as N - I - R and 1 - S/K, which are linear in the states."""
    products = (product for rate in parts.model.equations.values() for product in sp.Add.make_args(rate))
    pairs = ((product, f) for product in products for f in sp.Mul.make_args(room(parts, product)) if f.is_Add)
    states = parts.rates.states  # mu*(1 - S) is only a way to write births and deaths
    factors = (f for product, f in pairs if len(f.free_symbols & states) > 1 or (product / f).free_symbols & states)
    linear = (f for f in factors if all(term.kernel.is_Atom for term in parts.rates.read(f)))
    return list(dict.fromkeys(sp.Add(*(term.formula for term in parts.rates.read(f))) for f in linear))


def _rate_at_zero(parts: Structure, face: sp.Expr) -> sp.Expr:
    """The rate of a state or a remainder, where that is 0."""
    members = [state for state in parts.model.states if face.has(state)]
    rate = sp.Add(*(face.diff(state) * parts.model.equations[state] for state in members))
    first = members[0]
    return parts.by_signs(rate.xreplace({first: -face.xreplace({first: sp.S.Zero}) / face.diff(first)}))


def _leaking(parts: Structure, remainders: list[sp.Expr], signs: Signs) -> list[sp.Expr]:
    faces = (*parts.model.states, *remainders)
    return [face for face in faces if not _is_non_negative(_rate_at_zero(parts, face), signs)]


def _is_non_negative(formula: sp.Expr, signs: Signs) -> bool:
    """Term by term if that will do, since a common denominator can be long."""
    return all(signs.of(term) in (0, 1) for term in sp.Add.make_args(formula)) or signs.of(formula) in (0, 1)


def _rate(notation: Notation, name: sp.Symbol) -> sp.Derivative:
    return sp.Derivative(name, notation.parts.model.clock, evaluate=False)


def _faces(notation: Notation, remainders: list[sp.Expr]) -> Iterator[Line]:
    yield say("Put each state at 0 in its own equation. No rate is then negative, so no state can become negative:")
    for state, rate in notation.parts.model.equations.items():
        yield Equation((_rate(notation, state), notation.abbreviated(rate).xreplace({state: sp.S.Zero})))
    for remainder in remainders:
        yield say("Likewise {} cannot, since its rate is not negative where it is 0.", remainder)


class _Totals:
    """Bounds each population in turn, by the bounds of those before it."""

    def __init__(self, notation: Notation, signs: Signs, remainders: list[sp.Expr]) -> None:
        self._notation, self._parts, self._signs = notation, notation.parts, signs
        self.limits: dict[sp.Symbol, sp.Expr] = {}  #: what each state stays below
        self.bounds: list[sp.Rel] = []
        self.lines: list[Line] = []
        self.attract = not remainders
        for remainder in remainders:
            size = remainder.xreplace(dict.fromkeys(self._parts.model.states, sp.S.Zero))
            self.limits |= {s: -size / remainder.diff(s) for s in self._parts.model.states if remainder.has(s)}
        waiting = [group for group in _populations(self._parts) if not set(group) <= set(self.limits)]
        while done := next((group for group in waiting if self._bound(group)), None):
            waiting.remove(done)

    def _bound(self, group: list[sp.Symbol]) -> bool:
        """Add the bound of one population, if there is one."""
        if self._total_rate(group):  # with its counters, a closed population is constant
            group = [state for state in group if state in self._parts.live]
        rate = self._total_rate(group)
        gains = {kernel: c for kernel, c in rate.items() if self._signs.of(c * kernel) != -1}
        if not group:
            return True
        if not gains:
            self._never_rises(group, rate)
            return True
        arrivals, removal = self._most_arrivals(gains), self._least_removal(group, rate)
        if arrivals is None or removal is None:
            return False
        self._levels_off(group, rate, arrivals, removal, any(kernel in self.limits for kernel in gains))
        return True

    def _levels_off(
        self, group: list[sp.Symbol], rate: Combination, arrivals: sp.Expr, removal: sp.Expr, uses_earlier: bool
    ) -> None:
        """Add the bound that follows from N' <= arrivals - removal*N."""
        proviso = ", in the region where the earlier bounds hold" if uses_earlier else ""
        total, names = self._total(group, proviso), self._notation.names
        limit = names.abbreviation(arrivals / removal, f"{total}_max")
        # The common removal is written through the total, as in N' = Lambda - mu*N - delta*I.
        common = sp.S.Zero if isinstance(removal, sp.Min) else removal
        rest = collected([*((c, k) for k, c in rate.items()), *((unabbreviated(common), state) for state in group)])
        exact = as_formula({kernel: _shortest(c) for kernel, c in rest.items()}) - common * total
        sides = (_rate(self._notation, total), self._notation.abbreviated(exact), arrivals - removal * total)
        self.lines.append(Equation(sides[:2]) if sp.expand(sides[1] - sides[2]) == 0 else Equation(sides, ("=", "<=")))
        self.lines += [say(f"So {'there ' if proviso else ''}{{}} falls whenever it is above", total), defining(limit)]
        self._add(group, sp.Le(total, limit))

    def _never_rises(self, group: list[sp.Symbol], rate: Combination) -> None:
        total = self._total(group)
        start = self._notation.names.new(f"{total}_start")
        sides = (_rate(self._notation, total), as_formula(rate), sp.S.Zero)
        self.lines.append(Equation(sides, ("=", "<=")) if rate else Equation(sides[:2]))
        self.lines.append(say(f"So {{}} {'never passes' if rate else 'keeps'} its starting value, {{}}.", total, start))
        self._add(group, sp.Le(total, start) if rate else sp.Eq(total, start))
        self.attract = False

    def _add(self, group: list[sp.Symbol], bound: sp.Rel) -> None:
        self.bounds.append(bound)
        self.limits |= dict.fromkeys(group, bound.rhs)

    def _total(self, group: list[sp.Symbol], proviso: str = "") -> sp.Symbol:
        """A name for the sum of a group, the model's own if it has one. The lines that introduce it are added."""
        if not group[1:]:
            self.lines.append(say(f"For {{}}{proviso},", group[0]))
            return group[0]
        total = self._notation.abbreviated(sp.Add(*group))
        if not isinstance(total, Abbreviation):
            total = self._notation.names.abbreviation(total, "N", f"N_{group[0]}")
        self.lines += [say(f"Add up the equations of one population{proviso}:"), defining(total)]
        return total

    def _total_rate(self, group: list[sp.Symbol]) -> Combination:
        terms = (term for state in group for term in self._parts.rates.terms[state])
        rate = collected((term.coefficient, term.kernel) for term in terms)
        return collected((_shortest(c), kernel) for kernel, c in rate.items())

    def _most_arrivals(self, gains: Combination) -> sp.Expr | None:
        """A bound on terms that are each constant, at most constant, or in proportion to a bounded state."""
        most = sp.S.Zero
        for kernel, coefficient in gains.items():
            size = self.limits.get(kernel, sp.S.One if self._signs.of(1 - kernel) in (0, 1) else None)
            if size is None or self._signs.of(coefficient) != 1:
                return None
            most += coefficient * size
        return sp.factor_terms(most)

    def _least_removal(self, group: list[sp.Symbol], rate: Combination) -> sp.Expr | None:
        """The least of the members' rates of leaving, per head. None unless each is positive."""
        removals = list(dict.fromkeys(-rate.get(state, sp.S.Zero) for state in group))
        if any(self._signs.of(removal) != 1 for removal in removals):
            return None
        least = [one for one in removals if not any(self._signs.of(one - other) == 1 for other in removals)]
        return sp.Min(*map(self._notation.abbreviated, least))


def _shortest(coefficient: sp.Expr) -> sp.Expr:
    return sp.factor_terms(min(sp.expand(coefficient), coefficient, key=sp.count_ops))


def _populations(parts: Structure) -> list[list[sp.Symbol]]:
    """The groups of states between which members move. What is shed into a reservoir does not move."""
    states = parts.model.states
    moves = [(f.source, f.target) for f in parts.flows if None not in (f.source, f.target) and not f.shedding]
    return [sorted(group, key=states.index) for group in connected_components((list(states), moves))]
