"""How `reproduce` ends: on a failed check, and on Ctrl-C."""

import os
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest
from examples import PAPERS
from small_course import MODEL, NOTEBOOK, notebook_of, rewrite

from epi_companion.command import notebooks
from epi_companion.command.cli import main
from epi_models.files import paths


@pytest.fixture
def home(tmp_path, monkeypatch):
    notebooks.copy_to(tmp_path)
    monkeypatch.setenv(paths.HOME_VARIABLE, str(tmp_path))
    return tmp_path


def test_a_wrong_model_exits_1(home, capsys):
    rewrite(home / MODEL, "- e*S", "- h*S")
    assert main(["reproduce", "wiraya2023"]) == 1
    assert "FAILED in code cell" in capsys.readouterr().out


def test_what_compiled_code_prints_stays_out_of_the_results(home, capfd):
    """As does Fortran's LSODA in scipy 1.15, whose lines come out when the kernel ends."""
    nbformat.write(notebook_of("import os; os.write(1, b'lsoda--')"), home / NOTEBOOK)
    main(["reproduce", "wiraya2023"])
    assert "no scorecard" in (printed := "".join(capfd.readouterr())) and "lsoda" not in printed


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_one_ctrl_c_stops_it_and_its_kernels(home):
    for paper in PAPERS:
        cell = f"import time; open('{paper}.began', 'w'); time.sleep(200)"
        nbformat.write(notebook_of(cell), home / "notebooks" / f"{paper}.ipynb")
    # A shell's background job, as a test run may be, starts with Ctrl-C ignored.
    code = "import signal as s; s.signal(s.SIGINT, s.default_int_handler); import epi_companion.__main__"
    with subprocess.Popen([sys.executable, "-c", code, "reproduce"], stderr=subprocess.PIPE, text=True) as process:
        while not list(home.rglob("*.began")):
            assert process.poll() is None
            time.sleep(0.1)
        kernels = psutil.Process(process.pid).children()
        process.send_signal(signal.SIGINT)
        assert process.wait(100) == 130 and "Traceback" not in process.stderr.read()
    assert kernels and not any(kernel.is_running() for kernel in kernels)
    assert len(list(home.rglob("*.began"))) < len(PAPERS)
