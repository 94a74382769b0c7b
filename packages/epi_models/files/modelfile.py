"""The TOML model file, as docs/model-file.md describes it.

`document` reads the text, `tables` and `keys` check its shape, and the steps here turn its formulas into a Model.
"""

import dataclasses
import graphlib
import re
import warnings

import sympy as sp

from ..model import mistakes
from ..model.errors import ModelError, advice_without_values, located
from ..model.model import Formulas, Model
from ..model.names import NAME, lookup, spelled
from ..model.parser import names_in, parse
from ..model.values import evaluated, parameter_value
from .document import read_document
from .notes import check_notes
from .tables import DECLARING, MATHEMATICS, SETTINGS, Tables, check_size, read_list, read_tables


def read_toml(text: str, default_name: str = "model", *, symbolic: bool = False) -> Model:
    """Build a model from the text of a model file. The text is parsed, and never evaluated.

    Parameters
    ----------
    text
        TOML, or what people type for it, as docs/model-file.md describes.
    default_name : default "model"
        The model's name if the text gives none.
    symbolic : default False
        Whether a name that the text does not declare is a parameter, which stands for its own value.

    Returns
    -------
    The `Model`. A fault raises a ModelError that names its place.

    Examples
    --------
    >>> read_toml("[equations]\\ndI/dt = beta*I*(1 - I) - gamma*I", symbolic=True).unvalued
    (beta, gamma)
    """
    document = read_document(text)
    tables = read_tables(document)
    scope = _Scope(_with_undeclared_parameters(tables) if symbolic else tables)
    signed = scope.parameters_named(read_list(document, "may_be_negative", 'parameters, such as ["r"]'))
    values = scope.read_values(signed, symbolic)
    definitions = scope.read_definitions(values, signed)
    model = Model(
        str(document.get("name", "")) or default_name,
        scope.read_by_state("equations"),
        values,
        definitions=definitions,
        initial=scope.read_start(values),
        new_infections=scope.read_by_state("new_infections"),
        disease_free=scope.read_constants_by_state("disease_free", values),
        notes={key: value for key, value in document.items() if key not in (*MATHEMATICS, *SETTINGS)},
        may_be_negative=tuple(parameter for parameter in signed if parameter in values),
    )
    if model.initial and not model.unvalued:
        model.start()
    check_notes(model)
    if _pi_may_be_a_rate(scope.tables):
        warnings.warn("pi has no value in [parameters], so it is read as the number 3.14159...", stacklevel=2)
    infected = read_list(document, "infected", 'states, such as ["E", "I"]')
    return model.with_infected(infected) if infected else model


def _pi_may_be_a_rate(tables: Tables) -> bool:
    """Whether the file uses pi without declaring it, and without a wave. Many papers call a birth rate pi."""
    waves = any(re.search(r"\b(sin|cos|tan)\b", text) for text in tables.formulas)
    return not waves and "pi" in map(spelled, tables.undeclared())


def _with_undeclared_parameters(tables: Tables) -> Tables:
    """The tables with each undeclared name listed as a parameter that has no value."""
    names = [name for name in tables.undeclared() if spelled(name) != "pi" or _pi_may_be_a_rate(tables)]
    check_size(len(tables.equations), len(tables.declared) + len(names))
    return dataclasses.replace(tables, parameters=tables.parameters | dict.fromkeys(names, ""))


class _Scope:
    """Reads a file's formulas. Each name stands for its symbol, until `read_definitions` writes a definition out."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.meanings: dict[str, sp.Expr] = {name: sp.Symbol(name) for name in tables.declared}
        self.constants = {spelled(name) for name in tables.parameters}

    def formula(self, text: str) -> sp.Expr:
        if not text:
            raise ModelError("the value is missing")
        if text.lstrip("+-") in ("inf", "nan") and text not in self.meanings:
            raise ModelError(f"the value {text} is not a finite number")
        self._refuse_derivatives(text)
        try:
            return parse(text, self.meanings, timed=True, constants=self.constants)
        except ModelError as error:
            if str(error).startswith("unknown name"):
                raise ModelError(f"{error}{self._advice_on_unknown_name(str(error), text)}") from None
            raise

    def _refuse_derivatives(self, text: str) -> None:
        """dS/dt would read as a quotient of two parameters where those need no values."""
        for derivative in re.finditer(rf"\bd({NAME})(\(t\))? */ *dt\b", text):
            if derivative[1] in self.tables.equations and not self._is_given("dt"):
                raise ModelError(f"{derivative[0]}: {mistakes.DERIVATIVES}")

    def _is_given(self, name: str) -> bool:
        return any(getattr(self.tables, table).get(name) for table in DECLARING)

    def _advice_on_unknown_name(self, message: str, text: str) -> str:
        if "before a bracket" in message:
            return ""
        name = next((name for name in names_in(text) if message.startswith(f"unknown name {name!r}")), "")
        other = mistakes.other_meaning(name, text, self.meanings)
        slip = "did you mean" in message and self.tables.parameters and len(self.tables.undeclared()) == 1
        values = f"give each parameter a value in [parameters], or {advice_without_values()}"
        return "".join(f"; {advice}" for advice in (other, "" if slip else values) if advice)

    def parameters_named(self, names: list[str]) -> list[sp.Symbol]:
        with located("may_be_negative"):
            return [sp.Symbol(lookup(name, self.tables.parameters, "parameter")) for name in names]

    def read_values(self, signed: list[sp.Symbol], symbolic: bool) -> Formulas:
        """The parameters that are numbers, or have no value. The rest are formulas, and act as definitions."""
        values = {}
        for name, text in self.tables.parameters.items():
            parameter = sp.Symbol(name)
            with located(f"[parameters] {name}"):
                if not text and not symbolic:
                    raise ModelError(f"the value is missing; give one, or {advice_without_values()}")
                if not text:
                    values[parameter] = parameter
                elif (formula := self.formula(text)).is_number:
                    values[parameter] = parameter_value(parameter, formula, signed)
        return values

    def read_definitions(self, values: Formulas, signed: list[sp.Symbol]) -> Formulas:
        """Each definition, written out in states, parameters and time."""
        texts = {name: text for name, text in self.tables.parameters.items() if sp.Symbol(name) not in values}
        texts |= self.tables.definitions
        for name in _in_order_of_use(texts, self.tables.declared):
            table = "parameters" if name in self.tables.parameters else "definitions"
            with located(f"[{table}] {name}"):
                formula = self.formula(texts[name])
                if formula.has(sp.Symbol(name)):
                    raise ModelError(f"definitions go round in a circle: {name} -> {name}")
                if table == "parameters" and (number := evaluated(formula, values)).is_number:
                    parameter_value(sp.Symbol(name), number, signed)
            self.meanings[name] = formula
        return {sp.Symbol(name): self.meanings[name] for name in texts}

    def read_by_state(self, table: str) -> dict[sp.Symbol, sp.Expr]:
        formulas = {}
        for name, text in getattr(self.tables, table).items():
            with located(f"[{table}] {name}"):
                state = sp.Symbol(lookup(name, self.tables.equations, "state"))
                if state in formulas:
                    raise ModelError(f"{state} is given twice")
                formulas[state] = self.formula(text)
        return formulas

    def read_constants_by_state(self, table: str, values: Formulas) -> dict[sp.Symbol, sp.Expr]:
        formulas = self.read_by_state(table)
        for state, formula in formulas.items():
            if used := sorted(map(str, formula.free_symbols - set(values))):
                what = f"the state {used[0]}" if used[0] in self.tables.equations else "time"
                raise ModelError(f"[{table}] {state}: may use parameters only, not {what}")
        return formulas

    def read_start(self, values: Formulas) -> Formulas:
        """The [initial] table. If there is one, the states that it leaves out start at 0."""
        given = self.read_constants_by_state("initial", values)
        return dict.fromkeys(map(sp.Symbol, self.tables.equations), sp.S.Zero) | given if given else {}


def _in_order_of_use(texts: dict[str, str], declared: list[str]) -> list[str]:
    """The names of these definitions, each after those that its text uses."""
    uses = {}
    for name, text in texts.items():
        words = set(re.findall(NAME, text))
        respelled = {spelled(word) for word in words.difference(declared)}
        uses[name] = {other for other in texts if other != name and (other in words or spelled(other) in respelled)}
    try:
        return list(graphlib.TopologicalSorter(uses).static_order())
    except graphlib.CycleError as cycle:
        raise ModelError(f"definitions go round in a circle: {' -> '.join(cycle.args[1])}") from None
