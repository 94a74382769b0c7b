"""The signs that formulas without values take for granted, in words."""

from collections.abc import Iterable

import sympy as sp

from ...model.model import Formulas
from ...model.printing import to_text
from ...model.structure import Structure
from .simplification import with_positive_symbols


def sign_assumptions(parts: Structure, F: sp.Matrix, V: sp.Matrix, state: Formulas) -> list[str]:
    """The parameters' signs, the shares such as 1 - p, and what these leave open in F, V and the disease-free state."""
    signed = ", ".join(map(str, parts.model.may_be_negative))
    shares = _shares(parts)
    gains = [*F, *(-entry for (i, j), entry in V.todok().items() if i != j), *state.values()]
    return [
        f"every parameter but {signed} is positive" if signed else "every parameter is positive",
        *(f"{to_text(each)} >= 0" for each in dict.fromkeys([*shares, *_in_doubt(parts, gains, shares)])),
        *(f"{to_text(outflow)} > 0" for outflow in _in_doubt(parts, V.diagonal(), shares)),
        "every infection ends (V is an M-matrix), and the disease-free state attracts while there is no infection",
    ]


def _shares(parts: Structure) -> list[sp.Expr]:
    """The differences that multiply a term, each turned the way in which it was read as positive."""
    coefficients = (term.coefficient for terms in parts.rates.terms.values() for term in terms)
    sums = (base for c in coefficients for f in sp.Mul.make_args(c) if (base := f.as_base_exp()[0]).is_Add)
    turned = (each if parts.rates.is_positive(each) else -each for each in sums)
    return _in_doubt(parts, turned, [])


def _in_doubt(parts: Structure, formulas: Iterable[sp.Expr], granted: list[sp.Expr]) -> list[sp.Expr]:
    """Those not plainly non-negative for positive parameters and `granted` shares, less their plain factors."""

    def is_plain(formula: sp.Expr) -> bool:
        marked = formula.xreplace({share: sp.Dummy() for share in granted})
        return bool(with_positive_symbols(marked, parts.model.may_be_negative).is_nonnegative)

    products = (sp.factor_terms(formula) for formula in dict.fromkeys(formulas) if not is_plain(formula))
    cores = (sp.Mul(*(f for f in sp.Mul.make_args(product) if not is_plain(f))) for product in products)
    return [core for core in dict.fromkeys(cores) if not is_plain(core)]
