"""The conditions of a check that the published values meet and the reader's break."""

from collections.abc import Mapping

import sympy as sp

from epi_helpers.display import tex
from epi_helpers.proofs.conditions import Conditions
from epi_models.model import Model

from .notation import definitions

Values = Mapping[sp.Symbol, sp.Expr]


def _fails(relation: sp.Rel, short: Values, values: Values) -> bool:
    """False too if the values do not decide the relation, as when it speaks of a state."""
    sides = [side.xreplace(short).xreplace(values) for side in relation.args]
    if any(side.free_symbols for side in sides):
        return False
    return not all(side.is_real for side in sides) or relation.func(*sides) is sp.false


def broken(conditions: Conditions, namespace: Mapping[str, object], published: Mapping[str, str]) -> list[str]:
    """Each broken condition, as Markdown. `published` is the record's model, which is empty for a guide."""
    model = namespace.get("model")
    if not isinstance(model, Model):
        return []
    now = model.values
    before = {symbol: sp.Rational(published[symbol.name]) for symbol in now if symbol.name in published}
    relations = [*conditions.relations, *(sp.Gt(symbol, 0, evaluate=False) for symbol in now if conditions.positive)]
    short = definitions(namespace)
    return [
        f"${tex(relation)}$"
        for relation in dict.fromkeys(relations)
        if _fails(relation, short, now) and not _fails(relation, short, before)
    ]
