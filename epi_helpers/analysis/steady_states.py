"""A model's feasible equilibria and their local stability."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from ..model.errors import ModelError
from ..model.model import Model
from . import roots
from .disease_free import counters, disease_free_state


@dataclass(frozen=True)
class Equilibrium:
    """One equilibrium. `stable` is None where an eigenvalue on the imaginary axis leaves it undecided."""

    state: dict[str, float]
    endemic: bool
    stable: bool | None
    eigenvalues: tuple[complex, ...]  #: largest real part first; conserved totals and counters left out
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
        self.model = model = model.settled()
        self.counters = counters(model)
        rates = {s: rate.xreplace(model.values) for s, rate in model.equations.items() if s not in self.counters}
        self.states = list(rates)
        self.index = [model.states.index(state) for state in rates]
        laws = roots.conserved(list(rates.values()), self.states)
        self.laws = np.array(laws, float).reshape(laws.shape)
        self.pivots = [int(np.flatnonzero(row)[0]) for row in self.laws]
        self.equations = [model.equations[state] for state in rates]
        if laws.rows:
            level = disease_free_state(model).state if model.infected else model.start()
            for pivot, total in zip(self.pivots, laws * sp.Matrix(self.states), strict=True):
                self.equations[pivot] = total - total.xreplace(level)
        self._jacobian = model.function(model.jacobian().extract(self.index, self.index))

    def full(self, point: np.ndarray) -> np.ndarray:
        """`point` with zeros for the counters."""
        state = np.zeros(len(self.model.states))
        state[self.index] = point
        return state

    def spectrum(self, point: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Eigenvalues within the conserved totals, largest real part first, with rounding noise set to zero."""
        with np.errstate(all="ignore"):
            J = np.nan_to_num(self._jacobian(self.full(point), values))
        free = [i for i in range(len(J)) if i not in self.pivots]
        found = np.linalg.eigvals((J - J[:, self.pivots] @ self.laws)[np.ix_(free, free)]).astype(complex)
        noise = 1e-11 * np.abs(found).max(initial=0)
        turning = np.abs(found.imag) > noise + 1e-6 * np.abs(found)  # noise splits a double root by its square root
        found = found.real * (np.abs(found.real) > noise) + 1j * found.imag * turning
        return np.sort_complex(found)[::-1]


def equilibria(model: Model, *, seconds: float = roots.EXACT_SECONDS) -> Equilibria:
    """Every non-negative equilibrium, if exact elimination ends within `seconds`; else those that a search finds."""
    system = Dynamics(model)
    model, infected = system.model, [state in model.infected for state in system.states]
    try:
        free = disease_free_state(model).numbers(model)
    except ModelError:
        free = {}  # imported cases, for one, leave endemic states but no disease-free one
    equations = [equation.xreplace(model.values) for equation in system.equations]
    scale = max(free.values(), default=0) or model.scale
    found = roots.nonnegative_roots(equations, system.states, scale, seconds)
    if any(face.intersection(model.infected) for face in found.families):
        found = roots.search(equations, system.states, scale)

    known = [np.array([free[str(state)] for state in system.states])] if free else []
    others = [p for p in found.points if not any(np.allclose(p, other, rtol=1e-6, atol=0) for other in known)]
    result: list[Equilibrium] = []
    for point in known + sorted(others, key=lambda p: (p[infected].sum(), p.sum())):
        spectrum, endemic = system.spectrum(point, model.floats), bool(point[infected].any())
        family = bool((spectrum == 0).any() and (bool(found.families) and not endemic or not found.exact))
        if family and any(other.family and other.endemic == endemic for other in result):
            continue
        growth = (spectrum[spectrum != 0] if family else spectrum).real.max(initial=-np.inf)
        state = dict(zip(map(str, system.states), map(float, point), strict=True))
        state = state if endemic else free | state
        stable = None if growth == 0 else bool(growth < 0)
        result.append(Equilibrium(state, endemic, stable, tuple(map(complex, spectrum)), family))
    return Equilibria(tuple(result), found.exact, tuple(map(str, system.counters)))
