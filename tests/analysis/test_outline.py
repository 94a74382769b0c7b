"""The working that `outline` prints: its form, and each statement in it against the numerical analysis."""

import dataclasses
import functools
import itertools
import pickle
from unittest import mock

import numpy as np
import pytest
import sympy as sp
from examples import LEAKY_VACCINE, build

from epi_helpers.proofs import identity, mismatch
from epi_models import read_toml
from epi_models.analysis import equilibria, next_generation, symbolic_analysis
from epi_models.analysis.symbolic import Equation, local_stability, outline
from epi_models.analysis.symbolic.signs import Signs
from epi_models.model.abbreviations import Abbreviation, meanings, unabbreviated
from epi_models.model.errors import CheckFailed
from epi_models.model.names import spelled
from epi_models.model.parser import parse
from epi_models.model.printing import to_text
from epi_models.model.structure import structure

MODELS = {
    "vaccine and water": build(
        "E I W",
        "S = (1 - p)*L - f*S - (v + u)*S; V = p*L + v*S - e*f*V - u*V; E = f*(S + e*V) - (s + u)*E;"
        "I = (1 - q)*s*E - (g + u)*I; W = x*I - n*W",
        "L = 1; p = 0.3; v = 0.2; u = 0.1; e = 0.3; s = 1; q = 0.2; g = 0.5; x = 2; n = 1; b = 0.1; w = 0.05",
        definitions="f = b*I + w*W",
    ),
    "relapse": build(
        "I T", "S = L - b*S*I - u*S; I = b*S*I + (1 - h)*r*T - (g + u)*I; T = g*I - (r + u)*T",
        "L = 1; b = 0.2; u = 0.1; h = 0.4; r = 0.5; g = 1",
    ),
    "host and vector": build(
        "X W", "H = u*(1 - H) - a*H*W; X = a*H*W - (g + u)*X; U = n*(1 - U) - b*U*X; W = b*U*X - n*W",
        "u = 0.1; n = 0.5; g = 0.3; a = 0.5; b = 0.4",
    ),
    "SIRS without S": build("I", "I = b*I*(N - I - R) - g*I; R = g*I - w*R", "b = 0.1; N = 20; g = 1; w = 0.2"),
    "Ross-Macdonald": build("x y", "x = b*y*(1 - x) - r*x; y = c*x*(1 - y) - g*y", "b = 1; c = 1; r = 1; g = 1"),
    "by vector and directly": build(
        "I W", "S = u - b*S*W - c*S*I - u*S; I = b*S*W + c*S*I - g*I; U = n - a*U*I - n*U; W = a*U*I - n*W",
        "u = 0.1; b = 0.5; c = 0.4; g = 1; n = 0.5; a = 0.5",
    ),
    "logistic": build("I", "S = r*S*(1 - S/K) - b*S*I; I = b*S*I - g*I", "r = 1; K = 10; b = 0.1; g = 1"),
    "limited treatment": build(
        "I", "S = u - b*S*I - u*S; I = b*S*I - g*I - r*I/(1 + c*I)", "u = 0.1; b = 1; g = 0.1; r = 1; c = 200"
    ),
    "backward": read_toml(LEAKY_VACCINE),
    "cycles": build(
        "I", "S = r*S*(1 - S/K) - b*S*I/(1 + c*S); I = b*S*I/(1 + c*S) - g*I", "r = 1; K = 10; b = 1; c = 1; g = 0.5"
    ),
}  # fmt: skip


def without_values(model):
    return dataclasses.replace(model, values={p: p for p in model.parameters})


@functools.cache
def worked(name):
    with mock.patch.object(local_stability, "SECONDS", 60):  # so that a slow machine shows the same
        return outline(without_values(MODELS[name]))


def text(part):
    return " ".join(line.written(str) for line in part.lines)


def texts(formulas):
    return {str(name): to_text(meaning) for name, meaning in formulas.items()}


def draws(model, count=4):
    """Seeded values, a factor of up to three either way, with the shares kept below 1."""
    for factors in 3 ** np.random.default_rng(1).uniform(-1, 1, (count, len(model.values))):
        values = {p: round(float(v) * f, 4) for (p, v), f in zip(model.values.items(), factors, strict=True)}
        yield model.with_values({p: min(v, 0.9) if p.name in "pqh" else v for p, v in values.items()})


def test_r0_is_a_sum_over_routes_in_the_exit_rates_and_the_disease_free_values():
    found = worked("vaccine and water")
    assert texts(meanings(found.r0)) == {
        "k1": "u + v",
        "k2": "s + u",
        "k3": "g + u",
        "S_0": "L*(1 - p)/k1",
        "V_0": "L*(p*u + v)/(k1*u)",
        "R0_I": "b*s*(1 - q)*(S_0 + V_0*e)/(k2*k3)",
        "R0_W": "s*w*x*(1 - q)*(S_0 + V_0*e)/(k2*k3*n)",
        "R0": "R0_I + R0_W",
    }
    assert to_text(found.equilibrium.coefficients[-1]) == "k1*u*(1 - R0)"


def test_a_loop_gives_one_fraction():
    assert to_text(worked("relapse").r0.meaning) == "S_0*b*k2/(k1*k2 - g*r*(1 - h))"
    assert to_text(next_generation(MODELS["relapse"]).formula) == "L*b*(r + u)/(u*((g + u)*(r + u) - g*r*(1 - h)))"


@pytest.mark.parametrize(("towns", "latent"), [(2, False), (3, False), (2, True)])
def test_towns_in_which_a_case_causes_as_many_others_have_a_formula(towns, latent):
    def moves(x, i):
        return f"m{(i - 1) % towns}*{x}{(i - 1) % towns} - m{i}*{x}{i}"

    rates, infected = [], []
    for i in range(towns):
        new = f"b*S{i}*I{i}/(S{i} + I{i})"
        rates += [f"S{i} = 1 - {new} - S{i}", f"I{i} = {f'k*E{i}' if latent else new} - g*I{i} + {moves('I', i)}"]
        rates += [f"E{i} = {new} - k*E{i} + {moves('E', i)}"] * latent
        infected += [f"I{i}", *[f"E{i}"] * latent]
    model = build(" ".join(infected), "; ".join(rates), "b = 3; g = 2; k = 5; m0 = 1; m1 = 4; m2 = 7")
    assert to_text(next_generation(model).formula) == to_text(symbolic_analysis(without_values(model)).r0) == "b/g"


@pytest.mark.parametrize("name", MODELS)
def test_every_name_is_defined_once_and_each_formula_for_r0_gives_the_number(name):
    found, model = worked(name), MODELS[name]
    lines = [line for part in found.parts for line in part.lines]
    used = meanings(*(f for line in lines for f in (line.sides if isinstance(line, Equation) else line.formulas)))
    defined = [line.sides[0] for line in lines for each in used if line == Equation((each, each.meaning))]
    assert set(defined) == set(used) and len({each.name for each in used}) == len(used)
    for formula in (unabbreviated(found.r0), found.r0_formula):
        assert float(formula.xreplace(model.values)) == pytest.approx(next_generation(model).r0)


#: The models with one endemic state above the threshold, and whether that is shown to be stable for all values.
FORWARD = {"vaccine and water": False, "by vector and directly": False, "logistic": False}
FORWARD |= dict.fromkeys(["relapse", "host and vector", "SIRS without S", "Ross-Macdonald"], True)


@pytest.mark.parametrize("name", FORWARD)
def test_what_is_said_of_existence_and_stability_holds_at_values(name):
    found, counts = worked(name), set()
    assert "exactly one endemic state if R0 > 1" in text(found.endemic)
    assert "none if R0 <= 1" in text(found.endemic) or "then no endemic state" in text(found.endemic)
    for phrase in (
        "The block of the infected states is F - V,",
        "negative real parts if R0 < 1, and one has a positive real part if R0 > 1",
        "disease-free state is locally asymptotically stable if R0 < 1",
        "and unstable if R0 > 1",
    ):
        assert phrase in text(found.local_stability)
    is_stable = "every endemic state is locally asymptotically stable" in text(found.local_stability)
    assert is_stable == FORWARD[name] == (found.local_stability.reason is None)
    for model in draws(MODELS[name], 5):
        points = equilibria(model)
        free, endemic = points.found[0], points.endemic
        r0 = float(found.r0_formula.xreplace(model.values))
        assert len(endemic) == (r0 > 1) and free.stable == (r0 < 1)
        counts.add(len(endemic))
        for point in endemic:
            assert_lines_hold(found.endemic, model, found.equilibrium, point)
            if is_stable:
                assert_eigenvalues_are_those_of_the_last_jacobian(found, model, point)
    assert counts == {0, 1}


def at_point(model, endemic, point):
    values = dict(model.values) | {model.state(name): sp.Float(x) for name, x in point.state.items()}
    return values | {endemic.force: endemic.definition.xreplace(values)}


def assert_lines_hold(part, model, endemic, point):
    values = at_point(model, endemic, point)
    for line in (line for line in part.lines if isinstance(line, Equation) and set(line.signs) == {"="}):
        left, right = (float(unabbreviated(line.sides[end]).xreplace(values)) for end in (0, -1))
        assert left == pytest.approx(right, abs=1e-9), line


def assert_eigenvalues_are_those_of_the_last_jacobian(found, model, point):
    values = at_point(model, found.equilibrium, point)
    lines = [line for line in found.local_stability.lines if isinstance(line, Equation)]
    start = max(index for index, line in enumerate(lines) if line.sides[0].is_Matrix)
    J = np.array(unabbreviated(lines[start].sides[1]).xreplace(values), float)
    np.testing.assert_allclose(np.poly(J), np.poly(point.eigenvalues).real, rtol=1e-6)
    if found is not worked("host and vector"):  # whose coefficients are too long to print
        polynomial = sp.Poly(unabbreviated(lines[start + 1].sides[0]).xreplace(values))
        np.testing.assert_allclose(np.array(polynomial.all_coeffs(), float), np.poly(J), rtol=1e-6)


@pytest.mark.parametrize("name", ["backward", "limited treatment"])
def test_a_backward_bifurcation_is_not_denied(name):
    found, model = worked(name), MODELS[name]
    assert next_generation(model).r0 < 1 and len(points := equilibria(model).endemic) == 2
    for point in points:
        assert_lines_hold(found.endemic, model, found.equilibrium, point)
    assert "a backward bifurcation is not ruled out" in text(found.endemic)
    assert "endemic" not in text(found.local_stability) and found.local_stability.reason


@pytest.mark.parametrize(
    "model",
    [
        MODELS["cycles"],
        build(
            "E I", "S = r*S*(1 - S/K) - b*S*I; E = b*S*I - k*E; I = k*E - g*I", "r = 1; K = 100; b = 1; k = 1; g = 1"
        ),
    ],
)
def test_an_endemic_state_that_can_be_unstable_is_not_called_stable(model):
    assert [point.stable for point in equilibria(model).endemic] == [False]
    assert "every endemic state" not in text(outline(without_values(model)).local_stability)


@pytest.mark.parametrize(
    "others",
    [
        "S = 1 - S - a*Y - b*S*I; X = S - X; Y = X - Y",  # a loop of negative feedback, which oscillates for a > 8
        "S = 1 - S - a*Z - b*S*I; X = S - X; Y = X - Y; Z = Y - Z",
        "S = 1 - S - b*S*I; X = a*X - X",
    ],
)
def test_a_disease_free_state_that_can_repel_is_not_called_stable(others):
    model = build("I", f"{others}; I = b*S*I - I", "a = 9; b = 0.5")
    threshold, found = next_generation(model), outline(without_values(model))
    assert threshold.r0 < 1 and threshold.disease_free.growth > 0
    assert "is locally asymptotically stable" not in text(found.local_stability)
    assert "attracts without infection" in found.local_stability.reason


def test_a_constant_term_that_is_no_multiple_of_one_less_r0_is_not_written_as_one():
    model = build("I J", "I = (a*I + J)*(1 - I) - I; J = (I + b*J)*(1 - J) - 2*J", "a = 2; b = 3")
    found = outline(without_values(model))
    assert "not counted" in found.endemic.reason
    assert_lines_hold(found.endemic, model, found.equilibrium, *equilibria(model).endemic)


@pytest.mark.parametrize(
    ("model", "bounds"),
    [
        (MODELS["vaccine and water"], ["E + I + S + V <= L/u", "W <= L*x/(n*u)"]),
        (MODELS["host and vector"], ["H + X <= 1", "U + W <= 1"]),
        (MODELS["SIRS without S"], ["N - I - R >= 0"]),
        (build("I", "S = L - S*I - u*S; I = S*I - d*I", "L = 1; u = 1; d = 2"), ["I + S <= L/min(d, u)"]),
        (build("I", "S = 1 - S*I - S; I = exp(-T)*S*I - I - min(I, T)", "T = 1"), ["I + S <= 1"]),
        (build("I", "S = -S*I; I = S*I - g*I; R = g*I", "g = 1"), ["I + R + S == N_start"]),
    ],
)
def test_the_invariant_region(model, bounds):
    found = outline(without_values(model))
    assert list(map(to_text, found.bounds)) == bounds and found.region.reason is None


@pytest.mark.parametrize(
    ("equations", "reason"),
    [
        ("S = 1 - S*I - S - h*I; I = S*I - I", "the rate of S may be negative"),
        ("S = h*(S + I) - S*I - S; I = S*I - I", "no bound was found for S, I"),
        ("S = 1 - S*W - S; I = S*W - I; W = 2*I + h*W - W", "no bound was found for W"),
    ],
)
def test_no_region_is_claimed_that_some_values_break(equations, reason):
    assert reason in outline(without_values(build("I", equations, "h = 2"))).region.reason


def test_an_incidence_with_no_linear_part_has_r0_zero_and_no_claim_on_existence():
    model = build("I", "S = 1 - b*S*I^2 - S; I = b*S*I^2 - I", "b = 9")
    found = outline(without_values(model))
    assert found.r0.meaning == 0 and "not counted" in found.endemic.reason and "R0 = 0" in text(found.reproduction)
    assert_lines_hold(found.endemic, model, found.equilibrium, equilibria(model).endemic[0])


def test_a_value_of_zero_that_changes_the_model_is_assumed_and_not_called_positive():
    model = build("I", "S = 1 - b*S*I - S + w*R; I = m + b*S*I - I; R = I - w*R", "b = 2; w = 0; m = 0")
    found = outline(model)
    assert {"w = 0, as in the file", "m = 0, as in the file"} <= set(found.assumptions)
    assert to_text(found.equilibrium.polynomial) == "lambda + 1 - R0"


def test_no_name_of_ours_looks_like_one_of_the_model():
    equations = "S = N - (λ + c1)*S*I - (k_1 + a0)*S; I = (λ + c1)*S*I - (R0 + S0)*I; R = R0*I + k_1*S - z*R"
    model = build("I", equations, "N = 1; λ = 1; c1 = 1; k_1 = 1; a0 = 1; R0 = 1; S0 = 1; z = 1")
    found = outline(without_values(model))
    sides = [side for part in found.parts for line in part.lines if isinstance(line, Equation) for side in line.sides]
    symbols = {*model.parameters, *model.states}.union(*(side.atoms(sp.Symbol) for side in sides))
    assert len(symbols) > 20 and len({spelled(symbol.name).replace("_", "") for symbol in symbols}) == len(symbols)


def test_the_checks_do_not_take_an_abbreviation_for_a_free_symbol():
    found = symbolic_analysis(without_values(MODELS["relapse"]))
    S, I, _ = found.model.states
    (root,) = sp.solve(found.endemic.polynomial, found.endemic.force)
    ours = found.endemic.state[S].subs(found.endemic.force, root)
    assert ours.has(Abbreviation) and pickle.loads(pickle.dumps(ours)) == ours
    identity(found.disease_free[S] / found.r0, ours, "S* is S0/R0.")
    with pytest.raises(CheckFailed):
        mismatch(found.disease_free[S] / found.r0, ours, "It differs.")
    mismatch(found.disease_free[S] * found.r0, ours, "This one does.")


SHARES = build(
    "I", "S = -(1 - p - q)*S*I - (r - d)*S; I = (1 - e*c)*S*I + n*I", "p=0.1; q=0.1; r=2; d=1; e=0.1; c=1; n=1"
)


@pytest.mark.parametrize(
    ("formula", "sign"),
    [
        ("p + q", 1),
        ("1 - p", 1), ("1 - q", 1), ("p + q - 1", -1), ("1 - 2*p", None), ("r - d*p", 1), ("r*p - d", None),
        ("1 - e*c*q", 1), ("1 - e", None), ("1 - c", None), ("(p - 1)/(d - r)^3", 1), ("p*(1 + q) - p - p*q", 0),
        ("n + r", None), ("n*r", None), ("exp(-r) + min(r, d)", 1), ("1 - exp(r)", None), ("log(r) + 1", None),
    ],
)  # fmt: skip
def test_a_sign_is_given_only_if_it_holds_at_all_allowed_values(formula, sign):
    model = without_values(dataclasses.replace(SHARES, may_be_negative=(sp.Symbol("n"),)))
    signs = Signs(structure(dataclasses.replace(model, values=SHARES.values)))
    assert signs.of(parse(formula, {p.name: p for p in model.parameters})) == sign


def test_random_polynomials_have_the_signs_that_are_given():
    signs, symbols, rng = Signs(structure(SHARES)), SHARES.parameters, np.random.default_rng(0)
    points = 10 ** rng.uniform(-2, 2, (len(symbols), 20_000))
    points = points[:, (np.array(sp.lambdify(symbols, signs.assumed)(*points)) > 0).all(axis=0)]
    monomials = [sp.Mul(*some) for n in range(3) for some in itertools.combinations(symbols, n)]
    decided = 0
    for gain, other, loss in rng.choice(monomials, (300, 3)):
        if (sign := signs.of(formula := gain + other - loss)) and loss not in (gain, other):
            decided += 1
            assert (np.sign(sp.lambdify(symbols, formula)(*points)) == sign).all(), formula
    assert decided > 10
