"""`analyze --report` writes a chapter that plain pdflatex compiles, whose formulas fit and whose text stays text."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from examples import LEAKY_VACCINE, build, text_of
from stability_models import KINDS, LOW, VALUES, kind, model_of
from sympy.parsing.sympy_parser import implicit_multiplication, parse_expr, standard_transformations

from epi_companion import Chapter, global_stability
from epi_companion.command import writing
from epi_companion.command.cli import main
from epi_companion.reports import chapter, global_verdict, latex, plain_text, typesetting
from epi_companion.reports.blocks import Section, Table, formula
from epi_companion.reports.latex_text import escaped
from epi_models import ModelError, read_toml
from epi_models.analysis.symbolic import Equation

SIR = text_of("I", "S = n - b*S*I - m*S; I = b*S*I - (g + m)*I", VALUES)
SECTIONS = [
    "The model",
    "Positivity and the invariant region",
    "The disease-free state",
    "The basic reproduction number",
    "The endemic state",
    "Local stability",
    "Global stability",
    "Sensitivity",
    "Bifurcation",
]
ODD = r"50% of $x_1$ & #2 {a} \input{gone} ~^ -- <<b>> [c] naïve Łódź β ≤ R₀"


def compiled(path):
    """The text of the PDF. Nothing may be missing, or stand out of the page."""
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("compiling the report needs pdflatex and pdftotext")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "-jobname=made", path.name]
    run = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, errors="replace")
    log = (path.parent / "made.log").read_text(errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]
    assert not re.findall(r"Overfull \\hbox.*|Missing character.*", log)
    return " ".join(subprocess.check_output(["pdftotext", "made.pdf", "-"], cwd=path.parent, encoding="utf-8").split())


def written(folder, sections):
    for path, content in latex.files("A test", sections, folder / "some.tex").items():
        path.write_bytes(content)
    return folder / "some.tex"


def report(folder, text, *flags, name="out.tex"):
    (folder / "model.toml").write_text(text, encoding="utf-8")
    return main(["analyze", str(folder / "model.toml"), "--report", str(folder / name), *flags])


def test_one_command_gives_a_compiled_chapter_with_its_proof(tmp_path):
    infected, equations, values, tables = KINDS["vaccine, two routes and a reservoir"]
    assert report(tmp_path, text_of(infected, equations, f"{VALUES}; {values}", **tables)) == 0
    source = (tmp_path / "out.tex").read_text(encoding="utf-8")
    assert re.findall(r"\\section\{(.*)\}", source) == SECTIONS
    assert re.findall(r"includegraphics.*\{(.*)\}", source) == ["out-flows.pdf", "out-bifurcation.pdf"]
    text = compiled(tmp_path / "out.tex")
    for part in ("globally asymptotically stable", "LaSalle’s step", "The elasticities of", "is forward"):
        assert part in text
    assert "No answer" not in text and "No formula" not in text


def test_every_kind_of_proof_and_a_refutation_compile(tmp_path):
    names = ["two groups", "saturating terms", "SIRS with deaths", "hosts and vectors"]
    models = [*map(kind, names), *(kind(name).with_values(LOW) for name in names), read_toml(LEAKY_VACCINE)]
    text = compiled(written(tmp_path, [global_verdict.section(global_stability(model)) for model in models]))
    assert text.count("Theorem.") == 8 and text.count("The witness is") == 1


def test_a_users_text_and_names_stay_text(tmp_path):
    equations = "Süß = Λ - β_1*Süß*_ill - local*Süß; _ill = β_1*Süß*_ill - (x__y + 疫 + local)*_ill"
    model = text_of("_ill", equations, "Λ = 10; β_1 = 0.001; local = 0.01; x__y = 0.05; 疫 = 0.05")
    model = re.sub(r"(?m)^([^\x00-\x7f]\w*|Süß) =", r'"\1" =', model)
    about = f"\n[about]\nlocal = [{json.dumps(ODD)}, {json.dumps('[per] ' + 'long' * 30)}, 'ours']"
    assert report(tmp_path, f"name = {json.dumps(ODD)}\n{model}{about}", name="my 50% draft.tex") == 0
    (tmp_path / "my 50% draft.tex").rename(tmp_path / "plain.tex")
    text = compiled(tmp_path / "plain.tex")
    assert text.count(r"50% of $x_1$ & #2 {a} \input{gone}") == 2 and "[U+75AB]" in text


def test_every_character_compiles(tmp_path):
    characters = "".join(map(chr, [*range(1, 0x250), *range(0x370, 0x400), *range(0x1E00, 0x2200), 0x1F600]))
    assert set(escaped(characters)) <= set(map(chr, range(32, 127))) | set(characters)
    compiled(written(tmp_path, [Section("All", [" ".join(characters)])]))


def test_long_formulas_are_broken_to_fit(tmp_path):
    x = sp.symbols("alpha_1:41")
    long = sum(a * b for a, b in zip(x, x[1:], strict=False))
    formulas = [long, long / (1 + sum(x)), sp.sqrt(long) - sp.exp(long), sp.Mul(*(1 + each for each in x))]
    blocks = [Equation((sp.Symbol("y"), each)) for each in formulas]
    blocks += [
        Equation((sp.MatrixSymbol("F", 8, 8), sp.diag(*[sum(x[:4])] * 8))),
        Equation((long, long)),
        formula(long),
    ]
    blocks.append(Table(["One", "Two"], [[formula(long), formula(long / x[0])]], "Wide."))
    assert "other entries" in compiled(written(tmp_path, [Section("Long", blocks)]))


def test_a_part_with_no_answer_says_why(monkeypatch):
    def said(section):
        return " ".join(plain_text.as_text(section.blocks).split())

    imported = Chapter(model_of("I", "S = n - b*S*I - m*S; I = u + b*S*I - (g + m)*I", "u = 0.1"))
    assert imported.r0 is None and "inflow u" in said(imported.reproduction_number)
    assert "there is no R0" in said(imported.sensitivity) and "Theorem." in said(imported.global_stability)
    seasonal = Chapter(build("I", "S = 1 - S - (2 + cos(t))*b*S*I; I = (2 + cos(t))*b*S*I - I", "b = 1"))
    assert all("depend on time" in said(section) for section in seasonal.sections[1:])
    monkeypatch.setattr(chapter, "MOST_STATES", 1)
    large = Chapter(read_toml(SIR))
    assert all("has 2 states" in said(section) for section in (large.region, large.bifurcation()))


def test_a_file_without_values_gets_the_formulas(tmp_path):
    assert report(tmp_path, SIR.split("[parameters]")[0], "--symbolic") == 0
    source = (tmp_path / "out.tex").read_text(encoding="utf-8")
    assert "Routh-Hurwitz" in source and source.count("this needs values") == 3


@pytest.mark.parametrize("taken", ["out.tex", "out-flows.pdf", "out-bifurcation.pdf"])
def test_nothing_is_overwritten(tmp_path, taken, capsys):
    (tmp_path / taken).write_text("mine")
    assert report(tmp_path, SIR) == 2 and f"{taken} exists already" in capsys.readouterr().err
    assert {path.name for path in tmp_path.iterdir()} == {taken, "model.toml"} and (
        tmp_path / taken
    ).read_text() == "mine"


@pytest.mark.parametrize(("name", "cause"), [("out.pdf", "ends in .tex"), ("absent/out.tex", "is not a folder")])
def test_a_bad_place_is_refused_before_any_work(tmp_path, name, cause, capsys):
    assert report(tmp_path, SIR, name=name) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and not printed.out


def test_a_report_that_cannot_be_written_leaves_no_figure(tmp_path, monkeypatch):
    def full_disk(path, content):
        if Path(path).suffix == ".tex":
            raise ModelError("no space left")
        Path(path).write_bytes(content)

    monkeypatch.setattr(writing, "overwrite", full_disk)
    assert report(tmp_path, SIR) == 2 and [path.name for path in tmp_path.iterdir()] == ["model.toml"]


def read_back(latex):
    """The value of typeset arithmetic in single letters."""
    text = re.sub(r"\\left|\\right|\\big[lr]?|\\quad|\\allowbreak|\\\\|&|\{\}", " ", latex).replace(r"\cdot", "*")
    text = text.replace("{", "(").replace("}", ")").replace("^", "**").replace(r"\sqrt", "sqrt")
    while r"\frac" in text:  # from the last, whose two arguments hold no other
        start = text.rindex(r"\frac")
        depths = np.cumsum([(sign == "(") - (sign == ")") for sign in text[start + 5 :]])
        middle, end = start + 6 + np.flatnonzero(depths == 0)[:2]
        text = f"{text[:start]}({text[start + 5 : middle]}/{text[middle:end]}){text[end:]}"
    return parse_expr(" ".join(text.split()), transformations=(*standard_transformations, implicit_multiplication))


def test_a_formula_keeps_its_value_however_it_is_cut():
    random, letters = np.random.default_rng(0), sp.symbols("a b c d")
    point = dict(zip(letters, (1.3, 0.7, 2.9, 0.2), strict=True))

    def some(depth):
        if not depth:
            return random.choice([*letters, *letters, sp.S(2), sp.Rational(-3, 5)])
        one, other = some(depth - 1), some(depth - 1)
        return random.choice(
            [one + other, one - other, one * other, -one / (other + 7), (one + 2) ** 2, 2 * 3 ** letters[0]]
        )

    for each in (some(3) for _ in range(25)):
        for room in (3, 15, 1000):
            typeset = " ".join(typesetting.pieces(each, room))
            assert complex(read_back(typeset).subs(point)) == pytest.approx(complex(each.subs(point))), typeset
