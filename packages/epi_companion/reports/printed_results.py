"""A paper's printed R0 and Lyapunov function, set against ours. A fault is only ever named with a witness."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp

from epi_helpers.proofs import along, find_increase
from epi_helpers.proofs.algebra import is_zero
from epi_helpers.proofs.claims import badge
from epi_models.analysis import NextGeneration, critical_value
from epi_models.analysis.symbolic import Equation
from epi_models.analysis.symbolic.sentences import say
from epi_models.model import Formulas, Model, ModelError
from epi_models.model.parser import parse

from .blocks import Block, Section, Table, Words, equal, paragraph, rounded, with_reason
from .global_proof import with_values
from .global_verdict import GlobalStability

SAME = 1e-7  #: numbers that agree to this share are the same: far above rounding, and far below a misprint
NOT_COMPARED = "not compared"
R0, FUNCTION = "The printed reproduction number", "The printed Lyapunov function"


@dataclass(frozen=True)
class Finding:
    """What became of one printed result. A notebook shows it with its working."""

    subject: str
    verdict: str  #: as for a claim, or "not compared"
    summary: Words
    working: tuple[Block, ...] = ()

    @property
    def label(self) -> str:
        """The verdict, with its mark."""
        return self.verdict if self.verdict == NOT_COMPARED else badge(self.verdict)

    def _ipython_display_(self) -> None:
        Section(
            "", [paragraph(self.summary, label=f"{self.subject} is {self.verdict}."), *self.working]
        )._ipython_display_()


def scorecard(findings: Sequence[Finding], stability: GlobalStability) -> Section:
    """The findings, and our own verdict on global stability, as one table."""
    rows = [[each.subject, each.label, each.summary] for each in findings]
    rows.append(
        ["Global stability", stability.verdict, with_reason("", stability.reason[0].upper() + stability.reason[1:])]
    )
    return Section("Scorecard", [Table(["What", "Verdict", "Why"], rows, "The scorecard.")])


def not_compared(subject: str, cause: ModelError) -> Finding:
    """The finding where a printed result cannot be read, or we have nothing to set against it."""
    return Finding(subject, NOT_COMPARED, with_reason("The reason is that", str(cause)))


def _read(text: str, model: Model, more: Formulas) -> sp.Expr:
    """Printed text in the model's own names, and in those of `more`."""
    if not text.strip():
        raise ModelError("nothing was typed")
    names = {symbol.name: symbol for symbol in (*more, *model.states, *model.parameters)}
    try:
        return parse(text, names | {name.name: meaning for name, meaning in model.definitions.items()})
    except ModelError as error:
        raise ModelError(f"it cannot be read for this model ({error})") from None


def _free_values(threshold: NextGeneration) -> dict[sp.Symbol, sp.Expr]:
    """S_0 and so on, unless the model has such a name."""
    named = {sp.Symbol(f"{state}_0"): value for state, value in threshold.disease_free.state.items()}
    return {
        name: value for name, value in named.items() if name not in (*threshold.model.states, *threshold.model.values)
    }


def _number(value: sp.Expr) -> float:
    if not (value.is_number and value.is_real):
        raise ModelError("it has no real value at the model's values")
    return float(value)


def compare_r0(text: str, threshold: NextGeneration, ours: sp.Expr | None, lever: str | None) -> Finding:
    """Another split of new infections gives another R0, so only a wrong threshold is a fault."""
    model, subject, free = threshold.model, R0, _free_values(threshold)
    typed = _read(text, model, free)
    printed = typed.xreplace(free).xreplace(threshold.disease_free.state)
    value, theirs, right = _number(printed.xreplace(model.values)), sp.Symbol("R_printed"), sp.Symbol("R_ours")
    working = (Equation((theirs, typed)), *([] if ours is None else [Equation((right, ours))]))
    if ours is not None and not ours.has(sp.Float) and is_zero(printed - ours):
        return Finding(subject, "confirmed", "It equals ours for all values.", working)
    if np.isclose(value, threshold.r0, rtol=SAME, atol=0):
        return Finding(subject, "confirmed", "It equals ours at the model's values; no more is shown.", working)
    if ours is not None and (is_zero(printed - ours**2) or is_zero(printed**2 - ours)):
        return Finding(subject, "confirmed", "One is the square of the other, so the threshold is the same.", working)
    differs = say("At the model's values it is {}, and ours is {}.", rounded(value), rounded(threshold.r0))
    if lever and (critical := critical_value(threshold, lever)):
        parameter = model.parameter(lever)
        there = _number(printed.xreplace({**model.values, parameter: sp.Float(critical)}))
        if not np.isclose(there, 1, rtol=1000 * SAME):
            text = "It is {} at {}, where the disease-free state loses its stability and a threshold must be 1."
            return Finding(
                subject,
                "corrected",
                say(text, rounded(there), equal(parameter, rounded(critical))),
                (*working, differs),
            )
    unsettled = "It differs from ours, but no wrong threshold was found. The paper may split new infections otherwise."
    return Finding(subject, "open", unsettled, (*working, differs))


def compare_function(text: str, model: Model, threshold: NextGeneration | None, stability: GlobalStability) -> Finding:
    """A state at which the function rises refutes it, and leaves the theorem as it stands."""
    subject, free = FUNCTION, _free_values(threshold) if threshold else {}
    stars = {sp.Symbol(f"{name}_star"): sp.Float(value) for name, value in stability.state.items()}
    stars = {name: value for name, value in stars.items() if name not in (*model.states, *model.values)}
    typed = _read(text, model, {**free, **stars})
    if not stability.state:
        raise ModelError(stability.reason)
    is_endemic = any(stability.state.get(state.name) for state in model.infected)
    if is_endemic != any(typed.has(sp.Symbol(f"{state}_star")) for state in model.infected):
        other = "disease-free" if is_endemic else "endemic"
        raise ModelError(f"it seems meant for the {other} state, so it needs values on the other side of R0 = 1")
    printed = typed.xreplace({**free, **stars}).xreplace(model.values)
    if not printed.has(*model.states) or printed.has(sp.nan, sp.zoo):
        raise ModelError("it is no function of the states at the model's values")
    working: tuple[Block, ...] = (Equation((sp.Symbol("L_printed"), typed)),)
    if stability.function is not None and _is_multiple(
        printed, stability.function.xreplace({**model.values, **stability.where}), model
    ):
        return Finding(
            subject, "confirmed", "At the model's values it is ours, but for a factor and a constant.", working
        )
    if state := find_increase(model, printed, stability.state):
        slope = rounded(along(printed, model.equations).xreplace(model.values).xreplace(state), 3)
        witness = with_values("The slope was taken at {}.", state)
        return Finding(
            subject,
            "refuted",
            say("It rises, with the slope {} at one state. The theorem may still hold.", slope),
            (*working, witness),
        )
    return Finding(subject, "open", "No state was found at which it rises, which proves nothing.", working)


def _is_multiple(printed: sp.Expr, ours: sp.Expr, model: Model) -> bool:
    """Whether each term of the one gradient is the same positive multiple of the other's, to rounding."""
    ratios = []
    for state in model.states:
        one, other = (sp.expand(each.diff(state)).as_coefficients_dict() for each in (printed, ours))
        if one.keys() != other.keys():
            return False
        ratios += [float(one[term] / other[term]) for term in one if other[term] != 0]
    return bool(ratios) and ratios[0] > 0 and np.allclose(ratios, ratios[0], rtol=SAME, atol=0)
