"""Keeps the import paths of earlier releases working. New code needs nothing from here.

paths       where each old path leads
functions   four released functions that the packages no longer use

Nothing is imported until an old path is asked for.
"""

import importlib
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

from .paths import ALSO_OFFERED, FOLDERS, MOVED

PACKAGE = "epi_helpers"


def _homes(old: str) -> Sequence[str]:
    """The modules that hold the names of an old one. A file that is not listed kept its name in its folder."""
    if old in MOVED:
        return MOVED[old].split()
    folder, _, name = old.rpartition(".")
    if folder not in FOLDERS:
        return []
    home = importlib.import_module(_homes(folder)[0])
    kept = f"{home.__name__}.{name}"
    return [kept] if hasattr(home, "__path__") and importlib.util.find_spec(kept) else []


def _find(name: str, old: str) -> object:
    """The first thing called `name` in an old module's homes. Those after it are left unimported."""
    modules = (importlib.import_module(home) for home in _homes(old))
    if name == "__all__":
        offered = (each for module in modules for each in getattr(module, "__all__", vars(module)))
        return sorted({each for each in [*offered, *ALSO_OFFERED.get(old, ())] if not each.startswith("_")})
    if f"{old}.{name}" in MOVED:
        return importlib.import_module(f"{PACKAGE}.{old}.{name}")
    if not name.startswith("__"):
        for module in modules:
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module '{PACKAGE}.{old}' has no attribute {name!r}")


class _Importer:
    """Python's import system asks this for the paths that have no file."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != PACKAGE or not _homes(old):
            return None
        return ModuleSpec(name, self, is_package=old in FOLDERS)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        """An old file becomes the new module itself. An old folder only looks names up: given the new folder's
        path, Python would load each file in it a second time.
        """
        old = module.__name__.partition(".")[2]
        first, *others = _homes(old)
        if others or old in FOLDERS:
            vars(module).update(__getattr__=lambda name: _find(name, old), __dir__=lambda: _find("__all__", old))
        else:
            sys.modules[module.__name__] = importlib.import_module(first)


def install() -> None:
    """Make the released paths importable."""
    sys.meta_path.append(_Importer())


def module(name: str) -> ModuleType:
    """A module as an attribute of the package, as in `epi_helpers.errors.ModelError`."""
    if "." in name or not importlib.util.find_spec(f"{PACKAGE}.{name}"):
        raise AttributeError(f"module {PACKAGE!r} has no attribute {name!r}")
    return importlib.import_module(f"{PACKAGE}.{name}")
