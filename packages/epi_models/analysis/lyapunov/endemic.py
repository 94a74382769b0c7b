"""Lyapunov functions for a positive equilibrium.

1. Write the equations in a form in which each rate is a sum of monomials (`reduction`).
2. The slope of each Volterra term is then a sum of terms Psi(m/m*), each at least 0 (`table`).
3. Find positive weights that leave no Psi with a positive total (`programme`), and then their formulas (`weights`).

The equilibrium stays in symbols, so the result holds for all values of the parameters at which there is one.
"""

from collections.abc import Iterator, Mapping

import sympy as sp

from ...model.certificates import EndemicCertificate
from ...model.errors import ModelError
from ...model.model import Formulas, Model
from ...model.printing import to_text
from . import programme
from .reduction import Form, forms
from .table import Table
from .weights import Attempt


def endemic_certificates(
    model: Model, state: Mapping[sp.Symbol, float], sizes: Formulas, notation: Formulas
) -> Iterator[EndemicCertificate]:
    """Certificates for the checker to try, the most general first. Raises ModelError if no form suits the method.

    Parameters
    ----------
    model
        An autonomous model with values.
    state
        Its positive equilibrium. If this is empty, only made-up values guide the search.
    sizes
        A state, in formulas, that has the size of each closed population.
    notation
        Names that the reader already has, with their meanings. None of them gets another.
    """
    conditional, obstacles, tried = [], [], False
    for at_values in (False, True) if model.values and state else (False,):
        for form in forms(model, sizes, notation, at_values=at_values):
            try:
                table = _table(form, state)
            except ModelError as obstacle:
                obstacles.append(obstacle)
                continue
            tried = True
            for attempt in _attempts(table, state):
                if (certificate := attempt.certificate()) and attempt.conditional:
                    conditional.append(certificate)
                elif certificate:
                    yield certificate
        yield from conditional
        conditional = []
    if not tried:
        raise obstacles[0]


def _table(form: Form, state: Mapping[sp.Symbol, float]) -> Table:
    if absent := [str(x) for x in form.core if state and not state.get(x, 0) > 0]:
        raise ModelError(f"this state has no {' and no '.join(absent)}, and the method needs a positive equilibrium")
    form = form.with_saturating_terms().with_signs()
    variables = [*form.core, *form.saturating]
    for factor in (factor for x in form.core for kernel in form.rates[x] for factor in sp.Mul.make_args(kernel)):
        base, power = factor.as_base_exp()
        if factor != 1 and not (base in variables and power.is_Integer):
            raise ModelError(
                f"the rates hold {to_text(factor)}, and the method takes only products of states, "
                "saturating terms of one state, and division by a population that tends to a constant"
            )
    return Table(form, {x: form.quantities.symbol(f"{x}_star") for x in variables})


def _attempts(table: Table, state: Mapping[sp.Symbol, float]) -> Iterator[Attempt]:
    """One attempt for each choice of columns and tight rows that the programme makes at some point."""
    form, stars = table.form, {}
    if state:
        values = {**state, **{p: float(v) for p, v in form.parts.model.values.items()}}
        stars = {star: programme.evaluate(form.saturating.get(x, x), values) for x, star in table.rest.items()}
    points, seen = list(programme.points(table, stars)), []
    for columns in table.stages():
        positive = {column.subject for column in columns if column.kind in ("volterra", "concave")}
        for point in points:
            if solution := programme.solve(columns, point, positive):
                attempt = Attempt(table, solution, point)
                if (choice := (attempt.columns, attempt.tight)) not in seen:
                    seen.append(choice)
                    yield attempt
