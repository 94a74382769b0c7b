"""Checks that return evidence for a claim, or raise CheckFailed."""

import functools
import math
import operator
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import numpy as np
import sympy as sp

from ..model.errors import CheckFailed

Kind = Literal["exact", "numeric", "failure", "argument", "search"]


@dataclass(frozen=True)
class Evidence:
    """What was established, and how. Only `exact` evidence proves anything about all values."""

    kind: Kind
    text: str

    def _repr_markdown_(self) -> str:
        return f"✓ {self.text}"


def _evidence(condition: Any, kind: Kind, text: str) -> Evidence:
    if not isinstance(condition, bool | np.bool_ | sp.logic.boolalg.BooleanAtom):
        raise CheckFailed(f"not a decided condition ({str(condition)[:80]}): {text}")
    if not condition:
        raise CheckFailed(f"this does not hold: {text}")
    return Evidence(kind, text)


def _entries(value: Any) -> list[sp.Expr]:
    if isinstance(value, list | tuple | sp.MatrixBase):
        return [entry for part in value for entry in _entries(part)]
    entry = sp.sympify(value, strict=True)
    if entry.has(sp.Float, sp.nan, sp.zoo):
        raise CheckFailed(f"an exact check cannot use a floating-point or undefined value: {str(entry)[:80]}")
    return [entry]


def _differences(left: Any, right: Any) -> list[sp.Expr]:
    lefts = _entries(left)
    rights = [sp.S.Zero] * len(lefts) if isinstance(right, int) and right == 0 else _entries(right)
    if len(lefts) != len(rights) or not lefts:
        raise CheckFailed(f"cannot compare {len(lefts)} entries with {len(rights)}")
    return [a - b for a, b in zip(lefts, rights, strict=True)]


def _ratio(expr: sp.Expr) -> tuple[Any, Counter[Any]]:
    """A rational function as a polynomial over powers of irreducible ones. ValueError if it is not rational.

    Keeping denominators factored spares the gcds on which `cancel` and `simplify` spend minutes.
    """
    ring = sp.ring([*sorted(expr.free_symbols, key=str), sp.Dummy()], sp.QQ)[0]

    def product(factors: Counter[Any]) -> Any:
        return math.prod((factor**power for factor, power in factors.items()), start=ring.one)

    @functools.cache
    def convert(node: sp.Expr) -> tuple[Any, Counter[Any]]:
        if node.is_Add or node.is_Mul:
            tops, bottoms = zip(*map(convert, node.args), strict=True)
            if node.is_Mul:
                return math.prod(tops), sum(bottoms, Counter())
            common = functools.reduce(operator.or_, bottoms)
            return sum(top * product(common - bottom) for top, bottom in zip(tops, bottoms, strict=True)), common
        if not (node.is_Pow and node.exp.is_Integer):
            return ring.from_expr(node), Counter()
        (top, bottom), power = convert(node.base), int(node.exp)
        if power < 0:
            if not top:
                raise CheckFailed(f"a division by zero: {str(node)[:80]}")
            constant, factors = top.factor_list()
            top, bottom = product(bottom) / constant, Counter(dict(factors))
        return top ** abs(power), Counter({factor: count * abs(power) for factor, count in bottom.items()})

    return convert(expr)


def _is_zero(expr: sp.Expr) -> bool:
    try:
        return not _ratio(expr)[0]
    except ValueError:
        return bool(sp.simplify(expr) == 0)


def identity(left: Any, right: Any, text: str) -> Evidence:
    """The two sides (formulas, lists or matrices) are equal for all values of their symbols."""
    return _evidence(all(map(_is_zero, _differences(left, right))), "exact", text)


def mismatch(printed: Any, derived: Any, text: str) -> Evidence:
    """The two sides differ, as exact arithmetic shows at one point. In a list, every pair must differ."""

    def differs(left: Any, right: Any) -> bool:
        gaps = sp.Matrix(_differences(left, right))
        point = {s: sp.Rational(sp.prime(i + 3), 211) for i, s in enumerate(sorted(gaps.free_symbols, key=str))}
        return any(gap.is_nonzero for gap in gaps.xreplace(point))

    pairs = zip(printed, derived, strict=True) if isinstance(printed, list) else [(printed, derived)]
    return _evidence(all(differs(*pair) for pair in pairs), "failure", text)


def positive(formulas: Any, text: str, given: Mapping[Any, Any] | None = None, strict: bool = True) -> Evidence:
    """Each formula is a ratio of polynomials with positive coefficients, so is positive when its symbols are.

    `given` states conditions as substitutions: {R0: 1 + r} for R0 > 1. Without `strict`, zero passes too.
    """

    def certified(formula: sp.Expr) -> bool:
        formula = formula.subs(given or {}, simultaneous=True)
        try:
            top, bottom = _ratio(formula)
        except ValueError:
            return False
        if not top:
            return not strict
        sign = 1
        for factor in bottom.elements():
            if len(signs := {c > 0 for c in factor.values()}) == 1:
                sign *= 1 if signs.pop() else -1
            else:  # a factor of unknown sign has to cancel
                top, remainder = top.div(factor)
                if remainder:
                    return False
        return all(sign * c > 0 for c in top.values())

    entries = _entries(formulas)
    return _evidence(bool(entries) and all(map(certified, entries)), "exact", text)


def inward(rates: Mapping[sp.Symbol, sp.Expr], text: str, given: Mapping[Any, Any] | None = None) -> Evidence:
    """No state's rate is negative where that state is zero, so no solution leaves the non-negative orthant."""
    return positive([rate.subs(state, 0) for state, rate in rates.items()], text, given, strict=False)


def agrees(values: Any, printed: str) -> bool:
    """Whether the values round to the printed digits, such as "0.044, 43.75". A tie may go either way."""
    numbers, digits = np.ravel(np.array(values, dtype=float)), [Decimal(word) for word in printed.split(",")]
    return len(numbers) == len(digits) and all(
        abs(value - float(word)) <= 0.5000001 * 10.0 ** int(word.as_tuple().exponent)
        for value, word in zip(numbers, digits, strict=True)
    )


def rounds_to(values: Any, printed: str, text: str) -> Evidence:
    """The values round to the printed digits. `{}` in the text stands for those digits."""
    if not agrees(values, printed):
        raise CheckFailed(f"expected {printed}, computed {np.ravel(np.array(values, dtype=float)).tolist()}: {text}")
    return Evidence("numeric", text.replace("{}", printed.replace("-", "−")))


def holds(condition: Any, text: str) -> Evidence:
    """A computed fact about particular values."""
    return _evidence(condition, "numeric", text)


def breaks(condition: Any, text: str) -> Evidence:
    """A computed fact that contradicts what is printed."""
    return _evidence(condition, "failure", text)


def searched(condition: Any, text: str) -> Evidence:
    """The outcome of sampling, which proves nothing."""
    return _evidence(condition, "search", text)


def argued(text: str) -> Evidence:
    """A step that rests on a named theorem or on the prose, not on the machine. It cannot carry a verdict alone."""
    return Evidence("argument", text)
