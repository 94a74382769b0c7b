"""Every file that a verb writes appears whole or not at all, and an error names it."""

import errno
import os
import signal
import subprocess
import sys

import pytest
from small_course import NOTEBOOK, add_cell, contents
from small_course import copy as copy
from small_course import source as source

from epi_companion.command import writing
from epi_companion.command.cli import main
from epi_helpers import ModelError
from epi_models.files import paths


def fill_the_disk(patch, after):
    """Let so many files through. A full disk may show only as a file is flushed to it."""
    allowed = iter(range(after))

    def fsync(_):
        if next(allowed, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    patch.setattr(os, "fsync", fsync)


@pytest.mark.parametrize(
    ("command", "after", "file"),
    [
        ("lab new", 1, "ega2022.toml"),
        ("handout new", 1, "README.md"),
        ("export ega2022 new.xml", 0, "new.xml"),
        ("analyze wiraya2023 --bifurcation q --plot new.png", 0, "new.png"),
        ("fresh wiraya2023 copy", 0, "wiraya2023-1.ipynb"),
        ("fresh wiraya2023 copy", 1, "wiraya2023.ipynb"),
    ],
)
def test_a_full_disk_names_the_file_and_a_second_run_finishes(
    command, after, file, copy, tmp_path, monkeypatch, capsys
):
    monkeypatch.setenv(paths.HOME_VARIABLE, str(copy))
    add_cell(copy / NOTEBOOK)
    before = contents(tmp_path)
    with monkeypatch.context() as patch:
        fill_the_disk(patch, after)
        assert main(command.split()) == 2
    assert f"{file} could not be written: {os.strerror(errno.ENOSPC)}" in capsys.readouterr().err
    assert contents(tmp_path).items() >= before.items() and len(contents(tmp_path)) == len(before) + after
    assert main(command.split()) == 0 and len(contents(tmp_path)) > len(before) + after


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a process's file size")
def test_a_process_that_is_killed_as_it_writes_leaves_no_cut_file(tmp_path):
    code = """
import resource, signal
from epi_companion.command.writing import write_new
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
write_new("file", bytes(5000))
"""
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == -signal.SIGXFSZ
    assert not (tmp_path / "file").exists()
    writing.write_new(tmp_path / "file", bytes(5000))
    assert contents(tmp_path) == {"file": bytes(5000)}


def test_files_that_belong_together_are_all_written_or_none_is(tmp_path):
    (tmp_path / "second").write_text("mine")
    with pytest.raises(ModelError, match="second exists already"):
        writing.write_all_new({tmp_path / "first": b"1", tmp_path / "second": b"2"})
    assert contents(tmp_path) == {"second": b"mine"}
