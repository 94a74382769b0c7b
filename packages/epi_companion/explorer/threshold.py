"""Which R0 the explorer shows, and how it follows the sliders."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import sympy as sp
from sympy.logic.boolalg import Boolean

from epi_models.analysis.reproduction.next_generation import NextGeneration, next_generation
from epi_models.analysis.steady_states.disease_free import disease_free_state
from epi_models.model.errors import ModelError
from epi_models.model.model import Formulas, Model
from epi_models.model.names import lookup
from epi_models.model.operations import as_number, written_out


@dataclass(frozen=True)
class Threshold:
    """R0 as a function of the parameters: a formula, or else the matrices, or else the reason why there is none."""

    formula: sp.Expr | None = None
    generation: NextGeneration | None = None
    #: what stands for a symbol of `generation`: a held parameter's value, or a switch that the analysis named
    meanings: Formulas = field(default_factory=dict)
    #: that each switch on parameters is on the side for which R0 was derived
    valid: Boolean = sp.true
    reason: str = ""

    def at(self, model: Model) -> float:
        """R0 at this model's values; NaN where there is none."""
        with np.errstate(all="ignore"):
            if self.reason or not model.over(as_number(self.valid), {}):
                return math.nan
            if self.generation is None or self.formula is not None:
                r0 = float(model.over(self.formula, {}))
            else:
                names = sp.Matrix([self.meanings.get(name, name) for name in self.generation.model.parameters])
                r0 = self.generation.radius(model.over(names, {})[:, 0])
        return r0 if r0 >= 0 else math.nan


def held_values(model: Model, scenario: str | None) -> dict[sp.Symbol, sp.Expr]:
    """The values at which R0 is taken, for a model that has a disease-free state only in this scenario."""
    if scenario is None:
        return {}
    changed, known = model.scenario(scenario), list(map(str, (*model.states, *model.parameters)))
    names = (sp.Symbol(lookup(name, known)) for name in model.notes["scenarios"][scenario])
    return {name: changed.values[name] for name in names if name in changed.values}


def given(model: Model, formula: sp.Expr | float, held: Formulas) -> Threshold:
    """A notebook's own formula. It may use the model's definitions, and time, which is taken as 0."""
    if not isinstance(formula, sp.Expr | int | float):
        raise ModelError(f"expected a sympy formula in the parameters, found {str(formula)[:40]!r}")
    formula = sp.sympify(formula, strict=True)
    plain = formula.xreplace({symbol: sp.Symbol(symbol.name) for symbol in formula.free_symbols})
    full: sp.Expr = written_out(written_out(plain, model.definitions), {**held, model.clock: sp.S.Zero})
    for symbol in sorted(full.free_symbols - set(model.parameters), key=str):
        full = full.xreplace({symbol: model.parameter(symbol)})
    return Threshold(full) if not full.has(sp.zoo, sp.nan) else Threshold(reason="its formula divides by zero")


def derived(model: Model, held: Formulas) -> Threshold:
    """R0 by the next-generation matrix, at the rates of day 0 if they change."""
    try:
        frozen = (model if model.time is None else model.at_time(0)).with_values(dict(held))
        generation = next_generation(frozen)
    except ModelError as error:
        return Threshold(reason=str(error))
    named = {name: frozen.definitions[name] for name in generation.model.parameters if name not in model.values}
    meanings = {**{name: written_out(switch, held) for name, switch in named.items()}, **held}
    formula = None if generation.formula is None else written_out(generation.formula, meanings)
    return Threshold(formula, generation, meanings, written_out(_same_branches(frozen, named), held))


def for_start(threshold: Threshold, model: Model, preset: Model, held: Formulas) -> Threshold:
    """The model's own threshold, unless it was derived and the preset gives a closed population other totals."""
    generation = threshold.generation
    if generation is None or preset.initial == model.initial:
        return threshold
    try:
        free = disease_free_state(dataclasses.replace(generation.model, initial=preset.initial))
    except ModelError as error:
        return Threshold(reason=str(error))
    return threshold if free.state == generation.disease_free.state else derived(preset, held)


def _same_branches(model: Model, named: Mapping[sp.Symbol, sp.Expr]) -> Boolean:
    """The analysis keeps only the branch that holds of a switch on parameters, unless it has named the switch."""
    rates = model.rhs.xreplace({switch: name for name, switch in named.items()})
    tests = {test for switch in rates.atoms(sp.Piecewise) for _, test in switch.args if not test.has(*model.states)}
    return sp.And(*(test if test.xreplace(model.values) else ~test for test in tests))
