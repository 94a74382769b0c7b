"""The non-negative solutions of a system of equations: all of them where exact algebra can tell."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from sympy.polys.groebnertools import groebner

from ..model.expressions import terms
from ..model.model import vectorised
from .deadline import within

EXACT_SECONDS = 2.0
STARTS = 600


@dataclass(frozen=True)
class Roots:
    """Solutions, one array each. If `exact`, there are no others except on the faces in `families`."""

    points: list[np.ndarray]
    exact: bool
    families: list[set[sp.Symbol]]  #: the positive unknowns of each face that may hold a continuum


class _Family(Exception):
    """Fewer equations than unknowns remain."""


class _Stuck(Exception):
    """No exact step applies."""


def _one_signed(poly: Any) -> bool:
    """Whether all coefficients share a sign, so that `poly` has no positive root."""
    return len({c > 0 for c in poly.values()}) == 1


def _eliminate(polys: list[Any], free: list[Any], pivot: Any, x: Any) -> list[dict[Any, Any]]:
    """Solve `pivot` = a*x + b for x, where a cannot vanish, and go on without x."""
    a, b = pivot.coeff_wrt(x, 1), pivot.coeff_wrt(x, 0)
    rest = [
        sum(p.coeff_wrt(x, k) * (-b) ** k * a ** (p.degree(x) - k) for k in range(p.degree(x) + 1))
        for p in polys
        if p is not pivot
    ]
    solutions = []
    for root in _positive_roots(rest, [y for y in free if y != x]):
        point = [root.get(y, 0) for y in x.ring.gens]
        if (value := -b(*point) / a(*point)) > 0:
            solutions.append(root | {x: value})
    return solutions


def _positive_roots(polys: list[Any], free: list[Any], reduced: bool = False) -> list[dict[Any, Any]]:
    """Every solution with all of `free` positive. Irrational roots are carried to 120 digits."""
    polys = sorted(dict.fromkeys(p.monic() for p in polys if p), key=len)
    if any(map(_one_signed, polys)):
        return []
    if not polys:
        if free:
            raise _Family
        return [{}]
    for poly in polys:
        if max(map(sum, poly)) == 1:
            return _eliminate(polys, free, poly, next(x for x in reversed(free) if poly.degree(x) == 1))
    for index, poly in enumerate(polys):
        factors = [f for f, _ in poly.factor_list()[1] if not _one_signed(f)]
        if [f.monic() for f in factors] != [poly]:
            others = polys[:index] + polys[index + 1 :]
            return [root for f in factors for root in _positive_roots([f, *others], free)]
    if len(free) == 1:  # distinct irreducible polynomials share no root
        roots = sp.Poly(polys[0].as_expr()).real_roots() if len(polys) == 1 else []
        return [{free[0]: sp.QQ.from_sympy(sp.Rational(r.evalf(120)))} for r in roots if r > 0]
    pivots = [(p, x) for p in polys for x in free if p.degree(x) == 1 and _one_signed(p.coeff_wrt(x, 1))]
    if pivots:
        return _eliminate(polys, free, *min(pivots, key=lambda px: (len(px[0].coeff_wrt(px[1], 1)), len(px[0]))))
    if reduced:
        raise _Stuck
    return _positive_roots(groebner(polys, polys[0].ring), free, reduced=True)


def _on_face(poly: Any, positive: tuple[bool, ...]) -> Any:
    return poly.new({m: c for m, c in poly.items() if all(p or not k for p, k in zip(positive, m, strict=True))})


def _exact(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> Roots | None:
    """Take each face of the orthant in turn: some unknowns zero, the others positive."""
    field = sp.field(list(unknowns), sp.QQ)[0]
    try:
        fractions = [field.from_expr(equation) for equation in equations]
    except (ValueError, sp.CoercionFailed):  # not rational: exp, sqrt, min, ...
        return None
    ring, families = field.ring, []
    points: dict[Any, Any] = {}
    for positive in itertools.product((False, True), repeat=len(unknowns)):
        if any(_one_signed(_on_face(f.numer, positive)) or not _on_face(f.denom, positive) for f in fractions):
            continue
        free = list(itertools.compress(ring.gens, positive))
        try:
            found = _positive_roots([_on_face(f.numer, positive) for f in fractions], free)
        except _Family:
            families.append(set(itertools.compress(unknowns, positive)))
            continue
        except _Stuck:
            return None
        for point in ([root.get(x, 0) for x in ring.gens] for root in found):
            if all(f.denom(*point) for f in fractions):
                points[tuple(map(float, point))] = None
    return Roots([np.array(point) for point in points], True, families)


def _newton(matrix: np.ndarray, residual: np.ndarray) -> np.ndarray:
    """Newton's step for each start (the last axis), damped just enough to exist where the matrix is singular."""
    matrix, residual = (np.nan_to_num(a, posinf=0, neginf=0).transpose(2, 0, 1) for a in (matrix, residual))
    normal = matrix.mT @ matrix + 1e-14 * np.eye(matrix.shape[2]) * (1 + (matrix**2).sum((1, 2), keepdims=True))
    return -np.linalg.solve(normal, matrix.mT @ residual)[..., 0].T


def search(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], scale: float) -> Roots:
    """Damped Newton steps from seeded starts over ten orders of magnitude. It may miss solutions."""
    parts = [terms(equation, unknowns) for equation in equations]
    losses = sp.Matrix([sum(-t for t in part if t.could_extract_minus_sign()) for part in parts])
    gains = sp.Matrix([sum(t for t in part if not t.could_extract_minus_sign()) for part in parts])
    sides = [vectorised(side.row_join(side.jacobian(unknowns)), unknowns, ()) for side in (gains, losses)]
    rates = vectorised(sp.Matrix(equations), unknowns, ())
    sizes = vectorised(sp.Matrix([sum(map(abs, part)) for part in parts]), unknowns, ())

    def relative(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Slopes and rates, against how far each rate moves with x. Its terms may dwarf that, as in S - S*exp(-B)."""
        residual, matrix = rates(x, ()), np.nan_to_num((sides[0](x, ()) - sides[1](x, ()))[:, 1:] * x)
        reach = np.abs(matrix).sum(axis=1, keepdims=True) + np.abs(residual) + 1e-300
        return matrix / reach, residual / reach

    random, shape = np.random.default_rng(0), (len(unknowns), STARTS)
    x = scale * 10 ** (random.uniform(-6, 2, STARTS) + random.uniform(-1, 1, shape) * random.uniform(0, 3, STARTS))
    x[:, ::2] = scale * 10 ** random.uniform(-3, 0.5, shape)[:, ::2]
    with np.errstate(all="ignore"):
        # In logarithms, gains = losses is nearly linear whatever the units, and zero does not attract.
        y = x[:, : STARTS // 4]
        for _ in range(30):
            up, down = (side(y, ()) for side in sides)
            step = _newton((up[:, 1:] / up[:, :1] - down[:, 1:] / down[:, :1]) * y, np.log(up[:, :1] / down[:, :1]))
            y = y * np.exp(step / np.maximum(np.abs(step).max(axis=0) / 4, 1))
        x = np.hstack([x, y])
        for _ in range(80):
            x = x * (1 + np.clip(_newton(*relative(x)), -0.9, 9))
        x[x < 1e-16 * scale] = 0
        solved = (np.abs(rates(x, ())) <= 1e-11 * sizes(x, ())).all(axis=(0, 1)) & (x < 1e12 * scale).all(axis=0)
        solved &= (np.abs(relative(x)[1]) < 1e-7).all(axis=(0, 1))
    points: list[np.ndarray] = []
    left = x.T[solved]
    while len(left) and len(points) < 50:  # more than that is a continuum
        points.append(left[0])
        left = left[~np.isclose(left, left[0], rtol=1e-5, atol=0).all(axis=1)]
    return Roots(points, False, [])


def nonnegative_roots(
    equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], scale: float = 1.0, seconds: float = EXACT_SECONDS
) -> Roots:
    """Exact elimination if it ends within `seconds`, else a numerical search around `scale`."""
    if not unknowns:
        return Roots([np.empty(0)], True, [])
    return within(seconds, lambda: _exact(equations, unknowns)) or search(equations, unknowns, scale)


def conserved(rates: Sequence[sp.Expr], states: Sequence[sp.Symbol]) -> sp.Matrix:
    """Rows c, in reduced echelon form, with c . rates = 0 identically. The rates' coefficients are numbers."""
    table: dict[sp.Expr, list[sp.Expr]] = {}
    for index, rate in enumerate(rates):
        for term in terms(rate, rate.free_symbols):
            number, kernel = term.as_independent(*rate.free_symbols, as_Add=False) if term.free_symbols else (term, 1)
            table.setdefault(kernel, [sp.S.Zero] * len(states))[index] += number
    laws = sp.Matrix(list(table.values()) or [[0] * len(states)]).nullspace()
    return sp.Matrix.hstack(*laws).T.rref()[0] if laws else sp.zeros(0, len(states))
