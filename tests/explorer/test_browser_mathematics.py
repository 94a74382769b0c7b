"""What the browser computes, against `simulate`, `equilibria`, `next_generation` and numpy."""

import dataclasses
import itertools

import numpy as np
import pytest
import sympy as sp
from examples import LEAKY_VACCINE, PAPERS, SEIR, build, closed_sir
from exploring import Engine

from epi_companion.explorer import Panel
from epi_helpers import load_model, simulate
from epi_models.analysis.reproduction.next_generation import next_generation
from epi_models.analysis.steady_states.equilibria import equilibria
from epi_models.files.modelfile import read_toml


@pytest.fixture(scope="module")
def engine(browser):
    return Engine(browser)


@pytest.fixture(scope="module", params=PAPERS)
def panel(request):
    return Panel(load_model(request.param))


def over(model, days):
    return Panel(dataclasses.replace(model, notes={"explore": {"days": days}}))


def assert_follows(run, model, tolerance=1e-4):
    times, first = np.unique(run["times"], return_index=True)
    apart = np.diff(times, prepend=-1) > 1e-9 * times[-1]
    truth = simulate(model, times[apart]).states
    error = np.abs(np.array(run["curves"])[:, first[apart]] - truth).max(axis=1)
    assert (error <= tolerance * truth.max(axis=1)).all(), error / truth.max(axis=1)


def assert_same_stable_states(outcome, model):
    expected = [point for point in equilibria(model).found if point.stable]
    found = [point for point in outcome["resting"] if point["stability"] == "stable"]
    assert [point["endemic"] for point in found] == [point.endemic for point in expected], dict(model.values)
    for ours, theirs in zip(found, expected, strict=True):
        state = {str(name): x for name, x in zip(model.states, ours["state"], strict=True) if x is not None}
        assert state == pytest.approx({name: theirs.state[name] for name in state}, rel=1e-5)


def test_the_curves_and_r0_agree_with_scipy_at_every_corner(panel, engine):
    ends = [(slider.min, slider.max) for slider in panel.sliders.values()]
    settings = [{}, *(dict(zip(panel.sliders, corner, strict=True)) for corner in itertools.product(*ends))]
    threshold = next_generation(panel.model.with_values(panel.held))
    for values, outcome in zip(settings, engine.outcomes(panel, settings), strict=True):
        assert_follows(outcome["run"], panel.model.with_values(values))
        assert outcome["r0"] == pytest.approx(
            threshold.r0_at(values | {name: float(x) for name, x in panel.held.items()})
        )


def test_every_preset_has_its_own_run_peak_and_stable_state(panel, engine):
    for preset in panel._contents.presets:
        outcome = engine.outcome(panel, preset.label)
        assert_follows(outcome["run"], preset.model)
        assert_same_stable_states(outcome, preset.model)
        fine = simulate(preset.model, np.linspace(0, preset.days, 20_001))
        total, peak = fine[sum(panel._contents.peak)], outcome["peak"]
        assert peak["value"] == pytest.approx(total.max(), rel=1e-4)
        assert np.interp(peak["day"], fine.times, total) == pytest.approx(total.max(), rel=1e-4)


def test_the_stable_state_is_that_of_equilibria_at_random_settings(panel, engine):
    random = np.random.default_rng(1)
    settings = [
        {name: float(f"{s.min + (s.max - s.min) * random.random() ** 3:.2g}") for name, s in panel.sliders.items()}
        for _ in range(6)
    ]
    for values, outcome in zip(settings, engine.outcomes(panel, settings), strict=True):
        assert_same_stable_states(outcome, panel.model.with_values(values))


def test_egas_waves_circle_an_unstable_state(engine):
    outcome = engine.outcome(Panel(load_model("ega2022")), "Waves")
    assert [point["stability"] for point in outcome["resting"]] == ["spiral"]
    swings = [np.ptp(part) for part in np.array_split(outcome["run"]["curves"][4], 4)]
    assert swings == sorted(swings) and swings[-1] > 1.2 * swings[0]


@pytest.mark.parametrize("start", [{"S": 0.5, "V": 0.2, "I": 0.3}, {"S": 0.05, "V": 0.95, "I": 1e-6}])
@pytest.mark.parametrize("beta", [0.5, 0.8, 0.95, 1.5])
def test_both_stable_states_of_a_bistable_model_are_found_from_either_side(engine, start, beta):
    model = read_toml(LEAKY_VACCINE).with_values({"beta": beta}, start)
    assert_same_stable_states(engine.outcome(over(model, 5)), model)


def test_a_closed_population_keeps_its_total(engine):
    rates = "S = -beta*S*I/N + w*R; I = beta*S*I/N - gamma*I; R = gamma*I - w*R"
    model = build("I", rates, "beta = 0.3; gamma = 0.1; w = 0.01; N = 1000", initial="S = 990; I = 10")
    panel = Panel(model, presets={"half": model.with_values(initial={"S": 490})})
    assert_same_stable_states(engine.outcome(panel), model)
    assert_same_stable_states(engine.outcome(panel, beta=0.05), model.with_values({"beta": 0.05}))
    assert engine.outcome(panel)["r0"] == pytest.approx(3)
    assert engine.outcome(panel, "half")["r0"] == pytest.approx(1.5)


@pytest.mark.parametrize("beta", [0.4, 3.5, 6])
def test_rounding_in_a_conserved_total_makes_no_endemic_state(engine, beta):
    rates = "S = -b*S*I/N - p*S + w*V + g*I; I = b*(S + V/10)*I/N - g*I; V = p*S - b*V*I/N/10 - w*V"
    model = build("I", rates, f"b = {beta}; g = 1; p = 0.4; w = 0.02; N = 500", initial="S = 450; I = 50")
    assert_same_stable_states(engine.outcome(Panel(model)), model)


@pytest.mark.parametrize("beta", [0.05, 0.3])
def test_an_outbreak_without_births_ends_at_its_final_size_however_short_the_chart(engine, beta):
    model = closed_sir(initial="S = 990; I = 10").with_values({"beta": beta})
    (end,) = engine.outcome(over(model, 10))["resting"]
    assert (end["stability"], end["endemic"]) == ("family", False)
    assert end["state"][0] == pytest.approx(simulate(model, [0, 5000])["S"][-1], rel=1e-4)


def test_at_the_threshold_stability_is_undecided(engine):
    model = build(
        "I", "S = mu - b*S*I - mu*S; I = b*S*I - (g + mu)*I", "b = 0.5; g = 0.25; mu = 0.25", initial="S = 1; I = 0.1"
    )
    assert {point["stability"] for point in engine.outcome(Panel(model))["resting"]} == {"undecided"}


def test_of_two_strains_the_fitter_is_stable(engine):
    rates = "S = mu - (a*I + b*J + mu)*S; I = a*S*I - (g + mu)*I; J = b*S*J - (g + mu)*J"
    model = build("I J", rates, "a = 0.3; b = 0.4; g = 0.1; mu = 0.01", initial="S = 1; I = 0.1; J = 0.001")
    panel = over(model, 30)
    for values in ({}, {"a": 0.6}, {"a": 0.05, "b": 0.05}):
        assert_same_stable_states(engine.outcome(panel, **values), model.with_values(values))


THREE_GROUPS = build(
    "A B C",
    "A = (1 - A)*(b*A + c*B) - g*A; B = (1 - B)*(c*A + 2*b*B + c*C) - 2*g*B; C = (1 - C)*(3*c*B + b*C/2) - g*C;"
    "D = g*(A + B + C)",
    "b = 0.1; c = 0.07; g = 0.1",
    initial="A = 0.01",
    new_infections="A = (1 - A)*(b*A + c*B); B = (1 - B)*(c*A + 2*b*B + c*C); C = (1 - C)*(3*c*B + b*C/2)",
)
CROWDED = build(
    "I",
    "S = L - m*S*exp(S/100) - b*S*I - m*S; I = b*S*I - g*I",
    "L = 5; m = 0.02; b = 0.004; g = 0.1",
    initial="S = 50; I = 1",
)


@pytest.mark.parametrize(("model", "values"), [(THREE_GROUPS, {"c": 0.02}), (CROWDED, {"L": 9})])
def test_r0_without_a_closed_form(engine, model, values):
    panel = Panel(model)
    assert panel.r0 is None
    for changes in ({}, values):
        assert engine.outcome(panel, **changes)["r0"] == pytest.approx(next_generation(model.with_values(changes)).r0)


def test_r0_is_never_that_of_the_other_side_of_a_switch(engine):
    model = build(
        "I", "S = 1 - S - b*S*I; I = b*S*I - (2*g if k > 1 else g)*I", "b = 3; g = 1; k = 0", initial="S = 1; I = 0.1"
    )
    panel = Panel(model)
    assert engine.outcome(panel)["r0"] == pytest.approx(3)
    assert engine.outcome(panel, k=2)["r0"] in (None, pytest.approx(1.5))


@pytest.mark.parametrize(
    "inflow",
    [
        "k if t > T and t < T + 0.001 else 0",
        "k if abs(t - T) < 0.0005 else 0",
        "k if (t - T)^2 < 0.00000025 else 0",
        "k*exp(-((t - T)/0.001)^2)/1.7724539",
        "k*max(0, 1 - 1000*abs(t - T))",
    ],
)
def test_a_short_window_is_never_stepped_over_wherever_a_slider_puts_it(engine, inflow):
    panel = over(build("I", f"S = 0*S; I = ({inflow})", "k = 1000; T = 50", initial="S = 1; I = 1"), 400)
    for outcome in engine.outcomes(panel, [{"T": day} for day in (50, 200, 123.456, 399)]):
        assert outcome["run"]["curves"][1][-1] == pytest.approx(2, rel=1e-4)
        assert outcome["resting"] == []


@pytest.mark.parametrize(
    "contact",
    [
        "beta*(1 + 0.3*cos(2*pi*t/365))",
        "(beta/5 if t > 30 and t < 90 else beta)",
        "(beta/5 if sin(2*pi*t/7) > 0.6 else beta)",
        "(0 if t > 20 and t < 500 else beta)",  # back from a trough of 1e-21
        "min(beta, 5/(1 + I))",
    ],
)
def test_rates_that_change_agree_with_scipy(engine, contact):
    model = read_toml(SEIR.replace("beta*S", f"{contact}*S"))
    assert_follows(engine.outcome(over(model, 1000))["run"], model)


def test_a_piecewise_with_no_otherwise_is_drawn_while_one_of_its_cases_holds(engine):
    model = read_toml(SEIR.replace("beta*S", "(beta/5 if t > 30 else beta)*S"))
    cases = sp.Piecewise((model.parameter("beta"), model.time <= 30), (model.parameter("beta") / 5, model.time < 200))
    rates = {state: rate.replace(sp.Piecewise, lambda *_: cases) for state, rate in model.equations.items()}
    panel = over(dataclasses.replace(model, equations=rates), 100)
    assert_follows(engine.outcome(panel)["run"], model)


def test_a_failure_is_named(engine):
    panel = over(build("I", "S = -S/N; I = k*I^2", "k = 0; N = 1", initial="S = 1; I = 1"), 10)
    assert "could not be followed past day 1.00" in engine.outcome(panel, k=1)["failure"]
    assert "division by zero" in engine.outcome(panel, N=0)["failure"]


def test_eigenvalues_agree_with_numpy(engine):
    random = np.random.default_rng(2)
    matrices = [np.zeros((3, 3)), np.roll(np.eye(4), 1, axis=0), np.triu(np.ones((3, 3)), 1) + np.diag([1, 2, 3])]
    for size in [*range(1, 12)] * 5:
        units = 10 ** random.uniform(-5, 5, size)
        matrices.append(random.normal(size=(size, size)) * units / units[:, None])
    ega = load_model("ega2022").with_values({"lambda1": 0.0038, "lambda2": 0.00026, "nu": 0.8, "eta": 3.8})
    stiff = ega.function(ega.jacobian())([1036.28, 1.82193, 14.4188, 1.30066, 7.32511, 0.734943, 0.0100523], ega.floats)
    matrices += [stiff * (1 + 1e-9 * random.normal(size=stiff.shape)) for _ in range(50)]
    found = engine.page.evaluate("all => all.map(eigenvalues)", [matrix.ravel().tolist() for matrix in matrices])
    for matrix, spectrum in zip(matrices, found, strict=True):
        distances = np.abs(np.linalg.eigvals(matrix)[:, None] - [complex(z["re"], z["im"]) for z in spectrum])
        assert len(spectrum) == len(matrix) and max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-9
