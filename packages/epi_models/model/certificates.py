"""What a proof of global stability consists of, as data.

`analysis/lyapunov` fills these in, and `epi_helpers.proofs` checks every field against the model.
"""

from dataclasses import dataclass
from typing import Literal

import sympy as sp

from .model import Formulas


@dataclass(frozen=True)
class Total:
    """A sum of states that tends to `level`, as N' = turnover * (level - N). A closed population has turnover 0."""

    members: sp.Expr
    level: sp.Expr
    turnover: sp.Expr


@dataclass(frozen=True)
class System:
    """A model's equations in the form that a proof uses."""

    fixed: Formulas  #: the parameters that are held at the model's values; all others may be any positive number
    names: Formulas  #: positive quantities, such as k1, 1 - p and the weights, each in terms of earlier ones
    rewriting: Formulas  #: equal forms of parameters that make signs plain: p is p/(p + q) if q names 1 - p
    totals: tuple[Total, ...]  #: the proof holds where each has its level
    saturating: Formulas  #: symbols for rising, concave functions of one state
    rates: Formulas  #: the rates where the totals hold. A state that only counts has none
    followers: tuple[sp.Symbol, ...]  #: the states in `rates` that feed nothing back

    @property
    def core(self) -> list[sp.Symbol]:
        """The states that the Lyapunov function is about."""
        return [state for state in self.rates if state not in self.followers]


@dataclass(frozen=True)
class Column:
    """One column of the table, in which a monomial m of the states stands for Psi(m/m*).

    | kind      | subject          | the entries add up to                                   |
    |-----------|------------------|---------------------------------------------------------|
    | volterra  | a state x        | the slope of x* Psi(x/x*), which is a part of L         |
    | square    | a sum X          | the slope of (X - X*)^2 / 2, which is a part of L       |
    | concave   | a saturating g   | Psi(x/x*) - Psi(g/g*), which is at least 0              |
    | remainder | a sum X          | (factor/factor*) (X - X*)^2, which is at least 0        |
    """

    kind: Literal["volterra", "square", "concave", "remainder"]
    subject: sp.Expr
    entries: Formulas
    factor: sp.Expr = sp.S.One
    weight: sp.Expr = sp.S.One


@dataclass(frozen=True)
class Row:
    """The weighted entries of one monomial add up to `total`, plus a multiple of some states' rates at rest."""

    total: sp.Expr
    balances: Formulas


@dataclass(frozen=True)
class EndemicCertificate:
    """A Lyapunov function for a positive equilibrium."""

    system: System
    rest: Formulas  #: the symbol for each core state's value at the equilibrium, and for each saturating term's
    columns: tuple[Column, ...]
    rows: dict[sp.Expr, Row]


@dataclass(frozen=True)
class Bound:
    """A sum of states that ends up at most `level`. Its slack s = level - members has s' >= the sum of pull * slack."""

    members: sp.Expr
    level: sp.Expr
    pull: Formulas  #: by the members of each bound
    used: bool  #: whether the infected rates are compared under it; otherwise it only serves another bound


@dataclass(frozen=True)
class Split:
    """The infected block's Jacobian as F - V, where F = shares * infectivity has rank one."""

    shares: sp.Matrix  #: a column
    infectivity: sp.Matrix  #: a row
    V: sp.Matrix
    counted: sp.Symbol | None = None  #: the one state whose infections count as new, where F does not have them all


@dataclass(frozen=True)
class DiseaseFreeCertificate:
    """A linear Lyapunov function for the disease-free state."""

    system: System
    rest: Formulas  #: each core state's disease-free value
    bounds: tuple[Bound, ...]
    weights: Formulas  #: by infected core state. Without a `split` they are numbers, for the model's values
    split: Split | None
