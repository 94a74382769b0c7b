"""The immutable model that everything else works on."""

from __future__ import annotations

import dataclasses
import functools
import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

import numpy as np
import sympy as sp

from .errors import ModelError
from .expressions import MAX_EXPONENT, lookup, parse

Formulas = Mapping[sp.Symbol, sp.Expr]
Values = Mapping[Any, Any]  # by name or by symbol


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of any ModelError raised inside."""
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{place}: {error}") from None


def exact(value: Any) -> sp.Expr:
    """A non-negative number, or text such as "1/5.2", kept exact: 0.1 is one tenth."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | sp.Expr):
        raise ModelError(f"expected a number, found {str(value)[:40]!r}")
    if isinstance(value, float | np.floating) and not math.isfinite(value):
        raise ModelError(f"the value {value} is not a finite number")
    number = value if isinstance(value, sp.Expr) else parse(str(value), {})
    if not number.is_number or not number.is_real or not math.isfinite(float(number)):
        raise ModelError("the value is not a finite number")
    if number < 0:
        raise ModelError(f"the value {float(number):g} is negative; rates and populations cannot be")
    return number


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A system of ordinary differential equations over plain sympy symbols, with exact values."""

    name: str
    equations: Formulas  #: each state's rate of change, with definitions written out
    values: Formulas  #: each parameter's value
    infected: tuple[sp.Symbol, ...] = ()
    definitions: Formulas = field(default_factory=dict)
    initial: Formulas = field(default_factory=dict)
    new_infections: Formulas = field(default_factory=dict)
    disease_free: Formulas = field(default_factory=dict)
    #: whether `initial` settles what the equations leave free, since SBML has no [disease_free]
    free_from_initial: bool = False
    #: the parameter that holds a state's start, where an SBML initial assignment uses that start
    start_parameters: Mapping[sp.Symbol, sp.Symbol] = field(default_factory=dict)
    #: the tables that do not change the mathematics: about, scenarios, layout, explore, ...
    notes: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            if isinstance(value, Mapping):
                object.__setattr__(self, name, MappingProxyType(dict(value)))
        for table in (self.equations, self.initial, self.new_infections, self.disease_free):
            for state, formula in table.items():
                with located(state):
                    self._check_at_values(formula)

    def _check_at_values(self, formula: sp.Expr) -> None:
        for node in sp.postorder_traversal(formula):
            if isinstance(node, sp.Pow | sp.exp) and (exponent := node.exp.xreplace(self.values)).is_number:
                if not abs(complex(exponent)) <= (MAX_EXPONENT if node.is_Pow else 700):
                    raise ModelError(f"the exponent {node.exp} is past the limit of {MAX_EXPONENT} (700 in exp)")
                if exponent < 0 and node.base.xreplace(self.values) == 0 and not formula.has(sp.Piecewise):
                    raise ModelError(f"division by zero, since {node.base} is 0")

    def __reduce__(self) -> tuple[Any, ...]:
        fields = (getattr(self, f.name) for f in dataclasses.fields(self))
        return Model, tuple(dict(v) if isinstance(v, Mapping) else v for v in fields)

    def __repr__(self) -> str:
        return f"Model({self.name!r}, states={self.states})"

    @property
    def states(self) -> tuple[sp.Symbol, ...]:
        """The states, in file order."""
        return tuple(self.equations)

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """The parameters, in file order."""
        return tuple(self.values)

    @property
    def rhs(self) -> sp.Matrix:
        """The right-hand sides, as a column."""
        return sp.Matrix(list(self.equations.values()))

    @property
    def floats(self) -> np.ndarray:
        """The parameters' values, as the numerical routines take them."""
        return np.array([float(value) for value in self.values.values()])

    @property
    def scale(self) -> float:
        """A rough size of the population, where a numerical search starts."""
        given = (*self.initial.values(), *self.disease_free.values())
        inflows = (rate.as_independent(*self.states, as_Add=True)[0] for rate in self.equations.values())
        size = max(float(v.xreplace(self.values)) for v in given or [100 * inflow for inflow in inflows])
        return size if size > 0 else 1.0

    def jacobian(self) -> sp.Matrix:
        """The Jacobian of the right-hand sides with respect to the states."""
        return sp.Matrix(_jacobian(tuple(self.equations.values()), self.states))

    def state(self, name: Any) -> sp.Symbol:
        """The state of this name, or a ModelError that offers the nearest."""
        return sp.Symbol(lookup(str(name), map(str, self.states), "state"))

    def parameter(self, name: Any) -> sp.Symbol:
        """The parameter of this name, or a ModelError that offers the nearest."""
        if sp.Symbol(str(name)) in self.definitions:
            raise ModelError(f"{name} is defined by a formula, so it cannot be set; set what the formula uses")
        return sp.Symbol(lookup(str(name), map(str, self.values), "parameter"))

    def with_values(self, parameters: Values | None = None, initial: Values | None = None) -> Model:
        """A copy with some parameters, or some starting values, replaced."""
        values, start = dict(self.values), dict(self.initial)
        for table, changes, find in ((values, parameters, self.parameter), (start, initial, self.state)):
            for name, value in (changes or {}).items():
                symbol = find(name)
                with located(symbol):
                    if symbol in self.start_parameters:
                        values[self.start_parameters[symbol]] = exact(value)
                    else:
                        table[symbol] = exact(value)
        return dataclasses.replace(self, values=values, initial=start)

    def with_infected(self, names: Iterable[Any]) -> Model:
        """A copy with another list of infected states."""
        with located("infected"):
            infected = tuple(dict.fromkeys(self.state(name) for name in names))
        if stray := [str(s) for s in self.new_infections if s not in infected]:
            raise ModelError(f"[new_infections] lists {', '.join(stray)}, which is not among the infected states")
        return dataclasses.replace(self, infected=infected)

    def scenario(self, name: str) -> Model:
        """A copy with the values of one of the file's [scenarios]."""
        scenarios = self.notes.get("scenarios", {})
        changes = scenarios[lookup(name, scenarios, "scenario")]
        start = {key: value for key, value in changes.items() if sp.Symbol(key) in self.equations}
        return self.with_values({key: value for key, value in changes.items() if key not in start}, start)

    def start(self) -> dict[sp.Symbol, sp.Expr]:
        """The starting state, as exact numbers."""
        if missing := [str(s) for s in self.states if s not in self.initial]:
            raise ModelError(f"no starting value for {', '.join(missing)}: give it in [initial], or pass `initial`")
        start = {}
        for state in self.states:
            with located(f"start of {state}"):
                start[state] = exact(self.initial[state].xreplace(self.values))
        return start

    def settled(self) -> Model:
        """A copy in which each switch on parameters alone is replaced by the branch that holds.

        A definition that only switches between numbers becomes a parameter, so that formulas keep its name.
        """

        def branch(*pairs: sp.Tuple) -> sp.Expr:
            return sp.Piecewise(*((value, test.xreplace(self.values)) for value, test in pairs))

        switches = {name: f for name, f in self.definitions.items() if isinstance(f, sp.Piecewise)}
        values = {name: branch(*f.args) for name, f in switches.items() if list(switches.values()).count(f) == 1}
        values = {name: value for name, value in values.items() if value.is_number}
        named = {switches[name]: name for name in values}
        equations, definitions = (
            {s: f.xreplace(named).replace(sp.Piecewise, branch) for s, f in table.items() if s not in values}
            for table in (self.equations, self.definitions)
        )
        return dataclasses.replace(self, equations=equations, definitions=definitions, values={**self.values, **values})

    def function(self, formula: Any) -> Callable[[Any, Any], np.ndarray]:
        """Compile a formula or matrix into f(states, parameters). Extra axes of the arguments come last."""
        return vectorised(formula, self.states, self.parameters)

    def over(self, formula: sp.Expr, parameters: Values) -> np.ndarray:
        """A formula in the parameters, with some of them replaced by numbers or arrays."""
        return vectorised(formula, (), self.parameters)((), self.broadcast(parameters))

    def broadcast(self, parameters: Values) -> tuple[np.ndarray, ...]:
        """Every parameter's value, with some replaced, as arrays of one shape."""
        changed = {self.parameter(name): value for name, value in parameters.items()}
        return np.broadcast_arrays(*(np.asarray(changed.get(p, v), float) for p, v in self.values.items()))


@functools.lru_cache(maxsize=64)
def _jacobian(rates: tuple[sp.Expr, ...], states: tuple[sp.Symbol, ...]) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(rates).jacobian(states)


def anonymous(formulas: Iterable[sp.Expr], states: Iterable[sp.Symbol], parameters: Iterable[sp.Symbol]) -> Any:
    """Rename to y0, y1, ... and p0, p1, ..., so that none of a file's text reaches generated code."""
    y, p = ({s: sp.Symbol(f"{c}{i}") for i, s in enumerate(group)} for c, group in (("y", states), ("p", parameters)))
    return [formula.xreplace(y | p) for formula in formulas], list(y.values()), list(p.values())


@functools.lru_cache(maxsize=256)
def compiled(formulas: tuple[sp.Expr, ...], states: tuple[sp.Symbol, ...], parameters: tuple[sp.Symbol, ...]) -> Any:
    """f(states, parameters) -> list, in numpy."""
    renamed, y, p = anonymous(formulas, states, parameters)
    return sp.lambdify([y, p], renamed, modules="numpy", cse=True, docstring_limit=0)


def vectorised(formula: Any, states: Iterable[sp.Symbol], parameters: Iterable[sp.Symbol]) -> Any:
    """f(states, parameters) -> array, of the formula's shape followed by that of the arguments."""
    shape = formula.shape if isinstance(formula, sp.MatrixBase) else ()
    flat = compiled(tuple(formula) if shape else (sp.sympify(formula, strict=True),), tuple(states), tuple(parameters))

    def evaluate(y: Any, p: Any) -> np.ndarray:
        members = np.broadcast_shapes(*map(np.shape, (*y, *p)))
        result = np.empty((math.prod(shape), *members))
        for index, entry in enumerate(flat(y, p)):
            result[index] = entry
        return result.reshape(*shape, *members) if shape else result[0]

    return evaluate
