"""The non-negative solutions of a system of equations: all of them where exact algebra can tell.

The orthant is taken face by face, with some unknowns zero and the others positive. On a face,
a polynomial whose coefficients share a sign cannot vanish, and that lets unknowns be eliminated one by one.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp
from sympy.polys.groebnertools import groebner
from sympy.polys.rings import PolyElement

from ..time_limit import within
from .numerical_roots import searched_points

EXACT_SECONDS = 2.0  # what a reader will wait for, and five times what the largest bundled model needs
MOST_PRODUCTS = 60  # of distinct pairs of unknowns that multiply each other; elimination has no hope beyond that
PRECISION = sp.Rational(1, 10**120)  # of an irrational root: back-substitution may cancel many digits

Face = tuple[bool, ...]  #: for each unknown, whether it is positive
Solution = dict[PolyElement, sp.Rational]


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


def nonnegative_roots(
    equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], scale: float = 1.0, seconds: float = EXACT_SECONDS
) -> Roots:
    """Exact elimination if it ends within `seconds`, else a numerical search around `scale`."""
    if not unknowns:
        return Roots([np.empty(0)], True, [])
    hopeful = len(set().union(*map(_products, equations))) <= MOST_PRODUCTS
    exact = within(seconds, lambda: _exact(equations, unknowns)) if hopeful else None
    return exact or search(equations, unknowns, scale)


def search(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], scale: float) -> Roots:
    """The solutions that a numerical search around `scale` finds."""
    return Roots(searched_points(equations, unknowns, scale), False, [])


def _products(equation: sp.Expr) -> set[frozenset[sp.Symbol]]:
    """The pairs of unknowns that multiply each other. Denominators are left out."""
    pairs = set()
    for product in equation.atoms(sp.Mul):
        factors = [factor.free_symbols for factor in product.args if not factor.is_Pow]
        for left, right in itertools.combinations(factors, 2):
            pairs |= set(map(frozenset, itertools.product(left, right)))
    return pairs


def _exact(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> Roots | None:
    """Every solution, or None if the equations are not rational or elimination gets stuck."""
    field = sp.field(list(unknowns), sp.QQ)[0]
    try:
        fractions = [field.from_expr(equation) for equation in equations]
    except (ValueError, sp.CoercionFailed):  # exp, sqrt, min, ...
        return None
    numerators, denominators = [f.numer for f in fractions], [f.denom for f in fractions]
    points, families = [], []
    for face in _faces(numerators, len(unknowns)):
        try:
            points += _points_on(face, numerators, denominators)
        except _Family:
            families.append(set(itertools.compress(unknowns, face)))
        except _Stuck:
            return None
    return Roots([np.array(point) for point in dict.fromkeys(points)], True, families)


def _faces(polys: list[PolyElement], size: int, chosen: Face = ()) -> Iterator[Face]:
    """The faces that begin as `chosen` does, but for those on which some polynomial has one sign."""
    undecided = size - len(chosen)
    widest, narrowest = (*chosen, *[True] * undecided), (*chosen, *[False] * undecided)
    if any(_one_signed(_on_face(poly, widest)) and _on_face(poly, narrowest) for poly in polys):
        return
    if not undecided:
        yield chosen
        return
    for positive in (False, True):
        yield from _faces(polys, size, (*chosen, positive))


def _points_on(face: Face, numerators: list[PolyElement], denominators: list[PolyElement]) -> list[tuple[float, ...]]:
    if not all(_on_face(denominator, face) for denominator in denominators):
        return []
    unknowns = numerators[0].ring.gens
    found = _positive_roots([_on_face(poly, face) for poly in numerators], list(itertools.compress(unknowns, face)))
    points = ([root.get(x, 0) for x in unknowns] for root in found)
    return [tuple(map(float, point)) for point in points if all(_value(d, point) for d in denominators)]


def _on_face(poly: PolyElement, face: Face) -> PolyElement:
    zero = [not positive for positive in face]
    return poly.new({powers: c for powers, c in poly.items() if not any(itertools.compress(powers, zero))})


def _one_signed(poly: PolyElement) -> bool:
    """Whether all coefficients share a sign, so that `poly` has no positive root."""
    return len({c > 0 for c in poly.values()}) == 1


def _positive_roots(polys: list[PolyElement], free: list[PolyElement], reduced: bool = False) -> list[Solution]:
    """Every solution with all of `free` positive, by the first step that applies."""
    polys = sorted(dict.fromkeys(p.monic() for p in polys if p), key=len)
    if any(map(_one_signed, polys)):
        return []
    if not polys:
        if free:
            raise _Family
        return [{}]
    if linear := next((poly for poly in polys if max(map(sum, poly)) == 1), None):
        return _eliminate(polys, free, linear, next(x for x in reversed(free) if linear.degree(x) == 1))
    if (cases := _factored(polys)) is not None:
        return [root for case in cases for root in _positive_roots(case, free)]
    if len(free) == 1:  # distinct irreducible polynomials share no root
        return [{free[0]: root} for root in _roots_of_one(polys[0])] if len(polys) == 1 else []
    if pivots := [(p, x) for p in polys for x in free if p.degree(x) == 1 and _one_signed(p.coeff_wrt(x, 1))]:
        return _eliminate(polys, free, *min(pivots, key=lambda pivot: _cost(*pivot)))
    if reduced:
        raise _Stuck
    return _positive_roots(groebner(polys, polys[0].ring), free, reduced=True)


def _cost(pivot: PolyElement, x: PolyElement) -> tuple[int, int]:
    return len(pivot.coeff_wrt(x, 1)), len(pivot)


def _factored(polys: list[PolyElement]) -> list[list[PolyElement]] | None:
    """One system for each factor that can vanish of the first polynomial that factors. None if none does."""
    for index, poly in enumerate(polys):
        factors = [factor for factor, _ in poly.factor_list()[1] if not _one_signed(factor)]
        if [factor.monic() for factor in factors] != [poly]:
            return [[factor, *polys[:index], *polys[index + 1 :]] for factor in factors]
    return None


def _roots_of_one(poly: PolyElement) -> list[sp.Rational]:
    """The positive roots of an irreducible polynomial in one unknown.

    Rational intervals are used since `evalf` sets mpmath's precision, which all threads share.
    """
    intervals = sp.Poly(poly.as_expr()).intervals(inf=0, eps=PRECISION, fast=True, sqf=True)
    return [sp.QQ.from_sympy(high) for _, high in intervals]


def _eliminate(polys: list[PolyElement], free: list[PolyElement], pivot: PolyElement, x: PolyElement) -> list[Solution]:
    """Solve `pivot` = a*x + b for x, where a cannot vanish, and go on without x."""
    a, b = pivot.coeff_wrt(x, 1), pivot.coeff_wrt(x, 0)

    def without_x(poly: PolyElement) -> PolyElement:
        degree = poly.degree(x)
        return sum(poly.coeff_wrt(x, k) * (-b) ** k * a ** (degree - k) for k in range(degree + 1)) if degree else poly

    solutions = []
    for root in _positive_roots([without_x(p) for p in polys if p is not pivot], [y for y in free if y != x]):
        point = [root.get(y, 0) for y in x.ring.gens]
        if (value := -_value(b, point) / _value(a, point)) > 0:
            solutions.append(root | {x: value})
    return solutions


def _value(poly: PolyElement, point: list[sp.Rational]) -> sp.Rational:
    """`poly(*point)`, without the ring that sympy builds for each unknown."""
    products = (
        math.prod((x**k for x, k in zip(point, powers, strict=True) if k), start=c) for powers, c in poly.items()
    )
    return sum(products, sp.QQ.zero)
