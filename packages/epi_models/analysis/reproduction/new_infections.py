"""Which terms are new infections, and which states they draw on."""

import functools
from dataclasses import dataclass

import sympy as sp

from ...model.errors import ModelError, way_out
from ...model.flows import Kind
from ...model.model import Model
from ...model.rates import MODELS_KEPT, Term
from ...model.structure import Structure, structure
from .unlisted_states import left_off_the_list

Split = dict[sp.Symbol, tuple[Term, ...]]  #: for each infected state, the terms of its rate that are new infections


@dataclass(frozen=True, eq=False)
class Infections:
    """The new infections of one model."""

    parts: Structure
    terms: Split

    @functools.cached_property
    def rates(self) -> dict[sp.Symbol, sp.Expr]:
        """The rate of new infections into each infected state."""
        given = self.parts.model.new_infections
        return {s: given.get(s, sp.Add(*(term.formula for term in terms))) for s, terms in self.terms.items()}

    @functools.cached_property
    def susceptibles(self) -> list[sp.Symbol]:
        """The uninfected states that new infections grow with."""
        return _susceptibles(self.parts, self.terms)

    def drawn_from(self, infected: sp.Symbol) -> set[sp.Symbol]:
        """The other states that lose what new infections bring to `infected`."""
        kernels = {term.kernel for term in self.terms[infected] if term.gain}
        losers = (s for s, terms in self.parts.rates.terms.items() for t in terms if not t.gain and t.kernel in kernels)
        return set(losers) - {infected}

    def is_entry(self, infected: sp.Symbol) -> bool:
        """Whether the uninfected enter `infected` directly, as they enter E in SEIR."""
        drawn = self.drawn_from(infected)
        return bool(drawn) and drawn.isdisjoint(self.parts.infected)

    def origins(self, infected: sp.Symbol) -> set[sp.Symbol]:
        """The susceptible states that the members of `infected` once left. For SEIR, I gives {S}.

        They are found at the nearest entries upstream. A reservoir has none.
        """
        stages, seen = {infected}, {infected}
        while stages and not any(map(self.is_entry, stages)):
            stages = {earlier for stage in stages for earlier in self._stages_before(stage)} - seen
            seen |= stages
        return {origin for stage in stages if self.is_entry(stage) for origin in self.drawn_from(stage)}

    def taken_up(self, infected: sp.Symbol) -> set[sp.Symbol]:
        """What those already infected take up as they enter `infected`, such as a free bed."""
        return set() if self.is_entry(infected) else self.drawn_from(infected) - self.parts.infected

    def _stages_before(self, infected: sp.Symbol) -> set[sp.Symbol]:
        return self.parts.sources(infected, Kind.PROGRESSION) | (self.drawn_from(infected) & self.parts.infected)


@functools.lru_cache(maxsize=MODELS_KEPT)
def infections(parts: Structure) -> Infections:
    """The new infections that the file names, or else the inflows that are proportional to an uninfected state.

    So shedding into a reservoir is a transfer. Raises ModelError if there are none.
    """
    model = parts.model
    require_infected(model)
    if model.new_infections:
        return Infections(parts, {s: parts.rates.read(model.new_infections.get(s, sp.S.Zero)) for s in model.infected})
    split = {state: _default_terms(parts, state) for state in model.infected}
    if not _susceptibles(parts, split):
        split = {state: _terms_with_room(parts, state) for state in model.infected}
    if not any(term.kernel.free_symbols & parts.infected for terms in split.values() for term in terms):
        otherwise = "Check the infected states, or name the terms in [new_infections]"
        raise ModelError(
            f"no new infections, so no R0: no inflow to {', '.join(map(str, model.infected))} comes from contact "
            f"between an infected state and an uninfected one. {left_off_the_list(parts, model.infected) or otherwise}"
        )
    return Infections(parts, split)


def require_infected(model: Model) -> None:
    """Raise a ModelError if the model does not say which states are infected."""
    if not model.infected:
        states, way = ", ".join(map(str, model.states)), way_out("model.with_infected([...])", "--infected A,B")
        raise ModelError(f"say which of {states} are infected, with infected = [...] in the file or {way}")


def new_infections(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """The rate of new infections into each infected state."""
    return dict(infections(structure(model)).rates)


def room(parts: Structure, product: sp.Expr) -> sp.Expr:
    """The factors of a product that shrink as states grow, such as (N - I - R) or (1 - x); 1 if it has none."""

    def shrinks(factor: sp.Expr) -> bool:
        constant, varying = sp.sift(parts.rates.read(factor), lambda term: term.kernel == 1, binary=True)
        size = sp.Add(*(term.coefficient for term in constant))
        return size != 0 and bool(varying) and parts.rates.is_positive(size) and not any(t.gain for t in varying)

    return sp.Mul(*(f for f in product.args if f.is_Add and shrinks(f))) if product.is_Mul else sp.S.One


def _susceptibles(parts: Structure, split: Split) -> list[sp.Symbol]:
    drivers = {state for terms in split.values() for term in terms if term.gain for state in term.drivers}
    return [state for state in parts.uninfected if state in drivers]


def _default_terms(parts: Structure, state: sp.Symbol) -> tuple[Term, ...]:
    chosen: list[Term] = []
    for product in sp.Add.make_args(parts.model.equations[state]):
        space = room(parts, product)  # it scales a flow, and its pieces are not flows of their own
        for term in parts.rates.read(product / space):
            if _infects(parts, state, term, space):
                chosen += [term] if space == 1 else parts.rates.read(term.formula * space)
    return tuple(chosen)


def _infects(parts: Structure, state: sp.Symbol, term: Term, space: sp.Expr) -> bool:
    """Whether `term` times `space`, in the rate of `state`, counts among its new infections.

    A loss counts where it takes infections back (-q*S*V), but not where it removes the infected (-r*S*I/K).
    """
    own = state in term.factors
    if term.factors.intersection(parts.uninfected):
        return term.gain or not own or _is_taken_back(parts, state, term.formula * space)
    if own or not term.gain or not space.free_symbols & parts.infected:
        return False
    crowded_births = bool(space.free_symbols.intersection(parts.uninfected))  # into a stage that both kinds share
    return crowded_births or _infects_a_remainder(parts, state, term, space)


def _is_taken_back(parts: Structure, state: sp.Symbol, loss: sp.Expr) -> bool:
    """Whether a loss goes to an uninfected state, and is a share of one of the gains of `state`."""
    returned = any(term.formula == -loss for other in parts.uninfected for term in parts.rates.terms[other])
    gains = (term.formula for term in parts.rates.terms[state] if term.gain)
    return returned and any(gain.free_symbols <= loss.free_symbols for gain in gains)


def _infects_a_remainder(parts: Structure, state: sp.Symbol, term: Term, space: sp.Expr) -> bool:
    """Whether `space` counts susceptibles that are not a state, as M - W does in the vectors' rate c*I*(M - W).

    It does not if it is a capacity, written 1 - W/K or (K - W)/K, or if another state pays, as with admissions.
    """
    if not space.is_Add or not space.has(state) or not term.drivers & parts.infected:
        return False
    size = space.as_independent(*parts.rates.states, as_Add=True)[0]
    is_capacity = space.coeff(state) != -1 if size == 1 else size in sp.Mul.make_args(sp.denom(term.coefficient))
    return not is_capacity and not parts.sources(state, Kind.PROGRESSION)


def _terms_with_room(parts: Structure, state: sp.Symbol) -> tuple[Term, ...]:
    """The gains with a factor such as (N - I - R), for a model in which no state is susceptible."""
    chosen: list[Term] = []
    for product in sp.Add.make_args(parts.model.equations[state]):
        space = room(parts, product)
        if space.free_symbols & parts.infected and any(term.gain for term in parts.rates.read(product / space)):
            chosen += parts.rates.read(product)
    return tuple(chosen)
