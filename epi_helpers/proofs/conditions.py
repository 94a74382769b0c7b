"""Conditions, which a check takes as substitutions and a reader sees as inequalities.

{p: q + d} stands for p > q, because every symbol, the new d included, is taken to be positive.
"""

import graphlib
import itertools
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from epi_models.model.errors import CheckFailed

from .algebra import has_positive_coefficients
from .operands import exact_formula

Substitutions = Mapping[sp.Expr, sp.Expr]
#: What a caller may state: substitutions, or relations such as p > q, each with a symbol on its left.
Given: TypeAlias = Substitutions | sp.Rel | Iterable[sp.Rel]

_SIGNS = {"==": "=", "<": "<", ">": ">", "<=": r"\le", ">=": r"\ge"}


@dataclass(frozen=True)
class Conditions:
    """Where a piece of evidence holds."""

    relations: tuple[sp.Rel, ...] = ()
    positive: bool = False  #: whether the symbols were taken to be positive

    def sentence(self, latex: Callable[[sp.Expr], str]) -> str:
        """The conditions in Markdown, or nothing if there are none."""
        groups = itertools.groupby(self.relations, key=lambda relation: relation.lhs)
        stated = ", ".join(f"${_chain(list(relations), latex)}$" for _, relations in groups)
        if not stated:
            return "(For positive values of the symbols.)" if self.positive else ""
        return f"(If {stated}{'; other symbols positive' * self.positive}.)"


def _chain(relations: list[sp.Rel], latex: Callable[[sp.Expr], str]) -> str:
    """One relation, or a lower and an upper bound as a < x < b."""
    if len(relations) == 2:
        upper, lower = sorted(relations, key=lambda relation: relation.rel_op)
        below, above = (_SIGNS[relation.rel_op] for relation in (lower.reversed, upper))
        return f"{latex(lower.rhs)} {below} {latex(lower.lhs)} {above} {latex(upper.rhs)}"
    (only,) = relations
    return f"{latex(only.lhs)} {_SIGNS[only.rel_op]} {latex(only.rhs)}"


def _within(symbol: sp.Symbol, bounds: Mapping[str, sp.Expr]) -> sp.Expr:
    """A formula that takes every value between the bounds, which are keyed by their relation, as its slack grows."""
    closed = [sign for sign in bounds if "=" in sign]
    slack = sp.Dummy(f"slack_{symbol}", **({"nonnegative": True} if closed else {}))
    start, *others = sorted(bounds, key=lambda sign: (sign not in closed, sign[0] != ">"))
    if not others:
        return {"=": bounds[start], ">": bounds[start] + slack, "<": bounds[start] / (1 + slack)}[start[0]]
    if len(others) > 1 or others[0] in closed or {start[0], others[0][0]} != {"<", ">"}:
        raise CheckFailed(f"{symbol} may have one lower and one upper bound, of which one must be strict")
    return (bounds[start] + bounds[others[0]] * slack) / (1 + slack)


def _as_substitutions(relations: Iterable[object]) -> dict[sp.Expr, sp.Expr]:
    bounds: dict[sp.Symbol, dict[str, sp.Expr]] = {}
    for relation in relations:
        if not isinstance(relation, sp.Rel) or relation.rel_op == "!=":
            raise CheckFailed(f"a condition is an inequality such as p < 1, or a substitution; {relation} is neither")
        relation = relation if relation.lhs.is_Symbol else relation.reversed
        if not relation.lhs.is_Symbol or relation.rhs.has(relation.lhs):
            raise CheckFailed(f"write the condition {relation} with one symbol alone on one side")
        if bounds.setdefault(relation.lhs, {}).setdefault(relation.rel_op, relation.rhs) != relation.rhs:
            raise CheckFailed(f"{relation.lhs} has two bounds on one side; put another symbol on the left of one")
    return {symbol: _within(symbol, its_bounds) for symbol, its_bounds in bounds.items()}


def checked(given: Given | None) -> dict[sp.Expr, sp.Expr]:
    """A caller's conditions as substitutions of exact formulas. A key may be a symbol's name."""
    if not isinstance(given, Mapping):
        listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        given = {} if given is None else _as_substitutions(listed)
    result = {}
    for key, value in given.items():
        replaced = sp.Symbol(key) if isinstance(key, str) else exact_formula(key)
        formula = exact_formula(value)
        # A condition may make a plain symbol negative, but the symbols inside a longer key stay positive.
        is_positive = replaced.is_positive or (not replaced.is_Symbol and has_positive_coefficients(replaced))
        against_its_sign = is_positive and has_positive_coefficients(-formula, strict=False)
        if replaced.is_number or against_its_sign:
            raise CheckFailed(f"no values meet the condition {replaced} = {formula}")
        result[replaced] = formula
    return result


def _uses(table: Substitutions) -> dict[sp.Expr, list[sp.Expr]]:
    return {key: [other for other in table if other != key and value.has(other)] for key, value in table.items()}


def resolved(table: Substitutions) -> dict[sp.Expr, sp.Expr]:
    """The substitutions put into one another, so that all hold at once: {x: y + d, y: 2} gives x = 2 + d."""
    try:
        order = list(graphlib.TopologicalSorter(_uses(table)).static_order())
    except graphlib.CycleError as error:
        raise CheckFailed(f"the conditions on {error.args[1][0]} and {error.args[1][1]} use each other") from None
    result: dict[sp.Expr, sp.Expr] = {}
    for key in order:
        result[key] = substituted(table[key], result)
    return result


def substituted(formula: sp.Expr, table: Substitutions) -> sp.Expr:
    """The formula with all the substitutions made at once."""
    if all(key.is_Symbol for key in table):
        return exact_formula(formula.xreplace(table))
    return exact_formula(formula.subs(table, simultaneous=True))


def _range_of(key: sp.Expr, value: sp.Expr, slack: sp.Symbol, signs: Substitutions) -> list[sp.Rel]:
    """The inequalities that `key` meets as `slack` runs from 0 to infinity. Empty if they are not plain.

    They are plain when the value is (a + b*slack)/(c + d*slack), and has no pole and one direction on the way.
    """
    top, bottom = (part.as_poly(slack) for part in sp.fraction(sp.together(value)))
    if top is None or bottom is None or max(top.degree(), bottom.degree()) != 1:
        return []
    a, b, c, d = top.nth(0), top.nth(1), bottom.nth(0), bottom.nth(1)

    def is_positive(formula: sp.Expr, strict: bool = True) -> bool:
        return has_positive_coefficients(substituted(formula, signs), strict)

    rises, falls = is_positive(b * c - a * d), is_positive(a * d - b * c)
    if not (rises or falls) or not is_positive(c * d, strict=False):
        return []
    from_start = (">" if rises else "<") + ("=" if slack.is_nonnegative and not slack.is_positive else "")
    start = [] if c == 0 else [sp.Rel(key, value.subs(slack, 0), from_start, evaluate=False)]
    end = [] if d == 0 else [sp.Rel(key, sp.factor(b / d), "<" if rises else ">", evaluate=False)]
    return start + end


def _without_slack(key: sp.Expr, value: sp.Expr, slack: sp.Symbol) -> sp.Expr:
    """The slack in terms of the key: d = p - q."""
    top, bottom = sp.fraction(sp.together(value))
    equation = sp.Poly(top - key * bottom, slack)
    return -equation.nth(0) / equation.nth(1)


def _slack(new: set[sp.Symbol], others: Substitutions) -> sp.Symbol | None:
    """Which new symbol to read as the slack. Any choice gives a true inequality; this is the likeliest meant."""

    def unlikeliness(symbol: sp.Symbol) -> tuple[bool, bool, bool, str]:
        shared = any(value.has(symbol) for value in others.values())
        return shared, not symbol.name.startswith("slack_"), symbol.name[0].isupper(), symbol.name

    return min(new, key=unlikeliness, default=None)


def inequalities(given: Substitutions, known: Collection[sp.Symbol]) -> tuple[sp.Rel, ...]:
    """What the substitutions say about the `known` symbols. Any other symbol in them is a slack, free to be positive.

    >>> p, q, d = sp.symbols("p q d")
    >>> inequalities({p: q + d}, {p, q}), inequalities({p: d / (1 + d)}, {p})
    ((p > q,), (p > 0, p < 1))

    A substitution that is no plain inequality is kept as the equation that it is.
    """
    known = {*known, *(symbol for key in given for symbol in key.free_symbols)}
    pending = {key: value.xreplace({key: sp.Dummy(f"{key}'")}) for key, value in given.items()}  # as in {x: 1 + x}
    signs, relations = resolved(pending), []
    solved: dict[sp.Symbol, sp.Expr] = {}
    while pending:
        key = min(pending, key=lambda each: len(pending[each].free_symbols - known))
        value = pending.pop(key)
        slack = _slack(value.free_symbols - known, pending)
        if slack is not None and slack.is_rational:
            raise CheckFailed(f"{slack} is declared whole or rational, so {key} = {value} stands for no inequality")
        bounds = [] if slack is None else _range_of(key, value, slack, signs)
        for relation in bounds or [sp.Eq(key, value, evaluate=False)]:
            bound = relation.rhs.xreplace(solved)
            relations.append(relation.func(key, min(bound, sp.factor(bound), key=sp.count_ops), evaluate=False))
        if bounds:
            solved[slack] = _without_slack(key, value, slack).xreplace(solved)
        known |= value.free_symbols
    return tuple(relations)


def equations(where: Substitutions) -> tuple[sp.Rel, ...]:
    """The substitutions as the equations that they are."""
    return tuple(sp.Eq(key, value, evaluate=False) for key, value in where.items())
