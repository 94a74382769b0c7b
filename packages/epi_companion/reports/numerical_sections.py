"""What a chapter says at the model's values: R0, the equilibria, their eigenvalues, sensitivity and bifurcation."""

from collections.abc import Iterator, Sequence

import sympy as sp

from epi_models.analysis import critical_value
from epi_models.analysis.symbolic.sentences import say
from epi_models.model import ModelError
from epi_models.model.abbreviations import Abbreviation, unabbreviated
from epi_models.model.errors import way_out

from .blocks import Block, Picture, Table, Words, equal, formula, paragraph, rounded, with_reason
from .report import Report
from .report_text import MEANINGS, SPECIAL

STABLE = {True: "stable", False: "unstable", None: "undecided"}
DECIMALS = 4  #: of an elasticity


def r0(found: Report, name: sp.Symbol, routes: Sequence[Abbreviation]) -> Iterator[Block]:
    """R0 and its routes in numbers, if there is an R0."""
    if found.threshold:
        values = {route: unabbreviated(route).xreplace(found.model.values) for route in routes}
        numbers = [equal(route, rounded(value)) for route, value in values.items() if value.is_comparable]
        yield paragraph(say("At the model's values {}.", [*numbers, equal(name, rounded(found.threshold.r0))]))
        failed = (condition for condition, met in found.data["conditions"].items() if not met)
        yield from (f"It is no threshold here, since this fails: {condition}." for condition in failed)


def equilibria(found: Report) -> Iterator[Block]:
    """Each equilibrium, and whether there can be others."""
    points = found.data["equilibria"]
    listed = (
        "The table has the equilibria at the model's values." if points else "None was found at the model's values."
    )
    if found.data["exhaustive"]:
        other = " other" * any(point["endemic"] for point in points)
        yield paragraph(listed, f"Exact algebra shows that there is no{other} endemic state.")
    else:
        yield paragraph(listed, "The search was numerical, and may have missed some.")
    if points:
        states = [x for x in found.model.states if all(x.name in point["state"] for point in points)]
        rows = [[formula(x), *(_number(point["state"][x.name]) for point in points)] for x in states]
        yield Table(["State", *_labels(found)], rows, "The equilibria at the model's values.")


def _number(value: float | sp.Expr) -> Words:
    return formula(rounded(value))


def _labels(found: Report) -> list[str]:
    points = found.data["equilibria"]
    kinds = [("Endemic" if p["endemic"] else "Disease-free") + " (one of many)" * p["family"] for p in points]
    return [f"{kind} {kinds[: i + 1].count(kind)}" if kinds.count(kind) > 1 else kind for i, kind in enumerate(kinds)]


def eigenvalues(found: Report) -> Iterator[Block]:
    """The leading eigenvalue of each equilibrium, and what follows from it."""
    pairs = zip(_labels(found), found.data["equilibria"], strict=True)
    if rows := [[label, _leading(point["eigenvalues"]), STABLE[point["stable"]]] for label, point in pairs]:
        yield paragraph("At the model's values, the eigenvalue with the largest real part decides.")
        yield Table(["Equilibrium", "Leading eigenvalue", "Stability"], rows, "Local stability at the model's values.")


def _leading(roots: Sequence[Sequence[float]]) -> Words:
    if not roots:
        return "none"
    real, imaginary = roots[0]
    return say("{} ± {}i", rounded(real, 4), rounded(abs(imaginary), 4)) if imaginary else formula(rounded(real, 4))


def _ranked(found: Report) -> dict[sp.Symbol, float]:
    """The elasticities that are not 0, the largest first."""
    if not found.threshold:
        raise ModelError("there is no R0 to start from")
    moving = [(sp.Symbol(name), round(value, DECIMALS)) for name, value in found.data["elasticities"].items() if value]
    if not moving:
        raise ModelError("no parameter moves R0 at these values")
    return dict(sorted(moving, key=lambda each: -abs(each[1])))


def sensitivity(found: Report, name: sp.Symbol) -> Iterator[Block]:
    """The table of elasticities."""
    ranked = _ranked(found)
    largest = max(map(abs, ranked.values()))
    yield say("The elasticity of {} to a parameter is its per cent change for one per cent more of that one.", name)
    yield say("At the model's values it is most sensitive to {}.", [p for p, e in ranked.items() if abs(e) == largest])
    if idle := [sp.Symbol(parameter) for parameter, elasticity in found.data["elasticities"].items() if not elasticity]:
        yield say("The elasticity is 0 for {}.", idle)
    rows = [[formula(p), _number(found.model.values[p]), _number(elasticity)] for p, elasticity in ranked.items()]
    yield Table(["Parameter", "Value", "Elasticity"], rows, say("The elasticities of {}.", name))


def lever(found: Report) -> str:
    """The parameter to which R0 is most sensitive, among those that can take it through 1, transmission first."""
    if not (threshold := found.threshold):
        how = way_out(python='bifurcation("NAME")', command="--bifurcation NAME")
        raise ModelError(f"there is no R0 by which to choose a parameter; name one with {how}")
    ranked, infections = _ranked(found), sp.Tuple(*threshold.new_infections.values())
    names = [p.name for p in sorted(ranked, key=lambda p: not (infections.has(p) and ranked[p] > 0))]
    return next((name for name in names if critical_value(threshold, name) is not None), names[0])


def bifurcation(found: Report, name: sp.Symbol) -> Iterator[Block]:
    """The crossing, the special points and the diagram, of a report that has followed a parameter."""
    data, parameter = found.data, sp.Symbol(found.data["parameter"])
    yield say("Let {} move from {} to {}, with the other values held.", parameter, *map(rounded, data["range"]))
    if crossing := data["crossing"]:
        yield say("Then {} at {}.", equal(name, sp.S.One), equal(parameter, rounded(crossing["critical"])))
        if crossing["a"] is not None:
            coefficients = [rounded(crossing[key], 3) for key in "ab"]
            yield say("The two coefficients of Castillo-Chavez and Song are {} there.", coefficients)
        yield with_reason(f"The bifurcation is {crossing['direction'] or 'undecided'}:", crossing["reason"])
    elif "no_crossing" in data:
        yield with_reason("No crossing was found:", data["no_crossing"])
    for point in data["special_points"]:
        place = equal(parameter, rounded(point["value"]))
        yield say(f"Numerical continuation finds one {SPECIAL[point['kind']]} at {{}}.", place)
    yield from (text for kind, text in MEANINGS.items() if any(p["kind"] == kind for p in data["special_points"]))
    if not found.curves:
        raise ModelError("no equilibrium was found to draw")
    caption = say("The equilibria as {} moves: solid where stable, and dashed where not.", parameter)
    yield Picture("bifurcation", found.figure(), caption)
