"""Formulas and numbers as plain text."""

import re
from typing import SupportsComplex, SupportsFloat

import numpy as np
import sympy as sp
from sympy.logic.boolalg import Boolean

from .operations import elementary, step_as_switch

#: Control characters but for the tab and the new line, the marks that reverse the direction of text, and no characters.
_STEERING = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


class _Printer(sp.StrPrinter):
    """sympy's plain printer, with the spellings of a model file."""

    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        """Gains before losses: r - d, where sympy has -d + r."""
        return sorted(super()._as_ordered_terms(expr, order), key=lambda term: term.could_extract_minus_sign())

    def _print_Derivative(self, rate: sp.Derivative) -> str:
        return f"{self._print(rate.expr)}'"

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"

    def _print_Max(self, expr: sp.Expr) -> str:
        return f"{type(expr).__name__.lower()}({self.stringify(expr.args, ', ')})"

    _print_Min = _print_Max

    def _print_Abs(self, expr: sp.Expr) -> str:
        return f"abs({self._print(expr.args[0])})"

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        # Where no condition holds the formula has no value, so the last branch may as well stand there too.
        *branches, (otherwise, _) = expr.args
        choices = [f"{self._print(value)} if {self._print(test)} else " for value, test in branches]
        return f"({''.join(choices)}{self._print(otherwise)})"

    def _print_Heaviside(self, step: sp.Heaviside) -> str:
        return self._print(step_as_switch(step))

    def _print_Relational(self, test: sp.Rel) -> str:
        return f"{self._print(test.lhs)} {test.rel_op} {self._print(test.rhs)}"

    def _joined(self, word: str, test: Boolean) -> str:
        parts = (self._print(part) if part.is_Relational else f"({self._print(part)})" for part in test.args)
        return f" {word} ".join(parts)

    def _print_And(self, test: Boolean) -> str:
        return self._joined("and", test)

    def _print_Or(self, test: Boolean) -> str:
        return self._joined("or", test)

    def _print_Not(self, test: Boolean) -> str:
        return f"not ({self._print(test.args[0])})"

    def _print_ITE(self, test: Boolean) -> str:
        return self._print(test.to_nnf(simplify=False))


def to_text(expr: sp.Expr) -> str:
    """Text that `parse` reads back as a formula with the same values.

    >>> I, cap = sp.symbols("I cap")
    >>> to_text(sp.Min(I**2, cap))
    'min(cap, I^2)'
    >>> to_text(sp.Min(I, cap).diff(I))
    '(0 if I > cap else 1/2 if I == cap else 1)'
    """
    return _Printer().doprint(elementary(expr) if isinstance(expr, sp.Basic) else expr).replace("**", "^")


def number(value: SupportsFloat | SupportsComplex, digits: int = 5) -> str:
    """A number as text, rounded so that every processor prints the same.

    Parameters
    ----------
    value
        Real or complex.
    digits
        How many are significant.

    Examples
    --------
    >>> number(4.21875, 3), number(1 - 2j)
    ('4.22', '1 - 2i')
    """
    z = complex(value)
    if z.imag:
        return f"{number(z.real, digits)} {'-' if z.imag < 0 else '+'} {number(abs(z.imag), digits)}i"
    # Rounding twice settles a value such as 4.21875 the same way, whichever side of the tie noise put it.
    rounded = float(f"{float(f'{z.real:.{digits + 4}g}'):.{digits}g}") + 0.0
    if 1e-6 <= abs(rounded) < 1e9:
        return np.format_float_positional(rounded, trim="-")
    return f"{rounded:g}".replace("e-0", "e-")


def printable(text: str) -> str:
    r"""Text with each character that would steer a terminal, or that XML cannot hold, as its escape.

    >>> print(printable("red: \x1b[31m"))
    red: \x1b[31m
    """
    return _STEERING.sub(lambda match: match[0].encode("unicode_escape").decode(), text)
