"""The immutable model that everything else works on."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from .compiling import ArrayFunction, anonymous, compiled, vectorised
from .errors import ModelError, located, way_out
from .names import lookup, name_for_time
from .remainders import equation_to_add
from .values import Number, check_powers, evaluated, exact, parameter_value, taken_branches

__all__ = ["Formulas", "Model", "Values", "anonymous", "compiled", "exact", "located", "vectorised"]

Name: TypeAlias = str | sp.Symbol
Formulas = Mapping[sp.Symbol, sp.Expr]
Values = Mapping[Name, Any]  #: numbers, text such as "1/5.2", or in a sweep arrays


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A system of ordinary differential equations over plain sympy symbols, with exact values.

    It is immutable: each method that changes something returns a copy. `load_model` and `read_toml` build one.

    Examples
    --------
    >>> from epi_models import read_toml
    >>> model = read_toml('equations = {I = "b*I*(1 - I) - g*I"}\\nparameters = {b = 0.5, g = 0.1}')
    >>> model.states, dict(model.with_values({"g": "1/7"}).values)
    ((I,), {b: 1/2, g: 1/7})
    """

    name: str
    equations: Formulas  #: each state's rate of change, with definitions written out
    values: Formulas  #: each parameter's value; one that has none stands for itself
    infected: tuple[sp.Symbol, ...] = ()
    definitions: Formulas = field(default_factory=dict)
    initial: Formulas = field(default_factory=dict)
    new_infections: Formulas = field(default_factory=dict)
    disease_free: Formulas = field(default_factory=dict)
    #: whether `initial` settles what the equations leave free, since SBML has no [disease_free]
    free_from_initial: bool = False
    #: from SBML, the parameter that holds a start: of a state, if an initial assignment uses that start,
    #: or of a quantity that events change
    start_parameters: Mapping[sp.Symbol, sp.Symbol] = field(default_factory=dict)
    #: the tables that do not change the mathematics: about, scenarios, layout, explore, ...
    notes: Mapping[str, Any] = field(default_factory=dict)
    may_be_negative: tuple[sp.Symbol, ...] = ()  #: the parameters whose values may have either sign

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            if isinstance(value, Mapping):
                object.__setattr__(self, name, MappingProxyType(dict(value)))
        for table in (self.equations, self.initial, self.new_infections, self.disease_free):
            for state, formula in table.items():
                with located(state):
                    check_powers(formula, self.values)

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
    def unvalued(self) -> tuple[sp.Symbol, ...]:
        """The parameters that have no value. Only a file loaded with `symbolic=True` has any."""
        return tuple(parameter for parameter, value in self.values.items() if value == parameter)

    @functools.cached_property
    def clock(self) -> sp.Symbol:
        """The symbol that stands for time in this model's formulas, whether or not any uses it."""
        return sp.Symbol(name_for_time((*self.equations, *self.values, *self.definitions)))

    @functools.cached_property
    def time(self) -> sp.Symbol | None:
        """The symbol for time if the equations use it, else None. It is neither a state nor a parameter."""
        return self.clock if any(rate.has(self.clock) for rate in self.equations.values()) else None

    @property
    def rhs(self) -> sp.Matrix:
        """The right-hand sides, as a column."""
        return sp.Matrix(list(self.equations.values()))

    @property
    def floats(self) -> np.ndarray:
        """The parameters' values, as the numerical routines take them."""
        self.require_values()
        return np.array([float(value) for value in self.values.values()])

    @property
    def scale(self) -> float:
        """A rough size of the population, where a numerical search starts."""
        self.require_values()
        given = (*self.initial.values(), *self.disease_free.values())
        inflows = (rate.as_independent(*self.states, self.clock, as_Add=True)[0] for rate in self.equations.values())
        lifetime = 100  # a guess, in the model's unit of time: a population is its inflow times its lifetime
        size = max(float(v.xreplace(self.values)) for v in given or [lifetime * inflow for inflow in inflows])
        return size if size > 0 else 1.0

    def require_values(self) -> None:
        """Raise a ModelError if a parameter has no value."""
        if unvalued := self.unvalued:
            raise ModelError(f"no value for {', '.join(map(str, unvalued))}: give each in [parameters], or set it")

    def require_autonomous(self) -> None:
        """Raise a ModelError if the rates depend on time, since R0 and equilibria are then not defined."""
        if self.time is not None:
            raise ModelError(
                f"the rates depend on time ({self.time}), so there is no single R0 or equilibrium; "
                f"freeze them at a time T with {way_out('model.at_time(T)', '--at-time T')}"
            )

    def at_time(self, time: Number) -> Model:
        """The autonomous model whose rates stay for ever what they are at this time."""
        with located("time"):
            moment = {self.clock: exact(time, signed=True)}

        def frozen(table: Formulas) -> Formulas:
            with located(f"at time {time}"):
                return {name: evaluated(formula, moment) for name, formula in table.items()}

        return dataclasses.replace(
            self,
            equations=frozen(self.equations),
            definitions=frozen(self.definitions),
            new_infections=frozen(self.new_infections),
        )

    def clocked(self) -> Model:
        """The same model made autonomous: time is one more state, the last, with rate 1 and start 0.

        A model whose equations do not use time is returned as it is.
        """
        if self.time is None:
            return self
        equations, initial = {**self.equations, self.clock: sp.S.One}, {**self.initial, self.clock: sp.S.Zero}
        return dataclasses.replace(self, equations=equations, initial=initial)

    def jacobian(self) -> sp.Matrix:
        """The Jacobian of the right-hand sides with respect to the states."""
        return sp.Matrix(_jacobian(tuple(self.equations.values()), self.states))

    def state(self, name: Name) -> sp.Symbol:
        """The state of this name, or a ModelError that offers the nearest."""
        return sp.Symbol(lookup(str(name), map(str, self.states), "state"))

    def parameter(self, name: Name) -> sp.Symbol:
        """The parameter of this name, or a ModelError that offers the nearest."""
        if sp.Symbol(str(name)) in self.definitions:
            if (holder := self.start_parameters.get(sp.Symbol(str(name)))) is not None:
                return holder
            raise ModelError(f"{name} is defined by a formula, so it cannot be set; set what the formula uses")
        return sp.Symbol(lookup(str(name), map(str, self.values), "parameter"))

    def with_values(self, parameters: Values | None = None, initial: Values | None = None) -> Model:
        """A copy with some values replaced.

        Parameters
        ----------
        parameters, initial
            By name or by symbol, numbers or text such as "1/5.2". By default there are none.

        Raises
        ------
        ModelError
            For an unknown name, or a negative value that the model does not allow.
        """
        values, start = dict(self.values), dict(self.initial)
        for name, value in (parameters or {}).items():
            parameter = self.parameter(name)
            with located(parameter):
                values[parameter] = parameter_value(parameter, value, self.may_be_negative)
        for name, value in (initial or {}).items():
            state = self.state(name)
            with located(state):
                if state in self.start_parameters:
                    values[self.start_parameters[state]] = exact(value)
                else:
                    start[state] = exact(value)
        return dataclasses.replace(self, values=values, initial=start)

    def with_infected(self, names: Iterable[Name]) -> Model:
        """A copy with another list of infected states."""
        listed = [sp.Symbol(str(name)) for name in names]
        with located("infected"):
            self._refuse_definitions(listed)
            infected = tuple(dict.fromkeys(map(self.state, listed)))
        if stray := [str(s) for s in self.new_infections if s not in infected]:
            raise ModelError(f"[new_infections] lists {', '.join(stray)}, which is not among the infected states")
        return dataclasses.replace(self, infected=infected)

    def _refuse_definitions(self, infected: list[sp.Symbol]) -> None:
        states = [name for name in infected if name in self.equations]
        for name in (name for name in infected if name in self.definitions):
            if addition := equation_to_add(name, self.definitions[name], self.equations, self.initial, states):
                raise ModelError(f"{name} needs an equation of its own: take it out of [definitions], and {addition}")
            raise ModelError(f"{name} is a definition, and no state: list the infected states that it is made of")

    def scenario(self, name: str) -> Model:
        """A copy with the values of one of the file's [scenarios]."""
        scenarios = self.notes.get("scenarios", {})
        changes = scenarios[lookup(name, scenarios, "scenario")]
        start = {key: value for key, value in changes.items() if self._is_state(key)}
        return self.with_values({key: value for key, value in changes.items() if key not in start}, start)

    def _is_state(self, name: str) -> bool:
        return sp.Symbol(lookup(name, map(str, (*self.states, *self.parameters, *self.definitions)))) in self.equations

    def start(self) -> dict[sp.Symbol, sp.Expr]:
        """The starting state, as exact numbers."""
        if missing := [str(s) for s in self.states if s not in self.initial]:
            raise ModelError(f"no starting value for {', '.join(missing)}: give it in [initial], or pass `initial`")
        start = {}
        for state in self.states:
            with located(f"start of {state}"):
                start[state] = exact(evaluated(self.initial[state], self.values))
        return start

    def settled(self) -> Model:
        """A copy in which each switch on parameters alone is replaced by the branch that holds.

        A definition that only switches between numbers becomes a parameter, so that formulas keep its name.
        """

        def branch(*pairs: sp.Tuple) -> sp.Expr:
            return taken_branches(pairs, self.values)

        switches = {name: f for name, f in self.definitions.items() if isinstance(f, sp.Piecewise)}
        values = {name: branch(*f.args) for name, f in switches.items() if list(switches.values()).count(f) == 1}
        values = {name: value for name, value in values.items() if value.is_number}
        named = {switches[name]: name for name in values}
        equations, definitions = (
            {s: f.xreplace(named).replace(sp.Piecewise, branch) for s, f in table.items() if s not in values}
            for table in (self.equations, self.definitions)
        )
        return dataclasses.replace(self, equations=equations, definitions=definitions, values={**self.values, **values})

    def function(self, formula: sp.Expr | sp.MatrixBase) -> ArrayFunction:
        """Compile a formula or matrix into f(states, parameters). Extra axes of the arguments come last."""
        return vectorised(formula, self.states, self.parameters)

    def over(self, formula: sp.Expr, parameters: Values) -> np.ndarray:
        """A formula's values as some parameters vary.

        Parameters
        ----------
        formula
            A formula in the parameters.
        parameters
            By name, numbers or arrays that broadcast together. The others keep the model's values.

        Returns
        -------
        An array of the broadcast shape.
        """
        return vectorised(formula, (), self.parameters)((), self.broadcast(parameters))

    def broadcast(self, parameters: Values) -> tuple[np.ndarray, ...]:
        """Every parameter's value, with some replaced, as arrays of one shape."""
        changed = {self.parameter(name): value for name, value in parameters.items()}
        if unvalued := [str(p) for p in self.unvalued if p not in changed]:
            raise ModelError(f"no value for {', '.join(unvalued)}: give each in [parameters], or set it")
        return np.broadcast_arrays(*(np.asarray(changed.get(p, v), float) for p, v in self.values.items()))


@functools.lru_cache(maxsize=64)
def _jacobian(rates: tuple[sp.Expr, ...], states: tuple[sp.Symbol, ...]) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(rates).jacobian(states)
