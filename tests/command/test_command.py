"""The command's output and exit status."""

import json
import os
import re
import subprocess
import sys
import warnings

import pytest
from examples import LEAKY_VACCINE, PAPERS, ROOT, SEIR, SEIR_R0, text_of

from epi_companion.command import terminal
from epi_companion.command.cli import main
from epi_companion.reports import report
from epi_helpers import ModelError, load_model
from epi_helpers.proofs.claims import VERDICTS
from epi_models.files import paths


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    (tmp_path / "seir.toml").write_text(SEIR)
    (tmp_path / "leaky.toml").write_text(LEAKY_VACCINE)
    (tmp_path / "seasons.toml").write_text(SEIR.replace("beta*", "beta*(1 + cos(pi*t)/2)*"))
    (tmp_path / "empty.toml").write_text("")
    (tmp_path / "taken.xml").write_text("mine")
    (tmp_path / "binary.toml").write_bytes(bytes(range(255)))
    monkeypatch.chdir(tmp_path)


def test_analyze_prints_json(capsys):
    assert main(["analyze", "seir.toml", "--json", "--set", "beta=1/4", "--bifurcation", "beta"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["r0"] == pytest.approx(SEIR_R0 / 2) and "beta" in result["r0_formula"]
    assert result["disease_free"] == {"S": 1000, "E": 0, "I": 0, "R": 0} and result["bifurcation"] == "forward"
    assert [(point["endemic"], point["stable"]) for point in result["equilibria"]] == [(False, False), (True, True)]


@pytest.mark.parametrize(("start", "noted"), [("S = 999; I = 1", True), ("V = 999; I = 1", False)])
def test_an_outbreak_that_grows_before_the_vaccine_acts_is_noted(capsys, tmp_path, start, noted):
    equations = "S = -b*S*I - v*S; V = v*S - b*V*I/5; I = b*(S + V/5)*I - I"
    (tmp_path / "campaign.toml").write_text(text_of("I", equations, "b = 0.0025; v = 0.01", initial=start))
    assert main(["analyze", "campaign.toml"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "R0 = 0.5 " in text and ("gives 2.5, so an outbreak can still grow" in text) == noted


def test_a_start_that_is_given_in_part_does_not_stop_the_report(capsys, tmp_path):
    (tmp_path / "bare.toml").write_text(SEIR.partition("[initial]")[0])
    assert main(["analyze", "bare.toml", "--json", "--set", "S=100"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["r0"] == pytest.approx(SEIR_R0) and result["r0_from_start"] is None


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
        ("analyze empty.toml", "is empty"),
        ("analyze binary.toml", "not text"),
        ("analyze seir.toml --set beta", "NAME=VALUE"),
        ("analyze seir.toml --set beta=-1", "negative"),
        ("analyze seir.toml --set N=1", "defined by a formula"),
        ("analyze seir.toml --infected E,X", "unknown state 'X'"),
        ("analyze seir.toml --bifurcation bta", "did you mean 'beta'"),
        ("analyze seir.toml --plot x.png", "--bifurcation"),
        ("analyze seir.toml --range 1:2", "needs --bifurcation"),
        ("analyze seir.toml --bifurcation beta --range 1", "LOW:HIGH"),
        ("analyze seir.toml --bifurcation beta --range 2:1", "from a lower number"),
        ("analyze seir.toml --bifurcation beta --range 1:inf", "--range"),
        ("analyze seir.toml --bifurcation beta --range -1:1", "negative"),
        ("analyze seir.toml --bifurcation beta --plot leaky.toml", "exists already"),
        ("analyze seir.toml --bifurcation beta --symbolic", "needs values"),
        ("analyze seasons.toml", "--at-time T"),
        ("analyze seasons.toml --at-time soon", "--at-time"),
        ("fresh ega2022 nowhere", "no copy of the course"),
        ("lab seir.toml", "is a file"),
        ("export seir.toml leaky.toml", "exists already"),
        ("export seir.toml chapter.tex", "SBML only"),
        ("export seir.toml taken.xml", "exists already"),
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


def analysed(capsys, command):
    status = main(["analyze", *command.split(), "--json"])
    out, err = capsys.readouterr()
    return status, json.loads(out), err


def test_without_an_r0_the_rest_is_printed(capsys, tmp_path):
    (tmp_path / "imports.toml").write_text(text_of("I", "I = p + b*I*(1 - I) - I", "p = 0.25; b = 1"))
    status, result, err = analysed(capsys, "imports.toml --bifurcation b --plot imports.png")
    assert status == 2 and "no disease-free equilibrium" in err and (tmp_path / "imports.png").exists()
    assert (result["r0"], result["bifurcation"], result["special_points"]) == (None, None, [])
    assert [(point["state"], point["stable"]) for point in result["equilibria"]] == [({"I": 0.5}, True)]
    assert main(["analyze", "ega2022"]) == 2 and "endemic, stable" in capsys.readouterr().out
    with pytest.raises(ModelError, match="no disease-free equilibrium"):
        report.analyse(load_model("imports.toml"))


@pytest.mark.parametrize(("options", "expected"), [("Lambda", 2), ("Lambda --range 1:20", 0), ("beta --range 1:2", 0)])
def test_no_crossing_is_an_error_only_without_a_range(options, expected, capsys):
    status, result, err = analysed(capsys, f"seir.toml --bifurcation {options}")
    assert (status, result["bifurcation"], result["r0"]) == (expected, None, pytest.approx(SEIR_R0))
    assert "R0 stays above 1" in result["no_crossing"] and ("no crossing" in err) == bool(expected)


def test_a_hopf_point_is_reported(capsys, tmp_path):
    equations = "S = S*(1 - S/K) - S*I/(1 + S); I = S*I/(1 + S) - I/2"
    (tmp_path / "waves.toml").write_text(text_of("I", equations, "K = 2"))
    status, result, _ = analysed(capsys, "waves.toml --bifurcation K --range 1/2:5")
    state = pytest.approx({"S": 1, "I": 4 / 3})
    assert status == 0 and result["special_points"] == [{"kind": "hopf", "value": pytest.approx(3), "state": state}]
    assert "Hopf point at K = 3\n" in report.as_text(result)


def test_the_default_span_reaches_the_fold_of_a_backward_branch(capsys, tmp_path):
    """The endemic states have 1/b = (1 + 99 I)(1 - I), which is greatest at I = 49/99."""
    (tmp_path / "far.toml").write_text(text_of("I", "I = b*I*(1 + 99*I)*(1 - I) - I", "b = 2"))
    _, result, _ = analysed(capsys, "far.toml --bifurcation b")
    assert [(point["kind"], point["value"]) for point in result["special_points"]] == [("fold", pytest.approx(0.0396))]


def test_frozen_rates_are_said_to_be_no_threshold(capsys):
    status, result, err = analysed(capsys, "seasons.toml --at-time 1")
    assert (status, result["at_time"], result["r0"]) == (0, 1, pytest.approx(SEIR_R0 / 2))
    assert "no threshold for a seasonal model" in err
    assert main(["analyze", "seasons.toml", "--at-time", "0"]) == 0
    assert "no threshold for a seasonal model" in capsys.readouterr().out
    assert "changes nothing" in analysed(capsys, "seir.toml --at-time 1")[2]


def test_a_warning_of_the_analysis_is_one_plain_line(capsys, monkeypatch):
    build = report.build

    def warning_twice(*arguments):
        for _ in range(2):
            warnings.warn("mind the total", stacklevel=1)
        return build(*arguments)

    monkeypatch.setattr(report, "build", warning_twice)
    assert analysed(capsys, "seir.toml")[2] == "epi-companion: warning: mind the total\n"


def test_an_unforeseen_error_is_one_line_too(capsys, monkeypatch):
    monkeypatch.setattr(report, "build", lambda *_: 1 / 0)
    assert main(["analyze", "seir.toml"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "ZeroDivisionError" in line
    monkeypatch.setenv("EPI_COMPANION_TRACEBACK", "1")
    with pytest.raises(ZeroDivisionError):
        main(["analyze", "seir.toml"])


@pytest.mark.parametrize("verb", ["reproduce", "claims"])
def test_a_folder_with_no_papers_does_not_pass(verb, capsys, monkeypatch, tmp_path):
    monkeypatch.setenv(paths.HOME_VARIABLE, str(tmp_path))
    assert main([verb]) == 2 and "holds no model files" in capsys.readouterr().err


def test_claims_are_readable_through_a_windows_pipe():
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252", "PYTHONPATH": str(ROOT)}
    text = subprocess.check_output([sys.executable, "-m", "epi_companion", "claims"], env=environment).decode("cp1252")
    assert "R0" in text and not re.search(r"[\\$].*", text)


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("R₀ ≤ 10⁻³ if βS → λ₁", "R0 <= 10^-3 if beta S -> lambda1"),
        (r"$\mathcal{R}_0 = \sqrt{\frac{a}{b + c}} \ge S^*$", "R0 = sqrt(a/(b + c)) >= S*"),
        (r"$\dot V \le \frac{k_{1}}{\mu^{2}}\left(1 - \tfrac12\right)$", "V' <= k1/(mu^2)(1 - 1/2)"),
        ("José pays 5$", "José pays 5$"),
    ],
)
def test_text_is_spelled_out_where_the_encoding_lacks_a_sign(written, shown):
    terminal.prepare_streams()
    assert terminal.without_latex(written).encode("cp1252", "epi-companion").decode("cp1252") == shown


def test_a_file_with_no_values_gets_formulas(capsys, tmp_path):
    (tmp_path / "bare.toml").write_text('infected = ["I"]\n[equations]\nS = "a - b*S*I - S"\nI = "b*S*I - I"\n')
    status, result, _ = analysed(capsys, "bare.toml --symbolic")
    assert (status, result["r0"], result["r0_formula"], result["disease_free"]["S"]) == (0, None, "a*b", "a")
    assert main(["analyze", "bare.toml"]) == 2 and "--symbolic" in capsys.readouterr().err
