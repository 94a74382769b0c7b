"""The whole analysis of one model, as plain data. `report_text` words it."""

import contextlib
import dataclasses
import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy as sp

from epi_models.analysis.bifurcations.branches import Branch, branches, checked_span, special_points_on
from epi_models.analysis.bifurcations.critical_value import Bifurcation, bifurcation
from epi_models.analysis.bifurcations.r0_curve import R0Curve, Span
from epi_models.analysis.reproduction.next_generation import NextGeneration, next_generation, r0_from_start
from epi_models.analysis.steady_states.disease_free import disease_free_state
from epi_models.analysis.steady_states.equilibria import Equilibria, equilibria
from epi_models.analysis.steady_states.susceptibles import NobodyToInfect
from epi_models.analysis.time_limit import within
from epi_models.model.errors import ModelError
from epi_models.model.model import Model
from epi_models.model.printing import to_text

from .report_text import STABILITY, as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["STABILITY", "Report", "analyse", "as_text", "build", "diagram", "follow"]

MARGINS = (0.3, 1.6)  # the default span runs this far below and above the crossing and the model's own value
LONGEST_FACTORED = 8  # terms: `subs` and `factor` take too long on more, as with many age groups
WIDENINGS = 3  # how often it grows tenfold, to reach the fold of a backward branch


@dataclass
class Report:
    """All that could be found."""

    model: Model
    data: dict[str, Any]  #: what `analyze --json` prints
    errors: list[ModelError] = field(default_factory=list)  #: why there is no R0, or no crossing
    curves: list[Branch] = field(default_factory=list)  #: the branches, if a parameter was followed
    threshold: NextGeneration | None = None  #: None if there is no R0
    equilibria: Equilibria | None = None

    def figure(self) -> "Figure":
        """The bifurcation diagram."""
        from epi_helpers import plots
        from epi_helpers.display import tex

        infected, (low, high) = self.model.infected, self.data["range"]
        name, total = self.data["parameter"], "sum of the infected states"
        labels = {
            "xlabel": _typeset(tex(sp.Symbol(name))) or name,
            "ylabel": (len(infected) < 5 and _typeset(tex(sp.Add(*infected)))) or total,
        }
        figure, ax = plots.panels(height=3.6)
        plots.bifurcation_diagram(
            ax, self.curves, infected, xscale="log" if 0 < 100 * low < high else "linear", **labels
        )
        if ax.get_xscale() == "linear":
            ax.ticklabel_format(axis="x", scilimits=(-3, 4), useMathText=True)  # or a small rate's labels would overlap
        return figure

    def picture(self) -> bytes:
        """A PNG of the bifurcation diagram."""
        from epi_helpers import plots

        return plots.png(self.figure())


def _typeset(latex: str) -> str | None:
    """A label, or None for a name that matplotlib cannot typeset."""
    from epi_helpers.plots.labels import can_be_set

    return f"${latex}$" if can_be_set(f"${latex}$") else None


def build(model: Model, parameter: str | None = None, span: Span | None = None) -> Report:
    """Analyse a model as far as it allows. With `parameter`, follow the equilibria as that moves over `span`."""
    model.require_autonomous()
    if parameter:
        _check_parameter(model, parameter, span)
    threshold, errors = None, []
    try:
        threshold = next_generation(model)
    except ModelError as error:
        if not model.infected:  # then nothing can be called endemic either
            raise
        errors.append(error)
    model = threshold.model if threshold else model.settled()
    try:
        found = equilibria(model)
    except ModelError as error:
        raise (errors[0] if errors else error) from None
    data = {"name": model.name, "infected": list(map(str, model.infected))}
    data |= _about_r0(threshold) if threshold else _without_r0(model, errors[0])
    report = Report(model, data | _about_equilibria(found), errors, threshold=threshold, equilibria=found)
    if parameter:
        follow(report, parameter, span)
    return report


def analyse(model: Model, parameter: str | None = None, span: Span | None = None) -> dict[str, Any]:
    """What `analyze --json` prints. Unlike `build`, this raises ModelError where there is no R0 or no crossing."""
    report = build(model, parameter, span)
    if report.errors:
        raise report.errors[0]
    return report.data


def diagram(model: Model, parameter: str, span: Span | None = None) -> bytes:
    """A PNG of the bifurcation diagram, by default around the crossing and the model's own value."""
    return build(model, parameter, span).picture()


def _compact(model: Model, rate: sp.Expr) -> sp.Expr:
    """`rate` in its shortest form, with the model's definitions named again."""
    names = [(formula, name) for name, formula in model.definitions.items() if formula.is_Add]
    if len(sp.Add.make_args(rate)) > LONGEST_FACTORED:
        return sp.factor_terms(rate.xreplace(dict(names)))
    forms = [rate, within(0.3, lambda: rate.subs(names)), within(0.3, lambda: sp.factor(rate).subs(names))]
    return min((form for form in forms if form is not None), key=sp.count_ops)


def _written(formula: sp.Expr) -> str:
    """`formula` as text, with decimals for the long fractions that a file's starting values leave in it."""
    return to_text(formula.xreplace({n: n.evalf(15) for n in formula.atoms(sp.Rational) if n.q > 10**4}))


def _about_r0(threshold: NextGeneration) -> dict[str, Any]:
    model, formula = threshold.model, threshold.formula
    return {
        "new_infections": {str(s): to_text(_compact(model, rate)) for s, rate in threshold.new_infections.items()},
        "r0": threshold.r0,
        "r0_formula": None if formula is None else _written(formula),
        "r0_from_start": threshold.r0_from_start(),
        "conditions": threshold.conditions(),
        "disease_free": threshold.disease_free.numbers(model),
        "elasticities": threshold.elasticities(),
    }


def _without_r0(model: Model, cause: ModelError) -> dict[str, Any]:
    """The keys of `_about_r0`, empty but for a disease-free state if there is one."""
    free = {}
    with contextlib.suppress(ModelError):
        free = disease_free_state(model).numbers(model)
    empty: dict[str, Any] = {"new_infections": {}, "r0": None, "r0_formula": None, "conditions": {}, "elasticities": {}}
    at_start = r0_from_start(model) if isinstance(cause, NobodyToInfect) else None
    return empty | {"r0_from_start": at_start, "disease_free": free, "no_r0": str(cause)}


def _about_equilibria(found: Equilibria) -> dict[str, Any]:
    return {
        "equilibria": [{**vars(e), "eigenvalues": [[z.real, z.imag] for z in e.eigenvalues]} for e in found.found],
        "exhaustive": found.exhaustive,
        "counters": list(found.counters),
    }


def _check_parameter(model: Model, parameter: str, span: Span | None) -> None:
    """Refuse an unknown parameter or a bad span before any work is done."""
    symbol = model.settled().parameter(parameter)
    if span is not None and checked_span(span)[0] < 0:
        model.settled().with_values({symbol: span[0]})  # raises unless the file lets it be negative
    tests = [test for rate in model.equations.values() for test in rate.atoms(sp.Rel)]
    if any(test.has(symbol) and not test.has(*model.states) for test in tests):
        warnings.warn(f"{symbol} decides a switch, which is held as it stands at the model's values", stacklevel=3)


def follow(report: Report, parameter: str, span: Span | None = None) -> None:
    """Add the crossing, the branches and their special points to `report`."""
    name, threshold, crossing = str(report.model.parameter(parameter)), report.threshold, None
    report.data |= {"parameter": name, "bifurcation": None, "crossing": None}
    try:
        if threshold:
            crossing = bifurcation(threshold, name, span)
            report.data |= {"bifurcation": crossing.direction, "crossing": vars(crossing)}
    except ModelError as error:
        report.data["no_crossing"] = str(error)
        if span is None:
            report.errors.append(error)
    for each in [span] if span else _default_spans(report.model, threshold, name, crossing):
        report.curves = branches(threshold or report.model, name, each, known=report.equilibria)
        special = special_points_on(report.curves)
        report.data |= {"range": list(each), "special_points": list(map(dataclasses.asdict, special))}
        if any(point.kind == "fold" for point in special):
            break


def _default_spans(
    model: Model, threshold: NextGeneration | None, name: str, crossing: Bifurcation | None
) -> list[Span]:
    """The span to follow, and for a backward branch wider ones, towards the side on which it must turn."""
    now = float(model.values[model.parameter(name)])
    ends = [margin * end for end in (now, crossing.critical if crossing else now) for margin in MARGINS]
    low, high = (min(ends), max(ends)) if any(ends) else (0.0, 1.0)
    spans = [(low, high)]
    if crossing and crossing.direction == "backward" and low > 0:
        factors = [10**power for power in range(1, WIDENINGS + 1)]
        spans += [(low / factor, high) if crossing.b > 0 else (low, high * factor) for factor in factors]
    with contextlib.suppress(ModelError):  # no R0 once the parameter leaves zero
        if threshold:
            spans = list(dict.fromkeys(map(R0Curve(threshold, name).meaningful, spans)))
    return spans
