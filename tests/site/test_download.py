"""The course as the site offers it for download."""

import importlib.util
import io
import json
import os
import re
import secrets
import subprocess
import sys
import sysconfig
import time
import urllib.request
import venv
import zipfile
from pathlib import Path

import pytest
from browsing import soup
from examples import ROOT, free_port

from epi_companion.command import notebooks
from tools import refresh
from tools.site import download
from tools.site.building import lesson_names


@pytest.fixture
def course(site, tmp_path):
    """The download, as the front page offers it, unpacked."""
    with zipfile.ZipFile(site / soup(site, "index").select_one("article a[download]")["href"]) as archive:
        archive.extractall(tmp_path)
    (folder,) = tmp_path.iterdir()
    return folder


def install_without_network(course):
    """Let the download's run.py set up its .venv, which borrows this environment's packages in place of pip's."""

    def borrow(*_):
        folders = sysconfig.get_paths("venv", dict.fromkeys(["base", "platbase"], str(run.VENV)))
        return Path(folders["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    run = importlib.util.module_from_spec(spec := importlib.util.spec_from_file_location("run", course / "run.py"))
    spec.loader.exec_module(run)
    run.make_venv, run.pip_install = lambda: venv.create(run.VENV, symlinks=os.name != "nt"), borrow
    run.prepare(0)


def test_the_download_opens_in_jupyterlab_and_restores_a_file(course, tmp_path):
    install_without_network(course)
    port, token = free_port(), secrets.token_hex()
    environment = os.environ | {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    environment |= {"JUPYTER_TOKEN": token, "PYTHONPATH": "", "PIP_NO_INDEX": "1"}

    def ask(path, body=None):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://127.0.0.1:{port}/api/{path}?token={token}", body) as answer:
            return answer.read()

    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}", "--ServerApp.port_retries=0"]
    log = tmp_path / "log"
    with log.open("w") as file:
        command = [sys.executable, "run.py", "lab", *options]
        lab = subprocess.Popen(command, cwd=course, env=environment, stdout=file, stderr=file)
    while "is running at" not in log.read_text(errors="replace"):
        assert lab.poll() is None, log.read_text(errors="replace")
        time.sleep(0.5)
    try:
        for name in refresh.names():
            opened = json.loads(ask(f"contents/notebooks/{name}.ipynb"))["content"]
            assert len(opened["cells"]) == len(notebooks.read(name).cells)
        assert str(course.resolve()) in log.read_text(errors="replace")
    finally:
        ask("shutdown", b"")
        lab.wait(60)

    edited = course / "data" / "ega2022.toml"
    edited.write_text("mine")
    subprocess.run([sys.executable, "run.py", "fresh", "ega2022"], cwd=course, env=environment, check=True)
    assert edited.read_bytes() == (ROOT / "data" / "ega2022.toml").read_bytes()


def test_the_download_offers_the_same_download_and_refuses_a_changed_model(course, site):
    def contents(archive):
        with zipfile.ZipFile(archive) as opened:
            return {entry.filename: entry.CRC for entry in opened.infolist()}

    for stray in ("notebooks/mine.py", "data/mine.toml", "docs/diary.md", "tools/private.py", ".env"):
        (course / stray).write_text("# private")
    offered = contents(site / download.ARCHIVE)
    assert contents(io.BytesIO(download.archive(download.course(course, lesson_names())))) == offered
    assert not [name for name in offered if re.search(r"/(\.git|\.venv|_site|__pycache__|\.\w+_cache)/", name)]

    (course / "_site").mkdir()
    (course / "_site" / "index.html").write_text("the last site")
    model = course / "data" / "wiraya2023.toml"
    model.write_bytes(re.sub(rb"(?m)^days = ", b"days = 1", model.read_bytes(), count=1))  # in [explore]
    options = dict(
        cwd=course, env=os.environ | {"PYTHONPATH": str(course / "packages")}, capture_output=True, text=True
    )
    result = subprocess.run([sys.executable, "-m", "tools.site"], **options)
    assert result.returncode == 1 and "wiraya2023" in result.stderr and "Traceback" not in result.stderr
    assert (course / "_site" / "index.html").read_text() == "the last site"


@pytest.mark.parametrize("git", [True, False])
def test_the_download_holds_no_stray_file(git, tmp_path):
    own = ["data/paper.toml", "epi_helpers/model.py", "notebooks/paper.py", "run.py"]
    stray = [".env", "data/mine.toml", "notebooks/Untitled.ipynb", "kept/paper-1.ipynb", "epi_helpers/model.py~"]
    stray += ["epi_helpers/.ipynb_checkpoints/model-checkpoint.py", *(["tools/untracked.py"] if git else [])]
    for place in own + stray:
        (tmp_path / place).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / place).write_text(place)
    if git:
        for command in (["init", "-q"], ["add", *own]):
            subprocess.run(["git", *command], cwd=tmp_path, check=True)
    assert list(download.course(tmp_path, ["paper"])) == own


def test_the_patterns_cover_the_whole_project():
    matched = {*download.by_pattern(ROOT), *(place for name in lesson_names() for place in download.lesson_files(name))}
    assert set(download.course(ROOT, lesson_names())) <= matched
