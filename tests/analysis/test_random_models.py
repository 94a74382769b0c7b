"""On seeded random models, closed and open: equilibria are at rest, and disturbances behave as their stability says."""

import numpy as np
import pytest
from examples import build

from epi_helpers import simulate
from epi_models.analysis import equilibria, next_generation

SEEDS = range(16)
NUDGE = 1e-5  # the share of the population that a disturbance moves


def random_model(seed, closed):
    """S, I and R, with or without latency, a leaky vaccine, reinfection and scarce treatment, at random rates."""
    random = np.random.default_rng([seed, closed])
    latent, vaccine, reinfection, scarce = random.random(4) < 0.5
    states = ["S", *"E" * int(latent), "I", "R", *"V" * int(vaccine)]
    force = random.choice(["b*I/100", f"b*I/({' + '.join(states)})", "b*I/(100 + I)", "b*I*exp(-I/50)/100"])
    entry = states[1]
    moves = [("S", entry, force), ("I", "R", "g"), ("R", "S", "w")]
    moves += [("E", "I", "s")] * int(latent) + [("R", entry, f"q*{force}")] * int(reinfection)
    moves += [("S", "V", "v"), ("V", "S", "w/4"), ("V", entry, f"{force}/10")] * int(vaccine)
    moves += [("I", "R", "5*h/(1 + I)")] * int(scarce)
    rates = dict.fromkeys(states, "0")
    for source, target, rate in moves:
        rates[source] += f" - ({rate})*{source}"
        rates[target] += f" + ({rate})*{source}"
    if not closed:
        rates = {state: f"{rate} - u*{state}" for state, rate in rates.items()}
        rates["S"] += " + 100*u"
        rates["I"] += " - u*I"
    values = {name: 10 ** random.uniform(-1, 0) for name in "gwsqvh"} | {
        "u": 0.05,
        "b": 10 ** random.uniform(-0.3, 0.9),
    }
    return build(
        "E I" if latent else "I",
        "; ".join(f"{state} = {rate}" for state, rate in rates.items()),
        "; ".join(f"{name} = {value:.2f}" for name, value in values.items()),
        initial="S = 90; I = 4; R = 6",
    )


def growth_of_a_disturbance(model, point, seed):
    """By what factor a small move of people between states has grown after ten of the slowest times."""
    rest = np.array(list(point.state.values()))
    shares = np.random.default_rng(seed).dirichlet(np.ones(len(rest)))
    start = (1 - NUDGE) * rest + NUDGE * rest.sum() * shares
    times = np.linspace(0, 10 / abs(point.eigenvalues[0].real), 41)
    run = simulate(model, times, initial=dict(zip(point.state, start, strict=True)))
    distance = np.abs(run.states - rest[:, None]).max(axis=0)
    return (distance[-1] if point.stable else distance.max()) / distance[0]


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
def test_equilibria_behave_as_reported(seed, closed):
    model = random_model(seed, closed)
    found, r0 = equilibria(model, seconds=0.3), next_generation(model).r0
    assert found.found[0].stable == (r0 < 1)
    assert len(found.endemic) % 2 == (r0 > 1)  # they come and go in pairs, but for the one born at R0 = 1
    for point in found.found:
        rest = list(point.state.values())
        assert np.abs(model.function(model.rhs)(rest, model.floats)).max() < 1e-8
        assert sum(rest) == pytest.approx(100) or not closed
        growth = growth_of_a_disturbance(model, point, seed)
        assert growth < 0.2 if point.stable else growth > 20
