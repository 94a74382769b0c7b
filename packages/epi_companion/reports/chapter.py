"""The outline of a stability paper, for one model. `analyze --report` and the template notebook show these sections."""

import dataclasses
import functools
from collections.abc import Callable, Iterator
from typing import TypeVar

import sympy as sp

from epi_models.analysis import critical_value, equilibria, next_generation
from epi_models.analysis.symbolic import Equation, Outline, Part, outline
from epi_models.analysis.symbolic.sentences import say
from epi_models.analysis.symbolic.stability_outline import TITLES
from epi_models.model import Formulas, Model, ModelError
from epi_models.model.abbreviations import Names, meanings, unabbreviated

from . import global_verdict, model_section, numerical_sections, printed_results, report
from .blocks import Block, Section, equal, paragraph, rounded, with_reason
from .global_verdict import GlobalStability
from .printed_results import Finding

MOST_STATES = 20  #: past that there are no formulas and no flow diagram, and no parameter is followed unasked
BEYOND = 1.25  #: how far past its critical value a parameter is moved, to ask about the other equilibrium
Result = TypeVar("Result")


def _attempt(work: Callable[[], Result]) -> Result | ModelError:
    try:
        return work()
    except ModelError as cause:
        return cause


def _needed(result: Result | ModelError) -> Result:
    if isinstance(result, ModelError):
        raise result
    return result


def _section(title: str, blocks: Iterator[Block]) -> Section:
    """The blocks as far as they go. If they meet a ModelError, the section ends with that cause."""
    found: list[Block] = []
    if isinstance(cause := _attempt(lambda: found.extend(blocks)), ModelError):
        found.append(_gap(str(cause), "No answer."))
    return Section(title, found)


def _gap(reason: str, label: str) -> Block:
    return paragraph(with_reason("The reason is that", reason), label=label)


class Chapter:
    """A model's analysis from positivity to sensitivity, in sections that a notebook shows typeset.

    A section that has no answer says why.

    Parameters
    ----------
    model
        Without values it gets the formulas only.
    analysis
        For the command, which has made the numerical report already.

    Examples
    --------
    >>> from epi_models import read_toml
    >>> chapter = Chapter(read_toml('''
    ...     infected = ["I"]
    ...     equations = {S = "n - b*S*I - m*S", I = "b*S*I - (g + m)*I"}
    ...     parameters = {n = 10, b = 0.001, g = 0.1, m = 0.01}'''))
    >>> chapter.r0, chapter.stability.verdict
    (b*n/(m*(g + m)), 'proved')
    """

    def __init__(self, model: Model, analysis: report.Report | None = None) -> None:
        self.model = model
        self._report = analysis or _attempt(self._numbers)
        self._outline = _attempt(self._formulas)

    def _numbers(self) -> report.Report:
        if unvalued := self.model.unvalued:
            raise ModelError(f"this needs values, and the model has none for {', '.join(map(str, unvalued))}")
        return report.build(self.model)

    def _formulas(self) -> Outline:
        self._require_small("formulas are worked out")
        return outline(self.model)

    def _require_small(self, what: str) -> None:
        if (size := len(self.model.states)) > MOST_STATES:
            raise ModelError(f"the model has {size} states, and {what} for up to {MOST_STATES}")

    @property
    def r0(self) -> sp.Expr | None:
        """R0 in the model's parameters, or None if there is no R0 or no formula for it."""
        return None if isinstance(self._outline, ModelError) or self._outline.no_r0 else self._outline.r0_formula

    @functools.cached_property
    def stability(self) -> GlobalStability:
        """The verdict on global stability, as `global_stability` gives it."""
        if isinstance(found := self._report, ModelError):
            return GlobalStability("undecided", str(found), {})
        assert found.equilibria is not None
        return global_verdict.decide(self.model, found.threshold, found.equilibria, self._notation)

    @functools.cached_property
    def _notation(self) -> Formulas:
        """The names that the first sections define, with their meanings in the model's symbols."""
        parts = () if isinstance(self._outline, ModelError) else self._outline.parts
        used = [
            f for p in parts for line in p.lines for f in (line.sides if isinstance(line, Equation) else line.formulas)
        ]
        return {sp.Symbol(name.name): unabbreviated(name) for name in meanings(*used)}

    @property
    def sections(self) -> list[Section]:
        """All of them, in order."""
        formulas = [self.region, self.disease_free, self.reproduction_number, self.equilibria, self.local_stability]
        return [self.equations, *formulas, self.global_stability, self.sensitivity, self.bifurcation()]

    @property
    def equations(self) -> Section:
        """The equations, the flow diagram and the values."""
        return _section("The model", self._equations())

    @property
    def region(self) -> Section:
        """Positivity and the invariant region."""
        return _section(TITLES[0], self._part(0))

    @property
    def disease_free(self) -> Section:
        """The disease-free state."""
        return _section(TITLES[1], self._part(1))

    @property
    def reproduction_number(self) -> Section:
        """F, V, and R0 as a sum over routes."""
        return _section(TITLES[2], self._reproduction_number())

    @property
    def equilibria(self) -> Section:
        """The endemic state in formulas, and every equilibrium at the model's values."""
        return _section(TITLES[3], self._equilibria())

    @property
    def local_stability(self) -> Section:
        """What can be shown for all values, and the eigenvalues at the model's."""
        return _section(TITLES[4], self._local_stability())

    @property
    def global_stability(self) -> Section:
        """On each side of R0 = 1: the theorem and its proof, a witness against it, or why there is neither."""
        own = global_verdict.section(self.stability, self._notation).blocks
        other = _attempt(lambda: list(self._other_side()))
        return Section(global_verdict.TITLE, [*own, *([] if isinstance(other, ModelError) else other)])

    @property
    def sensitivity(self) -> Section:
        """The elasticity of R0 to each parameter."""
        return _section("Sensitivity", self._sensitivity())

    def bifurcation(self, parameter: str | None = None, span: tuple[float, float] | None = None) -> Section:
        """The equilibria as `parameter` moves over `span`.

        By default it is the rate of transmission to which R0 is most sensitive, on both sides of R0 = 1.
        """
        return _section("Bifurcation", self._bifurcation(parameter, span))

    def compare_r0(self, printed: str) -> Finding:
        """A paper's R0 against ours. It is text in the model's names, with S_0 and so on for disease-free values."""
        try:
            threshold, lever = _needed(self._report).threshold, _attempt(self._lever)
            if threshold is None:
                raise ModelError("the model has no R0")
            return printed_results.compare_r0(printed, threshold, self.r0, lever if isinstance(lever, str) else None)
        except ModelError as cause:
            return printed_results.not_compared(printed_results.R0, cause)

    def compare_function(self, printed: str) -> Finding:
        """A paper's Lyapunov function against ours. As for `compare_r0`, with S_star and so on for endemic values."""
        try:
            return printed_results.compare_function(
                printed, self.model, _needed(self._report).threshold, self.stability
            )
        except ModelError as cause:
            return printed_results.not_compared(printed_results.FUNCTION, cause)

    def scorecard(self, *findings: Finding) -> Section:
        """What the two comparisons found, and our own verdict on global stability, as one table."""
        return printed_results.scorecard(findings, self.stability)

    def _equations(self) -> Iterator[Block]:
        self._require_small("equations and a flow diagram are set")
        yield from model_section.equations(self.model)
        if isinstance(self._outline, Outline):
            yield model_section.assumptions(self.model, self._outline.assumptions)
        yield from model_section.values(self.model)

    def _part(self, index: int) -> Iterator[Block]:
        """One part of the outline. Without formulas it gives the reason, and what follows it may still give numbers."""
        part = Part("", (), str(self._outline)) if isinstance(self._outline, ModelError) else self._outline.parts[index]
        first = part.reason and (not part.lines or part.reason == _needed(self._outline).no_r0)
        if part.reason and first:
            yield _gap(part.reason, "No answer." if part.lines else "No formula.")
        yield from part.lines
        if part.reason and not first:
            yield paragraph(with_reason("Note that", part.reason))

    @property
    def _r0_name(self) -> sp.Symbol:
        return (isinstance(self._outline, Outline) and self._outline.r0) or Names(self.model).new("R0", "R_basic")

    def _reproduction_number(self) -> Iterator[Block]:
        yield from self._part(2)
        if isinstance(self._report, report.Report):
            routes = self._outline.routes if isinstance(self._outline, Outline) else ()
            yield from numerical_sections.r0(self._report, self._r0_name, routes)

    def _equilibria(self) -> Iterator[Block]:
        yield from self._part(3)
        if isinstance(self._report, report.Report):
            yield from numerical_sections.equilibria(self._report)

    def _local_stability(self) -> Iterator[Block]:
        yield from self._part(4)
        if self.stability.verdict == "proved" and isinstance(self._outline, Outline) and self._outline.parts[4].reason:
            yield "The next section settles more, since global stability includes local stability."
        if isinstance(self._report, report.Report):
            yield from numerical_sections.eigenvalues(self._report)

    def _other_side(self) -> Iterator[Block]:
        """The model's values settle which state is asked about, so other values are taken to ask about the other."""
        threshold, lever = _needed(self._report).threshold, self._lever()
        if threshold is None or not (critical := critical_value(threshold, lever)):
            return
        above = critical > self.model.values[self.model.parameter(lever)]
        value = rounded(critical * (BEYOND if above else 1 / BEYOND), 3)
        model = self.model.with_values({lever: str(value)})
        there = next_generation(model)
        if (there.r0 > 1) == (threshold.r0 > 1):
            return
        found = global_verdict.decide(model, there, equilibria(model), self._notation)
        side = sp.Rel(self._r0_name, 1, ">" if there.r0 > 1 else "<", evaluate=False)
        if theorem := global_verdict.general_theorem(found, self._notation):
            yield paragraph(say("The next theorem is for {}.", side), label="Across the threshold.")
            yield from theorem
        elif found.verdict == "proved":
            text = "At {}, where {}, a proof was found for those values alone. Analyse the model there to see it."
            yield paragraph(say(text, equal(sp.Symbol(lever), value), side), label="Across the threshold.")
        else:
            setting = say("At {}, where {}, the verdict is", equal(sp.Symbol(lever), value), side)
            yield paragraph(setting, with_reason(f"{found.verdict}:", found.reason), label="Across the threshold.")

    def _sensitivity(self) -> Iterator[Block]:
        yield from numerical_sections.sensitivity(_needed(self._report), self._r0_name)

    def _lever(self) -> str:
        self._require_small("a parameter is chosen and followed")
        return numerical_sections.lever(_needed(self._report))

    def _bifurcation(self, parameter: str | None, span: tuple[float, float] | None) -> Iterator[Block]:
        found = _needed(self._report)
        if parameter or span or "parameter" not in found.data:
            found = dataclasses.replace(found, data=dict(found.data), errors=[])
            report.follow(found, parameter or self._lever(), span)
        yield from numerical_sections.bifurcation(found, self._r0_name)
