"""What a check returns, and how it fails. The checks here take a condition that the caller has computed."""

import sys
from dataclasses import dataclass
from typing import Literal

import numpy as np
import sympy as sp
from sympy.logic.boolalg import BooleanAtom

from epi_models.model.errors import CheckFailed

from .comparisons import compares_forms
from .conditions import Conditions

Kind = Literal["exact", "numeric", "failure", "argument", "search"]

#: The word that stands before each kind of evidence in a claim.
LABELS: dict[Kind, str] = {
    "exact": "Exact",
    "numeric": "Computed",
    "failure": "Fails",
    "argument": "Argued",
    "search": "Searched",
}
#: All that a check of a ready-made condition can say of what was computed.
FALSE_HERE = "it is false at these values"


def _latex(formula: sp.Expr) -> str:
    """sympy's LaTeX, with S_star as S*."""
    return sp.latex(formula).replace("_{star}", "^*").replace(" star}", "}^*")


@dataclass(frozen=True)
class Evidence:
    """What was established, and how. Only `exact` evidence proves anything about all values."""

    kind: Kind
    text: str
    conditions: Conditions = Conditions()  #: where it was established, if not everywhere

    def _repr_markdown_(self) -> str:
        return f"✓ {self.text} {self.conditions.sentence(_latex)}".rstrip()


@dataclass(frozen=True)
class Shortfall:
    """Why a check failed. It is the argument of the CheckFailed, so that a notebook can show its two parts."""

    expected: str
    computed: str

    def __str__(self) -> str:
        return f"this does not hold: {self.expected} (computed: {self.computed})"


def unmet(expected: str, computed: str) -> CheckFailed:
    """The error for a check whose statement, `expected`, did not come out."""
    return CheckFailed(Shortfall(expected, computed))


def _decided(condition: object, kind: Kind, text: str) -> Evidence:
    """Evidence, if the condition is plainly true. A non-empty list or an undecided inequality is not."""
    if not isinstance(condition, bool | np.bool_ | BooleanAtom):
        raise CheckFailed(f"not a decided condition ({str(condition)[:80]}): {text}")
    if not condition:
        raise unmet(text, FALSE_HERE)
    if compares_forms(sys._getframe(2)):
        raise CheckFailed(f"!= compares how two formulas are written, not their values; use mismatch: {text}")
    return Evidence(kind, text)


def holds(condition: object, text: str) -> Evidence:
    """Check a computed fact about particular values.

    Parameters
    ----------
    condition
        True or false. A list, an undecided inequality and `!=` on a named formula are refused. sympy compares form
        there, and that cannot be seen between two calls' results: use `mismatch`.
    text
        The sentence that the evidence shows.

    Returns
    -------
    Computed evidence. A false condition raises CheckFailed.
    """
    return _decided(condition, "numeric", text)


def breaks(condition: object, text: str) -> Evidence:
    """Check a computed fact that contradicts what is printed.

    Parameters
    ----------
    condition, text
        As for `holds`.

    Returns
    -------
    Evidence of a failure.
    """
    return _decided(condition, "failure", text)


def searched(condition: object, text: str) -> Evidence:
    """Record the outcome of sampling, which proves nothing.

    Parameters
    ----------
    condition, text
        As for `holds`.

    Returns
    -------
    Evidence of a search.
    """
    return _decided(condition, "search", text)


def argued(text: str) -> Evidence:
    """Record a step that rests on a named theorem or on the prose, not on the machine.

    Parameters
    ----------
    text
        The step.

    Returns
    -------
    Evidence that is marked as argued. It cannot carry a verdict.
    """
    return Evidence("argument", text)
