"""Formulas as numpy functions."""

import functools
import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike
from sympy.logic.boolalg import Boolean
from sympy.printing.numpy import NumPyPrinter

from .operations import elementary

Arguments = Sequence[ArrayLike] | np.ndarray  #: a number or an array for each state, or for each parameter
ListFunction = Callable[[Arguments, Arguments], list]
ArrayFunction = Callable[[Arguments, Arguments], np.ndarray]

_EXACT_INTEGERS = 2**53  # the integers that a float holds exactly


class _Printer(NumPyPrinter):
    """Writes code in which arguments of different shapes broadcast, in switches and conditions too."""

    def _nested(self, function: str, parts: Sequence[sp.Basic]) -> str:
        name = self._module_format(f"numpy.{function}")
        return functools.reduce(lambda left, right: f"{name}({left}, {right})", map(self._print, parts))

    def _print_Min(self, expr: sp.Expr) -> str:
        return self._nested("minimum", expr.args)

    def _print_Max(self, expr: sp.Expr) -> str:
        return self._nested("maximum", expr.args)

    def _print_And(self, test: Boolean) -> str:
        return self._nested("logical_and", test.args)

    def _print_Or(self, test: Boolean) -> str:
        return self._nested("logical_or", test.args)

    def _print_ITE(self, test: Boolean) -> str:
        return self._print(test.to_nnf(simplify=False))

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        return f"first_that_holds({', '.join(self._print(part) for branch in expr.args for part in branch)})"

    def _print_Heaviside(self, step: sp.Heaviside) -> str:
        return f"{self._module_format('numpy.heaviside')}({', '.join(map(self._print, step.args))})"

    def _print_Integer(self, number: sp.Integer) -> str:
        # numpy takes a long Python integer for an object, which has no log or sqrt.
        return str(number.p) if abs(number.p) < _EXACT_INTEGERS else repr(float(number))

    def _print_Rational(self, number: sp.Rational) -> str:
        return f"{number.p}/{number.q}" if abs(number.p) < _EXACT_INTEGERS else repr(float(number))


def _first_that_holds(*branches: ArrayLike) -> np.ndarray:
    """Of value, condition, value, condition, ...: the first value whose condition holds, or else NaN."""
    result = np.asarray(np.nan)
    for value, holds in zip(branches[-2::-2], branches[::-2], strict=True):
        result = np.where(holds, value, result)
    return result


def anonymous(
    formulas: Iterable[sp.Expr], states: Iterable[sp.Symbol], parameters: Iterable[sp.Symbol]
) -> tuple[list[sp.Expr], list[sp.Symbol], list[sp.Symbol]]:
    """Rename symbols, so that none of a file's text reaches generated code.

    Parameters
    ----------
    formulas
        Formulas in the `states` and the `parameters`.
    states, parameters
        These become y0, y1, ... and p0, p1, ...

    Returns
    -------
    The formulas, the states and the parameters, under their new names.
    """
    y = {state: sp.Symbol(f"y{index}") for index, state in enumerate(states)}
    p = {parameter: sp.Symbol(f"p{index}") for index, parameter in enumerate(parameters)}
    return [formula.xreplace(y | p) for formula in formulas], list(y.values()), list(p.values())


@functools.lru_cache(maxsize=256)
def compiled(
    formulas: tuple[sp.Expr, ...], states: tuple[sp.Symbol, ...], parameters: tuple[sp.Symbol, ...]
) -> ListFunction:
    """Compile formulas for numpy. The result is cached.

    Parameters
    ----------
    formulas
        Formulas in the `states` and the `parameters`.
    states, parameters
        The order of the function's two arguments.

    Returns
    -------
    f(states, parameters), which gives a list with an entry for each formula. Its entries are not broadcast.

    Examples
    --------
    >>> S, beta = sp.symbols("S beta")
    >>> compiled((beta * S, S**2), (S,), (beta,))([3], [2])
    [6, 9]
    """
    renamed, y, p = anonymous(map(elementary, formulas), states, parameters)
    printer = _Printer({"fully_qualified_modules": False, "inline": True})
    modules = [{"first_that_holds": _first_that_holds}, "numpy"]
    return sp.lambdify([y, p], renamed, modules=modules, printer=printer, cse=True, docstring_limit=0)


def _entry_shapes(arguments: Arguments) -> set[tuple[int, ...]]:
    """The shapes of the entries. Those of an array are all alike, so its first will do."""
    return set(map(np.shape, arguments[:1] if isinstance(arguments, np.ndarray) else arguments))


def vectorised(
    formula: sp.Expr | sp.MatrixBase, states: Iterable[sp.Symbol], parameters: Iterable[sp.Symbol]
) -> ArrayFunction:
    """Compile a formula or a matrix into a function that gives one array.

    Parameters
    ----------
    formula
        A formula, or a matrix of shape (rows, columns).
    states, parameters
        The order of the function's two arguments.

    Returns
    -------
    f(states, parameters). Each entry of its arguments is a number or an array, and they broadcast to a shape
    (members...). The result has that shape, or (rows, columns, members...).
    """
    shape = formula.shape if isinstance(formula, sp.MatrixBase) else ()
    flat = compiled(tuple(formula) if shape else (sp.sympify(formula, strict=True),), tuple(states), tuple(parameters))

    def evaluate(y: Arguments, p: Arguments) -> np.ndarray:
        members = np.broadcast_shapes(*_entry_shapes(y), *_entry_shapes(p))
        result = np.empty((math.prod(shape), *members))
        for index, entry in enumerate(flat(y, p)):
            result[index] = entry
        return result.reshape(*shape, *members) if shape else result[0]

    return evaluate
