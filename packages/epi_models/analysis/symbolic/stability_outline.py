"""The outline that a stability paper follows, worked out for one model: from positivity to local stability."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import sympy as sp

from ...model.abbreviations import Abbreviation, unabbreviated
from ...model.errors import ModelError
from ...model.model import Formulas, Model
from ...model.structure import Structure, structure
from ..reproduction.matrices import require_derivative
from ..reproduction.new_infections import infections, require_infected
from ..reproduction.next_generation import next_generation, r0_from_start
from ..reproduction.r0_formula import r0_formula
from ..simplification import compact
from ..steady_states import inflows
from ..steady_states.susceptibles import NobodyToInfect
from ..time_limit import within
from .disease_free_formulas import SECONDS, free_formulas, keeps_growing
from .endemic_polynomial import Endemic, EndemicPolynomial
from .force_of_infection import MOST_TRIED, reduced
from .invariant_region import Region, invariant_region
from .local_stability import LocalStability
from .notation import Notation
from .routes import Routes, general_matrices, named_matrices, routes_of
from .sentences import Equation, Line, Part, defining, say, with_definitions
from .signs import Signs, needed_signs, shares, sign_assumptions, with_shares

TITLES = (
    "Positivity and the invariant region",
    "The disease-free state",
    "The basic reproduction number",
    "The endemic state",
    "Local stability",
)
CONDITIONS = "every infection ends (V is an M-matrix), and the disease-free state attracts while there is no infection"
TOO_LONG = f"the algebra did not end within {SECONDS:g} seconds"


@dataclass(frozen=True)
class Outline:
    """Five parts of working, and their results. All of it holds under `assumptions`.

    The formulas use names such as k1, S_0 and R0. Each is an `Abbreviation`, which knows its `meaning`.
    """

    model: Model
    region: Part
    disease_free: Part
    reproduction: Part
    endemic: Part
    local_stability: Part
    assumptions: tuple[str, ...]
    exit_rates: Mapping[sp.Symbol, Abbreviation]  #: by state
    bounds: tuple[sp.Rel, ...]  #: of the invariant region, beside the states' being non-negative
    no_r0: str | None = None  #: why there is no R0. With cases from outside, the fields below are for none coming.
    r0_from_start: float | None = None  #: where there is no R0 only since no susceptibles are left at rest
    new_infections: Formulas = field(default_factory=dict)
    free_state: Formulas = field(default_factory=dict)  #: without the counters that never rest
    F: sp.Matrix | None = None
    V: sp.Matrix | None = None
    r0: Abbreviation | None = None  #: None also if the spectral radius of F V^-1 has no closed form
    routes: tuple[Abbreviation, ...] = ()  #: what `r0` is made of
    r0_formula: sp.Expr | None = None  #: `r0` as one formula in the model's parameters
    r0_value: float | None = None  #: at the model's values, if it has them all
    equilibrium: Endemic | None = None  #: with any cases from outside kept

    @property
    def parts(self) -> tuple[Part, ...]:
        """The five parts, in order."""
        return self.region, self.disease_free, self.reproduction, self.endemic, self.local_stability


def outline(model: Model) -> Outline:
    """Work out positivity, the disease-free state, R0, the endemic state and local stability, as formulas.

    Parameters
    ----------
    model
        Its parameters need no values. Where it has them, they choose among disease-free states.

    Returns
    -------
    The working and its results. A part that has no answer holds the reason.

    Raises
    ------
    ModelError
        If the rates depend on time, or no state is listed as infected.

    Notes
    -----
    A sign is stated only if it holds for all positive parameters, with the listed differences such as 1 - p positive
    too: multiplied out, the formula must have terms of one sign only. No new name is, or prints like, one of the
    model's: beside a parameter k1, the exit rates are h1, h2, ... A step gives up after 20 seconds.

    Births per head leave no bounded region, and logistic growth bounds only the states that it counts. A closed
    population with no start gets a symbol for its size.

    For the endemic state, the equations must be linear once one rational force of infection is given. Competing
    strains and `min` are not. With two groups that each infect themselves, the endemic states are not counted.

    Routh-Hurwitz is tried for 1.5 seconds, on at most four states that all affect each other. Beyond that, a forward
    branch is argued to be stable near R0 = 1.

    References
    ----------
    van den Driessche and Watmough (2002), Mathematical Biosciences 180.
    """
    model.require_autonomous()
    require_infected(model)
    zeros = _decisive_zeros(structure(model))
    notation = Notation(structure(_without(structure(model).model, zeros)))
    notes = [f"{parameter} = 0, as in the file" for parameter in zeros]
    if structure(model).model.equations != model.equations:
        notes.append("each switch on parameters alone stands as it does at the file's values")
    try:
        return _with_threshold(notation, _Threshold(notation), notes)
    except ModelError as error:
        return _without_threshold(notation, error, notes)


def _decisive_zeros(parts: Structure) -> list[sp.Symbol]:
    """The parameters whose value of 0 gives the model another shape, as a rate of waning or of imports can."""

    def shape(parts: Structure) -> tuple[object, ...]:
        inflowing = [state for state in parts.model.infected if parts.infection_free[state]]
        return parts.counters, len(parts.totals), len(parts.infection_free_totals()), inflowing

    model, decisive = parts.model, []
    for parameter in (parameter for parameter, value in model.values.items() if value == 0):
        freed = dataclasses.replace(model, values={**model.values, parameter: parameter})
        if shape(structure(freed)) == shape(parts):
            model = freed
        else:
            decisive.append(parameter)
    return decisive


def _without(model: Model, parameters: list[sp.Symbol]) -> Model:
    if not parameters:
        return model
    zeros = dict.fromkeys(parameters, sp.S.Zero)
    equations, new = ({s: f.xreplace(zeros) for s, f in t.items()} for t in (model.equations, model.new_infections))
    return dataclasses.replace(model, equations=equations, new_infections=new, values={**model.values, **zeros})


class _Threshold:
    """The disease-free state, F and V, with any cases from outside stopped. Raises ModelError if there are none."""

    def __init__(self, notation: Notation) -> None:
        self.whole = infections(notation.parts)
        self.stopped = inflows.inflows_to_stop(self.whole)
        self.no_r0 = None
        try:
            inflows.refuse_inflows(self.whole)
        except ModelError as error:
            if not self.stopped:
                raise
            self.no_r0 = str(error)
        self.cases = infections(structure(_without(notation.parts.model, self.stopped)))
        parts, model = self.cases.parts, self.cases.parts.model
        state, self.notes = free_formulas(self.cases, notation.names)
        self.state = {s: with_shares(value, shares(parts)) for s, value in state.items()}
        is_numerical = not model.unvalued and sp.Tuple(*state.values()).free_symbols <= set(model.parameters)
        r0_value = next_generation(model).r0 if is_numerical else None  # which refuses what the values rule out
        self.r0_value = None if self.stopped else r0_value
        self.name = notation.names.new("R0", "R_basic")  # before a state R can take R_0
        self.named = {s: _named_value(notation, s, value) for s, value in self.state.items()}
        self.general = general_matrices(self.cases)
        self.F, self.V = named_matrices(notation, *self.general, self.named)
        if not is_numerical:
            _require_derivative(parts, state)
        self.at_rest = {s: value for s, value in self.named.items() if not keeps_growing(parts, s, state)}


def _require_derivative(parts: Structure, state: Formulas) -> None:
    """The check of the numerical analysis, at typical values. A size that the file does not give is 1."""
    typical = dict.fromkeys(sp.Tuple(*state.values()).free_symbols, sp.S.One) | dict(parts.rates.typical)
    point = np.array([complex(state[each].xreplace(typical)) for each in parts.model.states])
    if not point.imag.any() and (point.real >= 0).all():
        require_derivative(parts, point.real, np.array([float(typical[p]) for p in parts.model.parameters]))


def _named_value(notation: Notation, state: sp.Symbol, value: sp.Expr) -> sp.Expr:
    if value.is_Atom:
        return value
    return notation.names.abbreviation(notation.abbreviated(value), f"{state}_0", f"{state}_free")


def _with_threshold(notation: Notation, threshold: _Threshold, notes: list[str]) -> Outline:
    parts, F, V = notation.parts, threshold.F, threshold.V
    signs = Signs(parts, needed_signs(parts, F, V, threshold.state))
    region = _region(notation, signs)
    routes = within(SECONDS, lambda: routes_of(notation, F, V, threshold.name.name))
    formula = routes and within(SECONDS, lambda: r0_formula(*threshold.general, threshold.state, notation.typical))
    endemic = within(SECONDS, lambda: _endemic(notation, signs, threshold, routes))
    polynomial, endemic_lines, no_endemic = endemic or (None, [], TOO_LONG)
    stability = LocalStability(notation, signs)
    if not threshold.stopped:
        stability.add_disease_free(threshold.named, F, V, routes.r0 if routes else threshold.name)
    if not polynomial or len(polynomial.coefficients) > 1:
        stability.add_endemic(polynomial)
    no_formula = None if routes else "no closed form was found for the spectral radius of F V^-1"
    sections = _sections(
        (list(_region_lines(notation, region)), region.reason),
        (
            list(_disease_free_lines(threshold)),
            threshold.no_r0 and "there is no disease-free state while cases come from outside",
        ),
        (list(_reproduction_lines(notation, threshold, routes)), threshold.no_r0 or no_formula),
        (endemic_lines, no_endemic),
        (stability.lines, "; ".join(stability.gaps) or None),
    )
    assumptions = (
        *sign_assumptions(parts, signs),
        *notes,
        *([] if stability.threshold_is_shown else [CONDITIONS]),
        *threshold.notes,
        *(f"{p} = 0 for R0 and the disease-free state: with that inflow there are none" for p in threshold.stopped),
    )
    return Outline(
        parts.model,
        *sections,
        assumptions,
        notation.exit_rates,
        region.bounds,
        no_r0=threshold.no_r0,
        new_infections=dict(threshold.cases.rates),
        free_state=threshold.at_rest,
        F=F,
        V=V,
        r0=routes.r0 if routes else None,
        routes=routes.routes if routes else (),
        r0_formula=unabbreviated(routes.r0) if routes and formula is None else formula,
        r0_value=threshold.r0_value,
        equilibrium=polynomial.endemic if polynomial else None,
    )


def _without_threshold(notation: Notation, cause: ModelError, notes: list[str]) -> Outline:
    parts, signs = notation.parts, Signs(notation.parts)
    region = _region(notation, signs)
    sections = _sections(
        (list(_region_lines(notation, region)), region.reason),
        ([], "none was found at which R0 can be taken"),
        ([], str(cause)),
        ([], "it is sought only for a model with an R0"),
        ([], "it is sought only for a model with an R0"),
    )
    has_start = isinstance(cause, NobodyToInfect) and not parts.model.unvalued
    return Outline(
        parts.model,
        *sections,
        (*sign_assumptions(parts, signs), *notes),
        notation.exit_rates,
        region.bounds,
        no_r0=str(cause),
        r0_from_start=r0_from_start(parts.model) if has_start else None,
    )


def _sections(*working: tuple[list[Line], str | None]) -> tuple[Part, Part, Part, Part, Part]:
    defined: set[Abbreviation] = set()
    region, free, reproduction, endemic, stability = (
        Part(title, with_definitions(lines, defined), reason)
        for title, (lines, reason) in zip(TITLES, working, strict=True)
    )
    return region, free, reproduction, endemic, stability


def _region(notation: Notation, signs: Signs) -> Region:
    return within(SECONDS, lambda: invariant_region(notation, signs)) or Region((), (), TOO_LONG)


def _region_lines(notation: Notation, region: Region) -> Iterator[Line]:
    if rates := notation.exit_rates:
        yield say("Name the rate per head at which members leave {}:", list(rates))
        yield from map(defining, dict.fromkeys(rates.values()))
    yield from region.lines


def _if_stopped(threshold: _Threshold) -> Iterator[Line]:
    if threshold.stopped:
        yield say("What follows is for {} only.", [sp.Eq(parameter, 0) for parameter in threshold.stopped])


def _disease_free_lines(threshold: _Threshold) -> Iterator[Line]:
    yield from _if_stopped(threshold)
    empty = [state for state, value in threshold.at_rest.items() if value == 0]
    others = {state: value for state, value in threshold.at_rest.items() if value != 0}
    yield say("Without infection the model is at rest with nothing in {}" + (", and" if others else "."), empty)
    for state, value in others.items():
        yield defining(value) if isinstance(value, Abbreviation) else Equation((state, value))


def _reproduction_lines(notation: Notation, threshold: _Threshold, routes: Routes | None) -> Iterator[Line]:
    yield from _if_stopped(threshold)
    for state, rate in threshold.cases.rates.items():
        if rate != 0:
            yield say("The new infections that enter {} are", state)
            yield Equation((notation.abbreviated(compact(rate, notation.typical)),), ())
    text = (
        "All other flows are transfers; another split would give another {}, with the same threshold. At the "
        "disease-free state, the derivatives of the new infections and of the transfers with respect to {} are"
    )
    yield say(text, threshold.name, notation.parts.model.infected)
    for name, matrix in (("F", threshold.F), ("V", threshold.V)):
        yield Equation((sp.MatrixSymbol(name, *matrix.shape), matrix))
    yield from routes.lines if routes else ()


def _endemic(
    notation: Notation, signs: Signs, threshold: _Threshold, routes: Routes | None
) -> tuple[EndemicPolynomial | None, list[Line], str | None]:
    """The endemic state with the totals of the disease-free one, its working, and what that leaves open."""
    levels = {total: sp.factor(total.formula.xreplace(threshold.state)) for total in notation.parts.totals}
    totals = {total.pivot: total.formula - level for total, level in levels.items()}
    many_forces = routes is None and len(threshold.whole.susceptibles) > MOST_TRIED
    if many_forces or (reduction := reduced(threshold.whole, totals, notation, signs)) is None:
        return None, [], "no single force of infection makes the equations linear and leads to one polynomial"
    polynomial = EndemicPolynomial(reduction, None if threshold.stopped else routes, notation, signs)
    return polynomial, *polynomial.working()
