"""Rates that depend on time, against exact solutions."""

import numpy as np
import pytest
import sympy as sp
from scipy.special import erf

from epi_helpers import IntegrationError, ModelError, simulate, sweep
from epi_models.files.modelfile import read_toml
from epi_models.solving import break_times, breakpoints
from epi_models.solving.intervals import Bounds, bounds, exactly

DECADE = np.linspace(0, 3650, 74)
HOUR = 1 / 24
ACCURACY = {simulate: 1e-8, sweep: 1e-6}
both = pytest.mark.parametrize("solve", [simulate, sweep])


def fed(rate, start=0):
    """x' = rate, with the parameters a and w."""
    return read_toml(
        f'infected = ["x"]\n[equations]\nx = "{rate}"\n[parameters]\na = 200\nw = 0.1\n[initial]\nx = {start}'
    )


def gap(run, truth):
    return np.abs(np.squeeze(run["x"]) - truth).max() / np.abs(truth).max()


#: a rate, and its integral over ten years
PULSES = {
    "1 if 1234 < t < 1234 + 1/24 else 0": HOUR,
    "0 if t <= a or t >= a + w else 1": 0.1,
    "1 if sin(2*pi*t/365) > 0.999 else 0": 3650 * np.arccos(0.999) / np.pi,
    "1 if (t - 50)**2 < 0.01 else 0": 0.2,
    "1 if t^2 - 100*t + 2499.99 < 0 else 0": 0.2,
    "1 if abs(t - a) < w else 0": 0.2,
    "max(0, 1 - abs(t - a)/w)": 0.1,
    "max(0, min(t - a, a + 2*w - t))": 0.01,
    "exp(-((t - a)/w)**2)": 0.1 * np.sqrt(np.pi),
    "exp(-abs(t - a)/w)": 0.2,
    "tanh((t - a)/0.01) - tanh((t - a - w)/0.01)": 0.2,
    "1/(1 + exp(-100*(t - a))) - 1/(1 + exp(-100*(t - a - w)))": 0.1,
    "1/(1 + ((t - a)/w)^4)": 0.1 * np.pi / np.sqrt(2),
    "t*exp(-t/0.001)": 1e-6,
    "(t - a)*exp(-(t - a)/w) if t > a else 0": 0.01,
    "1e6*(t - 3000) if 3000 < t < 3001 else 0": 5e5,
    "sqrt(t - a) if a < t < a + 1 else 0": 2 / 3,
    "t/1e7 + exp(-((t - a)/w)**2)": 3650**2 / 2e7 + 0.1 * np.sqrt(np.pi),
}


@both
@pytest.mark.parametrize("rate", PULSES)
def test_a_short_pulse_is_not_stepped_over(solve, rate):
    assert np.ravel(solve(fed(rate), DECADE)["x"])[-1] == pytest.approx(PULSES[rate], rel=2 * ACCURACY[solve])


@both
def test_a_seasonal_rate(solve):
    times = np.linspace(0, 30, 301)
    assert gap(solve(fed("cos(t)*x", 1), times), np.exp(np.sin(times))) < 3 * ACCURACY[solve]


@both
def test_a_stiff_state_follows_its_forcing(solve):
    times = np.linspace(0, 10, 101)
    assert gap(solve(fed("cos(t) - 1e4*(x - 2 - sin(t))", 2), times), 2 + np.sin(times)) < 3 * ACCURACY[solve]


@both
@pytest.mark.parametrize("first", [-50, 100, 200, 200.05, 300])
def test_a_run_may_start_at_any_time(solve, first):
    times = first + np.array([0, 0.01, 100, 100.05, 1000])
    spent = np.clip(times, 200, 200.1) - np.clip(first, 200, 200.1)
    assert gap(solve(fed("-10*x if a <= t < a + w else 0", 1), times), np.exp(-10 * spent)) < ACCURACY[solve]


@both
def test_a_window_whose_width_depends_on_a_state(solve):
    """x falls at rate 1 from t = 49.9, until (t - 50)² = x/100."""
    half = np.roots([100, 1, -0.9]).max()
    run = solve(fed("-1 if (t - 50)^2 < x/100 else 0", 1), DECADE)
    assert np.ravel(run["x"])[-1] == pytest.approx(0.9 - half, rel=1e-5)


@both
def test_an_infection_comes_back_after_a_long_lockdown(solve):
    run = solve(fed("-x if t < 100 else x", 1), [0, 200])
    assert np.ravel(run["x"])[-1] == pytest.approx(1, rel=100 * ACCURACY[solve])


def test_each_member_has_its_own_window(monkeypatch):
    monkeypatch.setattr(breakpoints, "MAX_PIECES_AT_ONCE", 20)
    a, w = np.linspace(-1, 3700, 30).clip(0)[:, None], np.geomspace(HOUR, 100, 30)[:, None]
    drawn = {"a": a.ravel(), "w": w.ravel()}
    square = sweep(fed("1/w if a < t < a + w else 0"), DECADE, drawn)
    assert gap(square, np.clip(DECADE - a, 0, w) / w) < 1e-6
    smooth = sweep(fed("exp(-((t - a)/w)^2)/w"), DECADE, drawn)
    assert gap(smooth, np.sqrt(np.pi) / 2 * (erf((DECADE - a) / w) + erf(a / w))) < 1e-6


def test_break_times_are_the_switches_within_the_run():
    model = fed("1 if a < t < a + w or t > 500 or t > 2*a - 200 + w else 0")
    assert break_times(model, 0, 400) == pytest.approx([200, 200.1], abs=1e-12)
    assert break_times(fed("-x"), 0, 400).size == 0


def test_bounds_that_never_close_in_do_not_hide_a_window():
    model = fed("1 if sin(t)^2 + cos(t)^2 + t/1e3 > 1 + a/1e3 else 0")
    assert break_times(model, 0, 400) == pytest.approx(200, abs=1e-9)


def test_endless_switching_is_refused():
    with pytest.raises(IntegrationError, match="shorter span"):
        simulate(fed("1 if sin(1e6*t) > 0 else 0"), DECADE)


@both
def test_a_formula_of_a_run_may_hold_time_and_conditions(solve):
    run, (x, t, a) = solve(fed("1"), [0, 100, 300]), sp.symbols("x t a")
    assert np.ravel(run["x + t"]) == pytest.approx([0, 200, 600])
    assert np.ravel(run[x * t]) == pytest.approx([0, 1e4, 9e4])
    assert np.ravel(run[(x > 50) & (a > 0) & (t < a)]).tolist() == [0, 1, 0]
    assert np.ravel(run["1 if x > 50 and a > 0 else 0"]).tolist() == [0, 1, 1]
    for key in ("x &&", x + sp.Symbol("y"), 0):
        with pytest.raises(ModelError):
            run[key]


@pytest.mark.parametrize(
    "rate",
    ["t^2 - t", "1/t", "1/t^2", "t^3", "2^t", "sqrt(t)", "log(t)", "sin(3*t)*cos(t)", "min(t, 1/2)*tanh(t)", "abs(t)"],
)
def test_bounds_hold_every_value(rate):
    formula, t = fed(rate).rhs[0], sp.Symbol("t")
    spans = Bounds(*np.sort(np.random.default_rng(0).uniform(-3, 3, (2, 200)), axis=0))
    times = np.linspace(*spans, 50)
    with np.errstate(all="ignore"):
        values, found = sp.lambdify(t, formula)(times), bounds(formula, {t: spans})
        assert np.allclose(bounds(formula, {t: exactly(times)}), values, equal_nan=True)
    assert (np.isnan(values) | ((found.low - 1e-12 <= values) & (values <= found.high + 1e-12))).all()
