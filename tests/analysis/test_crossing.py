"""Crossings, branches, folds and Hopf points against results worked out by formula."""

import dataclasses
import math

import numpy as np
import pytest
from examples import LEAKY_VACCINE, SEIR, build
from scipy.interpolate import interp1d

from epi_helpers import ModelError, load_model, plots
from epi_models.analysis import bifurcation, branches, critical_value, equilibria, next_generation, special_points
from epi_models.files.modelfile import read_toml

SIR = build(
    "I",
    "S = mu - beta*S*I - mu*S; I = beta*S*I - (gamma + mu)*I; R = gamma*I - mu*R",
    "beta = 0.6; gamma = 0.19; mu = 0.01",
)


def test_a_parameter_at_zero_is_varied_without_the_totals_that_it_conserves_there():
    equations = "S = I + w*R - b*S*I; I = b*S*I - 2*I; R = I - w*R"
    model = build("I", equations, "b = 0.1; w = 0", initial="S = 9; I = 1; R = 90")
    threshold = next_generation(dataclasses.replace(model, free_from_initial=True))
    assert threshold.r0 == pytest.approx(0.5)
    with pytest.raises(ModelError, match="R0 stays above 1 for every positive value of w"):
        bifurcation(threshold, "w")


def test_a_forward_bifurcation_and_its_coefficients():
    crossing = bifurcation(next_generation(SIR), "beta")
    assert (crossing.direction, crossing.critical) == ("forward", pytest.approx(0.2))
    assert (crossing.a, crossing.b) == pytest.approx((-2 * 0.2**2 / 0.01, 1), rel=1e-5)


def test_a_backward_bifurcation_has_two_endemic_states_and_a_fold():
    model = read_toml(LEAKY_VACCINE)
    threshold = next_generation(model)
    assert threshold.r0 < 1 and bifurcation(threshold, "beta").direction == "backward"
    assert [point.stable for point in equilibria(model).found] == [True, False, True]
    free, endemic = branches(threshold, "beta", (0.3, 1.5))
    fold = endemic.parameter.min()
    assert endemic.stable.any() and not endemic.stable.all() and free.stable[0] and not free.stable[-1]
    assert [len(equilibria(model.with_values({"beta": fold * f})).endemic) for f in (0.99, 1.01)] == [0, 2]


def test_no_crossing_is_said():
    with pytest.raises(ModelError, match="R0 stays above 1"):
        bifurcation(next_generation(read_toml(SEIR)), "Lambda")


def located(model, parameter, span):
    return [(point.kind, point.value) for point in special_points(model, parameter, span)]


def near(value):
    return pytest.approx(value, rel=1e-7)


def hunted(**values):
    """Prey S with a disease, and a predator P that invades at K = 2 and then holds S at 2."""
    equations = "S = S*(1 - S/K) - b*S*I - S*P/(2 + S); I = b*S*I - I; P = S*P/(2 + S) - P/2"
    return build("I", equations, "K = 1; b = 0.25").with_values(values)


@pytest.mark.parametrize("K", [1, 3])
def test_r0_at_a_state_that_repels_makes_no_crossing(K):
    """Without predators R0 = K/4 would reach 1."""
    with pytest.raises(ModelError, match="R0 stays below 1.*nearest that R0 comes is 0.5$"):
        bifurcation(next_generation(hunted(K=K)), "K")


def test_a_crossing_is_found_at_the_state_that_takes_over():
    """R0 = P + K/4 before the predator invades at K = 2, and P + 1/2 after, with P = 1 - 2/K."""
    model = build("I", "S = S*(1 - S/K) - S*P - S*I/4; P = P*(S - 2) - P*I; I = (S/4 + P)*I - I", "K = 1")
    assert critical_value(next_generation(model), "K") == near(4)


def test_a_brief_rise_above_one_is_not_stepped_over():
    model = build("I", "S = 1 - S - b*S*I; I = b*S*I - I", "x = 1", definitions="b = 1.0001*20*x/(100 + x^2)")
    assert critical_value(next_generation(model), "x") == near(10.001 - math.sqrt(10.001**2 - 100))


def test_a_span_chooses_the_crossing():
    threshold = next_generation(build("I", "I = 2.5*x/(1 + x^2)*I*(1 - I) - I", "x = 0.1"))
    assert [bifurcation(threshold, "x", span).critical for span in (None, (1, 9))] == [near(0.5), near(2)]
    with pytest.raises(ModelError, match="above 1 for x from 0.6 to 1.9"):
        bifurcation(threshold, "x", (0.6, 1.9))


def test_an_infinite_second_derivative_still_gives_the_direction():
    model = build("I", "S = 1 - S - b*S*I*(1 + sqrt(I)); I = b*S*I*(1 + sqrt(I)) - 2*I", "b = 1")
    crossing = bifurcation(next_generation(model), "b")
    assert (crossing.critical, crossing.direction, crossing.a) == (near(2), "backward", None)


def test_a_hopf_point_on_a_disease_free_branch():
    """The paradox of enrichment: the cycle is born where the prey's level 2 is (K - 2)/2."""
    (point,) = special_points(hunted(), "K", (0.5, 10))
    assert (point.kind, point.value, point.state) == ("hopf", near(6), near({"S": 2, "I": 0, "P": 8 / 3}))


def test_a_hopf_point_on_an_endemic_branch():
    model = build("I", "S = S*(1 - S/K) - S*I/(1 + S); I = S*I/(1 + S) - I/2", "K = 2")
    _, endemic = branches(next_generation(model), "K", (0.5, 5))
    assert [(point.kind, point.value) for point in endemic.special] == [("hopf", near(3))]
    assert (endemic.stable == (endemic.parameter < 3))[np.abs(endemic.parameter - 3) > 1e-6].all()


@pytest.mark.parametrize(
    "equations",
    [
        "x = p*(x - 1); y = 1 - y",  # a saddle, whose eigenvalues add up to zero at p = 1
        "x = x*(p - y); y = y*(x - 1)",  # a centre at every p
        "x = (p - 1)*(x - 2) - (x - 2)^3",  # a pitchfork
    ],
)
def test_what_only_looks_like_a_special_point(equations):
    model = build("", equations, "p = 1.5")
    assert branches(model, "p", (0.5, 2)) and not located(model, "p", (0.5, 2))


@pytest.mark.parametrize("treated", ["min(I, 1/10)", "I - max(I - 1/10, 0)", "I if 10*I < 1 else 1/10"])
def test_a_branch_is_followed_across_a_kink(treated):
    """With the capacity full, b = (I + 1)/(10*I*(1 - I)), which is least at I = sqrt(2) - 1."""
    model = build("I", "I = b*I*(1 - I) - I/10 - T", "b = 0.7", definitions=f"T = {treated}")
    _, endemic = branches(model, "b", (0.3, 2))
    assert located(model, "b", (0.3, 2)) == [("fold", near((3 + 2 * math.sqrt(2)) / 10)), ("fold", near(11 / 9))]
    low = endemic.states["I"] < 0.0999
    assert endemic.stable[low].all() and endemic.states["I"][low] == pytest.approx(1 - 1.1 / endemic.parameter[low])


def test_a_jump_in_a_rate_ends_a_branch_and_is_no_fold():
    model = build("I", "I = b*I*(1 - I) - g*I", "b = 3", definitions="g = 1 if I < 1/2 else 2")
    _, *endemic = branches(model, "b", (0.5, 6))
    ends = sorted((branch.parameter[0], branch.parameter[-1]) for branch in endemic)
    assert ends == [pytest.approx((1, 2), rel=1e-5), near((4, 6))] and not any(b.special for b in endemic)


def test_a_closed_loop_that_only_the_models_own_value_meets():
    model = build("x", "x = 1/100 - (x - 1)^2 - (p - 2)^2", "p = 2")
    assert located(model, "p", (1, 10)) == [("fold", near(1.9)), ("fold", near(2.1))]


def test_a_branch_that_leaves_another_endemic_branch():
    """The strains coexist only in a window that no sample meets."""
    equations = "S = (1 - S)/10 - (a*I + J/2)*S; I = a*S*I - I/5 - I^2/100; J = S*J/2 - J/4 - J^2/100"
    curves = branches(build("I J", equations, "a = 0.3"), "a", (0.1, 3))
    (both,) = (branch for branch in curves if branch.states["I"].all() and branch.states["J"].all())
    assert len(curves) == 4 and 0.39 < both.parameter.min() < both.parameter.max() < 0.41 and both.stable.all()


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_closed_population_keeps_its_total_along_a_branch():
    model = build("I", "S = R - b*S*I; I = b*S*I - I; R = I - R", "b = 1; N = 4", disease_free="S = N")
    model = model.with_values(initial={"S": 3, "I": 1, "R": 0})
    _, endemic = branches(model, "N", (0.5, 8))
    assert endemic.states["I"] == pytest.approx((endemic.parameter - 1) / 2, abs=1e-9) and endemic.stable.all()


def test_waves_begin_and_end_in_a_model_with_no_r0_whose_values_span_many_decades():
    waves = load_model("ega2022").scenario("waves")
    (branch,) = branches(waves, "lambda1", (4e-4, 1e-3))
    assert [point.kind for point in branch.special] == ["hopf", "hopf"]
    for point in branch.special:
        state = [point.state[str(state)] for state in waves.states]
        jacobian = waves.function(waves.jacobian())(state, waves.broadcast({"lambda1": point.value}))
        leading = max(np.linalg.eigvals(jacobian), key=lambda z: z.real)
        assert abs(leading.real) < 1e-7 * abs(leading.imag)
    assert branch.special[0].value < 0.00052 < branch.special[1].value


@pytest.mark.parametrize("span", [(2, 1), (1, 1), (0, math.inf), (math.nan, 1)])
def test_a_span_must_be_an_interval(span):
    with pytest.raises(ModelError, match="from a lower number to a higher"):
        branches(SIR, "beta", span)


def test_the_diagram_marks_a_fold_where_it_is():
    curves = branches(read_toml(LEAKY_VACCINE), "beta", (0.3, 1.5))
    _, ax = plots.panels()
    plots.bifurcation_diagram(ax, curves, ["I"])
    (fold,), (mark,) = curves[1].special, (line for line in ax.lines if line.get_label() == "fold")
    assert mark.get_xydata().tolist() == [[fold.value, fold.state["I"]]]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["stable", "unstable", "fold"]


def test_an_exponent_of_one_changes_nothing():
    model = build("I", "S = 1 - S - b*S*I^p; I = b*S*I^p - 2*I", "b = 1; p = 1")
    crossing = bifurcation(next_generation(model), "b")
    assert (crossing.direction, crossing.critical, crossing.a) == ("forward", near(2), near(-8))
    assert branches(model, "b", (1, 4))[1].parameter[[0, -1]] == pytest.approx([2, 4], rel=1e-5)


@pytest.mark.parametrize("seed", [0, 1, 2, 10])
def test_the_branches_pass_through_the_exact_equilibria_of_random_models(seed):
    random = np.random.default_rng(seed)
    force, cure = "b*S*I*(1 + k*I)", "c*I/(1 + h*I)"
    equations = f"S = m*(1 - S) - {force} + w*R; I = {force} - (g + m)*I - {cure}; R = g*I + {cure} - (w + m)*R"
    sizes = dict(b=1, k=10, c=1, h=50, m=0.03, w=0.05, g=0.2)
    model = build(
        "I", equations, "; ".join(f"{p} = {x * 10 ** random.uniform(-0.7, 0.7):.2g}" for p, x in sizes.items())
    )
    _, *endemic = branches(model, "b", (0.05, 5))
    for value in np.round(10 ** random.uniform(-1.2, 0.6, 4), 3):
        met = sorted(
            (interp1d(branch.parameter[i : i + 2], branch.states["I"][i : i + 2])(value).item(), branch.stable[i])
            for branch in endemic
            for i in np.flatnonzero(np.diff(branch.parameter > value))
        )
        exact = sorted((p.state["I"], p.stable) for p in equilibria(model.with_values({"b": value})).endemic)
        assert met == [(pytest.approx(I, rel=0.02), stable) for I, stable in exact]


def test_an_equilibrium_that_needs_births_to_equal_deaths_is_a_lone_point():
    model = build("I", "S = b*(S + I) - S*I - d*S; I = S*I - d*I", "b = 1; d = 1", initial="S = 3; I = 1")
    (lone,) = (branch for branch in branches(model, "b", (0.5, 2)) if branch.endemic)
    assert (lone.parameter.tolist(), lone.states["I"].tolist()) == ([1], [near(3)])
    with pytest.raises(ModelError, match="once b moves off 1"):
        bifurcation(next_generation(model), "b")


@pytest.mark.parametrize(
    ("strains", "span", "values"),
    [
        ("A = a*A*S - A; B = 5*B*S - B", (2, 9), [5]),  # one displaces the other
        ("A = a*A*S - A; B = 5*B*S - B", (2, 4), []),
        ("A = a*A*S - A - A*B; B = 5*B*S - B + A*B", (2, 12), [9]),  # B is at 4/5 and S at 1/5 when A can invade
    ],
)
def test_a_variant_that_displaces_or_joins_another_is_an_exchange(strains, span, values):
    points = special_points(build("A B", f"S = 1 - (a*A + 5*B)*S - S; {strains}", "a = 3"), "a", span)
    assert [(point.kind, point.value) for point in points] == [("exchange", pytest.approx(v)) for v in values]
