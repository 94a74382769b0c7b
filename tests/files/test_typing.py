"""Equations as they stand in papers and scripts: what is read, and what is named as unsupported."""

import re

import pytest
import sympy as sp

from epi_helpers import ModelError, load_model
from epi_models.files import read_toml

S, I, b, g = sp.symbols("S I b g")
SIS = """infected = ["I"]
[equations]
S = "g*I - b*S*I"
I = "b*S*I - g*I"
[parameters]
b = 0.5
g = 0.1
[initial]
S = 9
I = 1
"""
CLEAN = read_toml(SIS)


def with_keys(form):
    return re.sub(r'(?m)^([SI]) = "', lambda key: form.replace("X", key[1]) + ' = "', SIS)


@pytest.mark.parametrize(
    "form",
    [
        "dX/dt",
        '"dX/dt"',
        "d X / d t",
        "dX(t)/dt",
        "d/dt X",
        "d/dt(X)",
        "X'",
        '"X\'"',
        "X’",
        "X′(t)",
        "X(t)",
        "dX",
        "dXdt",
        "dX_dt",
    ],
)
@pytest.mark.parametrize("symbolic", [False, True])
def test_each_way_to_write_a_derivative_names_the_state(form, symbolic):
    assert read_toml(with_keys(form), symbolic=symbolic).equations == CLEAN.equations


@pytest.mark.parametrize(
    "lines", ["dS <- -b*S*I\ndI <- b*S*I", "S'[t] == -b*S[t]*I[t]\nI'[t] == b*S[t]*I[t]", "Ṡ = -b*S*I;\nİ = b*S*I;"]
)
def test_the_lines_of_a_script_are_read(lines):
    S, I, b = sp.symbols("S I b")
    assert read_toml(f"[equations]\n{lines}", symbolic=True).equations == {S: -b * S * I, I: b * S * I}


def test_a_dotted_name_that_the_formulas_use_stays():
    assert read_toml('[equations]\n"İ" = "-İ"').states == (sp.Symbol("İ"),)


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("-βSS", "write beta*S*S"),
        ("-S*e^(-beta)", "write exp(x) for e^x"),
        ("-S*np.exp(-beta)", "write exp for np.exp"),
        ("-beta.*S", "* for .*"),
        ("-\\beta*S", "LaTeX is not read"),
        ("-beta*S;", "no semicolon"),
        ("-beta*S*dW", "stochastic equations are not supported"),
    ],
)
def test_the_habits_of_other_languages_are_named(typed, advice):
    with pytest.raises(ModelError, match=re.escape(advice)):
        read_toml(f"[equations]\nS = '{typed}'\n[parameters]\nbeta = 1")


def test_a_page_of_a_paper_needs_no_quotes():
    typed = with_keys("dX/dt").replace("S*I", "S(t)*I(t)").replace('"', "").replace("[I]", '["I"]')
    model = read_toml(typed.replace("S = 9", "S(0) = 9").replace("I = 1", "I(0) = 1  # one case"))
    assert (model.equations, model.initial) == (CLEAN.equations, CLEAN.initial)


def test_a_definition_may_be_written_as_a_function_of_time():
    model = read_toml(SIS.replace("b*S", "β(t)*S") + "[definitions]\nβ(t) = b if t <= 30 else 0")
    assert model.at_time(30).equations == CLEAN.equations and model.at_time(31).equations[I] == -g * I


def test_states_that_begin_with_d_keep_their_names():
    assert read_toml('[equations]\ndeer = "-deer"\ndog = "deer"').states == sp.symbols("deer dog")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("- g*I", "- g*I(t - 14)", "delays"),
        ("- g*I", "- g*I(t−tau)", "delays"),
        ("- g*I", "- g*I[t-1]", "delays"),
        ("- g*I", "- g*I_{t-1}", "delays"),
        ("- g*I", "- g*delay(I, 14)", "delays"),
        ('S = "', 'D^alpha S = "', "fractional order"),
        ('S = "', '"d^0.9 S/dt^0.9" = "', "fractional order"),
        ('S = "', '"D_t^{α} S(t)" = "', "fractional order"),
        ('S = "', 'S = "D^0.9 S + ', "fractional order"),
        ('S = "', "S'' = \"", "only first derivatives"),
        ('S = "', 'd^2S/dt^2 = "', "only first derivatives"),
        ('S = "', 'S(t+1) = "', "discrete time"),
        ('S = "', '∂S/∂x = "', "respect to time"),
        ('S = "', 'S[i] = "', "indexed arrays"),
        ('S = "', 'dS[1]/dt = "', "indexed arrays"),
        ("- g*I", "- g*I[1]", "indexed arrays"),
        ("- g*I", "- g[i, j]*I", "indexed arrays"),
        ("- g*I", "- g*I(2)", "indexed arrays"),
        ("- g*I", "- g*sum(I)", "indexed arrays"),
        ("b = 0.5", "b = [0.5, 0.2]", "indexed arrays"),
        ("b*S*I - g*I", "-dS/dt", "derivative cannot stand"),
        ("b*S*I - g*I", "-S'", "derivative cannot stand"),
        ("- g*I", "- g*I/S(0)", "starting value"),
        ("- g*I", "- ifelse(t > 3, g, 0)", "a if t > 30 else b"),
        ("- g*I", "- (g if t > 3)", "a if t > 30 else b"),
        ("- g*I", "- (if t > 3 then g else 0)", "a if t > 30 else b"),
        ("- g*I", "- (t > 3 ? g : 0)", "a if t > 30 else b"),
        ("- g*I", "- (t % 7 < 5)", "switch that repeats"),
        ('I = "', 'dS/dt = "', "S is given twice"),
        ("b = 0.5", "S(0) = 1", r"belongs in \[initial\]"),
        ("b = 0.5", "dR/dt = 1", r"belongs in \[equations\]"),
        ("[equations]", "dR/dt = 1\n[equations]", "above the first table"),
        ("S = 9", 'S = "9 + t"', "parameters only, not time"),
    ],
)
@pytest.mark.parametrize("symbolic", [False, True])
def test_what_is_unsupported_is_named_and_no_product_is_advised(old, new, message, symbolic):
    with pytest.raises(ModelError, match=message) as caught:
        read_toml(SIS.replace(old, new), symbolic=symbolic)
    assert "product" not in str(caught.value)


@pytest.mark.parametrize("typed", ["g(I + S)", "g[I + S]", "g(t - 3)", "I(1 - g)", "2(I)", "pi(I)"])
def test_a_missing_operator_is_still_named(typed):
    with pytest.raises(ModelError, match=r"write \w+\*[(\[] for a product"):
        read_toml(SIS.replace("- g*I", f"- {typed}"))


def test_x_of_t_is_ambiguous_beside_a_declared_t():
    with pytest.raises(ModelError, match="ambiguous"):
        read_toml(SIS.replace("- g*I", "- I(t)").replace("b = ", "t = 2\nb = "))


def test_the_advice_on_a_negative_value_works():
    negative = SIS.replace("g = 0.1", "g = -0.1")
    with pytest.raises(ModelError, match="g: .*negative") as in_file:
        read_toml(negative)
    with pytest.raises(ModelError, match="g: .*negative") as when_set:
        CLEAN.with_values({"g": -0.1})
    for caught in (in_file, when_set):
        line = re.search(r"the line (.*\])", str(caught.value))[1]
        model = read_toml(f"{line}\n{negative}")
        assert model.values[g] == sp.Rational(-1, 10) and model.with_values({"g": "-2"}).values[g] == -2
    for changes in ({"parameters": {"b": -1}}, {"initial": {"S": -1}}):
        with pytest.raises(ModelError, match="negative"):
            model.with_values(**changes)


def test_a_parameter_that_is_a_negative_formula_needs_the_same_line():
    text = SIS.replace("g = 0.1", 'g = "0.1 - b"')
    with pytest.raises(ModelError, match="may_be_negative"):
        read_toml(text)
    assert read_toml(f'may_be_negative = "g"\n{text}').definitions[g] == sp.Rational(1, 10) - b


def test_a_file_without_values_loads_only_as_symbolic(tmp_path):
    path = tmp_path / "sis.toml"
    path.write_text(SIS.replace("b = 0.5\ng = 0.1", "").replace("S = 9", 'S = "N - 1"'))
    with pytest.raises(ModelError, match="symbolic=True"):
        load_model(path)
    model = load_model(path, symbolic=True)
    assert model.equations == CLEAN.equations and model.values == {p: p for p in sp.symbols("g b N")}
    with pytest.raises(ModelError, match="no value for g, b, N"):
        model.floats  # noqa: B018
    assert list(model.with_values({"g": 1, "b": 2, "N": 3}).floats) == [1, 2, 3]


def test_a_symbolic_file_keeps_the_values_that_it_gives_and_joins_spellings():
    text = SIS.replace("b = 0.5", "c =").replace("- b*", "- β*").replace("b*", "exp(-c*t)*beta*")
    model = read_toml(text, symbolic=True)
    assert model.unvalued == sp.symbols("c β") and model.values[g] == sp.Rational(1, 10) and model.time is not None


def test_an_undeclared_pi_is_the_number_but_may_be_a_forgotten_rate():
    births = SIS.replace('"g*I', '"π + g*I')
    with pytest.warns(UserWarning, match="pi has no value"):
        assert read_toml(births).equations[S].has(sp.pi)
    assert read_toml(births, symbolic=True).unvalued == (sp.Symbol("π"),)
    assert read_toml(SIS.replace("b*", "cos(pi*t)*"), symbolic=True).unvalued == ()


def test_a_doi_and_a_url_are_kept_as_notes():
    notes = read_toml(f'doi = "10.0/x"\nurl = "https://example.invalid"\n{SIS}').notes
    assert dict(notes) == {"doi": "10.0/x", "url": "https://example.invalid"}
