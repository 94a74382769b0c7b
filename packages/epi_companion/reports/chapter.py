"""The outline of a stability paper, for one model. `analyze --report` and the template notebook show these sections."""

import contextlib
import dataclasses
import functools
import re
from collections.abc import Callable, Iterator
from typing import TypeVar

import sympy as sp

from epi_helpers import plots
from epi_helpers.display import about
from epi_models.analysis import critical_value, equilibria, next_generation
from epi_models.analysis.symbolic import Equation, Outline, Part, Sentence, outline
from epi_models.analysis.symbolic.sentences import say
from epi_models.analysis.symbolic.stability_outline import TITLES
from epi_models.model import Formulas, Model, ModelError
from epi_models.model.abbreviations import Names, meanings, unabbreviated
from epi_models.model.parser import parse

from . import global_verdict, printed_results, report
from .blocks import Block, Picture, Section, Table, Words, equal, formula, paragraph, rounded, with_reason
from .global_verdict import GlobalStability
from .printed_results import Finding
from .report_text import MEANINGS, SPECIAL

MOST_STATES = 20  #: past that there are no formulas and no flow diagram, and no parameter is followed unasked
BEYOND = 1.25  #: how far past its critical value a parameter is moved, to ask about the other equilibrium
STABLE = {True: "stable", False: "unstable", None: "undecided"}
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
        model = self.model
        named = {meaning: name for name, meaning in model.definitions.items() if meaning.free_symbols and meaning.args}
        rates = {state: rate.xreplace(named) for state, rate in model.equations.items()}
        infected = say(
            ", of which {} carry infection." if len(model.infected) > 1 else ", and {} carries infection.",
            model.infected,
        )
        yield Sentence(
            f"The model has {len(rates)} state{'s' * (len(rates) > 1)}" + (infected.text if model.infected else "."),
            infected.formulas,
        )
        if _attempt(lambda: self._require_small("")) is None:
            yield from (Equation((sp.Derivative(x, model.clock, evaluate=False), rate)) for x, rate in rates.items())
            if used := [name for name in named.values() if any(rate.has(name) for rate in rates.values())]:
                yield Sentence("where")
                yield from (Equation((name, model.definitions[name])) for name in used)
            yield Picture("flows", plots.flow_diagram(model), "The flows, with their rates per head.")
        else:
            yield f"Its equations and its flow diagram are left out, as they are past {MOST_STATES} states."
        if isinstance(self._outline, Outline):
            assumed = [self._typeset(assumption) for assumption in self._outline.assumptions]
            yield paragraph("The formulas below assume that", *_in_a_list(assumed))
        if valued := [p for p in model.parameters if p not in model.unvalued]:
            yield _values_table(model, valued)

    def _typeset(self, assumption: str) -> Words:
        """An assumption that is an inequality, as a formula."""
        if found := re.fullmatch(r"(.+) (>=?) 0", assumption):
            with contextlib.suppress(ModelError):
                left = parse(found[1], {parameter.name: parameter for parameter in self.model.parameters})
                return formula(sp.Rel(left, 0, found[2], evaluate=False))
        return assumption

    def _part(self, index: int) -> Iterator[Block]:
        """One part of the outline. Without formulas it gives the reason, and what follows it may still give numbers."""
        part = Part("", (), str(self._outline)) if isinstance(self._outline, ModelError) else self._outline.parts[index]
        first = part.reason and (not part.lines or part.reason == _needed(self._outline).no_r0)
        if part.reason and first:
            yield _gap(part.reason, "No formula.")
        yield from part.lines
        if part.reason and not first:
            yield paragraph(with_reason("Note that", part.reason))

    def _reproduction_number(self) -> Iterator[Block]:
        yield from self._part(2)
        if isinstance(found := self._report, report.Report) and found.threshold:
            named = self._outline.routes if isinstance(self._outline, Outline) else ()
            values = {route: unabbreviated(route).xreplace(found.model.values) for route in named}
            numbers = [
                equal(name, rounded(value)) for name, value in values.items() if value.is_number and value.is_real
            ]
            text = say("At the model's values {}.", [*numbers, equal(self._r0_name, rounded(found.threshold.r0))])
            failed = [condition for condition, met in found.data["conditions"].items() if not met]
            yield paragraph(text, *(f"It is no threshold here, since this fails: {each}." for each in failed))

    @property
    def _r0_name(self) -> sp.Symbol:
        return (isinstance(self._outline, Outline) and self._outline.r0) or Names(self.model).new("R0", "R_basic")

    def _equilibria(self) -> Iterator[Block]:
        yield from self._part(3)
        if isinstance(found := self._report, ModelError) or not found.equilibria:
            return
        points = found.equilibria.found
        complete = "Exact algebra shows that there is no other endemic state at the model's values."
        partial = "The equilibria at the model's values come from a numerical search, which may miss some."
        yield paragraph(complete if found.equilibria.exhaustive else partial, *["None was found."] * (not points))
        states = [x for x in self.model.states if any(x.name in point.state for point in points)]
        rows = [[formula(x), *(_number(point.state.get(x.name)) for point in points)] for x in states]
        if points:
            yield Table(["State", *self._labels()], rows, "The equilibria at the model's values.")

    def _labels(self) -> list[str]:
        points = _needed(self._report).data["equilibria"]
        kinds = [("Endemic" if p["endemic"] else "Disease-free") + " (one of many)" * p["family"] for p in points]
        return [
            f"{kind} {kinds[: i + 1].count(kind)}" if kinds.count(kind) > 1 else kind for i, kind in enumerate(kinds)
        ]

    def _local_stability(self) -> Iterator[Block]:
        yield from self._part(4)
        if isinstance(found := self._report, ModelError) or not found.equilibria or not found.equilibria.found:
            return
        if self.stability.verdict == "proved" and isinstance(self._outline, Outline) and self._outline.parts[4].reason:
            yield "The theorem of the next section includes local stability, where it applies."
        rows = [
            [label, _complex(point.eigenvalues[0]) if point.eigenvalues else "none", STABLE[point.stable]]
            for label, point in zip(self._labels(), found.equilibria.found, strict=True)
        ]
        yield paragraph("At the model's values, the eigenvalue with the largest real part decides.")
        yield Table(["Equilibrium", "Leading eigenvalue", "Stability"], rows, "Local stability at the model's values.")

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
        else:
            setting = say("At {}, where {}, the verdict is", equal(sp.Symbol(lever), value), side)
            yield paragraph(setting, with_reason(f"{found.verdict}:", found.reason), label="Across the threshold.")

    def _ranked(self) -> list[tuple[sp.Symbol, float]]:
        found = _needed(self._report)
        if not found.threshold:
            raise ModelError("there is no R0 to start from")
        moving = [
            (sp.Symbol(name), elasticity) for name, elasticity in found.data["elasticities"].items() if elasticity
        ]
        if not moving:
            raise ModelError("no parameter moves R0 at these values")
        return sorted(moving, key=lambda each: -abs(round(each[1], 6)))

    def _sensitivity(self) -> Iterator[Block]:
        moving, r0, found = self._ranked(), self._r0_name, _needed(self._report)
        text = "The elasticity of {} to a parameter is its per cent change for one per cent more of that parameter. "
        yield say(
            text + "At the model's values it is most sensitive to {}.",
            r0,
            [p for p, e in moving if abs(e) > abs(moving[0][1]) - 1e-6],
        )
        if idle := [sp.Symbol(name) for name, elasticity in found.data["elasticities"].items() if not elasticity]:
            yield say("It is 0 for {}.", idle)
        values = found.model.values
        rows = [[formula(p), _number(values[p]), formula(rounded(round(e, 4), 4))] for p, e in moving]
        yield Table(["Parameter", "Value", "Elasticity"], rows, say("The elasticities of {}.", r0))

    def _lever(self) -> str:
        """The parameter to which R0 is most sensitive, among those that can take it through 1, transmission first."""
        self._require_small("a parameter is chosen and followed")
        ranked, threshold = self._ranked(), _needed(self._report).threshold
        assert threshold is not None
        infections = sp.Tuple(*threshold.new_infections.values())
        levers = sorted(ranked, key=lambda each: not (infections.has(each[0]) and each[1] > 0))
        return next((p.name for p, _ in levers if critical_value(threshold, p.name) is not None), levers[0][0].name)

    def _followed(self, parameter: str | None, span: tuple[float, float] | None) -> report.Report:
        found = _needed(self._report)
        if parameter is None and "parameter" in found.data:
            return found
        if parameter is None:
            parameter = self._lever()
        found = dataclasses.replace(found, data=dict(found.data), errors=[])
        report.follow(found, parameter, span)
        return found

    def _bifurcation(self, parameter: str | None, span: tuple[float, float] | None) -> Iterator[Block]:
        found = self._followed(parameter, span)
        data, lever = found.data, sp.Symbol(found.data["parameter"])
        low, high = map(rounded, data["range"])
        yield say("Let {} move from {} to {}, with the other values held.", lever, low, high)
        if crossing := data["crossing"]:
            yield say("Then {} at {}.", equal(self._r0_name, sp.S.One), equal(lever, rounded(crossing["critical"])))
            if crossing["a"] is not None:
                text = "The two coefficients of Castillo-Chavez and Song are {} there."
                yield say(text, [rounded(crossing["a"], 3), rounded(crossing["b"], 3)])
            yield with_reason(f"The bifurcation is {crossing['direction'] or 'undecided'}:", crossing["reason"])
        elif "no_crossing" in data:
            yield with_reason("No crossing was found:", data["no_crossing"])
        for point in data["special_points"]:
            yield say(
                f"Numerical continuation finds one {SPECIAL[point['kind']]} at {{}}.",
                equal(lever, rounded(point["value"])),
            )
        yield from (text for kind, text in MEANINGS.items() if any(p["kind"] == kind for p in data["special_points"]))
        if not found.curves:
            raise ModelError("no equilibrium was found to draw")
        yield Picture(
            "bifurcation",
            found.figure(),
            say("The equilibria as {} moves: solid where stable, and else dashed.", lever),
        )


def _in_a_list(items: list[Words]) -> Iterator[Words]:
    for item, mark in zip(items, [*";" * (len(items) - 1), "."], strict=True):
        yield item + mark if isinstance(item, str) else Sentence(item.text + mark, item.formulas)


def _values_table(model: Model, parameters: list[sp.Symbol]) -> Table:
    """With each one's meaning and unit if the file gives any, and otherwise three to a row."""
    rows = [[formula(p), _number(model.values[p]), *about(model, p)[:2]] for p in parameters]
    if any(meaning or unit for _, _, meaning, unit in rows):
        return Table(["Parameter", "Value", "Meaning", "Unit"], rows, "The model's values.")
    across = min(3, len(rows))
    cells = [cell for row in rows for cell in row[:2]] + [""] * (-len(rows) % across * 2)
    folded = [cells[start : start + 2 * across] for start in range(0, len(cells), 2 * across)]
    return Table(["Parameter", "Value"] * across, folded, "The model's values.")


def _number(value: float | sp.Expr | None) -> Words:
    return "" if value is None else formula(rounded(value))


def _complex(root: complex) -> Words:
    if not root.imag:
        return formula(rounded(root.real, 4))
    return say("{} ± {}i", rounded(root.real, 4), rounded(abs(root.imag), 4))
