"""The errors that the package raises on purpose."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class ModelError(ValueError):
    """A model, or a value given for it, cannot be used. The message names the cause."""


class IntegrationError(ModelError):
    """The equations could not be solved over the times asked for."""


class CheckFailed(AssertionError):
    """The evidence for a claim does not hold."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of any ModelError raised inside."""
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{place}: {error}") from None


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is unknown, and offer the nearest known name."""
    names = list(known)
    near = [n for n in names if n.lower() == name.lower()] or difflib.get_close_matches(name, names, 1)
    if near:
        return f"unknown {kind} {name[:60]!r} (did you mean {near[0]!r}?)"
    return f"unknown {kind} {name[:60]!r}" + (f" (known: {', '.join(names[:40])})" if names else "")
