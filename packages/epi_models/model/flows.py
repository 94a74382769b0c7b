"""The flows between states, read off the equations."""

import enum
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import sympy as sp

from .model import Model
from .rates import Rates, rates_of


class Kind(enum.Enum):
    """What a flow does."""

    ARRIVAL = "from outside"
    DEPARTURE = "to the outside"
    SHEDDING = "caused by its source, which loses nothing"
    INFECTION = "from an uninfected state to an infected one"
    PROGRESSION = "from one infected state to another"
    RECOVERY = "from an infected state to an uninfected one"
    MOVE = "from one uninfected state to another"


@dataclass(frozen=True)
class Flow:
    """A rate from one state to another; None is the outside. Shedding leaves its source unchanged."""

    source: sp.Symbol | None
    target: sp.Symbol | None
    rate: sp.Expr
    shedding: bool = False
    kind: Kind | None = field(default=None, compare=False)


def flows(model: Model) -> list[Flow]:
    """Match each gain with the loss that pays for it. Added up, the flows give back the equations."""
    rates = rates_of(model)
    parts = defaultdict(list)
    for kernel, coefficients in _by_kernel(rates).items():
        for flow in _matched(kernel, coefficients, rates):
            parts[flow.source, flow.target, flow.shedding].append(flow.rate)
    return [
        Flow(source, target, rate, shedding, Kind.SHEDDING if shedding else _kind(source, target, model))
        for (source, target, shedding), summands in parts.items()
        if (rate := sp.Add(*summands)) != 0
    ]


def _by_kernel(rates: Rates) -> dict[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """For each kernel, its coefficient in each rate that has it."""
    table: dict[sp.Expr, dict[sp.Symbol, sp.Expr]] = defaultdict(dict)
    for state, terms in rates.terms.items():
        for term in terms:
            table[term.kernel][state] = table[term.kernel].get(state, sp.S.Zero) + term.coefficient
    return table


def _matched(kernel: sp.Expr, coefficients: dict[sp.Symbol, sp.Expr], rates: Rates) -> Iterator[Flow]:
    """The flows that are proportional to one kernel."""
    losses = {state: -c for state, c in coefficients.items() if not rates.is_positive(c)}
    gains = {state: c for state, c in coefficients.items() if state not in losses}
    for target, gain in gains.items():
        payer = next((state for state, loss in losses.items() if _covers(loss, gain, rates)), None)
        if payer is not None:
            losses[payer] = sp.S.Zero if losses[payer] == gain else sp.expand(losses[payer] - gain)
            yield Flow(payer, target, gain * kernel)
        else:
            causes = sp.numer(kernel).free_symbols - {target}
            cause = next((state for state in rates.model.states if state in causes), None)
            yield Flow(cause, target, gain * kernel, shedding=cause is not None)
    for source, loss in losses.items():
        yield Flow(source, None, loss * kernel)


def _covers(loss: sp.Expr, gain: sp.Expr, rates: Rates) -> bool:
    """Whether a loss is large enough for a gain, and shares its parameters, as gamma + mu does with p*gamma."""
    if loss == gain:
        return True
    related = any(part.free_symbols <= gain.free_symbols for part in sp.Add.make_args(sp.expand(loss)))
    return related and bool((loss - gain).xreplace(rates.typical).is_nonnegative)


def _kind(source: sp.Symbol | None, target: sp.Symbol | None, model: Model) -> Kind:
    if source is None:
        return Kind.ARRIVAL
    if target is None:
        return Kind.DEPARTURE
    if source in model.infected:
        return Kind.PROGRESSION if target in model.infected else Kind.RECOVERY
    return Kind.INFECTION if target in model.infected else Kind.MOVE
