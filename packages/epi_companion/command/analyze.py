"""`analyze FILE`: print the report on one model."""

import argparse
import dataclasses
import json
import math
import warnings
from pathlib import Path
from typing import Any

from epi_models.analysis.bifurcations.branches import checked_span
from epi_models.analysis.bifurcations.r0_curve import Span
from epi_models.analysis.symbolic import outline
from epi_models.model.errors import ModelError
from epi_models.model.model import Model, located
from epi_models.model.values import exact

from ..reports import global_verdict, report, symbolic_report
from ..reports.report_text import frozen_note
from . import terminal
from .arguments import chosen_model
from .writing import require_new, write_all_new, write_new


def run(options: argparse.Namespace) -> int:
    """Print all that can be found. The status is 2 if there is no R0, or no crossing where no span was given."""
    _check_combination(options)
    span = None if options.range is None else _span(options.range)
    model, frozen = _frozen(chosen_model(options, symbolic=options.symbolic), options.at_time)
    if frozen and (options.json or options.symbolic):  # the text of the numerical report says it itself
        terminal.complain(f"note: {frozen_note(frozen['at_time'])}")
    if options.symbolic:
        return _with_formulas(options, model, frozen)
    return _with_values(options, model, frozen, span)


def _with_formulas(options: argparse.Namespace, model: Model, frozen: dict[str, float]) -> int:
    result = symbolic_report.as_data(outline(model)) | frozen
    print(_as_json(result) if options.json else symbolic_report.as_text(result))
    if "no_r0" in result:
        terminal.complain(result["no_r0"])
    if options.report:
        _write_report(options.report, model, None, frozen)
    return 2 if "no_r0" in result else 0


def _with_values(options: argparse.Namespace, model: Model, frozen: dict[str, float], span: Span | None) -> int:
    found = report.build(model, options.bifurcation, span)
    data, texts = found.data | frozen, [report.as_text(found.data | frozen)]
    if options.globally and found.equilibria:
        stability = global_verdict.decide(model, found.threshold, found.equilibria, {})
        if frozen:
            stability = dataclasses.replace(stability, reason=f"with the rates frozen, {stability.reason}")
        data["global_stability"] = global_verdict.as_data(stability)
        texts.append(global_verdict.as_text(stability, frozen=bool(frozen)))
    print(_as_json(data) if options.json else "\n\n".join(texts))
    for error in found.errors:
        terminal.complain(error)
    if options.plot:
        write_new(options.plot, found.picture())
    if options.report:
        _write_report(options.report, model, found, frozen)
    return 2 if found.errors else 0


def _write_report(name: str, model: Model, found: report.Report | None, frozen: dict[str, float]) -> None:
    from ..reports import (
        blocks,
        chapter,
        latex,
    )  # these load matplotlib and IPython, which plain `analyze` does without

    note = [blocks.Section("", [frozen_note(frozen["at_time"])])] if frozen else []
    files = latex.files(model.name, [*note, *chapter.Chapter(model, found).sections], Path(name))
    write_all_new(files)
    terminal.complain(f"wrote {', '.join(map(str, reversed(files)))}")


def _check_combination(options: argparse.Namespace) -> None:
    if options.bifurcation == "":
        raise ModelError("--bifurcation takes the name of a parameter")
    if options.symbolic and options.bifurcation:
        raise ModelError("--bifurcation needs values, so it cannot go with --symbolic")
    if options.range is not None and not options.bifurcation:
        raise ModelError("--range is the span of a parameter, so it needs --bifurcation PARAM")
    if options.plot and not options.bifurcation:
        raise ModelError("--plot draws the bifurcation diagram, so it needs --bifurcation PARAM")
    if options.symbolic and options.globally:
        raise ModelError(
            "--global needs values to choose the equilibrium, so it cannot go with --symbolic. "
            "Give any plausible ones: the proof says whether it holds for all"
        )
    if options.plot:
        require_new(options.plot)
    if options.report is not None:
        _check_report(options.report)


def _check_report(name: str) -> None:
    """Refuse a place where the report cannot go, before any work is done."""
    from ..reports.latex import figure_paths

    path = Path(name)
    if path.suffix.lower() != ".tex":
        raise ModelError(f"--report writes LaTeX, so it takes a name that ends in .tex, not {name[:60]!r}")
    if not path.parent.is_dir():
        raise ModelError(f"{path.parent} is not a folder, so the report cannot go there")
    for each in (path, *figure_paths(path).values()):
        require_new(each)


def _span(text: str) -> Span:
    ends = text.split(":")
    if len(ends) != 2 or not all(map(str.strip, ends)):
        raise ModelError(f"--range takes LOW:HIGH, such as 0.3:1.2, not {text[:60]!r}")
    with located("--range"):
        low, high = (float(exact(end, signed=True)) for end in ends)
        return checked_span((low, high))


def _frozen(model: Model, time: str | None) -> tuple[Model, dict[str, float]]:
    """The model at --at-time, and the key of the report that says so."""
    if time is None:
        model.require_autonomous()
        return model, {}
    with located("--at-time"):
        moment = exact(time, signed=True)
    if model.time is None:
        warnings.warn("no rate depends on time, so --at-time changes nothing", stacklevel=2)
        return model, {}
    return model.at_time(moment), {"at_time": float(moment)}


def _as_json(data: dict[str, Any]) -> str:
    return json.dumps(_finite(data), indent=2)


def _finite(value: object) -> object:
    """`value` with null for each NaN and infinity, which JSON lacks."""
    if isinstance(value, dict):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
