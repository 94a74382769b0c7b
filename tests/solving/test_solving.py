"""One run, and many."""

import multiprocessing
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from examples import PAPERS, build, closed_sir
from scipy.optimize import brentq
from scipy.stats import rankdata

from epi_helpers import IntegrationError, ModelError, load_model, simulate, sweep
from epi_models.files.modelfile import read_toml
from epi_models.solving import rodas5p, sweeps
from epi_models.solving.sensitivity import elasticities, prcc, sobol

TIMES = np.linspace(0, 20, 101)
BLOWS_UP = build("x", "x = a*x^2 - x", "a = 0.1", initial="x = 1")


def test_sir_has_its_final_size():
    run = simulate(closed_sir(), [0, 1000], initial={"S": 999, "I": 1, "R": 0})
    assert run["S"][-1] == pytest.approx(brentq(lambda s: np.log(s / 999) + 3 * (1 - s / 1000), 1, 900), rel=1e-7)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (dict(initial={"S": -1}), "S: .*negative"),
        (dict(initial={"s": 1}), "did you mean 'S'"),
        (dict(parameters={"betta": 1}), "did you mean 'beta'"),
        (dict(parameters={"beta": float("nan")}), "not a finite number"),
        (dict(times=[1, 0]), "increasing"),
    ],
)
@pytest.mark.parametrize("solve", [simulate, sweep])
def test_bad_arguments_are_named(solve, options, message):
    with pytest.raises(ModelError, match=message):
        solve(load_model("sayari2022"), **{"times": TIMES, **options})


def test_a_failed_run_raises():
    with pytest.raises(IntegrationError, match="near t = 0.69|not finite"):
        simulate(BLOWS_UP, TIMES, parameters={"a": 2})
    with pytest.raises(IntegrationError, match="not finite"):
        simulate(build("x", "x = -1 - sqrt(x)", "a = 1", initial="x = 1"), TIMES)
    with pytest.raises(IntegrationError, match="at the start"):
        simulate(build("x", "x = a/x", "a = 1", initial="x = 0"), TIMES)


@pytest.mark.parametrize("solve", [simulate, sweep])
def test_an_infection_comes_back_from_a_deep_trough(solve):
    """ln I = t²/2 - 14t, which falls to -98 and returns to 0 at t = 28."""
    model = build("I", "S = 1; I = (S - a)*I", "a = 14", initial="S = 0; I = 1")
    assert np.ravel(solve(model, [0, 14, 28])["I"])[-1] == pytest.approx(1, rel=1e-3)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("solve", [simulate, sweep])
@pytest.mark.parametrize("days", [300, 5000])
def test_an_infection_may_die_out_under_a_power_that_has_no_value_below_zero(solve, days):
    """With u = I^(-1/2), u' = (g*u - b)/2."""
    model = build("I", "I = b*I^1.5 - g*I", "b = 0.3; g = 0.2", initial="I = 0.01")
    times = np.linspace(0, days, 51)
    truth = (1.5 + 8.5 * np.exp(times / 10)) ** -2.0
    assert np.ravel(solve(model, times)["I"]) == pytest.approx(truth, abs=1e-8)


def test_a_state_may_be_emptied_under_a_square_root():
    run = simulate(build("x", "x = -a*sqrt(x)", "a = 0.2", initial="x = 1"), TIMES)
    assert run["x"] == pytest.approx(np.maximum(1 - TIMES / 10, 0) ** 2, abs=1e-8)


def test_a_state_that_is_driven_below_zero_under_a_root_fails_between_two_outputs_too():
    """x is pushed through zero while s < a, and would be positive again by the end."""
    model = build("x", "s = 1; x = s - a - sqrt(x)", "a = 3", initial="s = 0; x = 1")
    with pytest.raises(IntegrationError, match="not finite"):
        simulate(model, [0, 10])


@pytest.mark.parametrize("season", ["1", "1 + cos(6.28*t)/100"])
@pytest.mark.parametrize("gamma", [52, 60, 73, 90])
def test_a_trough_too_deep_to_follow_gets_a_warning_and_no_negative_wave(season, gamma):
    """In years. After the first wave, I falls below 1e-180 while births refill S."""
    rates = f"S = mu - b*({season})*S*I - mu*S; I = b*({season})*S*I - (g + mu)*I"
    model = build("I", rates, f"b = {2 * gamma}; g = {gamma}; mu = 0.0125", initial="S = 0.9; I = 0.001")
    with pytest.warns(UserWarning, match="^I fell below 1e-136 .* early or missing") as caught:
        run = simulate(model, np.linspace(0, 100, 401))
    assert run["I"].min() > -1e-130 and caught[0].filename == __file__


def test_a_wave_that_has_come_back_from_too_deep_gets_the_warning_too():
    """ln I = t²/2 - 25.2t, so I falls to 1e-138, and is large again by the end."""
    model = build("I", "S = 1; I = (S - a)*I", "a = 25.2", initial="S = 0; I = 1")
    with pytest.warns(UserWarning, match="^I fell below 1e-136"):
        assert simulate(model, [0, 25.2, 50.4])["I"][-1] > 0.1


@pytest.mark.filterwarnings("error::UserWarning")
def test_an_infection_that_is_gone_for_good_or_never_came_gets_no_warning():
    rates = "S = mu - (a*I + b*J + mu)*S; I = a*S*I - I; J = b*S*J - J"
    model = build("I J", rates, "a = 0.5; b = 3; mu = 0.01", initial="S = 1; I = 0.1; J = 0")
    run = simulate(model, np.linspace(0, 5000, 101))
    assert abs(run["I"][-1]) < 1e-136 and not run["J"].any()


@pytest.mark.parametrize(("paper", "changes"), [*((paper, {}) for paper in PAPERS), ("sayari2022", {"epsilon": 3000})])
def test_a_sweep_is_within_a_millionth_of_each_peak(paper, changes):
    model, random = load_model(paper).with_values(changes), np.random.default_rng(0)
    times = np.linspace(0, model.notes["explore"]["days"], 101)
    drawn = {p: float(value) * random.uniform(0.8, 1.2, 12) for p, value in model.values.items() if str(p) not in "pq"}
    first = random.uniform(10, 100, 12)
    runs = sweep(model, times, drawn, {"S": first})
    assert runs["S"].shape == (12, 101) and not runs.failed
    for member in range(12):
        truth = simulate(model, times, {"S": first[member]}, {p: v[member] for p, v in drawn.items()}).states
        assert (np.abs(runs.states[:, member] - truth).max(axis=1) < 1e-6 * truth.max(axis=1)).all()


@pytest.mark.parametrize(
    "loss",
    ["x*y", "x/y", "a*x/(1 + y)/(2 + x)", "sqrt(2)*x^2 - 1/y", "exp(-a*y)*x", "min(x, a*y)", "tanh(x - y) + x^a", "0"],
)
def test_a_sweep_follows_every_form_of_rate(loss):
    model = build("x y", f"x = 1 - ({loss}); y = x - y", "a = 0.7", initial="x = 2; y = 1")
    values = np.linspace(0.5, 1.5, 9)
    truth = np.stack([simulate(model, TIMES, parameters={"a": a}).states for a in values], axis=1)
    assert np.abs(sweep(model, TIMES, {"a": values}, rtol=1e-8).states - truth).max() < 1e-6 * truth.max()


@pytest.mark.parametrize("rate", ["-min(x, a)", "max(x - a, 0) - x", "-min(2*a, x, a)"])
def test_a_sweep_keeps_its_accuracy_across_a_corner(rate):
    """x falls in a line from 5 to a, and then decays."""
    a = np.linspace(0.5, 4, 200)[:, None]
    corner = 5 / a - 1
    truth = np.where(corner > TIMES, 5 - a * TIMES, a * np.exp(corner - TIMES))
    runs = sweep(build("x", f"x = {rate}", "a = 1", initial="x = 5"), TIMES, {"a": a.ravel()})
    assert np.abs(runs["x"] - truth).max() < 1e-6 * 5


def test_a_failed_member_is_reported_and_spoils_nothing():
    with pytest.warns(UserWarning, match="3 of 5 members failed"):
        runs = sweep(BLOWS_UP, TIMES, {"a": [0.1, 2, np.nan, 0.5, -1]})
    assert sorted(runs.failed) == [1, 2, 4] and "blows up" in runs.failed[1] and "negative" in runs.failed[4]
    assert np.isnan(runs["x"][[1, 2, 4]]).all()
    a = np.array([[0.1], [0.5]])
    assert np.abs(runs["x"][[0, 3]] - 1 / (a + (1 - a) * np.exp(TIMES))).max() < 1e-6


def test_a_member_that_slides_along_a_switch_fails_with_that_cause():
    """x falls to a, where the rates on both sides point at the switch."""
    model = read_toml('infected = ["x"]\n[equations]\nx = "-1 if x > a else 1"\n[parameters]\na = 1\n[initial]\nx = 30')
    with pytest.warns(UserWarning, match="slides along a switch .* near t = 5"):
        runs = sweep(model, TIMES, {"a": [25, 1]})
    assert list(runs.failed) == [0] and runs["x"][1] == pytest.approx(30 - TIMES)


@pytest.mark.parametrize("action", ["ignore", "error"])
def test_threads_simulate_as_one_does(action):
    def outcome(a):
        try:
            return simulate(BLOWS_UP, TIMES, parameters={"a": a})["x"].tolist()
        except IntegrationError as error:
            return str(error)

    values = [0.1, 2, 0.5, 3]
    with warnings.catch_warnings(action=action), ThreadPoolExecutor(4) as pool:
        alone, together = list(map(outcome, values)), list(pool.map(outcome, values * 3))
    assert together == alone * 3 and [isinstance(each, str) for each in alone] == [a > 1 for a in values]


def test_threads_sweep_as_one_does():
    def outcome(a):
        return sweep(BLOWS_UP, TIMES, {"a": np.linspace(0, a, 600)}).states

    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(outcome, [0.2, 0.4, 0.6])), list(map(outcome, [0.2, 0.4, 0.6])))


def test_arrays_must_agree_in_length():
    with pytest.raises(ModelError, match="differ in length"):
        sweep(BLOWS_UP, TIMES, {"a": [0.1, 0.2]}, {"x": [1, 2, 3]})


def test_an_interrupted_sweep_keeps_what_it_finished(monkeypatch):
    real, calls = rodas5p.solve, []

    def second_is_interrupted(*job):
        calls.append(job)
        if len(calls) == 2:
            raise KeyboardInterrupt
        return real(*job)

    monkeypatch.setattr(sweeps, "CHUNK", 2)
    monkeypatch.setattr(rodas5p, "solve", second_is_interrupted)
    with pytest.raises(KeyboardInterrupt) as stop:
        sweep(BLOWS_UP, TIMES, {"a": np.full(5, 0.1)})
    assert sorted(stop.value.partial.failed) == [2, 3, 4] and np.isfinite(stop.value.partial["x"][:2]).all()


def test_a_long_sweep_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(sweeps, "QUIET_SECONDS", 0)
    sweep(BLOWS_UP, TIMES, {"a": np.full(5, 0.1)})
    assert "5/5" in capsys.readouterr().err


def equals_serial(executor):
    model, drawn = load_model("sayari2022"), {"N": np.linspace(1, 200, sweeps.CHUNK + 50)}
    return np.array_equal(sweep(model, TIMES, drawn, executor=executor).states, sweep(model, TIMES, drawn).states)


def test_a_process_pool_gives_the_serial_result():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert equals_serial(pool)


def test_a_dask_cluster_gives_the_serial_result():
    from distributed import Client, LocalCluster

    options = dict(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        assert equals_serial(client.get_executor())


def test_sobol_indices_of_ishigamis_function():
    def ishigami(x):
        return np.sin(x["a"]) + 7 * np.sin(x["b"]) ** 2 + 0.1 * x["c"] ** 4 * np.sin(x["a"])

    first, total = sobol(ishigami, dict.fromkeys("abc", (-np.pi, np.pi)), samples=4096)
    assert first == pytest.approx({"a": 0.3139, "b": 0.4424, "c": 0}, abs=0.01)
    assert total == pytest.approx({"a": 0.5576, "b": 0.4424, "c": 0.2437}, abs=0.01)


def test_prcc_is_the_correlation_of_rank_residuals():
    seen = {}

    def outcome(x):
        seen.update(x, y=x["a"] ** 3 - 0.3 * x["b"])
        return seen["y"]

    found = prcc(outcome, dict.fromkeys("abc", (0, 1)))
    others = np.column_stack([np.ones(1000), rankdata(seen["a"]), rankdata(seen["c"])])
    b, y = (rankdata(seen[k]) - others @ np.linalg.lstsq(others, rankdata(seen[k]))[0] for k in "by")
    assert found["b"] == pytest.approx(np.corrcoef(b, y)[0, 1])
    assert found["a"] > 0.9 and found["b"] < -0.5 and abs(found["c"]) < 0.1


def test_elasticities_of_a_power_law():
    assert elasticities(lambda x: x["a"] ** 2 / x["b"], {"a": 3, "b": 5}) == pytest.approx({"a": 2, "b": -1})


def test_one_parameter_explains_all_of_an_outcome():
    box = {"a": (0, 1)}
    assert sobol(lambda x: x["a"] ** 2, box) == (pytest.approx({"a": 1}, abs=0.01),) * 2
    assert prcc(lambda x: -(x["a"] ** 2), box) == pytest.approx({"a": -1})


def test_terms_that_cancel_leave_no_rounding_for_a_sweep_to_chase():
    contact = np.linspace(0, 0.1, 21)
    runs = sweep(load_model("wiraya2023"), [0, 20_000], {"q": 0.1, "g": contact}, progress=False)
    assert np.abs(runs["I"][:, -1]).max() < 1e-9


def test_a_sweep_needs_members_and_a_value_for_each_parameter():
    with pytest.raises(ModelError, match="one value per member"):
        sweep(BLOWS_UP, TIMES, {"a": []})
    unvalued = read_toml('equations = {x = "a - b*x"}\ninitial = {x = 0}', symbolic=True)
    assert sweep(unvalued, TIMES, {"a": [1, 2], "b": [2, 2]})["x"][:, -1] == pytest.approx([0.5, 1])
    with pytest.raises(ModelError, match="b"):
        sweep(unvalued, TIMES, {"a": [1, 2]})


def test_a_constant_outcome_has_no_correlation():
    with pytest.raises(ValueError, match="the same throughout"):
        prcc(lambda x: 0 * x["a"], {"a": (0, 1)})
