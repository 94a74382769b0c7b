"""Small models of the kinds that have a Lyapunov function, and a check of a verdict that shares no code with it."""

import numpy as np
import sympy as sp
from examples import build
from scipy.integrate import odeint

from epi_models.model.parser import parse

VALUES = "n = 10; m = 0.01; b = 0.001; g = 0.1"
#: By name: the infected states, the equations, further values, and further tables. R0 is above 1, and falls with b.
KINDS = {
    "SIR with a counter": ("I", "S = n - b*S*I - m*S; I = b*S*I - (g + m)*I; R = g*I - m*R; C = b*S*I", ""),
    "vaccine, two routes and a reservoir": (
        "E I A W",
        "S = (1 - p)*n - F*S - (v + m)*S; V = p*n + v*S - (1 - e)*F*V - m*V; E = F*(S + V - e*V) - (k + m)*E;"
        "I = q*k*E - (g + d + m)*I; A = (1 - q)*k*E - (g + m)*A; R = g*(I + A) - m*R; W = x*(I + A) - u*W",
        "p = 0.2; v = 0.01; e = 0.6; k = 0.2; q = 0.7; d = 0.01; x = 0.4; u = 0.3",
        {"definitions": "F = b*(I + A/2 + W/5)"},
    ),
    "stages in a loop": (
        "L I T",
        "S = n - b*S*I - m*S; L = b*S*I + (1 - h)*f*T - (m + k)*L; I = k*L + h*f*T - (m + g)*I; T = g*I - (2*m + f)*T",
        "h = 0.3; f = 0.05; k = 0.1",
    ),
    "fast and slow progression": (
        "E I",
        "S = n - b*S*I - m*S; E = (1 - p)*exp(-m*k)*b*S*I - (k + m)*E; I = p*b*S*I + k*E - (g + m)*I",
        "p = 0.1; k = 0.02",
    ),
    "two groups": (
        "I1 I2",
        "S1 = n - b*S1*(I1 + c*I2) - m*S1; I1 = b*S1*(I1 + c*I2) - (g + m)*I1;"
        "S2 = n/2 - b*S2*(c*I1 + 3*I2) - m*S2; I2 = b*S2*(c*I1 + 3*I2) - (2*g + m)*I2",
        "c = 0.2",
    ),
    "hosts and vectors": (
        "Sick Biting",
        "Well = n - 300*b*Well*Biting/N - m*Well; Sick = 300*b*Well*Biting/N - (g + m)*Sick; Safe = g*Sick - m*Safe;"
        "Clean = a - c*Clean*Sick/N - u*Clean; Biting = c*Clean*Sick/N - u*Biting",
        "a = 500; c = 0.3; u = 0.1",
        {"definitions": "N = Well + Sick + Safe"},
    ),
    "saturating terms": (
        "I W",
        "S = n - b*S*(1 - exp(-a*I))/a - 9*b*S*(1 - K/(K + W)) - m*S;"
        "I = b*S*(1 - exp(-a*I))/a + 9*b*S*W/(W + K) - (g + m)*I; W = x*I - u*W",
        "a = 0.1; K = 100; x = 1; u = 0.3",
    ),
    "a waning vaccine": (
        "I",
        "S = n - b*S*I - (m + v)*S + w*V; V = v*S - (w + m)*V; I = b*S*I - (g + m)*I",
        "v = 0.02; w = 0.01",
    ),
    "SIS with deaths": ("I", "S = n - b*S*I - m*S + g*I; I = b*S*I - (g + m + d)*I", "d = 0.02"),
    "SIRS with deaths": (
        "I",
        "S = n - b*S*I - m*S + w*R; I = b*S*I - (g + m + d)*I; R = g*I - (m + w)*R",
        "d = 0.02; w = 0.05",
    ),
    "closed SIRS": (
        "I",
        "S = w*R - 900*b*S*I/(S + I + R); I = 900*b*S*I/(S + I + R) - g*I; R = g*I - w*R",
        "w = 0.05",
        {"initial": "S = 990; I = 10; R = 0"},
    ),
    "SIS with a reservoir": (
        "I W",
        "S = n - b*(I + c*W)*S - m*S + g*I; I = b*(I + c*W)*S - (g + m)*I; W = x*I - u*W",
        "c = 0.5; x = 0.2; u = 0.3",
    ),
}
LOW = {"b": "0.00001"}


def model_of(infected, equations, values, tables=()):
    return build(infected, equations, "; ".join(filter(None, [VALUES, values])), **dict(tables))


def kind(name):
    return model_of(*KINDS[name])


def _read(model, text, where=()):
    names = {str(s): s for s in model.states} | {str(p): value for p, value in model.values.items()}
    return parse(text, names | {name: sp.Float(value) for name, value in dict(where).items()})


def _start(model, data, random):
    """A random positive state in the verdict's region."""
    rest = np.array([data["state"].get(str(state), 0) for state in model.states])
    start = np.where(rest > 0, rest, rest.max() / 50) * 10 ** random.uniform(-1, 0.7, len(rest))
    for condition in sorted(data["region"], key=lambda text: "==" in text):
        left, right = (_read(model, side) for side in condition.replace("<=", "==").split("=="))
        weights = np.array([float(left.diff(state)) for state in model.states])
        if "==" in condition or weights @ start > right:
            start = np.where(weights > 0, start * float(right) / (weights @ start), start)
    return start


def assert_falls_and_converges(model, data, orbits=2):
    """The function in the JSON falls along orbits in its region, and they end at its state."""
    function = sp.lambdify(model.states, _read(model, data["function"], data["where"]), dummify=True)
    rates = sp.lambdify(model.states, [rate.xreplace(model.values) for rate in model.equations.values()], dummify=True)
    random, times = np.random.default_rng(0), np.concatenate([[0], np.geomspace(0.01, 1e5, 150)])
    for _ in range(orbits):
        run = odeint(lambda x, _: rates(*x), _start(model, data, random), times, rtol=1e-10, atol=1e-14, mxstep=10**5)
        heights = function(*run.T)
        assert heights[0] > 0 and np.diff(heights).max() <= 1e-7 * heights[0]
        ends = dict(zip(map(str, model.states), run[-1], strict=True))
        size = max(data["state"].values())
        assert all(abs(ends[name] - value) <= 1e-4 * size for name, value in data["state"].items())
