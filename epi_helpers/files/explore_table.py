"""The [explore] table of a model file, which sets up the explorer."""

from ..model.errors import ModelError
from ..model.model import Model


def check_explore(model: Model) -> None:
    """Raise a ModelError if the model's [explore] table is malformed. It is called as a file is read."""
    if not isinstance(model.notes.get("explore", {}), dict):
        raise ModelError("explore must be a table: write [explore] on a line of its own")
