"""Model files as people type them, and as they mistype them."""

import dataclasses
import pickle
import re

import pytest
import sympy as sp
from examples import ROOT, SEIR, SEIR_R0, build
from hypothesis import given
from hypothesis import strategies as st

from epi_helpers import ModelError, load_model
from epi_helpers.display import symbols_table
from epi_models.analysis.reproduction.next_generation import next_generation
from epi_models.files.modelfile import read_toml
from epi_models.model.parser import parse
from epi_models.model.printing import to_text

NAMES = {name: sp.Symbol(name) for name in ("S", "I", "E", "N", "lambda", "pi", "β", "gamma")}
formulas = st.recursive(
    st.sampled_from(list(NAMES.values())) | st.fractions(0, 50, max_denominator=20).map(sp.Rational),
    lambda inner: st.one_of(
        st.builds(lambda a, b: a + b, inner, inner),
        st.builds(lambda a, b: a - b, inner, inner),
        st.builds(lambda a, b: a * b, inner, inner),
        st.builds(lambda a, b: a / (1 + b**2), inner, inner),
        st.builds(lambda a: sp.exp(-a * NAMES["I"]), inner),
        st.builds(lambda a: sp.sqrt(1 + a**2), inner),
    ),
    max_leaves=8,
)


@given(formulas)
def test_the_parser_round_trips(formula):
    again = parse(to_text(formula), NAMES)
    point = {symbol: sp.Rational(i + 2, 41) for i, symbol in enumerate(NAMES.values())}
    assert float(again.xreplace(point)) == pytest.approx(float(formula.xreplace(point)), rel=1e-12)
    assert again.free_symbols == formula.free_symbols


@given(st.text("SI0123456789+-*/^()[],. e_'\"β", max_size=25))
def test_any_text_is_a_formula_or_a_clear_error(text):
    try:
        assert parse(text, NAMES).free_symbols <= set(NAMES.values())
    except ModelError as error:
        assert str(error)


@pytest.mark.parametrize(("text", "value"), [("-2^2", -4), ("2^3^2", 512), ("8/4/2", 1), ("2^-1", 0.5), ("1-2-3", -4)])
def test_precedence(text, value):
    assert float(parse(text, {})) == value


TYPED = {
    "byte-order mark": SEIR.encode("utf-8-sig"),
    "UTF-16": SEIR.encode("utf-16"),
    "UTF-16 without a mark": SEIR.encode("utf-16-le"),
    "Windows-1252": SEIR.replace("beta*S", "beta·S").replace(" - ", " – ").encode("cp1252"),
    "CRLF": SEIR.replace("\n", "\r\n").encode(),
    "Greek everywhere": SEIR.replace("beta", "β").replace("mu", "μ").replace("Lambda", "Λ").encode(),
    "Greek in the equations only": SEIR.replace("beta*", "β*").encode(),
    "reserved words": SEIR.replace("beta", "lambda").replace("gamma", "pi").encode(),
    "typeset signs": SEIR.replace(" - ", " − ").replace("*", "·").replace("/N", "·N^(−1)").encode(),
    "square brackets": SEIR.replace("(", "[").replace(")", "]").encode(),
    "a Markdown fence": f"```toml{SEIR}```".encode(),
    "a bare fraction": SEIR.replace('"1/5.2"', "1/5.2").encode(),
    "curly quotes": SEIR.replace('"gamma*I - mu*R"', "“gamma*I - mu*R”").encode(),
}


@pytest.mark.parametrize("form", TYPED)
def test_typed_forms_give_the_clean_result(form, tmp_path):
    (tmp_path / "m.toml").write_bytes(TYPED[form])
    assert next_generation(load_model(tmp_path / "m.toml")).r0 == pytest.approx(SEIR_R0, rel=1e-12)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sigma*E", "sigam*E", r"\[equations\] I: unknown name 'sigam' \(did you mean 'sigma'\?\)"),
        ("- beta*S*I/N", "- beta S I/N", r"character 15 .* write beta\*S"),
        ("beta = 0.5", "beta = 0,5", r"beta: .*write 0\.5"),
        ("beta = 0.5", "beta = -0.5", "beta: .*negative"),
        ("beta = 0.5", "beta =", "beta: the value is missing"),
        ("beta = 0.5", "beta = nan", "not a finite number"),
        ("beta = 0.5", "beta = true", "expected a number"),
        ("beta = 0.5", 'beta = "1/0"', "division by zero"),
        ("beta = 0.5", "beta = 0.5\nbeta = 0.6", "given twice"),
        ("gamma = 0.1", "", "unknown name 'gamma'"),
        ('["E", "I"]', '["E", "J"]', "infected: unknown state 'J'"),
        ("[parameters]", "[paramters]", "did you mean 'parameters'"),
        ("S = 990", "S = -1", "start of S: .*negative"),
        ('"S + E + I + R"', '"S + N"', "circle"),
        ("gamma*I - mu*R", "I^1000", "limit of 100"),
        ("gamma*I - mu*R", "9^99^99^99", "limit"),
        ("gamma*I - mu*R", "((9^99)^99)^99", "limits"),
        ("gamma*I - mu*R", "(" * 500 + "I" + ")" * 500, "limit of 40"),
        ("gamma*I - mu*R", "I+" * 6000 + "I", "limit of 10000"),
        ("gamma*I - mu*R", "1e999999*I", "limits"),
    ],
    ids=lambda value: value[:20],
)
def test_mistakes_are_named(old, new, message):
    with pytest.raises(ModelError, match=message):
        read_toml(SEIR.replace(old, new))


def test_definitions_that_double_are_refused():
    chain = "; ".join(f"d{i + 1} = d{i}/(1 + d{i})" for i in range(60))
    with pytest.raises(ModelError, match="too large"):
        build("I", "S = -d60; I = d60", "b = 1", definitions=f"d0 = b*S*I; {chain}")


def test_text_is_never_run(tmp_path):
    marker = tmp_path / "ran"
    with pytest.raises(ModelError):
        read_toml(SEIR.replace("gamma*I - mu*R", f"open('{marker.as_posix()}', 'w')"))
    assert not marker.exists()


def test_a_files_text_stays_text_in_a_table():
    model = read_toml(SEIR + '[about]\nbeta = ["<b>bold</b> | $x$", "", ""]')
    assert not re.search(r"<b>|\$x", symbols_table(model).data)


def test_unknown_paper_and_missing_file(tmp_path):
    with pytest.raises(ModelError, match="did you mean 'ega2022'"):
        load_model("ega2021")
    with pytest.raises(ModelError, match="no such file"):
        load_model(tmp_path / "none.toml")


def test_a_model_is_exact_immutable_and_picklable():
    model = read_toml(SEIR)
    assert [str(s) for s in model.states] == ["S", "E", "I", "R"]
    assert model.values[model.parameter("sigma")] == sp.Rational(5, 26)
    with pytest.raises(TypeError):
        model.values[model.parameter("beta")] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.name = "other"
    assert pickle.loads(pickle.dumps(model)).equations == model.equations


def test_the_manuals_example_reads():
    (example,) = re.findall("```toml\n(.*?)```", (ROOT / "docs/model-file.md").read_text(encoding="utf-8"), re.DOTALL)
    assert next_generation(read_toml(example)).r0 == pytest.approx(SEIR_R0)
