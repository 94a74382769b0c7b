"""Checks that return evidence for a claim, or raise CheckFailed."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import numpy as np
import sympy as sp

from .errors import CheckFailed

Kind = Literal["exact", "numeric", "failure", "argument", "search"]


@dataclass(frozen=True)
class Evidence:
    """What was established, and how. Only `exact` evidence proves anything about all values."""

    kind: Kind
    text: str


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


def _is_zero(expr: sp.Expr) -> bool:
    numerator = expr.as_numer_denom()[0]
    try:  # sparse polynomial arithmetic: far quicker than expand or simplify
        return not sp.ring([*numerator.free_symbols, sp.Dummy()], sp.QQ)[0].from_expr(numerator)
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
            ratio = sp.field([*formula.free_symbols, sp.Dummy()], sp.QQ)[0].from_expr(formula)
        except ValueError:
            return False
        signs = {c > 0 for c in (*ratio.numer.values(), *ratio.denom.values())}
        return len(signs) == 1 if ratio else not strict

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
    return Evidence("numeric", text.replace("{}", printed))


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
