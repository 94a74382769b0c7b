"""The results of an `Outline` without its working, in the model's own symbols."""

from dataclasses import dataclass

import sympy as sp

from ...model.abbreviations import unabbreviated
from ...model.errors import ModelError
from ...model.model import Formulas, Model
from .endemic_polynomial import Endemic
from .stability_outline import Outline, outline


@dataclass(frozen=True)
class SymbolicAnalysis:
    """What algebra alone gives. Each formula holds under `assumptions`."""

    model: Model
    new_infections: Formulas
    disease_free: Formulas  #: without the counters that never rest
    r0: sp.Expr | None  #: None if the spectral radius of F V^-1 has no closed form
    F: sp.Matrix
    V: sp.Matrix
    endemic: Endemic | None
    no_endemic_formula: str | None  #: why `endemic` is None
    assumptions: tuple[str, ...]
    r0_value: float | None  #: at the model's values, if it has them all
    no_r0: str | None = None  #: with cases from outside, why the model has no R0. `r0` is then that without them.


def symbolic_analysis(model: Model) -> SymbolicAnalysis:
    """R0 and the equilibria as formulas.

    Parameters
    ----------
    model
        Its parameters need no values: load such a file with ``load_model(path, symbolic=True)``.

    Returns
    -------
    The formulas, and what they assume. An inflow of cases from outside is set to 0 for R0, as `no_r0` then says,
    and is kept for the endemic state.

    Raises
    ------
    ModelError
        If there is no R0 for any other cause, which it names.

    Examples
    --------
    >>> from epi_models import read_toml
    >>> sis = read_toml('''
    ...     infected = ["I"]
    ...     equations = {S = "g*I - b*S*I", I = "b*S*I - g*I"}''', symbolic=True)
    >>> found = symbolic_analysis(sis)
    >>> found.r0, found.endemic.polynomial
    (S_0*b/g, g*(1 - R0) + lambda)
    """
    return results_of(outline(model))


def results_of(found: Outline) -> SymbolicAnalysis:
    """The results of an outline. Raises ModelError if it has no next-generation matrices."""
    if found.F is None or found.V is None:
        raise ModelError(found.no_r0)
    return SymbolicAnalysis(
        model=found.model,
        new_infections=found.new_infections,
        disease_free={state: unabbreviated(value) for state, value in found.free_state.items()},
        r0=found.r0_formula,
        F=unabbreviated(found.F),
        V=unabbreviated(found.V),
        endemic=found.equilibrium,
        no_endemic_formula=None if found.equilibrium else found.endemic.reason,
        assumptions=found.assumptions,
        r0_value=found.r0_value,
        no_r0=found.no_r0,
    )
