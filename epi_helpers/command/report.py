"""The whole analysis of one model, as plain data and as text."""

import textwrap
from collections.abc import Mapping
from typing import Any

import sympy as sp

from ..analysis.branching import branches
from ..analysis.crossing import bifurcation
from ..analysis.deadline import within
from ..analysis.reproduction import next_generation
from ..analysis.steady_states import equilibria
from ..model.expressions import number, to_text
from ..model.model import Model

STABILITY = {True: "stable", False: "unstable", None: "undecided: an eigenvalue has zero real part"}


def _compact(model: Model, rate: sp.Expr) -> sp.Expr:
    """`rate` in its shortest form, with the model's definitions named again."""
    names = [(formula, name) for name, formula in model.definitions.items() if formula.is_Add]
    forms = [rate, within(0.3, lambda: rate.subs(names)), within(0.3, lambda: sp.factor(rate).subs(names))]
    return min((form for form in forms if form is not None), key=sp.count_ops)


def _written(formula: sp.Expr) -> str:
    """`formula` as text, with decimals for the long fractions that a file's starting values leave in it."""
    return to_text(formula.xreplace({n: n.evalf(15) for n in formula.atoms(sp.Rational) if n.q > 10**4}))


def analyse(model: Model, parameter: str | None = None) -> dict[str, Any]:
    """What `analyze --json` prints. With `parameter`, the bifurcation at R0 = 1 as well."""
    threshold = next_generation(model)
    model = threshold.model
    crossing = bifurcation(threshold, parameter) if parameter else None
    found, formula = equilibria(model), threshold.formula
    result = {
        "name": model.name,
        "infected": list(map(str, model.infected)),
        "new_infections": {str(s): to_text(_compact(model, rate)) for s, rate in threshold.new_infections.items()},
        "r0": threshold.r0,
        "r0_formula": None if formula is None else _written(formula),
        "conditions": threshold.conditions(),
        "disease_free": threshold.disease_free.numbers(model),
        "elasticities": threshold.elasticities(),
        "equilibria": [{**vars(e), "eigenvalues": [[z.real, z.imag] for z in e.eigenvalues]} for e in found.found],
        "exhaustive": found.exhaustive,
        "counters": list(found.counters),
    }
    return result | ({"bifurcation": crossing.direction, "crossing": vars(crossing)} if crossing else {})


def _listed(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name}\0=\0{number(value, 6)}" for name, value in values.items())


def as_text(result: Mapping[str, Any]) -> str:
    """The result of `analyse`, for a terminal."""
    formula = result["r0_formula"] or "No closed form was found; this is the spectral radius of F V^-1."
    lines = [" ".join(result["name"].split()), "", f"R0 = {number(result['r0'], 6)}", f"  {formula}", ""]
    lines += ["New infections (another split gives another R0, with the same threshold)"]
    lines += [f"  into {state}: {rate}" for state, rate in result["new_infections"].items() if rate != "0"]
    lines += ["", "Conditions of van den Driessche and Watmough, at these values"]
    lines += [f"  {'holds' if met else 'FAILS'}: {text}" for text, met in result["conditions"].items()]
    lines += ["", "Elasticities (per cent change in R0 for one per cent more of the parameter)"]
    ranked = sorted(result["elasticities"].items(), key=lambda item: -abs(round(item[1], 4)))
    lines += [f"  {name:<16} {value:+.4f}" for name, value in ranked if value]
    if idle := [name for name, value in ranked if not value]:
        lines += [f"  zero: {', '.join(idle)}"]
    searched = "exact algebra shows that there is no other endemic state" if result["exhaustive"] else None
    lines += ["", f"Equilibria ({searched or 'from a numerical search, which is not exhaustive'})"]
    for point in result["equilibria"]:
        family = ", one of a family; stability is across the family" if point["family"] else ""
        lines += [f"  {'endemic' if point['endemic'] else 'disease-free'}, {STABILITY[point['stable']]}{family}"]
        spectrum = ", ".join(number(complex(*z), 4).replace(" ", "\0") for z in point["eigenvalues"])
        lines += [f"    {_listed(point['state'])}", f"    eigenvalues: {spectrum}"]
    if result["counters"]:
        lines += [f"  Left out of the eigenvalues, since no rate depends on them: {', '.join(result['counters'])}"]
    if growing := [name for name in result["counters"] if name not in result["disease_free"]]:
        lines += [f"  Never at rest, even without infection: {', '.join(growing)}"]
    if crossing := result.get("crossing"):
        place = f"{crossing['parameter']} = {number(crossing['critical'], 6)}"
        lines += ["", f"Bifurcation at {place}, where R0 = 1: {crossing['direction'] or 'undecided'}"]
        coefficients = _listed({key: crossing[key] for key in "ab" if crossing[key] is not None})
        lines += [f"  {crossing['reason']}", f"  Castillo-Chavez-Song coefficients: {coefficients}"]
    wrapped = (textwrap.fill(line, 100, subsequent_indent=" " * 6, break_long_words=False) for line in lines)
    return "\n".join(wrapped).replace("\0", " ")  # \0 stood for a space that must not end a line


def diagram(model: Model, parameter: str) -> bytes:
    """A PNG of the bifurcation diagram, around the crossing and the model's own value."""
    from ..pages import plots
    from ..pages.display import tex

    threshold = next_generation(model)
    model, symbol = threshold.model, threshold.model.parameter(parameter)
    ends = (bifurcation(threshold, parameter).critical, float(model.values[symbol]))
    figure, ax = plots.panels(height=3.6)
    curves = branches(threshold, parameter, (0.3 * min(ends), 1.6 * max(ends) or 1.0))
    total = f"${tex(sp.Add(*model.infected))}$" if len(model.infected) < 5 else "sum of the infected states"
    plots.bifurcation_diagram(ax, curves, model.infected, xlabel=f"${tex(symbol)}$", ylabel=total)
    return plots.png(figure)
