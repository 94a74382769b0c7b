"""What a notebook's abbreviations stand for, as its own names say."""

from collections.abc import Iterator, Mapping

import sympy as sp

from epi_models.model import Model


def _candidates(namespace: Mapping[str, object]) -> Iterator[tuple[object, object]]:
    """Each symbol R_0 beside the value of the name R0, and then the entries of each table such as `sums`."""
    for value in namespace.values():
        if isinstance(value, sp.Symbol):
            yield value, namespace.get(value.name.replace("_", ""))
    for value in namespace.values():
        if isinstance(value, dict):
            yield from value.items()


def definitions(namespace: Mapping[str, object]) -> dict[sp.Symbol, sp.Expr]:
    """Each abbreviation, written out in the symbols of the notebook's model.

    A condition such as {R_0: 1 + x} defines nothing, since x is no symbol of the model.
    """
    model = namespace.get("model")
    if not isinstance(model, Model):
        return {}
    public = {name: value for name, value in namespace.items() if not name.startswith(("_", "my_"))}
    own = {*model.states, *model.parameters}
    candidates = [
        (symbol, formula)
        for symbol, formula in _candidates(public)
        if isinstance(symbol, sp.Symbol) and symbol not in own and isinstance(formula, sp.Expr) and formula.free_symbols
    ]
    found: dict[sp.Symbol, sp.Expr] = {}
    while ready := [pair for pair in candidates if pair[0] not in found and pair[1].free_symbols <= own.union(found)]:
        for symbol, formula in ready:
            found.setdefault(symbol, formula.xreplace(found))
    return found
