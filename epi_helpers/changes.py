"""Whether a reader has changed the running lesson. A box or a caption then says so; no check depends on it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Changes:
    """How a run differs from the published one, as Markdown."""

    listed: str
    way_back: Sequence[str]  #: the paragraphs that close a notice


#: Whatever runs the lesson puts its own function here. A kernel runs one notebook, so there is one at most.
_watcher: list[Callable[[], Changes | None]] = []


def watch(watcher: Callable[[], Changes | None]) -> None:
    """From now on, ask `watcher` what has been changed."""
    _watcher[:] = [watcher]


def current() -> Changes | None:
    """The reader's changes, or None if this is the published run or is no lesson."""
    return _watcher[0]() if _watcher else None
