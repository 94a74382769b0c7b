"""A model's feasible equilibria and their local stability."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from ...model.errors import ModelError
from ...model.model import Formulas, Model
from ...model.structure import structure
from . import closed_populations, exact_roots
from .disease_free import DiseaseFree, disease_free_state
from .linearisation import fastest_rate, rates_field, spectrum, weights

SAME_POINT = 1e-6  # a solution that agrees with the disease-free state to this share is that state
APART = 1e-3  # two solutions this far apart are not one solution, found twice by a search that slows near it


@dataclass(frozen=True)
class Equilibrium:
    """One equilibrium. `stable` is None where the eigenvalues leave it undecided, or there are none."""

    state: dict[str, float]
    endemic: bool
    stable: bool | None
    #: largest real part first; conserved totals and counters left out; empty if the Jacobian is not finite
    eigenvalues: tuple[complex, ...]
    family: bool  #: one of a continuum: `stable` then refers to the directions that leave it


@dataclass(frozen=True)
class Equilibria:
    """The equilibria found, least infection first."""

    found: tuple[Equilibrium, ...]
    exhaustive: bool  #: whether exact algebra showed that there are no other endemic states
    counters: tuple[str, ...]  #: states that only accumulate, left out of endemic states

    @property
    def endemic(self) -> list[Equilibrium]:
        """Those with infection."""
        return [point for point in self.found if point.endemic]


class Dynamics:
    """The states that feed back, with one equation replaced by each total that they conserve."""

    def __init__(self, model: Model) -> None:
        model.require_autonomous()
        self.parts = parts = structure(model)
        self.model = model = parts.model
        self.counters, self.states = list(parts.counters), list(parts.live)
        self.index = [model.states.index(state) for state in self.states]
        self.laws = weights(parts.totals, self.states)
        self.pivots = [self.states.index(total.pivot) for total in parts.totals]  # the equations that totals replace
        level = _level(model) if parts.totals else {}
        totals = {total.pivot: total.formula - total.formula.xreplace(level) for total in parts.totals}
        self.equations = [totals.get(state, model.equations[state]) for state in self.states]

    def full(self, point: np.ndarray) -> np.ndarray:
        """`point` with zeros for the counters."""
        state = np.zeros(len(self.model.states))
        state[self.index] = point
        return state

    def spectrum(self, point: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Eigenvalues within the conserved totals, largest real part first. NaN if the Jacobian is not finite."""
        fastest = fastest_rate(self.parts)
        jacobian = rates_field(self.parts).jacobian(self.full(point), values, self.index, fastest)
        return spectrum(jacobian, self.laws, fastest)

    def escapes(self, point: np.ndarray) -> bool:
        """Whether a point at which the Jacobian is not finite is unstable even with the steep states held at 0.

        That shows it unstable if those states stay at 0 of themselves.
        """
        field, arguments = rates_field(self.parts), (self.full(point), self.model.floats)
        steep = ~np.isfinite(field.axis_slopes(*arguments, self.index)).all(axis=0)
        held = {state: sp.S.Zero for state, is_steep in zip(self.states, steep, strict=True) if is_steep}
        if point[steep].any() or any(self.model.equations[state].xreplace(held) != 0 for state in held):
            return False
        jacobian = field.jacobian(*arguments, np.array(self.index)[~steep])
        return bool(spectrum(jacobian, np.empty((0, len(jacobian)))).real.max(initial=0) > 0)


def _level(model: Model) -> Formulas:
    """A state with the totals at which equilibria are sought: the disease-free one, or else the start."""
    try:
        return disease_free_state(model).state
    except ModelError:
        if model.disease_free and not closed_populations.has_start(model):
            raise
        if not closed_populations.has_start(model):
            raise closed_populations.missing_totals(structure(model).totals) from None
    model.start()  # refuses a start that is negative
    return model.initial


def equilibria(model: Model, *, seconds: float = exact_roots.EXACT_SECONDS) -> Equilibria:
    """The non-negative equilibria, and their local stability.

    Parameters
    ----------
    model
        With values, and rates that do not depend on time.
    seconds : default 2
        The processor time for exact elimination, which finds every equilibrium. A seeded search then takes over.

    Returns
    -------
    The equilibria, and whether the list is `exhaustive`. In a closed population they are those with its totals. A
    continuum is reported once.

    Notes
    -----
    The search is also used where the equations are not rational, or many groups mix. It can miss a solution.

    Each conserved total's zero eigenvalue is left out, and a continuum has the stability of the directions that leave
    it. Stability is undecided where an eigenvalue has zero real part. With no finite Jacobian, as at a corner, a point
    is never called stable, and is called unstable only if the states that have derivatives run away by themselves.
    A state that rests on a jump in the rates, as where a lockdown starts once I passes a cap, is no equilibrium.

    Examples
    --------
    >>> from epi_models import read_toml
    >>> sis = read_toml('infected = ["I"]\\nequations = {I = "4*I*(1 - I) - I"}')
    >>> [(point.state, point.stable) for point in equilibria(sis).found]
    [({'I': 0.0}, False), ({'I': 0.75}, True)]
    """
    model.require_values()
    system = Dynamics(model)
    free = _disease_free_or_none(system.model)
    if free:
        free.warn()
    known = free.numbers(system.model) if free else {}
    solutions = _solutions(system, max(known.values(), default=0) or model.scale, seconds)
    points = _in_order(system, solutions.points, known)
    spectra = [system.spectrum(point, system.model.floats) for point in points]
    described = []
    for point, eigenvalues in zip(points, spectra, strict=True):
        flat = _flat_directions(system, point, eigenvalues, solutions)
        if not flat and not solutions.exact and _has_neighbour(system, point, points, spectra):
            flat = int((eigenvalues == 0).sum())
        described.append(_described(system, point, eigenvalues, flat, known))
    return Equilibria(_one_to_a_family(described), solutions.exact, tuple(map(str, system.counters)))


def _one_to_a_family(points: list[Equilibrium]) -> tuple[Equilibrium, ...]:
    kept: list[Equilibrium] = []
    for point in points:
        if not (point.family and any(other.family and other.endemic == point.endemic for other in kept)):
            kept.append(point)
    return tuple(kept)


def _disease_free_or_none(model: Model) -> DiseaseFree | None:
    try:
        return disease_free_state(model)
    except ModelError:
        return None  # imported cases, for one, leave endemic states but no disease-free one


def _solutions(system: Dynamics, scale: float, seconds: float) -> exact_roots.Roots:
    equations = [equation.xreplace(system.model.values) for equation in system.equations]
    found = exact_roots.nonnegative_roots(equations, system.states, scale, seconds)
    if any(face & system.parts.infected for face in found.families):
        return exact_roots.search(equations, system.states, scale)  # for a point of the endemic continuum
    return found


def _infection(system: Dynamics, point: np.ndarray) -> float:
    return float(point[[state in system.parts.infected for state in system.states]].sum())


def _in_order(system: Dynamics, points: list[np.ndarray], known: dict[str, float]) -> list[np.ndarray]:
    """The disease-free state at which R0 is taken, and then the others by their infection."""
    first = [np.array([known[str(state)] for state in system.states])] if known else []
    others = [p for p in points if not any(np.allclose(p, other, rtol=SAME_POINT, atol=0) for other in first)]
    return first + sorted(others, key=lambda point: (_infection(system, point), point.sum()))


def _flat_directions(system: Dynamics, point: np.ndarray, eigenvalues: np.ndarray, solutions: exact_roots.Roots) -> int:
    """In how many directions algebra shows that a disease-free point lies in a continuum."""
    if _infection(system, point):
        return 0
    parts = system.parts
    if parts.infected and (freed := len(parts.infection_free_totals()) - len(parts.totals)) > 0:
        return freed  # totals that only the infection changes
    return int((eigenvalues == 0).sum()) if solutions.families else 0


def _has_neighbour(system: Dynamics, point: np.ndarray, points: list[np.ndarray], spectra: list[np.ndarray]) -> bool:
    """Whether a search found another point of the same kind with an eigenvalue of 0, as it does on a continuum."""
    endemic = bool(_infection(system, point))
    return any(
        (eigenvalues == 0).any()
        and bool(_infection(system, other)) == endemic
        and np.abs(other - point).max() > APART * np.abs(point).max()
        for other, eigenvalues in zip(points, spectra, strict=True)
    )


def _described(
    system: Dynamics, point: np.ndarray, eigenvalues: np.ndarray, flat: int, known: dict[str, float]
) -> Equilibrium:
    """An equilibrium with its stability. `flat` of its zero eigenvalues belong to the continuum that it lies in."""
    endemic = bool(_infection(system, point))
    state = dict(zip(map(str, system.states), map(float, point), strict=True))
    state = state if endemic else known | state
    if np.isnan(eigenvalues).any():
        return Equilibrium(state, endemic, False if system.escapes(point) else None, (), flat > 0)
    growth = np.delete(eigenvalues, np.flatnonzero(eigenvalues == 0)[:flat]).real.max(initial=-np.inf)
    unplaced = flat > 0 and not endemic and not known and bool(system.parts.infected)  # it varies along the continuum
    stable = None if growth == 0 or unplaced else bool(growth < 0)
    return Equilibrium(state, endemic, stable, tuple(map(complex, eigenvalues)), flat > 0)
