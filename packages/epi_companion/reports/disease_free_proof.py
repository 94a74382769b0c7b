"""The proof for the disease-free state, as a student would write it: the region, the function, LaSalle."""

import itertools
from collections.abc import Iterator

import sympy as sp

from epi_helpers.proofs.global_stability import DiseaseFreeProof
from epi_models.analysis.symbolic import Sentence
from epi_models.analysis.symbolic.sentences import say
from epi_models.model import Formulas

from .blocks import Block, InOrder, Words, equal, paragraph, rounded
from .global_proof import STABLE, Writer, is_general, region, shown, times


class DiseaseFreeWriter(Writer):
    """Writes out a `DiseaseFreeProof`."""

    accepted: DiseaseFreeProof

    def __init__(self, proof: DiseaseFreeProof, defined: Formulas) -> None:
        super().__init__(proof, defined)
        self.certificate, self.infected = proof.certificate, list(proof.certificate.weights)
        in_use = (name for name in defined if name.name in ("R0", "R_basic"))
        self.r0 = next(in_use, None) or self.names.new("R0", "R_basic")
        is_r0 = not (self.certificate.split and self.certificate.split.counted)
        self.number = self.r0 if is_r0 else self.names.new("T", "Q")  #: the weight of a new case

    def theorem(self) -> Iterator[Block]:
        claim = f"the disease-free state {STABLE} with no negative state."
        text = f"If {{}}, {claim}" if is_general(self.accepted) else f"Then {{}}, and {claim}"
        statement = say(text, self.r0 < 1)
        yield paragraph(*self.hypotheses(), statement, *self.closed_totals(), label="Theorem.")

    def proof(self) -> Iterator[Block]:
        yield from self.reduction()
        yield from self._region()
        linear = self.accepted.jacobian * sp.Matrix(self.infected)
        yield Sentence("each infected state's rate is at most its linear part at the disease-free state:")
        yield from (self.line(self.rate(x), "<=", bound) for x, bound in zip(self.infected, linear, strict=True))
        yield from self.where(linear)
        yield from self._with_formulas() if self.certificate.split else self._with_numbers()
        fading = "So the infection dies out."
        if self.certificate.bounds:
            fading += (
                " The bounds on the rates also hold in a slightly larger region, with a linear part that is still "
                "stable, and every solution enters that region. So it dies out from every start."
            )
        others = [x for x in self.system.core if x not in self.infected]
        settle = say("Without infection, a stable linear system takes {} to the disease-free state.", others)
        yield paragraph(fading, *([settle] if others else []), *self.ending(), label="")

    def _region(self) -> Iterator[Block]:
        if not (bounds := self.certificate.bounds):
            yield paragraph("No state can become negative, and")
            return
        levels = {bound.members: bound.level for bound in bounds}
        rows = [[times(c, InOrder(x, -levels[x])) for x, c in bound.pull.items() if c != 0] for bound in bounds]
        yield paragraph("No state can become negative, so", label="The region.")
        yield from (self.line(self.rate(b.members), "<=", InOrder(*row)) for b, row in zip(bounds, rows, strict=True))
        yield from self.where(*itertools.chain(*rows))
        text = (
            "The linear system on the right is stable, and has no negative coefficient off its diagonal. By "
            "comparison with it, no solution leaves the region {}, and every solution approaches it. There"
        )
        yield say(text, region(self.accepted)[len(self.system.totals) :])

    def _with_formulas(self) -> Iterator[Block]:
        split, weights = self.certificate.split, sp.Matrix(list(self.certificate.weights.values()))
        assert split is not None
        if split.counted:
            text = "Count only the infections of {} as new, and all else as transfers. That keeps the threshold, so {} "
            yield paragraph(say(text + "below is less than 1 just when {} is.", split.counted, self.number, self.r0))
        yield paragraph("Weigh each infected state by the new infections that it will cause:", label="The function.")
        yield self.line(self.L, "=", self.accepted.function)
        yield from self.where(self.accepted.function)
        case = equal(self.number, shown(self.accepted, weights.dot(split.shares)))
        yield say("A new case then weighs {}. In the weighted sum of the bounds the transfers cancel:", case)
        force = split.infectivity.dot(self.infected)
        yield self.line(self.rate(self.L), "<=", times(InOrder(self.number, -1), force))
        text = (
            "This is at most 0. On a solution that keeps it at 0 there are no new infections, so the infected "
            "states only empty, by their transfers, and the one such solution that is bounded for all time has {}."
        )
        yield paragraph(say(text, [equal(x, sp.S.Zero) for x in self.infected]), label="LaSalle's step.")

    def _with_numbers(self) -> Iterator[Block]:
        weights = self.certificate.weights
        slopes = self.reduced.value(sp.Matrix([list(weights.values())]) * self.accepted.jacobian)
        yield paragraph("At the model's values, take", label="The function.")
        yield self.line(self.L, "=", sp.Add(*(rounded(weight, 15) * x for x, weight in weights.items())))
        yield Sentence("With these weights the bounds add up to this, whose coefficients are shown rounded:")
        yield self.line(
            self.rate(self.L), "<=", sp.Add(*(rounded(c, 3) * x for c, x in zip(slopes, weights, strict=True)))
        )
        yield paragraph(
            "Each coefficient is negative, so the slope is 0 only where there is no infection.", label="LaSalle's step."
        )

    def at_these_values(self) -> Iterator[Words]:
        if split := self.certificate.split:
            r0 = self.reduced.value(sp.Matrix(list(self.certificate.weights.values())).dot(split.shares))
            yield say("There {}.", equal(self.number, rounded(r0)))
