"""A model as a script for docs/static/explorer.js. The equations are printed from sympy, never typed again."""

import json
from collections.abc import Iterable

import sympy as sp

from epi_helpers import Model
from epi_helpers.model.expressions import lettered
from epi_helpers.model.model import anonymous
from epi_helpers.pages import plots
from epi_helpers.pages.display import about
from epi_helpers.pages.explorer import Panel
from epi_helpers.solving import rosenbrock


def _function(model: Model, formulas: Iterable[sp.Expr]) -> str:
    """JavaScript that writes the formulas' values into `out`. It holds none of the model's own names."""
    renamed, y, p = anonymous(formulas, model.states, model.parameters)
    shared, results = sp.cse(renamed)
    lines = [f"const {name} = {name.name[0]}[{name.name[1:]}];" for name in (*y, *p)]  # y3 is y[3]
    lines += [f"const {name} = {sp.jscode(value)};" for name, value in shared]
    lines += [f"out[{index}] = {sp.jscode(value)};" for index, value in enumerate(results)]
    return "(y, p, out) => {\n  " + "\n  ".join(lines) + "\n}"


def script(model: Model, element: str) -> str:
    """A script that mounts the same sliders as the notebook's panel in the element of this id."""
    panel, colours = Panel(model), plots.colours(model)
    if panel.threshold.formula is None:
        raise ValueError(f"{model.name}: live sliders need R0 in closed form")
    r0 = panel.threshold.formula.xreplace(
        {model.parameter(p): panel.threshold.model.values[model.parameter(p)] for p in panel.held}
    )
    states = {
        state: dict(index=index, name=str(state), meaning=about(model, state)[0], colour=colours[str(state)])
        for index, state in enumerate(model.states)
    }
    settings = {
        "start": [float(value) for value in model.start().values()],
        "values": model.floats.tolist(),
        "days": panel.times[-1],
        "points": len(panel.times),
        "r0Label": panel.r0_label,
        "reservoir": plots.RESERVOIR,
        "sliders": [
            dict(index=model.parameters.index(model.parameter(name)), name=name, symbol=lettered(name).replace("_", ""))
            | dict(meaning=about(model, name)[0], min=slider.min, max=slider.max)
            for name, slider in panel.sliders.items()
        ],
        "groups": [
            dict(title=title, unit=plots.units(model, group), states=[states[state] for state in group])
            for title, group in panel.groups.items()
        ],
        "method": dict(gamma=rosenbrock.GAMMA, a=rosenbrock.A, c=rosenbrock.C),
    }
    functions = dict(rates=model.equations.values(), jacobian=model.jacobian(), r0=[r0])
    members = ",\n".join(f"{name}: {_function(model, formulas)}" for name, formulas in functions.items())
    return f"mountExplorer({json.dumps(element)}, {{...{json.dumps(settings)},\n{members}}});\n"
