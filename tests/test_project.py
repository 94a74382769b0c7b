"""The set-up files agree, and the package works outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import pytest
import yaml
from examples import PAPERS, ROOT
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement

import epi_helpers

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
#: Where each folder is in an installed package.
FOLDERS = {"epi_helpers": "epi_helpers", "packages/epi_companion": "epi_companion", "packages/epi_models": "epi_models"}
FOLDERS |= {part: f"epi_models/bundled/{part}" for part in ("data", "notebooks")}


def test_the_conda_environment_matches_pyproject():
    *listed, own = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    everywhere = [wanted for wanted in PROJECT["dependencies"] if not Requirement(wanted).marker]  # conda has builds
    assert listed == [
        f"python{PROJECT['requires-python']}",
        *everywhere,
        *PROJECT["optional-dependencies"]["sbml"],
        "pip",
    ]
    assert own == {"pip": ["-e ."]}


def test_the_lock_pins_every_requirement_and_names_no_host():
    text = (ROOT / "requirements.lock").read_text(encoding="utf-8")
    pins = [Requirement(line) for line in text.splitlines()]
    assert "://" not in text
    for wanted in map(Requirement, sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"])):
        versions = [next(iter(pin.specifier)).version for pin in pins if pin.name == wanted.name]
        assert wanted.name == PROJECT["name"] or versions and all(v in wanted.specifier for v in versions)


def test_the_packages_and_the_citation_have_the_version():
    assert PROJECT["version"] == epi_helpers.__version__
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == PROJECT["version"]


def test_the_mathematics_loads_no_plotting_or_widgets():
    code = "import sys, epi_companion.reports.report, epi_helpers.proofs.stability; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "ipywidgets", "IPython", "libsbml", "epi_companion.command.cli"} & set(loaded)


def test_sbml_without_the_extra_says_what_to_install():
    code = "import sys; sys.modules['libsbml'] = None; import epi_companion.__main__"
    result = subprocess.run([sys.executable, "-c", code, "export", PAPERS[0], "x.xml"], capture_output=True, text=True)
    assert result.returncode == 2 and "[sbml]" in result.stderr and "Traceback" not in result.stderr


def files_in(folder):
    places = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {place for place in places if not any(part.startswith((".", "__pycache__")) for part in place.parts)}


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_package_carries_the_notebooks(route, tmp_path):
    """The new environment borrows this one's dependencies, so that the test needs no network."""

    def run(*command, cwd=tmp_path):
        alone = os.environ | {"PYTHONPATH": ""}
        return subprocess.check_output(list(map(str, command)), cwd=cwd, env=alone, text=True, encoding="utf-8")

    source, environment = tmp_path / "source", tmp_path / "environment"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "_site", "_build", "dist", "__pycache__"))
    if route == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source)
        (target,) = tmp_path.glob("*.whl")
    else:
        who = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
        for command in (["init", "-q"], ["add", "."], [*who, "commit", "-qm", "test"]):
            run("git", *command, cwd=source)
        target = f"git+{source.as_uri()}"
    venv.create(environment)
    folders = sysconfig.get_paths("venv", {"base": str(environment), "platbase": str(environment)})
    Path(folders["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python, command = (Path(folders["scripts"], name) for name in ("python", "epi-companion"))
    run(python, "-m", "pip", "install", "-q", "--no-deps", "--no-index", "--no-build-isolation", "-I", target)
    shutil.rmtree(source, ignore_errors=os.name == "nt")

    assert str(environment) in run(python, "-c", "import epi_helpers; print(epi_helpers.__file__)")
    for place, name in FOLDERS.items():
        assert files_in(Path(folders["purelib"], name)) >= files_in(ROOT / place)
    assert not Path(folders["purelib"], "packages").exists()
    if route == "git":  # the same files as the wheel's, so the rest would only be repeated
        assert {claim["paper"] for claim in json.loads(run(command, "claims", "--json"))} == set(PAPERS)
        return
    assert "Every check holds" in run(command, "reproduce", "wiraya2023")
    run(command, "lab", "course", "--show-config")
    assert sorted(path.stem for path in (tmp_path / "course" / "notebooks").glob("*.*")) == PAPERS
    assert (tmp_path / "course" / "notebooks" / "guides" / "start_here.ipynb").exists()
    (tmp_path / "course" / "data" / "ega2022.toml").write_text("mine")
    run(command, "fresh", "ega2022", cwd=tmp_path / "course" / "notebooks")
    assert (tmp_path / "course" / "kept" / "ega2022-1.toml").read_text() == "mine"
    assert "as published" in run(command, "handout", "students")


def test_an_editable_install_survives_an_accent_in_a_locale_without_one(tmp_path):
    source = tmp_path / "José"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "_site", "_build", "dist", "__pycache__"))
    builder, build_data = WheelBuilder(str(source)), {}
    assert not list(builder.recurse_selected_project_files())  # else hatchling would write a .pth file too
    hook = builder.get_build_hooks(str(tmp_path))["custom"]
    hook.initialize("editable", build_data)
    (tmp_path / "site").mkdir()
    shutil.copy(*build_data["force_include_editable"], tmp_path / "site")
    hook.finalize("editable", build_data, "")
    code = "import site, importlib.util as u; site.addsitedir('site'); print(ascii(u.find_spec('epi_helpers').origin))"
    locale = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONPATH": ""}
    found = subprocess.check_output([sys.executable, "-S", "-c", code], cwd=tmp_path, env=locale, text=True)
    assert "Jos" in found and "__init__.py" in found


def test_the_workflow_lets_git_read_a_checkout_that_root_does_not_own():
    workflow = yaml.safe_load((ROOT / ".github" / "workflows" / "site.yml").read_text(encoding="utf-8"))
    first_command = next(step["run"] for step in workflow["jobs"]["test"]["steps"] if "run" in step)
    assert 'safe.directory "$GITHUB_WORKSPACE"' in first_command
