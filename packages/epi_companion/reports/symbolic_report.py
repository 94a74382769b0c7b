"""The report of `analyze --symbolic`: formulas only, as plain data and as text. Our parser reads each one back."""

from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp

from epi_models.analysis.symbolic import Endemic, Equation, Outline, Part, outline
from epi_models.analysis.symbolic.formulas import results_of
from epi_models.model.abbreviations import meanings, unabbreviated
from epi_models.model.model import Formulas, Model
from epi_models.model.printing import number, to_text

from .report_text import heading, no_r0_lines, wrapped


def analyse(model: Model) -> dict[str, Any]:
    """What `analyze --symbolic --json` prints. This raises ModelError where there is not even F and V."""
    found = outline(model)
    results_of(found)
    return as_data(found)


def as_data(found: Outline) -> dict[str, Any]:
    """An outline under the keys of the JSON. It has the key `no_r0` if the model has no R0."""
    names = [*found.exit_rates.values(), *found.free_state.values(), *([found.r0] if found.r0 else [])]
    data = {
        "name": found.model.name,
        "infected": list(map(str, found.model.infected)),
        "new_infections": _texts({state: sp.factor_terms(rate) for state, rate in found.new_infections.items()}),
        "r0": found.r0_value,
        "r0_formula": None if found.r0_formula is None else to_text(found.r0_formula),
        "routes": list(map(str, found.routes)),
        "where": _texts(meanings(*names)),
        "F": _rows(found.F),
        "V": _rows(found.V),
        "disease_free": _texts({state: unabbreviated(value) for state, value in found.free_state.items()}),
        "invariant_region": list(map(to_text, found.bounds)),
        "endemic": found.equilibrium and _about_endemic(found.equilibrium),
        "no_endemic_formula": None if found.equilibrium else found.endemic.reason,
        "assumptions": list(found.assumptions),
        "working": list(map(_about_part, found.parts)),
    }
    return data | ({"no_r0": found.no_r0, "r0_from_start": found.r0_from_start} if found.no_r0 else {})


def _texts(formulas: Formulas) -> dict[str, str]:
    return {str(name): to_text(formula) for name, formula in formulas.items()}


def _rows(matrix: sp.Matrix | None) -> list[list[str]]:
    return [] if matrix is None else [list(map(to_text, row)) for row in unabbreviated(matrix).tolist()]


def _about_endemic(endemic: Endemic) -> dict[str, Any]:
    return {
        "force": str(endemic.force),
        "definition": to_text(endemic.definition),
        "state": _texts(endemic.state),
        "polynomial": to_text(endemic.polynomial),
        "coefficients": list(map(to_text, endemic.coefficients)),
        "where": _texts(endemic.where),
    }


def _about_part(part: Part) -> dict[str, Any]:
    lines = [{"formula" if isinstance(line, Equation) else "sentence": line.written(_side)} for line in part.lines]
    return {"title": part.title, "reason": part.reason, "lines": lines}


def _side(formula: sp.Basic | sp.MatrixBase) -> str:
    """A formula as text. A matrix has a line for each row, which lines up after its one-letter name."""
    if not isinstance(formula, sp.MatrixBase):
        return to_text(formula)
    return "\n    ".join(f"[{', '.join(map(to_text, row))}]" for row in formula.tolist())


def as_text(result: Mapping[str, Any]) -> str:
    """The result of `as_data`, for a terminal. A formula stays on one line, so that it can be copied."""
    sections = [
        [heading(result)],
        _headline(result),
        ["Assumed", *(wrapped(f"  {sentence}") for sentence in result["assumptions"])],
        *(_part_lines(part, result.get("no_r0")) for part in result["working"]),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections)


def _headline(result: Mapping[str, Any]) -> Iterator[str]:
    if "no_r0" in result:
        yield from map(wrapped, no_r0_lines(result))
    elif result["r0_formula"] is None:
        yield "No formula was found for R0, the spectral radius of F V^-1"
    else:
        yield f"R0 = {result['r0_formula']}"
    if result["r0"] is not None:
        yield f"  which is {number(result['r0'], 6)} at the file's values"


def _part_lines(part: Mapping[str, Any], said: str | None) -> Iterator[str]:
    yield part["title"]
    if (reason := part["reason"]) and not part["lines"]:
        yield wrapped(f"  No answer: {'see above' if reason == said else reason}.", 2)
    for line in part["lines"]:
        if "formula" in line:
            yield "    " + line["formula"].replace("\n", "\n    ")
        else:
            yield wrapped(f"  {line['sentence']}".replace(" == ", " = "), 2)
    if reason and part["lines"] and reason != said:
        yield wrapped(f"  Note that {reason}.", 2)
