"""The module paths of release 0.1, which keep working: `epi_helpers.checks` leads to `epi_helpers.proofs`.

Nothing is imported until an old path is asked for.
"""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

PACKAGE = "epi_helpers"

#: Each released module, and where its names are now, in the order in which to look.
#: `epi_helpers.model` is not here: it became a folder of the same name.
MOVED = {
    "bifurcation": ("analysis.crossing", "analysis"),
    "checks": ("proofs.checks", "proofs"),
    "claims": ("pages.claims", "proofs.claims"),
    "cli": ("command.cli",),
    "deadline": ("analysis.deadline",),
    "diagram": ("pages.diagram",),
    "disease_free": ("analysis.disease_free", "analysis", "analysis.released"),
    "display": ("pages.display",),
    "equilibria": ("analysis.steady_states", "analysis"),
    "errors": ("model.errors",),
    "explorer": ("pages.explorer",),
    "expressions": ("model.expressions", "model.limits", "model.operations", "model.names"),
    "flows": ("model.flows",),
    "infections": ("analysis.infections", "analysis", "analysis.released"),
    "loading": ("files.loading", "files"),
    "modelfile": ("files.modelfile", "files.tables", "files.document"),
    "notebooks": ("command.notebooks",),
    "paths": ("files.paths",),
    "plots": ("pages.plots",),
    "report": ("command.report",),
    "reproduction": ("analysis.reproduction", "analysis"),
    "roots": ("analysis.roots", "analysis.released"),
    "rosenbrock": ("solving.rosenbrock",),
    "sbml_math": ("files.sbml.mathml",),
    "sbml_reader": ("files.sbml.reader", "files.sbml.annotation", "files.sbml.document", "files.sbml"),
    "sbml_writer": ("files.sbml.writer",),
    "sensitivity": ("solving.sensitivity",),
    "simulation": ("solving.simulation", "solving"),
    "stability": ("proofs.stability", "proofs", "analysis.candidates"),
    "sweeps": ("solving.sweeps", "solving"),
    "tape": ("solving.tape",),
}


def _find(name: str, homes: Sequence[str]) -> object:
    """The first thing called `name` in these modules. Those after it are left unimported."""
    modules = (importlib.import_module(f"{PACKAGE}.{home}") for home in homes)
    if name == "__all__":
        return sorted({each for module in modules for each in vars(module) if not each.startswith("_")})
    if not name.startswith("__"):
        for module in modules:
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"no {name!r} in {PACKAGE}.{homes[0]}")


class _Importer:
    """Python's import system asks this for the paths in `MOVED`, which have no file."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, released = name.partition(".")
        return ModuleSpec(name, self) if package == PACKAGE and released in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        homes = MOVED[module.__name__.partition(".")[2]]
        first = importlib.import_module(f"{PACKAGE}.{homes[0]}")
        if len(homes) == 1:
            sys.modules[module.__name__] = first
        else:
            vars(module).update(
                __doc__=first.__doc__,
                __getattr__=lambda name: _find(name, homes),
                __dir__=lambda: _find("__all__", homes),
            )


def install() -> None:
    """Make the released paths importable."""
    sys.meta_path.append(_Importer())


def attribute(name: str) -> ModuleType:
    """A released module as an attribute of the package, as in `epi_helpers.errors.ModelError`."""
    if name not in MOVED:
        raise AttributeError(f"module {PACKAGE!r} has no attribute {name!r}")
    return importlib.import_module(f"{PACKAGE}.{name}")
