"""Model files as people type them, and as they mistype them."""

import dataclasses
import pickle
import re

import pytest
import sympy as sp
from examples import ROOT, SEIR, SEIR_R0, build, text_of

from epi_companion.command.cli import main
from epi_helpers import ModelError, load_model
from epi_helpers.display import symbols_table
from epi_models.analysis.reproduction.next_generation import next_generation
from epi_models.files.modelfile import read_toml
from epi_models.model.parser import parse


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
    "Maple's assignments": SEIR.replace("beta = 0.5", "beta := 0.5;").replace("mu = 0.01", "mu:=1/100:").encode(),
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
        ("beta = 0.5", "beta = 0,5", r"beta: .*write 0,5 as 0\.5"),
        ("beta = 0.5", "beta = -0.5", "beta: .*negative"),
        ("beta = 0.5", "beta =", "beta: the value is missing"),
        ("beta = 0.5", "beta = nan", "not a finite number"),
        ("beta = 0.5", "beta = true", "expected a number"),
        ("beta = 0.5", 'beta = "1/0"', "division by zero"),
        ("beta = 0.5", "beta = 0.5\nbeta = 0.6", "given twice"),
        ("gamma = 0.1", "gamma = 0.1\nN = 5", r"N is in both \[definitions\] and \[parameters\]"),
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
        ("gamma*I - mu*R", f"min({', '.join(f'I + {n}' for n in range(11))})", "min has more than the limit of 10"),
        ("beta = 0.5", "a." * 20_000 + "a = 1", "line 16: a key has more than the limit of 30 dots"),
        ("[initial]", "[" + "'a' . " * 5_000 + "a]", "limit of 30 dots"),
        ("beta = 0.5", "beta = {" + '"a".' * 5_000 + "a = 1}", "limit of 30 dots"),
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


@pytest.mark.parametrize("link", ["1/(1 + {})", "b*({} + 1)", "exp(-{})"])
def test_a_long_chain_of_definitions_is_refused_by_the_limit(link):
    chain = "; ".join(f"d{i + 1} = {link.format(f'd{i}')}" for i in range(250))
    with pytest.raises(ModelError, match="nested deeper than the limit of"):
        build("I", "S = -d250; I = d250", "b = 1", definitions=f"d0 = b*S*I; {chain}")


def test_a_chain_within_the_limit_loads_and_any_overflow_names_its_cause(tmp_path, capsys):
    chain = "; ".join(f"d{i + 1} = b*(d{i} + 1)" for i in range(165))
    path = tmp_path / "deep.toml"
    path.write_text(text_of("I", "S = 1 - S - d165*S*I; I = d165*S*I - I", "b = 0.1", definitions=f"d0 = b; {chain}"))
    assert len(load_model(path).states) == 2
    assert main(["analyze", str(path)]) == 2 and "nested deeper than the limit" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("4 500", 4500), ("4\u202f500", 4500), ("1 234 567,5", 1234567.5), ("4'500", 4500), ("4.000,0", 4000),
        ("4,000.5", 4000.5), ("1,234,567", 1234567), ("1.234.567", 1234567), ("12,34,567", 1234567), ("0,5", 0.5),
        ("0,125", 0.125), ("0.000 04", 4e-5), ("4x10^3", 4000), ("4,5 X 10^(-3)", 0.0045), ("2.5x10⁻³", 0.0025),
        ("4 10^3", 4000), ("4 e-3", 0.004), ("1,5e-3", 0.0015), ("2/4 000", 0.0005),
    ],
)  # fmt: skip
def test_the_advice_on_a_number_gives_the_number_that_was_meant(typed, value):
    with pytest.raises(ModelError) as error:
        read_toml(SEIR.replace("beta = 0.5", f"beta = {typed}"))
    old, new = re.search(r"write (.*) as (\S+)$", str(error.value)).groups()
    model = read_toml(SEIR.replace("beta = 0.5", f"beta = {' '.join(typed.split()).replace(old, new)}"))
    assert float(model.values[model.parameter("beta")]) == pytest.approx(value)


@pytest.mark.parametrize(("typed", "advice"), [("4,500", "4.500 for a decimal point, or 4500"), ("2 1/2", "not one")])
def test_an_ambiguous_number_is_not_guessed(typed, advice):
    with pytest.raises(ModelError, match=advice):
        read_toml(SEIR.replace("beta = 0.5", f"beta = {typed}"))


def test_text_is_never_run(tmp_path):
    marker = tmp_path / "ran"
    with pytest.raises(ModelError):
        read_toml(SEIR.replace("gamma*I - mu*R", f"open('{marker.as_posix()}', 'w')"))
    assert not marker.exists()


def test_a_files_text_stays_text_in_a_table():
    model = read_toml(SEIR + '[about]\nbeta = ["<b>bold</b> | $x$", "", ""]')
    assert not re.search(r"<b>|\$x", symbols_table(model).data)


@pytest.mark.parametrize(
    ("content", "cause"), [(b" \n", "the file is empty"), (b"<" * 5_000_001, "5,000,000 bytes")], ids=["empty", "large"]
)
def test_a_file_that_is_empty_or_too_large(content, cause, tmp_path):
    (tmp_path / "m.toml").write_bytes(content)
    with pytest.raises(ModelError, match=cause):
        load_model(tmp_path / "m.toml")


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
