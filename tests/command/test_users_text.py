"""What a file says stays text in the terminal, and `export` writes only what it is named for."""

import pytest
from examples import SEIR

from epi_companion.command.cli import main


@pytest.mark.parametrize("flags", [[], ["--symbolic"]])
def test_a_title_cannot_steer_the_terminal(flags, tmp_path, capsys):
    title = r"\u001b[2J\u009b\u202e a\ttab, no\u00a0break"
    (tmp_path / "m.toml").write_text(SEIR.replace("SEIR with births", title))
    assert main(["analyze", str(tmp_path / "m.toml"), *flags]) == 0
    assert capsys.readouterr().out.startswith("\\x1b[2J\\x9b\\u202e a\ttab, no\u00a0break\n")


def test_nor_can_an_error_that_quotes_the_file(tmp_path, capsys):
    (tmp_path / "m.toml").write_text(SEIR.replace("sigma*E", r"sigma*E(t - \u001b[2J)"))
    assert main(["analyze", str(tmp_path / "m.toml")]) == 2
    error = capsys.readouterr().err
    assert "\\x1b" in error and "\x1b" not in error


@pytest.mark.parametrize(("name", "status"), [("m.tex", 2), ("m.TOML", 2), ("m.pdf", 2), ("m.sbml", 0), ("m.v2", 0)])
def test_export_does_not_write_sbml_under_the_name_of_another_format(name, status, tmp_path, capsys):
    assert main(["export", "wiraya2023", str(tmp_path / name)]) == status
    assert (tmp_path / name).exists() == (status == 0) == ("export writes SBML only" not in capsys.readouterr().err)
