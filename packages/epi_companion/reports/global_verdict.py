"""Is an equilibrium globally stable? The search proposes, and only `epi_helpers.proofs` can make it "proved"."""

import contextlib
import dataclasses
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import sympy as sp

from epi_helpers.proofs.global_stability import EndemicProof, check_disease_free, check_endemic
from epi_models.analysis import Equilibria, NextGeneration, equilibria, next_generation
from epi_models.analysis.lyapunov.disease_free import disease_free_certificates
from epi_models.analysis.lyapunov.endemic import endemic_certificates
from epi_models.analysis.lyapunov.witnesses import Question, question
from epi_models.analysis.time_limit import within
from epi_models.model import CheckFailed, Formulas, Model, ModelError
from epi_models.model.populations import is_at_rest
from epi_models.model.printing import to_text
from epi_models.model.structure import structure

from . import global_proof, plain_text
from .blocks import Block, Section
from .disease_free_proof import DiseaseFreeWriter
from .endemic_proof import EndemicWriter
from .global_proof import Proof

MOST_STATES = 16  #: on which some rate depends. With more, the weights of groups that mix have thousands of terms
SECONDS = 8.0  #: of processor time, for the search and its checks together
TITLE = "Global stability"
NONE_FOUND = (
    "no weighted sum of Volterra terms and squares was found to fall along every solution. "
    "That does not show the state to be unstable"
)
Certificate = TypeVar("Certificate")


@dataclass(frozen=True, repr=False)
class GlobalStability:
    """The verdict on one equilibrium. A notebook shows it with its proof."""

    verdict: Literal["proved", "refuted", "undecided"]
    reason: str
    state: dict[str, float]  #: the equilibrium in question, without the states that only count
    function: sp.Expr | None = None  #: the Lyapunov function, if proved
    where: dict[sp.Symbol, float] = field(default_factory=dict)  #: the value of each name in it that the model lacks
    region: tuple[sp.Rel, ...] = ()  #: within which it falls; empty for all positive states
    _question: Question | None = None
    _proof: Proof | None = None

    def __repr__(self) -> str:
        return f"{self.verdict}: {self.reason}"

    def _ipython_display_(self) -> None:
        section(self)._ipython_display_()


def global_stability(model: Model) -> GlobalStability:
    """Prove or refute that an equilibrium attracts every solution: the endemic one, or the disease-free one if R0 < 1.

    Parameters
    ----------
    model
        With values, and with its infected states listed.

    Returns
    -------
    The `verdict` with its `reason`. "proved" comes with a Lyapunov `function` whose certificate was checked exactly,
    and "refuted" with a witness. Anything else is "undecided".

    Examples
    --------
    >>> from epi_models import read_toml
    >>> sir = read_toml('''
    ...     infected = ["I"]
    ...     equations = {S = "n - b*S*I - m*S", I = "b*S*I - (g + m)*I"}
    ...     parameters = {n = 10, b = 0.001, g = 0.1, m = 0.01}''')
    >>> found = global_stability(sir)
    >>> found.verdict, found.function.diff(sir.state("I"))
    ('proved', 1 - I_star/I)
    >>> global_stability(sir.with_values({"b": 0.0001})).region
    (S <= n/m,)
    """
    model.require_values()
    if model.time is not None:
        return GlobalStability("undecided", "the rates depend on time, so there is no equilibrium to ask about", {})
    threshold = None
    try:
        threshold = next_generation(model)
    except ModelError:
        if not model.infected:
            raise
    return decide(model, threshold, equilibria(model), {})


def decide(model: Model, threshold: NextGeneration | None, found: Equilibria, notation: Formulas) -> GlobalStability:
    """`global_stability`, given the rest of the analysis. `notation` has the names in use, with their meanings."""
    asked = question(model, threshold, found)
    result = GlobalStability("undecided", asked.obstacle or "", _by_name(asked.state), _question=asked)
    if asked.eigenvalue or (asked.witness and is_at_rest(model, asked.witness)):
        return dataclasses.replace(result, verdict="refuted", reason=asked.refutation)
    if asked.obstacle:
        return result
    if (size := len(structure(model).live)) > MOST_STATES:
        return dataclasses.replace(result, reason=f"{size} states feed back, and the search stops at {MOST_STATES}")
    try:
        outcome = within(SECONDS, lambda: _search(model, threshold, asked, notation))
    except ModelError as obstacle:
        outcome = str(obstacle)
    if outcome is None or isinstance(outcome, str):
        return dataclasses.replace(result, reason=outcome or f"the search did not end within {SECONDS:g} seconds")
    return _proved(result, outcome)


def _search(model: Model, threshold: NextGeneration | None, asked: Question, notation: Formulas) -> Proof | str:
    """The first certificate that the checker accepts, or why there is none."""
    if threshold and not asked.endemic:
        certificates = disease_free_certificates(model, threshold, notation)
        proof, refusals = _first_accepted(certificates, lambda each: check_disease_free(model, each))
        why = refusals[:2][-1:]  # the first certificate has no region, so the second's fault says more
        return proof or ": ".join(["no linear Lyapunov function was certified", *why])
    sizes = threshold.disease_free.state if threshold and threshold.disease_free.closed_form else {}
    with contextlib.suppress(ModelError):
        sizes = sizes or model.start()
    candidates = endemic_certificates(model, asked.state, sizes, notation)
    return _first_accepted(candidates, lambda each: check_endemic(model, each, asked.state))[0] or NONE_FOUND


def _first_accepted(
    certificates: Iterator[Certificate], check: Callable[[Certificate], Proof]
) -> tuple[Proof | None, list[str]]:
    refusals = []
    for certificate in certificates:
        try:
            return check(certificate), []
        except CheckFailed as refusal:
            refusals.append(str(refusal))
    return None, refusals


def _proved(result: GlobalStability, proof: Proof) -> GlobalStability:
    reduced = proof.reduced
    function = global_proof.shown(proof, proof.function)
    names = sorted(function.free_symbols - reduced.equations.keys() - reduced.parameters, key=str)
    kind = "endemic" if isinstance(proof, EndemicProof) else "disease-free"
    scope = "at these values only"
    if global_proof.is_general(proof):
        scope = "for all positive values that have one" if kind == "endemic" else "for all positive values with R0 < 1"
    provided = _conditions(proof)
    reason = f"the {kind} state is globally asymptotically stable, {scope}"
    return dataclasses.replace(
        result,
        verdict="proved",
        reason=f"{reason}, provided that {', '.join(provided)}" if provided else reason,
        function=function,
        where={name: float(reduced.value(name)) for name in names},
        region=tuple(r.func(r.lhs, reduced.written_out(r.rhs), evaluate=False) for r in global_proof.region(proof)),
        _proof=proof,
    )


def _conditions(proof: Proof) -> list[str]:
    return list(map(_relation, global_proof.conditions(proof)))


def _relation(relation: sp.Rel) -> str:
    return f"{to_text(relation.lhs)} {relation.rel_op} {to_text(relation.rhs)}"


def _by_name(state: Mapping[sp.Symbol, float]) -> dict[str, float]:
    return {str(symbol): value for symbol, value in state.items()}


def as_data(result: GlobalStability) -> dict[str, Any]:
    """The key `global_stability` of `analyze --global --json`."""
    data: dict[str, Any] = {"verdict": result.verdict, "reason": result.reason, "state": result.state}
    data |= {"function": None, "where": {}, "region": list(map(_relation, result.region))}
    if proof := result._proof:
        definitions = global_proof.definitions(proof, [result.function])
        data |= {
            "function": to_text(result.function),
            "where": _by_name(result.where),
            "definitions": {str(name): to_text(meaning) for name, meaning in definitions.items()},
            "holds_for": "all values" if global_proof.is_general(proof) else "these values",
            "conditions": _conditions(proof),
            "argued": global_proof.argued(proof),
        }
    elif result.verdict == "refuted" and (asked := result._question):
        root = asked.eigenvalue
        data["witness"] = {"eigenvalue": [root.real, root.imag]} if root else {"state": _by_name(asked.witness)}
    return data


def section(result: GlobalStability, defined: Formulas | None = None) -> Section:
    """The verdict with its working. The names in `defined` are not explained again."""
    if result._proof:
        return Section(TITLE, _writer(result._proof, defined or {}).blocks(result.state))
    return Section(TITLE, list(global_proof.without_proof(result.verdict, result.reason, result._question)))


def general_theorem(result: GlobalStability, defined: Formulas) -> list[Block]:
    """The theorem and its proof without the model's values, if it holds for all. Otherwise nothing."""
    is_general = result._proof and global_proof.is_general(result._proof)
    return _writer(result._proof, defined).blocks(None) if result._proof and is_general else []


def _writer(proof: Proof, defined: Formulas) -> global_proof.Writer:
    return EndemicWriter(proof, defined) if isinstance(proof, EndemicProof) else DiseaseFreeWriter(proof, defined)


def as_text(result: GlobalStability, *, frozen: bool = False) -> str:
    """The verdict with its working, for a terminal."""
    return (
        f"{TITLE}{' of the frozen model only' * frozen}: {result.verdict}\n{plain_text.as_text(section(result).blocks)}"
    )
