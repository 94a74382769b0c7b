"""The first step of a global proof, on systems that are written out here and not found by the search."""

from dataclasses import replace

import pytest
import sympy as sp
from examples import build

from epi_helpers.proofs.global_stability.reduced_system import ReducedSystem
from epi_models import CheckFailed
from epi_models.model.certificates import System, Total

S, I, R, C, b, g, m, n, G, k = sp.symbols("S I R C b g m n G k")
RATES = "S = n - b*S*I - m*S; I = b*S*I - (g + m)*I; R = g*I - m*R; C = b*S*I"
SIR = build("I", RATES, "n = 10; m = 0.01; b = 0.001; g = 0.1")
PEOPLE = Total(S + I + R, n / m, m)


def reduced(model=SIR, at_rest=(), **fields):
    rates = {state: model.equations[state] for state in (S, I, R)}
    return ReducedSystem(model, replace(System({}, {}, {}, (), {}, rates, (R,)), **fields), dict(at_rest))


def with_rate(state, rate):
    return replace(SIR, equations={**SIR.equations, state: rate})


WRONG = {
    "rates that change": (lambda: reduced(build("I", RATES.replace("n -", "t -"), "m = 1; b = 1; g = 1")), "on time"),
    "a rate of 0 left free": (lambda: reduced(SIR.with_values({g: 0})), "not positive"),
    "a name that is 0 but for rounding": (
        lambda: reduced(at_rest={G: sp.Float(10 + 1e-9)}, names={k: G - n}),
        "not positive at these values",
    ),
    "a term of two states": (lambda: reduced(saturating={G: S * I}), "not a function of one state"),
    "a term of no state": (lambda: reduced(saturating={G: k}), "not a function of one state"),
    "a falling term": (lambda: reduced(saturating={G: -I}), "rise from 0"),
    "a convex term": (lambda: reduced(saturating={G: I**2}), "rise from 0"),
    "a term that starts above 0": (lambda: reduced(saturating={G: 1 + I}), "rise from 0"),
    "a total that is no sum": (lambda: reduced(totals=(replace(PEOPLE, members=S + I**2),)), "not a total"),
    "a level that holds a state": (lambda: reduced(totals=(replace(PEOPLE, level=S),)), "not a total"),
    "a total that runs away": (
        lambda: reduced(with_rate(R, m * R), totals=(Total(R, sp.S.Zero, -m),), followers=()),
        "moves away",
    ),
    "an empty state that is fed": (lambda: reduced(totals=(Total(R, sp.S.Zero, m),)), "does not keep its level"),
    "an empty state that is drained": (
        lambda: reduced(with_rate(R, -m * R - g * I), totals=(Total(R, sp.S.Zero, m),)),
        "does not keep its level",
    ),
    "an empty state that may grow": (
        lambda: reduced(with_rate(R, b * S * R - m * R), totals=(Total(R, sp.S.Zero, m),)),
        "does not keep its level",
    ),
    "a state that leaves its level": (
        lambda: reduced(with_rate(R, -m * R), totals=(Total(R, n, sp.S.Zero),)),
        "does not keep its level",
    ),
    "a sum that falls below 0": (
        lambda: reduced(with_rate(R, -m * R - SIR.equations[S]), totals=(Total(R + S, sp.S.Zero, sp.S.Zero),)),
        "does not keep its level",
    ),
    "a follower that feeds back": (lambda: reduced(followers=(I, R)), "needs a state left out"),
    "a total with a state left out": (
        lambda: reduced(totals=(PEOPLE,), rates={S: SIR.equations[S], I: SIR.equations[I]}, followers=()),
        "holds a state left out",
    ),
}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_system_is_refused(name):
    make, reason = WRONG[name]
    with pytest.raises(CheckFailed, match=reason):
        make()


def test_the_nearest_right_systems_are_accepted():
    assert reduced(totals=(PEOPLE,), saturating={G: I / (1 + I)}).counters == [C]
    assert reduced(at_rest={G: sp.Float(11)}, names={k: G - n}).conditions == [G - n]
    dying = reduced(with_rate(R, -m * R - b * I * R), totals=(Total(R, sp.S.Zero, m),), followers=())
    assert dying.counters == [C]


def test_a_sign_is_certified_only_of_known_symbols_and_real_roots():
    system = reduced()
    assert system.is_positive(sp.sqrt(b + S) * sp.exp(-I))
    assert not system.is_positive(k) and not system.is_positive(sp.sqrt(b - m))
    assert system.vanishes((1 + sp.exp(b)) * sp.exp(-b) - sp.exp(-b) - 1)
    assert system.is_constant([b, m]) and not system.is_constant([b, S])


@pytest.mark.parametrize(
    ("rows", "is_stable"),
    [([[-2, 1], [1, -2]], True), ([[-1, 2], [2, -1]], False), ([[-1, -3], [3, 0]], True), ([[-1, -3], [-3, 0]], False)],
)
def test_a_matrix_is_stable_only_if_every_minor_says_so(rows, is_stable):
    assert reduced().is_stable(b * sp.Matrix(rows)) == is_stable
