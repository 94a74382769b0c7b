"""SBML's mathematics to sympy and back, through libsbml's syntax trees."""

import functools
import math
from collections.abc import Callable, Mapping

import sympy as sp

from ...model.errors import ModelError
from ...model.limits import bounded
from ...model.mistakes import DELAYS, DERIVATIVES
from ...model.operations import UNARY, Term, as_condition, as_number, condition, power, step_as_switch, switch

try:
    import libsbml
except ImportError:
    raise ModelError('SBML needs the extra [sbml]: run pip install python-libsbml, or pip install ".[sbml]"') from None

#: Time, until the model's names are known and one can be chosen for it. No SBML id can be spelled like this.
TIME = sp.Symbol("<time>")

#: `resolve(name, *arguments)` gives the value of a name or of a call. It is asked for TIME too, by its name.
Resolve = Callable[..., Term]


def _piecewise(*parts: Term) -> sp.Expr:
    """Of value, condition, value, condition, ..., and perhaps a last value for when none holds."""
    branches = list(zip(parts[::2], parts[1::2], strict=False))
    if len(parts) % 2:
        return switch(branches, parts[-1])
    return sp.Piecewise(*((as_number(value), as_condition(test)) for value, test in branches))


def _exclusive_or(*tests: Term) -> Term:
    return functools.reduce(lambda a, b: bounded(sp.Or(sp.And(a, sp.Not(b)), sp.And(sp.Not(a), b))), tests, sp.false)


# The operations, by libsbml's name for the node, and by what they take.
_ON_NUMBERS: dict[str, Callable[..., sp.Expr]] = {
    "PLUS": sp.Add,
    "TIMES": sp.Mul,
    "MINUS": lambda first, second=None: -first if second is None else first - second,
    "DIVIDE": lambda top, bottom: top / bottom,
    "POWER": power,
    "FUNCTION_POWER": power,
    "FUNCTION_ROOT": lambda degree, x: power(x, 1 / degree),  # libsbml fills in a degree or base that is left out
    "FUNCTION_LOG": lambda base, x: sp.log(x) / sp.log(base),
    "FUNCTION_MIN": sp.Min,
    "FUNCTION_MAX": sp.Max,
}
_ON_CONDITIONS: dict[str, Callable[..., Term]] = {
    "LOGICAL_AND": sp.And,
    "LOGICAL_OR": sp.Or,
    "LOGICAL_NOT": sp.Not,
    "LOGICAL_XOR": _exclusive_or,
    "LOGICAL_IMPLIES": lambda premise, conclusion: sp.Or(sp.Not(premise), conclusion),
}
_ON_ONE_NUMBER = {f"FUNCTION_{name.upper()}": f for name, f in UNARY.items() if name not in ("log", "sqrt")}
_RELATIONS = {f"RELATIONAL_{name}": test for name, test in dict(EQ=sp.Eq, NEQ=sp.Ne, LT=sp.Lt, GT=sp.Gt).items()}
_RELATIONS |= {"RELATIONAL_LEQ": sp.Le, "RELATIONAL_GEQ": sp.Ge}
_CONSTANTS = dict(CONSTANT_E=sp.E, CONSTANT_PI=sp.pi, CONSTANT_TRUE=sp.true, CONSTANT_FALSE=sp.false)
_AVOGADRO = sp.Rational("6.02214179e23")  # the value that SBML Level 3 fixes
_REFUSED = {"FUNCTION_DELAY": f"it uses a delay: {DELAYS}", "FUNCTION_RATE_OF": f"it uses rateOf: {DERIVATIVES}"}
_KINDS = {
    getattr(libsbml, f"AST_{kind}"): kind
    for table in (_ON_NUMBERS, _ON_CONDITIONS, _ON_ONE_NUMBER, _RELATIONS, _CONSTANTS, _REFUSED)
    for kind in (*table, "FUNCTION_PIECEWISE", "NAME", "FUNCTION", "NAME_TIME", "NAME_AVOGADRO")
}


def rational(value: float) -> sp.Expr:
    """The decimal that the file holds, exactly."""
    if not math.isfinite(value):
        raise ModelError("the value is missing or not finite")
    return sp.Rational(repr(value))


def _number(node: libsbml.ASTNode) -> sp.Expr:
    if node.isRational():
        return bounded(sp.Integer(node.getNumerator()) / node.getDenominator())
    if node.getType() == libsbml.AST_REAL_E and math.isfinite(node.getValue()) and node.getValue():
        return rational(node.getMantissa()) * sp.Integer(10) ** node.getExponent()
    return rational(node.getValue())


def to_sympy(node: libsbml.ASTNode | None, resolve: Resolve) -> Term:
    """A syntax tree as a quantity or a condition. As SBML Level 3 says, each may stand for the other."""
    if node is None:
        raise ModelError("the formula is missing")
    kind = _KINDS.get(node.getType(), "")
    if node.isNumber():
        return _number(node)
    if kind in _CONSTANTS:
        return _CONSTANTS[kind]
    if kind in ("NAME_TIME", "NAME_AVOGADRO"):
        return resolve(TIME.name) if kind == "NAME_TIME" else _AVOGADRO
    if not kind or kind in _REFUSED:
        raise ModelError(_REFUSED.get(kind, f"the operation {node.getName()!r} is not supported"))
    parts = [to_sympy(node.getChild(index), resolve) for index in range(node.getNumChildren())]
    if kind in ("NAME", "FUNCTION"):
        return resolve(node.getName() or "", *parts)
    try:
        return bounded(_applied(kind, parts))
    except (TypeError, IndexError, AttributeError):
        raise ModelError(f"{kind.split('_')[-1].lower()} has the wrong number or kind of arguments") from None


def _applied(kind: str, parts: list[Term]) -> Term:
    """An operation's result. Raises TypeError if it cannot take these arguments."""
    if kind in _ON_NUMBERS:
        return _ON_NUMBERS[kind](*map(as_number, parts))
    if kind in _ON_CONDITIONS:
        return _ON_CONDITIONS[kind](*map(as_condition, parts))
    if kind in _RELATIONS and len(parts) > 1:
        return condition(_RELATIONS[kind], *parts)
    if kind in _ON_ONE_NUMBER and len(parts) == 1 and isinstance(parts[0], sp.Expr):
        return _ON_ONE_NUMBER[kind](parts[0])
    if kind == "FUNCTION_PIECEWISE":
        return _piecewise(*parts)
    raise TypeError


#: libsbml's name for the node that each of sympy's operations and constants is written as.
_WRITTEN = {sp.Add: "PLUS", sp.Mul: "TIMES", sp.Pow: "FUNCTION_POWER", sp.log: "FUNCTION_LN"}
_WRITTEN |= {f: f"FUNCTION_{f.__name__.upper()}" for f in (sp.exp, sp.Min, sp.Max, sp.Abs, sp.sin, sp.cos, sp.tanh)}
_WRITTEN |= {f: f"LOGICAL_{f.__name__.upper()}" for f in (sp.And, sp.Or, sp.Not)}
_WRITTEN |= {meaning: kind for kind, meaning in (_RELATIONS | _CONSTANTS).items()}


def from_sympy(formula: Term, ids: Mapping[sp.Symbol, str]) -> libsbml.ASTNode:
    """A formula as a syntax tree, with each symbol under its SBML id. The id of time is TIME's name."""
    if isinstance(formula, sp.Heaviside | sp.ITE):
        return from_sympy(step_as_switch(formula) if formula.func is sp.Heaviside else formula.to_nnf(False), ids)
    node, parts = libsbml.ASTNode(), formula.args
    if formula.is_Symbol:
        timed = ids[formula] == TIME.name
        node.setType(libsbml.AST_NAME_TIME if timed else libsbml.AST_NAME)
        node.setName("time" if timed else ids[formula])
    elif formula.is_Number:
        node.setValue(float(formula))
    elif isinstance(formula, sp.Piecewise):
        node.setType(libsbml.AST_FUNCTION_PIECEWISE)
        parts = [part for pair in parts for part in pair if part is not sp.true]
    elif formula.is_Mul and sp.denom(formula) != 1:
        node.setType(libsbml.AST_DIVIDE)
        parts = sp.fraction(formula)
    elif kind := _WRITTEN.get(formula.func) or _WRITTEN.get(formula):
        node.setType(getattr(libsbml, f"AST_{kind}"))
    else:
        raise ModelError(f"{formula.func.__name__} cannot be written as SBML")
    for part in parts:
        node.addChild(from_sympy(part, ids))
    return node
