"""What an accepted certificate of global stability says, and the working that its two kinds share."""

import abc
from collections.abc import Iterable, Iterator, Mapping

import sympy as sp

from epi_helpers.proofs.global_stability import DiseaseFreeProof, EndemicProof
from epi_models.analysis.lyapunov.witnesses import Question
from epi_models.analysis.symbolic import Equation, Sentence
from epi_models.analysis.symbolic.sentences import say
from epi_models.model import Formulas
from epi_models.model.abbreviations import Names

from .blocks import Block, InOrder, Words, equal, paragraph, rounded, with_reason

Proof = EndemicProof | DiseaseFreeProof
STABLE = "is globally asymptotically stable: it is stable, and it attracts every solution that starts"
SUBSTITUTION = (
    "Put the constant for the sum where a rate divides by it. Where members feed a susceptible state, one of them "
    "may be written as the constant less the others."
)


def shown(proof: Proof, value: sp.Basic) -> sp.Basic:
    """A formula with the nameless quantities, such as 1 - p, written out."""
    for name, meaning in reversed(list(proof.certificate.system.names.items())):
        value = value.xreplace({name: meaning}) if name.is_Dummy else value
    return value


def definitions(proof: Proof, formulas: Iterable[sp.Basic]) -> dict[sp.Symbol, sp.Expr]:
    """The names that the formulas use, themselves or through others, each after those that it needs."""
    names, used = proof.certificate.system.names, set().union(*(each.free_symbols for each in formulas))
    for name, meaning in reversed(list(names.items())):
        used |= meaning.free_symbols if name in used else set()
    return {name: shown(proof, meaning) for name, meaning in names.items() if name in used and not name.is_Dummy}


def is_general(proof: Proof) -> bool:
    """Whether the proof holds for all values, and not only for the model's."""
    in_formulas = isinstance(proof, EndemicProof) or proof.certificate.split is not None
    return in_formulas and bool(proof.reduced.parameters - proof.certificate.system.fixed.keys())


def conditions(proof: Proof) -> list[sp.Rel]:
    """What a proof asks of the parameters, beside being positive, and of the equilibrium."""
    general, reduced = is_general(proof), proof.reduced
    found = [equal(parameter, value) for parameter, value in proof.certificate.system.fixed.items() if general]
    for condition in map(reduced.written_out, reduced.conditions):
        losses, gains = sp.sift(sp.Add.make_args(condition), lambda term: term.could_extract_minus_sign(), binary=True)
        less, more = -sp.Add(*losses), sp.Add(*gains)
        if general or condition.free_symbols - reduced.parameters:
            found.append(sp.Lt(less, more, evaluate=False) if more.is_number else sp.Gt(more, less, evaluate=False))
    return list(dict.fromkeys(found))


def region(proof: Proof) -> list[sp.Rel]:
    """Where the function falls."""
    bounds = proof.certificate.bounds if isinstance(proof, DiseaseFreeProof) else ()
    return [
        *(equal(total.members, total.level) for total in proof.certificate.system.totals),
        *(sp.Le(bound.members, bound.level, evaluate=False) for bound in bounds),
    ]


def argued(proof: Proof) -> list[str]:
    """The steps that rest on a theorem, and not on the checker."""
    system, steps = proof.certificate.system, ["LaSalle's invariance principle"]
    if isinstance(proof, DiseaseFreeProof):
        steps.append("the comparison theorem for Metzler systems")
        if proof.certificate.split and proof.certificate.split.counted:
            steps.append("that each split of the infections has the same threshold")
        steps.append("that the uninfected states follow their limiting system as the infection fades")
    if system.followers:
        steps.append("that a stable linear system converges when its input does")
    if any(total.turnover != 0 for total in system.totals):
        steps.append("that solutions which only approach the region share the limit of those in it")
    return steps


def without_proof(verdict: str, reason: str, asked: Question | None) -> Iterator[Block]:
    """Why there is no theorem, with the witness if there is one."""
    yield paragraph(with_reason(f"Global stability is {verdict}, since", reason))
    if asked and asked.state:
        yield with_values("The state in question is {}.", asked.state)
    if asked and asked.witness and verdict == "refuted":
        yield with_values("The witness is {}. A solution that starts there stays there.", asked.witness)


def with_values(text: str, state: Mapping[str, float] | Mapping[sp.Symbol, float]) -> Sentence:
    return say(text, [equal(sp.Symbol(str(name)), rounded(value)) for name, value in state.items()])


def times(weight: sp.Expr, *factors: sp.Expr) -> sp.Expr:
    """A product in which a number is not multiplied into a bracket."""
    return sp.Mul(
        *(each for part in (weight, *factors) for each in sp.Mul.make_args(part) if each != 1), evaluate=False
    )


class Writer(abc.ABC):
    """What the two proofs share: the hypotheses, the equations that are used, and the states left out."""

    def __init__(self, proof: Proof, defined: Formulas) -> None:
        self.accepted, self.system, self.reduced = proof, proof.certificate.system, proof.reduced
        self.defined, self.names = set(defined), Names(proof.reduced.model)
        self.in_chapter = bool(defined)  #: whether the reader has seen the equations
        for name in (*defined, *self.system.names, *self.system.saturating):
            self.names.new(name.name)
        self.L = self.names.new("L", "U", "H", "L_x")

    def blocks(self, state: Mapping[str, float] | None) -> list[Block]:
        """The theorem and its proof, the equilibrium if its `state` is given, and what was checked."""
        checked = ["Each identity and sign above was checked in exact arithmetic."]
        values = []
        if state is not None:
            values = [paragraph(with_values("At the model's values the state is {}.", state), *self.at_these_values())]
            if isinstance(self.accepted, EndemicProof):
                asked = any(each.free_symbols - self.reduced.parameters for each in conditions(self.accepted))
                checked.append(f"That this equilibrium exists{' and meets the conditions' * asked} was computed.")
        checked.append(f"Argued, and not checked: {'; '.join(argued(self.accepted))}.")
        return [*self.theorem(), *self.proof(), *values, paragraph(*checked, label="What was checked.")]

    @abc.abstractmethod
    def theorem(self) -> Iterator[Block]: ...

    @abc.abstractmethod
    def proof(self) -> Iterator[Block]: ...

    @abc.abstractmethod
    def at_these_values(self) -> Iterator[Words]: ...

    def rate(self, value: sp.Expr) -> sp.Derivative:
        return sp.Derivative(value, self.reduced.model.clock, evaluate=False)

    def line(self, left: sp.Basic, sign: str, right: sp.Basic) -> Equation:
        return Equation((left, shown(self.accepted, right)), (sign,))

    def where(self, *formulas: sp.Basic, word: str = "where") -> Iterator[Block]:
        """The names in the formulas that are not yet explained."""
        new = {name: f for name, f in definitions(self.accepted, formulas).items() if name not in self.defined}
        self.defined |= new.keys()
        if new:
            yield Sentence(word)
            yield from (Equation(pair) for pair in new.items())

    def hypotheses(self) -> Iterator[Words]:
        provided = conditions(self.accepted)
        opening = "Let every parameter be positive" if is_general(self.accepted) else "Take the model's values"
        joint = ", but with" if is_general(self.accepted) and self.system.fixed else ", with"
        yield say(f"{opening}{joint} {{}}.", provided) if provided else f"{opening}."

    def closed_totals(self) -> Iterator[Words]:
        if closed := [equal(t.members, t.level) for t in self.system.totals if t.turnover == 0]:
            yield say("The population is closed, so this is among the solutions with {}.", closed)

    def reduction(self) -> Iterator[Block]:
        """The states left out, and the equations of the others if they are not as the model has them."""
        system, opening = self.system, []
        for total in system.totals:
            level = equal(total.members, total.level)
            if total.level == 0:
                opening.append(say("Nobody enters {}, so it tends to 0. Take {}.", total.members, level))
            elif total.turnover != 0:
                gap = times(total.turnover, InOrder(total.level, -total.members))
                text = "The equations add up to {}, so that sum tends to a constant. Take {}."
                opening.append(say(text, equal(self.rate(total.members), gap), level))
            else:
                opening.append(say("The sum {} is constant. Take {}.", total.members, level))
        if any(total.level != 0 for total in system.totals):
            opening.append(Sentence(SUBSTITUTION))
        if system.followers:
            verb = "feeds" if len(system.followers) == 1 else "feed"
            opening.append(say(f"Set aside {{}}, which {verb} nothing back.", system.followers))
        if self.reduced.counters:
            opening.append(say("Nothing is claimed of {}, on which no rate depends.", self.reduced.counters))
        rates = [system.rates[x] for x in system.core]
        if self.in_chapter and not (system.totals or system.saturating or system.fixed):
            yield paragraph(*opening, "The exit rates keep the names that they have above.", label="Proof.")
            yield from self.where(*rates, word="Let")
            return
        terms = [equal(g, meaning) for g, meaning in system.saturating.items()]
        introduction = say("With {}, the equations are", terms) if terms else "The equations are"
        yield paragraph(*opening, introduction, label="Proof.")
        yield from (self.line(self.rate(x), "=", rate) for x, rate in zip(system.core, rates, strict=True))
        yield from self.where(*rates)

    def ending(self) -> Iterator[Words]:
        if self.system.followers:
            yield say(
                "The rest is a stable linear system for {}, whose input converges, so it converges too.",
                self.system.followers,
            )
        if any(total.turnover != 0 for total in self.system.totals):
            yield (
                "For any other start, the equations above are the limiting system. That it has the same limit is "
                "argued from the theory of asymptotically autonomous systems, and is not checked here."
            )
