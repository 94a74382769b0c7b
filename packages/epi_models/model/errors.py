"""The errors and the warning that the package raises on purpose, and the wording of their advice."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_on_command_line = ContextVar("on_command_line", default=False)
TOO_DEEP = "a formula, with its definitions written out, is nested deeper than the limit of Python's recursion"


class ModelError(ValueError):
    """A model, or a value given for it, cannot be used. The message names the cause."""


class IntegrationError(ModelError):
    """The equations could not be solved over the times asked for."""


class ModelWarning(UserWarning):
    """A model can be used, but probably does not say what its author meant."""


class CheckFailed(AssertionError):
    """The evidence for a claim does not hold."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of any ModelError raised inside."""
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{place}: {error}") from None
    except RecursionError:
        raise ModelError(f"{place}: {TOO_DEEP}") from None


@contextmanager
def command_line() -> Iterator[None]:
    """Inside this, `way_out` is for someone who typed a command."""
    token = _on_command_line.set(True)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def way_out(python: str, command: str) -> str:
    """Whichever of the two the person who will read a message can use."""
    return command if _on_command_line.get() else python


def advice_to_set(values: Mapping[Any, int]) -> str:
    """How to give parameters these values.

    >>> advice_to_set({"p": 0})
    "model.with_values({'p': 0})"
    """
    named = {str(name): value for name, value in values.items()}
    return way_out(f"model.with_values({named})", " ".join(f"--set {name}={value}" for name, value in named.items()))


def advice_without_values() -> str:
    """How to read a file whose parameters have no values."""
    return f"pass {way_out('symbolic=True', '--symbolic')} for formulas only"


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is unknown, and offer the nearest known name."""
    names = list(known)
    near = [n for n in names if n.lower() == name.lower()] or difflib.get_close_matches(name, names, 1)
    if near:
        return f"unknown {kind} {name[:60]!r} (did you mean {near[0]!r}?)"
    return f"unknown {kind} {name[:60]!r}" + (f" (known: {', '.join(names[:40])})" if names else "")
