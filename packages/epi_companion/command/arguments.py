"""What `analyze` and `export` share: the model that the command line names, and the new file that it asks for."""

import argparse
import os
from pathlib import Path

from epi_models.files.loading import load_model
from epi_models.model.errors import ModelError
from epi_models.model.model import Model


def chosen_model(options: argparse.Namespace, *, symbolic: bool = False) -> Model:
    """The model in FILE, with --set and --infected applied."""
    model = load_model(options.file, ignore_events=options.ignore_events, symbolic=symbolic)
    for setting in options.set:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals and value):
            raise ModelError(f"--set takes NAME=VALUE, such as beta=0.5, not {setting[:60]!r}")
        is_state = name in map(str, model.states)
        model = model.with_values(initial={name: value}) if is_state else model.with_values({name: value})
    return model if options.infected is None else model.with_infected(options.infected.replace(",", " ").split())


def require_new(path: str) -> None:
    """Refuse a file that exists."""
    if os.path.lexists(path):
        raise ModelError(f"{path} exists already; remove it or choose another name")


def write_new(path: str, content: bytes) -> None:
    """Write a file, overwriting nothing."""
    require_new(path)
    with Path(path).open("xb") as file:
        file.write(content)
