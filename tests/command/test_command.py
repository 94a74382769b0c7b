"""The command's output and exit status."""

import json
import re
import shutil

import pytest
from examples import LEAKY_VACCINE, PAPERS, ROOT, SEIR, SEIR_R0

from epi_helpers.command import notebooks
from epi_helpers.command.cli import main
from epi_helpers.files import paths
from epi_helpers.proofs.claims import VERDICTS


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    (tmp_path / "seir.toml").write_text(SEIR)
    (tmp_path / "leaky.toml").write_text(LEAKY_VACCINE)
    (tmp_path / "empty.toml").write_text("")
    (tmp_path / "binary.toml").write_bytes(bytes(range(255)))
    monkeypatch.chdir(tmp_path)


def test_analyze_prints_json(capsys):
    assert main(["analyze", "seir.toml", "--json", "--set", "beta=1/4", "--bifurcation", "beta"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["r0"] == pytest.approx(SEIR_R0 / 2) and "beta" in result["r0_formula"]
    assert result["disease_free"] == {"S": 1000, "E": 0, "I": 0, "R": 0} and result["bifurcation"] == "forward"
    assert [(point["endemic"], point["stable"]) for point in result["equilibria"]] == [(False, False), (True, True)]


def test_analyze_prints_a_report_and_draws(capsys, tmp_path):
    assert main(["analyze", "leaky.toml", "--bifurcation", "beta", "--plot", "fold.png"]) == 0
    report = capsys.readouterr().out
    assert all(part in report for part in ("R0 = 0.87463", "endemic, unstable", "no other endemic state", "backward"))
    assert (tmp_path / "fold.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("encoding", "warned"), [("utf-8", False), ("cp1253", True)])
def test_a_guess_at_the_code_page_is_reported(encoding, warned, capsys, tmp_path):
    (tmp_path / "greek.toml").write_text(SEIR.replace("beta", "β"), encoding=encoding)
    assert main(["analyze", "greek.toml", "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["r0"] == pytest.approx(SEIR_R0)
    assert ("Windows-1252; if you did not type 'â'" in err) == warned


def test_the_guess_is_reported_beside_the_error_that_it_causes(capsys, tmp_path):
    (tmp_path / "greek.toml").write_text(SEIR.replace("beta*", "β*"), encoding="cp1253")
    assert main(["analyze", "greek.toml"]) == 2
    assert re.search("(?s)read as Windows-1252.*unknown name 'â'", capsys.readouterr().err)


def test_a_long_fraction_in_r0_is_written_as_a_decimal(capsys, tmp_path):
    sir = 'infected = ["I"]\n[equations]\nS = "-b*S*I"\nI = "b*S*I - I"\n[parameters]\nb = 2\n'
    (tmp_path / "sir.toml").write_text(sir + "[disease_free]\nS = 0.9999967")
    assert main(["analyze", "sir.toml", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["r0_formula"] == "0.9999967*b"


def test_an_export_can_be_analysed(capsys):
    assert main(["export", "ega2022", "ega.xml"]) == 0
    assert main(["analyze", "ega.xml", "--set", "xi=0", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["r0"] == pytest.approx(91.2121, abs=1e-4)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("analyze none.toml", "no such file"),
        ("analyze empty.toml", "no [equations]"),
        ("analyze binary.toml", "not text"),
        ("analyze seir.toml --set beta", "NAME=VALUE"),
        ("analyze seir.toml --set beta=-1", "negative"),
        ("analyze seir.toml --set N=1", "defined by a formula"),
        ("analyze seir.toml --infected E,X", "unknown state 'X'"),
        ("analyze seir.toml --bifurcation bta", "did you mean 'beta'"),
        ("analyze seir.toml --plot x.png", "--bifurcation"),
        ("analyze ega2022", "no disease-free equilibrium"),
        ("export seir.toml leaky.toml", "exists already"),
        ("export seir.toml no/such/folder.xml", "No such file"),
        ("reproduce wiraya", "did you mean 'wiraya2023'"),
    ],
)
def test_bad_input_exits_2_with_the_cause(command, cause, capsys):
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and not printed.out


def test_claims_lists_every_paper(capsys):
    assert main(["claims", "--json"]) == 0
    claims = json.loads(capsys.readouterr().out)
    assert {claim["paper"] for claim in claims} == set(PAPERS) and {claim["verdict"] for claim in claims} == set(
        VERDICTS
    )
    assert all(
        claim["statement"] and claim["evidence"] and re.fullmatch("[a-z0-9.-]+", claim["ref"]) for claim in claims
    )
    assert main(["claims"]) == 0 and "wiraya2023  Theorem 5: refuted" in capsys.readouterr().out


def test_reproduce_exits_1_on_a_wrong_model(tmp_path, monkeypatch, capsys):
    notebooks.copy_to(tmp_path)
    model = tmp_path / "data" / "wiraya2023.toml"
    model.write_text(model.read_text(encoding="utf-8").replace("- e*S", "- h*S"), encoding="utf-8")
    monkeypatch.setenv(paths.HOME_VARIABLE, str(tmp_path))
    assert main(["reproduce", "wiraya2023"]) == 1
    assert "FAILED in code cell" in capsys.readouterr().out


def test_copying_never_hides_or_overwrites_an_edit(tmp_path):
    notebooks.copy_to(tmp_path)
    edited = tmp_path / "notebooks" / "ega2022.ipynb"
    edited.write_text("mine")
    edited.with_suffix(".py").unlink()
    shutil.rmtree(tmp_path / "data")
    assert notebooks.copy_to(tmp_path)[0] == len(list((ROOT / "data").iterdir()))
    assert edited.read_text() == "mine" and not edited.with_suffix(".py").exists()
