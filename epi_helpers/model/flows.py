"""The flows between states, read off the equations."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import sympy as sp

from .expressions import terms
from .model import Model


@dataclass(frozen=True)
class Flow:
    """A rate from one state to another; None is the outside. Shedding leaves its source unchanged."""

    source: sp.Symbol | None
    target: sp.Symbol | None
    rate: sp.Expr
    shedding: bool = False


def flows(model: Model) -> list[Flow]:
    """Match each gain with the loss that pays for it. Added up, the flows give back the equations."""
    table: dict[sp.Expr, dict[sp.Symbol, sp.Expr]] = defaultdict(lambda: defaultdict(lambda: sp.S.Zero))
    for state, rate in model.settled().equations.items():
        for term in terms(rate, model.states):
            coefficient, kernel = term.as_independent(*model.states, as_Add=False)
            table[kernel][state] += coefficient
    # Signs are read at values nudged off zero, so that a rate switched off keeps its arrow.
    generic = {p: value or sp.Rational(1, 10**9) for p, value in model.values.items()}
    totals: dict[tuple[Any, Any, bool], sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for kernel, coefficients in table.items():
        losses = {s: -c for s, c in coefficients.items() if c.xreplace(generic) < 0}
        used = [s for s in model.states if sp.numer(kernel).has(s)]
        for target, gain in ((s, c) for s, c in coefficients.items() if s not in losses):
            for source, loss in losses.items():
                parts = [part.free_symbols for part in sp.Add.make_args(sp.expand(loss))]
                if (loss - gain).xreplace(generic) >= 0 and any(part <= gain.free_symbols for part in parts):
                    totals[source, target, False] += gain * kernel
                    losses[source] = sp.expand(loss - gain)
                    break
            else:
                source = next((s for s in used if s != target), None)
                totals[source, target, source is not None] += gain * kernel
        for source, loss in losses.items():
            totals[source, None, False] += loss * kernel
    return [Flow(source, target, rate, shed) for (source, target, shed), rate in totals.items() if rate != 0]
