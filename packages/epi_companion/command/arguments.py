"""What `analyze` and `export` share: the model that the command line names."""

import argparse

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
