"""The data of `report.analyse`, worded for a terminal. Each section is a function that yields its lines."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from epi_models.model.printing import number, printable

Data = Mapping[str, Any]

STABILITY = {True: "stable", False: "unstable", None: "undecided: linearising does not settle it"}
SPECIAL = {"fold": "fold", "hopf": "Hopf point", "exchange": "exchange of stability"}
MEANINGS = {
    "fold": "At a fold two equilibria meet, and past it both are gone.",
    "hopf": "At a Hopf point oscillations about the equilibrium pass between dying out and growing.",
    "exchange": "At an exchange a state that was absent can invade, as when one variant displaces or joins another.",
}
WIDTH = 100
TIE = "\0"  # stands for a space that must not end a line


def as_text(result: Data) -> str:
    """The report, for a terminal."""
    sections = (_frozen, _r0, _split, _conditions, _elasticities, _equilibria, _crossing, _special_points)
    paragraphs = ("\n".join(map(wrapped, section(result))) for section in sections)
    return "\n\n".join([heading(result), *filter(None, paragraphs)]).replace(TIE, " ")


def frozen_note(time: float) -> str:
    """What a reader must know about an analysis of rates that were frozen."""
    return (
        f"The rates are frozen at time {number(time, 6)}. A frozen R0 is no threshold for a seasonal model, or for "
        "any whose rates keep changing: the disease can die out while R0 is above 1, or persist while it is below."
    )


def wrapped(line: str, hanging: int = 6) -> str:
    """A line broken to fit the terminal. If it is indented, the later lines are by `hanging`."""
    indent = " " * (hanging if line.startswith(" ") else 0)
    return textwrap.fill(line, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def _listed(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name}{TIE}={TIE}{number(value, 6)}" for name, value in values.items())


def heading(result: Data) -> str:
    """The model's name, on one line, with nothing in it that a terminal would obey."""
    return printable(re.sub(r"[\r\n]+", " ", result["name"]).strip())


def no_r0_lines(result: Data) -> Iterator[str]:
    """Why there is no R0, and what the start gives in its place."""
    yield "No R0"
    yield f"  {result['no_r0']}"
    if (at_start := result.get("r0_from_start")) is not None:
        outbreak = "can grow" if at_start > 1 else "does not grow"
        yield f"  At the start in [initial] F V^-1 has the radius {number(at_start, 6)}: an outbreak {outbreak} there."


def _frozen(result: Data) -> Iterator[str]:
    if "at_time" in result:
        yield frozen_note(result["at_time"])


def _r0(result: Data) -> Iterator[str]:
    if result["r0"] is None:
        yield from no_r0_lines(result)
    else:
        yield f"R0 = {number(result['r0'], 6)}"
        yield f"  {result['r0_formula'] or 'No closed form was found; this is the spectral radius of F V^-1.'}"
        if result["r0"] < 1 < (result.get("r0_from_start") or 0):
            yield (
                "  This is R0 at the disease-free state. The start is far from that state, and there the same split "
                f"gives {number(result['r0_from_start'], 6)}, so an outbreak can still grow at first."
            )


def _split(result: Data) -> Iterator[str]:
    if result["new_infections"]:
        yield "New infections (another split gives another R0, with the same threshold)"
        yield from (f"  into {state}: {rate}" for state, rate in result["new_infections"].items() if rate != "0")


def _conditions(result: Data) -> Iterator[str]:
    if result["conditions"]:
        yield "Conditions of van den Driessche and Watmough, at these values"
        yield from (f"  {'holds' if met else 'FAILS'}: {text}" for text, met in result["conditions"].items())


def _elasticities(result: Data) -> Iterator[str]:
    if ranked := sorted(result["elasticities"].items(), key=lambda item: -abs(round(item[1], 4))):
        yield "Elasticities (per cent change in R0 for one per cent more of the parameter)"
        yield from (f"  {name:<16} {value:+.4f}" for name, value in ranked if value)
    if idle := [name for name, value in ranked if not value]:
        yield f"  zero: {', '.join(idle)}"


def _equilibria(result: Data) -> Iterator[str]:
    if result["exhaustive"]:
        yield "Equilibria (exact algebra shows that there is no other endemic state)"
    else:
        yield "Equilibria (from a numerical search, which is not exhaustive)"
    for point in result["equilibria"]:
        yield from _equilibrium(point)
    if not result["equilibria"]:
        yield "  none was found"
    if result["counters"]:
        yield f"  Left out of the eigenvalues, since no rate depends on them: {', '.join(result['counters'])}"
    if result["disease_free"] and (growing := [s for s in result["counters"] if s not in result["disease_free"]]):
        yield f"  Never at rest, even without infection: {', '.join(growing)}"


def _equilibrium(point: Data) -> Iterator[str]:
    family = ", one of a family; stability is across the family" if point["family"] else ""
    yield f"  {'endemic' if point['endemic'] else 'disease-free'}, {STABILITY[point['stable']]}{family}"
    yield f"    {_listed(point['state'])}"
    spectrum = ", ".join(number(complex(*z), 4).replace(" ", TIE) for z in point["eigenvalues"])
    yield f"    eigenvalues: {spectrum or 'none, as the rates have no finite derivative here'}"


def _crossing(result: Data) -> Iterator[str]:
    if crossing := result.get("crossing"):
        place = f"{crossing['parameter']} = {number(crossing['critical'], 6)}"
        yield f"Bifurcation at {place}, where R0 = 1: {crossing['direction'] or 'undecided'}"
        yield f"  {crossing['reason']}"
        coefficients = {key: crossing[key] for key in "ab" if crossing[key] is not None}
        yield f"  Castillo-Chavez-Song coefficients: {_listed(coefficients)}"
    elif "no_crossing" in result:
        yield "No crossing of R0 = 1"
        yield f"  {result['no_crossing']}"


def _special_points(result: Data) -> Iterator[str]:
    if "special_points" not in result:
        return
    name, (low, high) = result["parameter"], result["range"]
    span = f"{name} from {number(low, 6)} to {number(high, 6)}"
    yield f"Folds, Hopf points and exchanges for {span} (by numerical continuation)"
    for point in result["special_points"]:
        yield f"  {SPECIAL[point['kind']]} at {name} = {number(point['value'], 6)}"
        yield f"    {_listed(point['state'])}"
    kinds = {point["kind"] for point in result["special_points"]}
    yield from (f"  {meaning}" for kind, meaning in MEANINGS.items() if kind in kinds)
    if not kinds:
        yield "  none was found; --range LOW:HIGH follows another span"
