"""Checks on the parts of a model file that do not change its mathematics."""

from ..model.errors import ModelError, located
from ..model.model import Model
from ..model.names import lookup
from .explore_table import check_explore


def check_notes(model: Model) -> None:
    """Raise a ModelError for a note that names what the model lacks, or has the wrong shape."""
    _check_about(model)
    _check_scenarios(model)
    check_explore(model)


def _check_about(model: Model) -> None:
    every = [str(symbol) for symbol in (*model.states, *model.parameters, *model.definitions)]
    for name, entry in model.notes.get("about", {}).items():
        with located(f"[about] {name}"):
            lookup(name, every)
            if not isinstance(entry, list) or len(entry) > 3:
                raise ModelError('expected ["meaning", "unit", "source"]')


def _check_scenarios(model: Model) -> None:
    for name, changes in model.notes.get("scenarios", {}).items():
        with located(f"[scenarios] {name}"):
            if not isinstance(changes, dict):
                raise ModelError("expected a table of values")
            model.scenario(name)
