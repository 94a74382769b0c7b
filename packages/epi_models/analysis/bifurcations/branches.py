"""The branches of a bifurcation diagram, with their folds, Hopf points and exchanges of stability.

Each branch is followed from a seed. The first seeds are the equilibria at the model's own value
and at a few others. More come from the branches themselves: one begins wherever an empty state
becomes able to invade, and wherever a state vanishes.
"""

import contextlib
import dataclasses
import math
from collections import deque
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...model.errors import ModelError
from ...model.model import Model
from ...model.printing import number
from ..reproduction.next_generation import NextGeneration, next_generation
from ..steady_states.equilibria import Equilibria, Equilibrium, equilibria
from .continuation import NEARBY, SAME_PLACE, Curves, Piece, Point, turned
from .r0_curve import Span, moved, off_zero

SAMPLES = (0.05, 0.5, 0.95)  # where along the span to look for branches that meet no other
SAMPLE_SECONDS = 0.3  # for exact algebra at each. A seed needs no proof that there are no others.
GRID_POINTS = 401  # along the disease-free branch
MOST_BRANCHES = 60  # n strains can have 2^n of them
TURNING = 1e-4  # at a Hopf point, the crossing pair's real part is far below this share of its imaginary part
SAME_EXCHANGE = 1e-5  # two branches place the point at which they meet to within this share of the parameter
ABSENT = 1e-14  # an eigenvector's entry below this share of the largest is rounding

Samples = dict[float, tuple[Equilibrium, ...]]  # by the parameter's value


@dataclass(frozen=True)
class SpecialPoint:
    """A point at which a branch of equilibria changes its stability or its direction.

    At a fold the branch turns back. At a Hopf point a complex pair of eigenvalues crosses the imaginary axis. At an
    exchange an endemic state gains or loses stability to a state that it lacks, such as another variant.
    """

    kind: str  #: "fold", "hopf" or "exchange"
    value: float  #: the parameter's
    state: dict[str, float]


@dataclass(frozen=True, eq=False)
class Branch:
    """A curve of equilibria: the parameter, each state along it, and where it is stable."""

    parameter: np.ndarray
    states: dict[str, np.ndarray]
    stable: np.ndarray
    special: tuple[SpecialPoint, ...] = ()
    endemic: bool = True


def branches(
    threshold: NextGeneration | Model, parameter: str, span: Span, *, known: Equilibria | None = None
) -> list[Branch]:
    """The curves of equilibria as one parameter moves, by pseudo-arclength continuation.

    Parameters
    ----------
    threshold
        What `next_generation` returns, or a model, which need not have an R0.
    parameter
        The name of the one that moves.
    span : (low, high)
        Its range.
    known : optional
        The equilibria at the model's own value, which saves finding them again.

    Returns
    -------
    First the disease-free branch at which R0 is taken, if there is one, and then the endemic branches. Other
    disease-free branches come last, if they are stable somewhere or have a special point. The arrays of one branch
    have the shape (points,).

    Notes
    -----
    The search starts from the equilibria at the model's value and at three others (more on a span of several
    decades), and goes on wherever a state invades or vanishes. It can miss a branch that meets none of these. Two
    special points within one step, which is at most 1/80 of the span, can hide each other. Cycles are not followed.

    A branch ends at a jump in a rate, and can turn back at the kink of a `min` or `max`. An endemic state through
    which no curve passes is a lone point. A condition on parameters alone is held as it stands at the model's values,
    with a warning if `parameter` is in it.
    """
    model = threshold.model if isinstance(threshold, NextGeneration) else threshold
    symbol, span = model.parameter(parameter), checked_span(span)
    curves = Curves(off_zero(model, parameter), symbol, span)
    now = float(model.values[symbol])
    own = (known or equilibria(model)).found if span[0] <= now <= span[1] else ()
    with np.errstate(all="ignore"):
        paths = _paths(curves, {now: own} | _samples(model, str(symbol), span))
        found = [_branch(curves, path) for path in paths]
        found += [_lone(point, now) for point in own if point.endemic and not _on(paths, *_place(curves, point, now))]
        first = _disease_free_branch(threshold, str(symbol), span)
    return _in_order(first, found)


def special_points(model: NextGeneration | Model, parameter: str, span: Span) -> list[SpecialPoint]:
    """The folds, Hopf points and exchanges of stability on `branches`.

    Parameters
    ----------
    model, parameter, span
        As for `branches`.

    Returns
    -------
    The points, in the order of the parameter.

    Examples
    --------
    Harvesting a logistic population at a rate h leaves two equilibria, which meet at h = 1/4:

    >>> from epi_models import read_toml
    >>> model = read_toml('equations = {x = "x*(1 - x) - h"}\\nparameters = {h = 0.1}')
    >>> [(point.kind, round(point.value, 9)) for point in special_points(model, "h", (0.05, 0.5))]
    [('fold', 0.25)]
    """
    return special_points_on(branches(model, parameter, span))


def special_points_on(curves: list[Branch]) -> list[SpecialPoint]:
    """The special points of several branches, in the order of the parameter. Both sides of an exchange are one."""
    points = sorted((point for branch in curves for point in branch.special), key=lambda point: point.value)
    repeats = [b for a, b in pairwise(points) if a.kind == b.kind == "exchange" and _same_value(a, b)]
    return [point for point in points if not any(point is repeat for repeat in repeats)]


def _same_value(one: SpecialPoint, other: SpecialPoint) -> bool:
    return math.isclose(one.value, other.value, rel_tol=SAME_EXCHANGE)


def checked_span(span: Span) -> Span:
    """`span` as two floats, or a ModelError if it is no interval."""
    low, high = map(float, span)
    if not (math.isfinite(high - low) and low < high):
        raise ModelError(f"a span runs from a lower number to a higher one, not from {low:g} to {high:g}")
    if high - low < 1e-7 * max(abs(low), abs(high)):
        raise ModelError(f"the span round {number(low)} is too narrow to follow: its ends agree to seven digits")
    return low, high


def _grid(span: Span, shares: np.ndarray) -> np.ndarray:
    """Values at these shares of the span, and at the same shares of its decades if there are several."""
    low, high = span
    even = low + shares * (high - low)
    return np.unique([*even, *(low * (high / low) ** shares)]) if 0 < 100 * low < high else even


def _samples(model: Model, name: str, span: Span) -> Samples:
    (low, high), samples = span, {}
    digits = 4 + max(0, round(math.log10(max(abs(low), abs(high)) / (high - low))))  # few, so that algebra is quick
    for value in (f"{value:.{digits}g}" for value in _grid(span, np.array(SAMPLES))):
        with contextlib.suppress(ModelError):  # the model may have no meaning at this value
            samples[float(value)] = equilibria(moved(model, name, value), seconds=SAMPLE_SECONDS).found
    return samples


def _place(curves: Curves, point: Equilibrium, value: float) -> tuple[Piece, np.ndarray]:
    return curves.place(np.array([point.state.get(str(state), 0.0) for state in curves.states]), value)


def _lone(point: Equilibrium, value: float) -> Branch:
    """An equilibrium through which no one curve passes, as where it needs births to equal deaths."""
    states = {name: np.array([amount]) for name, amount in point.state.items()}
    return Branch(np.array([value]), states, np.array([bool(point.stable)]))


def _paths(curves: Curves, samples: Samples) -> list[list[Point]]:
    """Follow each seed that lies on no path yet, and add the seeds that its path gives."""
    places = (_place(curves, point, value) for value, found in samples.items() for point in found if not point.family)
    seeds = deque(curves.correct(*place) for place in places)
    paths: list[list[Point]] = []
    while seeds and len(paths) < MOST_BRANCHES:
        seed = seeds.popleft()
        if seed is None or not seed.inside or _on(paths, seed.piece, seed.position):
            continue
        path = curves.through(seed)
        paths.append(path)
        seeds += [_invaded(curves, a) for a, b in pairwise(path) if a.invaders != b.invaders and a.piece == b.piece]
        for end in (turned(path[0]), path[-1]):
            if (state := curves.emptied(end)) is not None:
                seeds.append(curves.correct(*curves.place(state, end.value)))
    return paths


def _on(paths: list[list[Point]], piece: Piece, position: np.ndarray) -> bool:
    return any(_distance(path, position) < NEARBY for path in paths if path[0].piece.positive == piece.positive)


def _distance(path: list[Point], position: np.ndarray) -> float:
    """From `position` to the nearest of the path's chords."""
    corners = np.array([each.position for each in (path[0], *path)]) - position
    chords = np.diff(corners, axis=0)
    share = -(corners[:-1] * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-300)
    nearest = corners[:-1] + np.clip(share, 0, 1)[:, None] * chords
    return float(np.linalg.norm(nearest, axis=1).min())


def _invaded(curves: Curves, point: Point) -> Point | None:
    """An equilibrium on the branch that leaves `point` with some of its empty states filled."""
    if not point.empty_block.size:
        return None
    eigenvalues, vectors = np.linalg.eig(point.empty_block)
    shape = np.abs(vectors[:, np.argmin(np.abs(eigenvalues))])
    shape[shape < ABSENT * shape.max()] = 0
    # The invaders' natural size is unknown, so take the largest at which the parameter has hardly moved.
    for size in (point.state.max() or 1) * np.logspace(4, -12, 17):
        state = point.state.copy()
        state[state == 0] = size * shape
        seed = curves.correct(*curves.place(state, point.value))
        if seed is not None and seed.inside and abs(seed.position[-1] - point.position[-1]) < NEARBY:
            return seed
    return None


def _is_fold(path: list[Point], i: int) -> bool:
    """Whether the path turns back between points i and i + 1, and one real eigenvalue changes sign there.

    The second test tells a fold from the tip of a pitchfork, where the path turns and stability does not.
    """
    if path[i].rising == path[i + 1].rising:
        return False
    before = next((point for point in path[i::-1] if not point.located), path[0])
    after = next((point for point in path[i + 1 :] if not point.located), path[-1])
    return (len(before.growing) - len(after.growing)) % 2 == 1


def _is_hopf(before: Point, after: Point) -> bool:
    """Whether a complex pair crosses the imaginary axis. Real eigenvalues that add up to zero do not count."""
    fewer, more = sorted((before.growing, after.growing), key=len)
    if len(more) - len(fewer) < 2 or before.piece != after.piece:
        return False
    crossing = more[np.argmin(more.real)]
    return bool(crossing.real < TURNING * abs(crossing.imag))


def _is_exchange(before: Point, after: Point) -> bool:
    """Whether the empty states become able to invade an equilibrium that is otherwise stable, or cease to be."""
    resisting, invaded = sorted((before, after), key=lambda point: point.invaders)
    return (
        before.piece == after.piece and invaded.invaders > 0 and not resisting.growing.size and not resisting.invaders
    )


def _kind(path: list[Point], i: int, endemic: bool) -> str | None:
    """What happens between points i and i + 1. An invasion without infection is the crossing of R0 = 1."""
    if _is_fold(path, i):
        return "fold"
    if _is_hopf(path[i], path[i + 1]):
        return "hopf"
    return "exchange" if endemic and _is_exchange(path[i], path[i + 1]) else None


def _branch(curves: Curves, path: list[Point]) -> Branch:
    names, special = list(map(str, curves.states)), []
    endemic = _has_infection(curves, path[0].piece)
    for i, after in enumerate(path[1:]):
        if kind := _kind(path, i, endemic):
            special.append(SpecialPoint(kind, after.value, dict(zip(names, map(float, after.state), strict=True))))
    return Branch(
        parameter=np.array([point.value for point in path]),
        states=dict(zip(names, np.array([point.state for point in path]).T, strict=True)),
        stable=np.array([point.stable for point in path]),
        special=tuple(special),
        endemic=endemic,
    )


def _has_infection(curves: Curves, piece: Piece) -> bool:
    filled = (state for state, positive in zip(curves.states, piece.positive, strict=True) if positive)
    return any(state in curves.model.infected for state in filled)


def _disease_free_branch(source: NextGeneration | Model, name: str, span: Span) -> Branch | None:
    """The disease-free state at which R0 is taken. Its formula serves also where it is one of a family."""
    model = source.model if isinstance(source, NextGeneration) else source
    movable = off_zero(model, name)
    try:
        threshold = source if isinstance(source, NextGeneration) and movable is model else next_generation(movable)
    except ModelError:
        return None
    grid = _grid(span, np.linspace(0, 1, GRID_POINTS))
    members, followed = np.array(threshold.model.broadcast({name: grid})), threshold.followed
    r0, (exists, repels) = followed.radii(members), followed.standing(members)
    if not (defined := np.isfinite(r0) & exists).any():
        return None
    states, stable = followed.state(members[:, defined]), (r0 < 1) & ~repels
    names = map(str, threshold.model.states)
    return Branch(grid[defined], dict(zip(names, states, strict=True)), stable[defined], endemic=False)


def _in_order(first: Branch | None, found: list[Branch]) -> list[Branch]:
    """The order of `branches`. `first` replaces the curves that were followed along it, and takes their marks."""
    endemic, others = ([branch for branch in found if branch.endemic == kind] for kind in (True, False))
    if first is None:
        return [*endemic, *others]
    same = [branch for branch in others if _overlap(first, branch)]
    others = [branch for branch in others if branch not in same and (branch.special or branch.stable.any())]
    return [dataclasses.replace(first, special=tuple(special_points_on(same))), *endemic, *others]


def _overlap(graph: Branch, other: Branch) -> bool:
    """Whether `other` runs along `graph`, whose parameter rises, for more than the points at which they cross."""
    close = np.ones(len(other.parameter), bool)
    for name, values in other.states.items():
        expected = np.interp(other.parameter, graph.parameter, graph.states[name], left=np.nan, right=np.nan)
        close &= np.abs(values - expected) <= NEARBY * expected
    return bool(close.any() and np.ptp(other.parameter[close]) > SAME_PLACE * np.ptp(graph.parameter))
