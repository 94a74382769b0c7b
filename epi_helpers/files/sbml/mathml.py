"""SBML's mathematics to sympy and back, through libsbml's syntax trees."""

import itertools
import math
import operator
from collections.abc import Callable
from typing import Any

import sympy as sp

from ...model.errors import ModelError
from ...model.limits import bounded
from ...model.operations import power

try:
    import libsbml
except ImportError:
    raise ModelError('SBML needs the extra [sbml]: run pip install python-libsbml, or pip install ".[sbml]"') from None


def _absolute(x: sp.Expr) -> sp.Expr:
    """|x| in a form with a slope at its corner. For a multiple of a state, it is the slope on the positive side."""
    x = -x if x.could_extract_minus_sign() else x
    return sp.Piecewise((x, x >= 0), (-x, True))


#: operations that mean the same on both sides, by libsbml's name for the node
_SAME = dict(PLUS=sp.Add, TIMES=sp.Mul, LOGICAL_AND=sp.And, LOGICAL_OR=sp.Or, LOGICAL_NOT=sp.Not, FUNCTION_LN=sp.log)
_SAME |= {f"FUNCTION_{f.__name__.upper()}": f for f in (sp.exp, sp.Min, sp.Max, sp.sin, sp.cos, sp.tanh)}
_TESTS = dict(EQ=sp.Eq, NEQ=sp.Ne, LT=sp.Lt, LEQ=sp.Le, GT=sp.Gt, GEQ=sp.Ge)
_SAME |= {f"RELATIONAL_{name}": test for name, test in _TESTS.items()}
_CONSTANTS = dict(CONSTANT_E=sp.E, CONSTANT_PI=sp.pi, CONSTANT_TRUE=sp.true, CONSTANT_FALSE=sp.false)
_OTHERS: dict[str, Callable[..., Any]] = {
    "MINUS": lambda *x: operator.sub(*x) if x[1:] else -x[0],
    "DIVIDE": operator.truediv,
    "FUNCTION_ABS": _absolute,
    "POWER": power,
    "FUNCTION_POWER": power,
    "FUNCTION_ROOT": lambda *x: power(x[-1], 1 / (x[0] if x[1:] else sp.Integer(2))),
    "FUNCTION_LOG": lambda *x: sp.log(x[-1]) / sp.log(x[0] if x[1:] else 10),
    "FUNCTION_PIECEWISE": lambda *x: sp.Piecewise(*zip(x[::2], [*x[1::2], True], strict=False)),
}
_REFUSED = dict(NAME_TIME="explicit time", FUNCTION_DELAY="a delay")
_KINDS = {getattr(libsbml, f"AST_{kind}"): kind for kind in (*_SAME, *_CONSTANTS, *_OTHERS, *_REFUSED)}


def rational(value: float) -> sp.Expr:
    """The decimal that the file holds, exactly."""
    if not math.isfinite(value):
        raise ModelError("the value is missing or not finite")
    return sp.Rational(repr(value))


def to_sympy(node: Any, resolve: Callable[..., Any]) -> Any:
    """A syntax tree as a formula. `resolve(name, *arguments)` gives the value of a name or of a call."""
    if node is None:
        raise ModelError("the formula is missing")
    kind = _KINDS.get(node.getType(), "")
    if kind in _REFUSED:
        raise ModelError(f"it uses {_REFUSED[kind]}; only autonomous ordinary differential equations can be analysed")
    if node.isRational():
        return sp.Rational(node.getNumerator(), node.getDenominator())
    if node.isNumber():
        return rational(node.getValue())
    if kind in _CONSTANTS:
        return _CONSTANTS[kind]
    parts = [to_sympy(node.getChild(i), resolve) for i in range(node.getNumChildren())]
    if node.getType() in (libsbml.AST_NAME, libsbml.AST_FUNCTION):
        return resolve(node.getName(), *parts)
    if not kind:
        raise ModelError(f"the operation {node.getName()!r} is not supported")
    try:
        if node.isRelational():
            return sp.And(*(_SAME[kind](a, b) for a, b in itertools.pairwise(parts)))
        return bounded((_SAME | _OTHERS)[kind](*parts))
    except (TypeError, IndexError, AttributeError):
        raise ModelError(f"{kind.split('_')[-1].lower()} has the wrong number or kind of arguments") from None


def from_sympy(formula: Any, ids: dict[sp.Symbol, str]) -> Any:
    """A formula as a syntax tree, with each symbol under its SBML id."""
    kinds = {meaning: kind for kind, meaning in (_SAME | _CONSTANTS).items()} | {sp.Pow: "FUNCTION_POWER"}
    node, parts = libsbml.ASTNode(), formula.args
    if formula.is_Symbol:
        node.setType(libsbml.AST_NAME)
        node.setName(ids[formula])
    elif formula.is_Number:
        node.setValue(float(formula))
    elif isinstance(formula, sp.Piecewise):
        node.setType(libsbml.AST_FUNCTION_PIECEWISE)
        parts = [part for pair in parts for part in pair if part is not sp.true]
    elif formula.is_Mul and sp.denom(formula) != 1:
        node.setType(libsbml.AST_DIVIDE)
        parts = sp.fraction(formula)
    elif kind := kinds.get(formula.func) or kinds.get(formula):
        node.setType(getattr(libsbml, f"AST_{kind}"))
    else:
        raise ModelError(f"{formula.func.__name__} cannot be written as SBML")
    for part in parts:
        node.addChild(from_sympy(part, ids))
    return node
