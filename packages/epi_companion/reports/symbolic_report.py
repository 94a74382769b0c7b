"""The report of `analyze --symbolic`: formulas only, as plain data and as text. Our parser reads each one back."""

from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp

from epi_models.analysis.symbolic.force_of_infection import Endemic
from epi_models.analysis.symbolic.formulas import symbolic_analysis
from epi_models.model.model import Formulas, Model
from epi_models.model.printing import number, to_text


def analyse(model: Model) -> dict[str, Any]:
    """What `analyze --symbolic --json` prints."""
    found = symbolic_analysis(model)
    return {
        "name": found.model.name,
        "infected": list(map(str, found.model.infected)),
        "new_infections": _texts({state: sp.factor_terms(rate) for state, rate in found.new_infections.items()}),
        "r0": found.r0_value,
        "r0_formula": None if found.r0 is None else to_text(found.r0),
        "F": [list(map(to_text, row)) for row in found.F.tolist()],
        "V": [list(map(to_text, row)) for row in found.V.tolist()],
        "disease_free": _texts(found.disease_free),
        "endemic": found.endemic and _about_endemic(found.endemic),
        "no_endemic_formula": found.no_endemic_formula,
        "assumptions": list(found.assumptions),
    }


def _texts(formulas: Formulas) -> dict[str, str]:
    return {str(name): to_text(formula) for name, formula in formulas.items()}


def _about_endemic(endemic: Endemic) -> dict[str, Any]:
    return {
        "force": str(endemic.force),
        "definition": to_text(endemic.definition),
        "state": _texts(endemic.state),
        "polynomial": to_text(endemic.polynomial),
        "coefficients": list(map(to_text, endemic.coefficients)),
        "where": _texts(endemic.where),
    }


def as_text(result: Mapping[str, Any]) -> str:
    """The result of `analyse`, for a terminal. A formula stays on one line, so that it can be copied."""
    infections = [f"  into {state}: {rate}" for state, rate in result["new_infections"].items() if rate != "0"]
    sections = [
        [" ".join(result["name"].split())],
        _r0_lines(result),
        ["New infections (another split gives another R0, with the same threshold)", *infections],
        ["Disease-free state", *_equations(result["disease_free"])],
        _endemic_lines(result),
        ["Assumed", *(f"  {sentence}" for sentence in result["assumptions"])],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections)


def _equations(formulas: Mapping[str, str]) -> list[str]:
    return [f"  {name} = {formula}" for name, formula in formulas.items()]


def _r0_lines(result: Mapping[str, Any]) -> Iterator[str]:
    if result["r0_formula"] is not None:
        yield f"R0 = {result['r0_formula']}"
    else:
        yield f"No formula was found for R0, the spectral radius of F V^-1, in {', '.join(result['infected'])}"
        for name in "FV":
            yield from [f"  {name} =", *(f"    [{', '.join(row)}]" for row in result[name])]
    if result["r0"] is not None:
        yield f"  which is {number(result['r0'], 6)} at the file's values"


def _endemic_lines(result: Mapping[str, Any]) -> Iterator[str]:
    if not (endemic := result["endemic"]):
        yield f"Endemic state: no formula, since {result['no_endemic_formula']}"
        return
    force, coefficients = endemic["force"], endemic["coefficients"]
    if len(coefficients) == 1:
        yield f"Endemic state: none, since no positive force of infection {endemic['definition']} is at rest"
        return
    yield f"Endemic state, in the force of infection {force} = {endemic['definition']}"
    yield from _equations(endemic["state"])
    powers = range(len(coefficients) - 1, -1, -1)
    summands = (
        f"({c})" + {0: "", 1: f"*{force}"}.get(n, f"*{force}^{n}") for n, c in zip(powers, coefficients, strict=True)
    )
    yield "There is one for each positive root, at which no state is negative, of"
    yield "    " + "\n  + ".join(summands)
    if endemic["where"]:
        yield from ["where", *_equations(endemic["where"])]
