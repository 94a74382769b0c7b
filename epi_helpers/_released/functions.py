"""Functions of release 0.1 that the package itself does not use. Only their old paths lead here."""

import dataclasses
from collections.abc import Sequence

import sympy as sp

from epi_models.analysis.reproduction.new_infections import Infections, infections
from epi_models.model.flows import flows
from epi_models.model.model import Formulas, Model
from epi_models.model.rates import combination
from epi_models.model.structure import structure
from epi_models.model.totals import conserved_totals


def conserved(rates: Sequence[sp.Expr], states: Sequence[sp.Symbol]) -> sp.Matrix:
    """Rows c, in reduced echelon form, with c . rates = 0 identically. The rates' coefficients are numbers."""
    sums = {state: combination(rate, frozenset(rate.free_symbols)) for state, rate in zip(states, rates, strict=True)}
    totals = conserved_totals(sums)
    return sp.Matrix(len(totals), len(states), lambda row, column: totals[row].weights.get(states[column], 0))


def counters(model: Model) -> list[sp.Symbol]:
    """The uninfected states that feed back on nothing, such as cumulative deaths."""
    return list(structure(model).counters)


def net_rates(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """Each state's flows in less its flows out, expanded."""
    every = flows(model)
    gains = {s: sum(f.rate for f in every if f.target == s) for s in model.states}
    return {s: sp.expand(gains[s] - sum(f.rate for f in every if f.source == s and not f.shedding)) for s in gains}


def susceptibles(model: Model, split: Formulas) -> list[sp.Symbol]:
    """The states outside `split` that its new infections grow with."""
    parts = structure(dataclasses.replace(model, infected=tuple(split)))
    return Infections(parts, {state: parts.rates.read(rate) for state, rate in split.items()}).susceptibles


def origins(model: Model) -> list[tuple[sp.Symbol, set[sp.Symbol]]]:
    """Each infected state, with the susceptible states that its members once left. A reservoir has none.

    A state that the uninfected do not enter comes again, with what its members took up, such as a free bed.
    """
    cases = infections(structure(model))
    later = (state for state in model.infected if not cases.is_entry(state))
    return [*((s, cases.origins(s)) for s in model.infected), *((s, cases.taken_up(s)) for s in later)]
