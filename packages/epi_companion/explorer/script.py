"""Formulas as JavaScript, and the files of browser/ as one script. No equation is typed a second time."""

import functools
import json
import re
from collections.abc import Iterable
from pathlib import Path

import sympy as sp
from sympy.logic.boolalg import Boolean
from sympy.printing.jscode import JavascriptCodePrinter

from epi_models.model.compiling import anonymous
from epi_models.model.errors import ModelError
from epi_models.model.model import Model
from epi_models.model.operations import elementary, step_as_switch
from epi_models.solving import rodas5p

BROWSER = Path(__file__).parent / "browser"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)

Code = dict[str, int | str]  #: what `compile` in system.js takes
Tree = float | list["Tree | str"]  #: what `enclose` in breaks.js takes


class _Printer(JavascriptCodePrinter):
    def _print_Rational(self, number: sp.Rational) -> str:
        return repr(float(number))  # its two integers may each be too long for a float

    def _print_ITE(self, test: Boolean) -> str:
        return f"({self._print(test.to_nnf(simplify=False))})"

    def _print_Heaviside(self, step: sp.Heaviside) -> str:
        x, at_zero = map(self._print, step.args)
        return f"(({x}) === 0 ? {at_zero} : ({x}) > 0 ? 1 : 0)"

    def _print_Piecewise(self, cases: sp.Piecewise) -> str:
        """Where no condition holds, as SBML allows, there is no value."""
        choices = (f"({self._print(test)}) ? ({self._print(value)}) : " for value, test in cases.args)
        return f"({''.join(choices)}NaN)"

    def _print_BooleanTrue(self, _: Boolean) -> str:
        return "true"

    def _print_NaN(self, _: sp.Expr) -> str:
        return "NaN"

    _print_ComplexInfinity = _print_ImaginaryUnit = _print_NaN


def code(model: Model, formulas: Iterable[sp.Expr]) -> Code:
    """Statements that write the formulas' values into `out`, from y and p. They hold none of the model's names."""
    renamed, y, p = anonymous(
        (elementary(sp.sympify(f, strict=True)) for f in formulas), model.states, model.parameters
    )
    shared, results = sp.cse(renamed)
    used, printed = sp.Tuple(*renamed).free_symbols, _Printer().doprint
    if stray := used - {*y, *p}:
        raise ModelError(f"{min(map(str, stray))} is neither a state nor a parameter")
    lines = [f"const {name} = {name.name[0]}[{name.name[1:]}];" for name in (*y, *p) if name in used]  # y3 is y[3]
    lines += [f"const {name} = {printed(value)};" for name, value in shared]
    lines += [f"out[{index}] = {printed(value)};" for index, value in enumerate(results)]
    return {"size": len(results), "code": " ".join(" ".join(lines).split())}


_OPERATIONS = {sp.Add: "+", sp.Mul: "*", sp.Pow: "^", sp.Min: "min", sp.Max: "max"}
_OPERATIONS |= {sp.And: "and", sp.Or: "or", sp.Not: "not", sp.Piecewise: "piecewise"}
_OPERATIONS |= {function: function.__name__ for function in (sp.exp, sp.log, sp.sin, sp.cos, sp.tanh)}


def tree(model: Model, signal: sp.Basic) -> Tree:
    """A formula or condition in time and the parameters, as nested lists. A condition counts as 0 or 1."""
    if signal in (sp.true, sp.false):
        return float(bool(signal))
    if signal.is_Symbol:
        return ["t"] if signal == model.time else ["p", model.parameters.index(signal)]
    if signal.is_number:
        return float(signal)
    if isinstance(signal, sp.Heaviside):
        return tree(model, step_as_switch(signal))
    if isinstance(signal, sp.ITE):
        return tree(model, signal.to_nnf(simplify=False))
    arguments = [part for pair in signal.args for part in pair] if signal.is_Piecewise else signal.args
    parts = [tree(model, argument) for argument in arguments]
    if signal.is_Relational:
        return _comparison(signal.rel_op, *parts)
    if signal.func not in _OPERATIONS:
        raise ModelError(f"the explorer cannot follow {signal.func.__name__} of time")
    return [_OPERATIONS[signal.func], *parts]


def _comparison(sign: str, left: Tree, right: Tree) -> Tree:
    less: Tree = ["<", left, right]
    more: Tree = ["<", right, left]
    strict: dict[str, Tree] = {"<": less, ">": more, "!=": ["or", less, more]}
    opposite = {">=": "<", "<=": ">", "==": "!="}
    return strict[sign] if sign in strict else ["not", strict[opposite[sign]]]


def _source(name: str) -> str:
    if name != "method.js":
        return (BROWSER / name).read_text(encoding="utf-8")
    # The one module with no file: the solver's coefficients, which are typed once for Python and the browser.
    method = dict(gamma=rodas5p.GAMMA, a=[[], *rodas5p.A], c=[[], *rodas5p.C], quartic=rodas5p.QUARTIC[:4, 1:].tolist())
    return f"export const METHOD = {json.dumps(method)};\n"


@functools.cache
def bundle(*entries: str) -> str:
    """These modules and all that they import, as one text, each after those that it needs.

    A page opened from disk may not import modules, and a widget's script cannot. So the modules share one scope,
    and no two of them may declare the same name.
    """
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in sources:
            source = _source(name)
            for needed in _IMPORT.findall(source):
                add(needed)
            sources[name] = re.sub(r"^export (?!default)", "", _IMPORT.sub("", source), flags=re.MULTILINE)

    for entry in entries:
        add(entry)
    return "\n".join(sources.values())


def styles() -> str:
    """The explorer's style sheet."""
    return _source("explorer.css")
