"""Whatever is called proved falls along simulated orbits, and whatever is called refuted has its witness."""

import json

import numpy as np
import pytest
import sympy as sp
from examples import LEAKY_VACCINE, build, closed_sir, text_of
from stability_models import KINDS, LOW, VALUES, assert_falls_and_converges, kind, model_of

from epi_companion import global_stability
from epi_companion.command.cli import main
from epi_companion.reports import global_verdict
from epi_companion.reports.global_verdict import as_data, as_text
from epi_models import CheckFailed, load_model, read_toml

SIR = "S = n - b*S*I - m*S; I = b*S*I - (g + m)*I"


def verdict(model):
    return as_data(global_stability(model))


def proved(model):
    data = verdict(model)
    assert data["verdict"] == "proved", data["reason"]
    assert_falls_and_converges(model, data)
    return data


@pytest.mark.parametrize("name", KINDS)
def test_both_states_are_proved_on_each_kind(name):
    model = kind(name)
    endemic, free = proved(model), proved(model.with_values(LOW))
    assert endemic["holds_for"] == "all values" and "_star" not in "".join(endemic["conditions"])
    assert all(endemic["state"][str(x)] > 0 and free["state"][str(x)] == 0 for x in model.infected)
    assert free["holds_for"] == ("these values" if name == "two groups" else "all values")


@pytest.mark.parametrize("paper", ["sayari2022", "udoenoh2023"])
def test_the_papers_with_a_true_theorem_are_proved_for_all_values(paper):
    data = proved(load_model(paper))
    assert data["holds_for"] == "all values" and not data["region"]


def test_a_proof_for_all_values_holds_at_other_values():
    model = kind("stages in a loop")
    data = verdict(model)
    other = model.with_values({"h": 0.9, "f": 0.7, "b": 0.02, "k": 0.003})
    again = verdict(other)
    assert data["conditions"] == ["h < 1"]
    assert (again["function"], again["definitions"]) == (data["function"], data["definitions"])
    assert_falls_and_converges(other, again)


def test_names_and_units_make_no_difference():
    model = build(
        "β_star",
        "L = S_star - a_I*L*β_star - y*L; β_star = a_I*L*β_star - (k1 + y)*β_star; R0 = k1*β_star - y*R0",
        "S_star = 4e7; y = 4e-5; a_I = 3e-13; k1 = 0.1",
    )
    data = verdict(model)
    assert data["verdict"] == "proved" and not data["where"].keys() & {"S_star", "a_I", "k1", "β_star"}
    proved(build("E I", "S = 10 - 0.001*S*I - 0.01*S; E = 0.001*S*I - 0.21*E; I = 0.2*E - 0.11*I", "unused = 1"))


def test_a_constant_population_is_stated_and_its_limit_marked_as_argued():
    data = verdict(kind("SIS with a reservoir"))
    assert data["region"] == ["I + S == n/m"] and any("approach" in step for step in data["argued"])
    assert verdict(kind("closed SIRS"))["region"] == ["I + R + S == 1000"]
    assert verdict(kind("SIRS with deaths"))["region"] == []


def test_a_value_that_shapes_the_model_is_a_condition():
    data = proved(kind("vaccine, two routes and a reservoir").with_values({"q": 1, "d": 0}))
    assert {"q == 1", "d == 0"} <= set(data["conditions"]) and data["state"]["A"] == 0
    births = model_of(
        "I", "S = a*(S + I + R) - b*S*I - m*S; I = b*S*I - (g + m)*I; R = g*I - m*R", "a = 0.01",
        {"initial": "S = 990; I = 10; R = 0"},
    )  # fmt: skip
    assert {"a == 1/100", "m == 1/100"} <= set(proved(births)["conditions"])


def test_a_counter_is_left_out_of_the_claim():
    assert set(verdict(kind("SIR with a counter"))["state"]) == {"S", "I", "R"}


def test_imported_cases_have_no_r0_and_still_a_proof():
    data = proved(model_of("I", SIR.replace("I = ", "I = u + "), "u = 0.1").with_values(LOW))
    assert data["state"]["I"] > 0


UNDECIDED = {
    "R0 is 1": model_of("I", SIR, "").with_values({"b": "0.00011"}),
    "to rounding": model_of("I", SIR, "").with_values({"b": "0.00011000000001"}),
    "no weighted sum": model_of(
        "E I", "S = n - b*S*I - m*S + w*R; E = b*S*I - (k + m)*E; I = k*E - (g + m)*I; R = g*I - (w + m)*R",
        "k = 0.2; w = 0.5",
    ),
    "has no J": model_of("I J", "S = n - b*S*(I + J/2) - m*S; I = b*S*I - (g + m)*I; J = b*S*J/2 - (g + m)*J", ""),
    "the rates hold": model_of("I", "S = n - 500*b*S*I/(S + I) - m*S; I = 500*b*S*I/(S + I) - (g + m)*I", ""),
    "depend on time": model_of("I", SIR.replace("b*", "b*(2 + cos(t))*"), ""),
}  # fmt: skip


@pytest.mark.parametrize("reason", UNDECIDED)
def test_without_a_certificate_it_is_undecided_and_says_why(reason):
    found = global_stability(UNDECIDED[reason])
    assert (found.verdict, found.function) == ("undecided", None)
    assert reason in found.reason and reason in " ".join(as_text(found).split())


def test_two_strains_below_the_threshold_both_die_out():
    proved(UNDECIDED["has no J"].with_values(LOW))


def test_past_its_size_the_search_is_not_started(monkeypatch):
    monkeypatch.setattr(global_verdict, "MOST_STATES", 1)
    monkeypatch.setattr(global_verdict, "_search", None)
    assert "2 states feed back, and the search stops at 1" in verdict(model_of("I", SIR, ""))["reason"]


def test_nothing_is_proved_unless_the_checker_accepts(monkeypatch):
    def refuse(*_):
        raise CheckFailed("no")

    monkeypatch.setattr(global_verdict, "check_endemic", refuse)
    monkeypatch.setattr(global_verdict, "check_disease_free", refuse)
    model = model_of("I", SIR, "")
    assert [verdict(each)["verdict"] for each in (model, model.with_values(LOW))] == ["undecided"] * 2


@pytest.mark.parametrize("model", [read_toml(LEAKY_VACCINE), closed_sir(initial="S = 990; I = 10; R = 0")])
def test_a_refutation_gives_a_second_equilibrium(model):
    data = verdict(model)
    witness = {sp.Symbol(name): value for name, value in data["witness"]["state"].items()}
    assert data["verdict"] == "refuted" and data["witness"]["state"] != pytest.approx(data["state"])
    assert all(abs(model.equations[x].subs(model.values).subs(witness)) < 1e-10 for x in witness)


def cycling(random):
    """Immunity of nearly fixed length, in six stages, which makes the one endemic state unstable."""
    stages = "; ".join(f"R{i} = {'I' if i == 1 else f'w*R{i - 1}'} - w*R{i}" for i in range(1, 7))
    start = "S = 990; I = 10; " + "; ".join(f"R{i} = 0" for i in range(1, 7))
    values = f"b = {random.uniform(0.0014, 0.0016):.6f}; w = {random.uniform(0.1, 0.12):.3f}"
    return build("I", f"S = w*R6 - b*S*I; I = b*S*I - I; {stages}", values, initial=start)


def bistable(random):
    """Treatment that saturates, with R0 just below 1."""
    b, r = 0.001 * random.uniform(0.95, 1.05), random.uniform(1, 1.1)
    return build(
        "I",
        "S = n - b*S*I - m*S; I = b*S*I - g*I - r*I/(1 + I)",
        VALUES.replace("0.001", f"{b:.7f}") + f"; r = {r:.4f}",
    )


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("family", [cycling, bistable])
def test_a_cycling_or_bistable_model_is_refuted_and_its_search_finds_nothing(family, seed):
    model = family(np.random.default_rng(seed))
    found = global_stability(model)
    assert found.verdict == "refuted"
    assert ("eigenvalue" in as_data(found)["witness"]) == (family is cycling)
    threshold = global_verdict.next_generation(model)
    assert isinstance(global_verdict._search(model, threshold, found._question, {}), str)


def random_model(random):
    """A chain of infected stages with random routes, to which each further feature is added by chance."""

    def rate(low=0.05, high=0.5):
        name = f"p{len(values)}"
        values[name] = round(random.uniform(low, high), 5)
        return name

    def move(source, target, flow):
        rates[source] += f" - {flow}"
        if target:
            rates[target] += f" + {flow}"

    values = {"n": 1, "m": 0.02}
    stages = [f"I{i}" for i in range(random.integers(1, 4))]
    pools = ["S", "V"][: random.integers(1, 3)]
    rates = {state: f"{'n' if state == 'S' else 0} - m*{state}" for state in (*pools, *stages, "R")}
    for source, target in zip(stages, [*stages[1:], "R"], strict=True):
        move(source, target, f"{rate()}*{source}")
    size = 10 ** random.uniform(-3, -1.2)
    for source in sorted({stages[-1], str(random.choice(stages))}):
        contact = f"{source}/(1 + {rate()}*{source})" if random.random() < 0.25 else source
        for pool in pools:
            move(pool, stages[0], f"{rate(size / 2, size)}*{pool}*{contact}")
    extras = [("R", "S"), (stages[-1], None), (stages[-1], stages[0]), *([("V", "S")] if "V" in pools else [])]
    for source, target in [*([("S", "V")] if "V" in pools else []), *(e for e in extras if random.random() < 0.3)]:
        if source != target:
            move(source, target, f"{rate(0.01, 0.1)}*{source}")
    listed = ("; ".join(f"{name} = {value}" for name, value in table.items()) for table in (rates, values))
    return build(" ".join(stages), *listed)


def test_whatever_is_proved_of_a_random_model_falls_along_its_orbits():
    states = []
    for seed in range(8):
        model = random_model(np.random.default_rng(seed))
        if (data := verdict(model))["verdict"] == "proved":
            assert_falls_and_converges(model, data, orbits=1)
            states.append(data["state"]["I0"] > 0)
    assert states.count(True) >= 2 and states.count(False) >= 2


def test_the_command_prints_the_proof_or_adds_the_key(tmp_path, capsys):
    path = tmp_path / "sir.toml"
    path.write_text(text_of("I", SIR, VALUES), encoding="utf-8")
    assert main(["analyze", str(path), "--global"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    for part in (
        "Global stability: proved",
        "Psi(1/y_S) | -n | | -n",
        "add up to B_I.",
        "LaSalle's step.",
        "Argued, and not checked",
    ):
        assert part in text
    assert main(["analyze", str(path), "--global", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)["global_stability"]
    assert data["where"] == pytest.approx({"S_star": 110, "I_star": 890 / 11}) and data["region"] == []
    assert main(["analyze", str(path), "--global", "--symbolic"]) == 2
    path.write_text(text_of("I", SIR.replace("b*", "b*(2 + cos(t))*"), VALUES), encoding="utf-8")
    assert (
        main(["analyze", str(path), "--global"]) == 2 and main(["analyze", str(path), "--global", "--at-time=0"]) == 0
    )
    assert "Global stability of the frozen model only: proved" in capsys.readouterr().out


def test_a_condition_on_the_equilibrium_is_stated_and_marked_as_computed():
    model = build(
        "I V", "T = 10 - T/100 - b*T*V; I = b*T*V - g*I; V = 100*g*I - c*V - b*T*V", "b = 0.001; g = 0.1; c = 3"
    )
    assert any("_star" in condition for condition in proved(model)["conditions"])
    assert "meets the conditions was computed" in " ".join(as_text(global_stability(model)).split())


def test_three_groups_that_all_infect_each_other_are_proved():
    groups = (f"S{i} = {i}*n - F{i}*S{i} - m*S{i}; I{i} = F{i}*S{i} - ({i}*g + m)*I{i}" for i in (1, 2, 3))
    forces = "F1 = b*(I1 + c*I2 + I3); F2 = b*(c*I1 + 2*I2 + 3*I3); F3 = b*(2*I1 + I2 + c*I3)"
    model = model_of("I1 I2 I3", ";".join(groups), "c = 0.2", {"definitions": forces})
    result = as_data(global_stability(model))
    assert result["verdict"] == "proved"
    assert_falls_and_converges(model, result)


def test_a_state_that_nobody_enters_is_left_out_of_the_proof():
    rates = "S = n - b*S*(I + Q/2) - m*S; I = b*S*(I + Q/2) - (g + q + m)*I; Q = q*I - (g + m)*Q"
    model = model_of("I Q", rates, "q = 0")
    result = as_data(global_stability(model))
    assert result["verdict"] == "proved" and "Q" not in result["function"] and "Q == 0" in result["region"]
