"""What a reader is told when a run is not the published one."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from epi_helpers.changes import Changes
from epi_helpers.display import boxed, plain, show_notice
from epi_helpers.proofs.claims import title
from epi_helpers.proofs.evidence import Evidence, Shortfall
from epi_models.model import CheckFailed, ModelError

from .departures import Departures

#: More changes than this are counted, not listed.
LISTED = 8


class Withheld(CheckFailed):
    """A claim's evidence does not apply to this run. The message is Markdown."""


def listed_changes(departures: Departures) -> str:
    """The reader's changes, as Markdown."""
    changes = departures.changes()
    if not changes:
        return "no changed value was found, so a cell may have been edited or run out of order"
    more = [f"and {len(changes) - LISTED} more"] if changes[LISTED:] else []
    return "; ".join([*map(plain, changes[:LISTED]), *more])


def way_back(departures: Departures) -> list[str]:
    """The paragraphs that close a notice."""
    name = next((paper for paper, changes in departures.in_files.items() if changes), Path(departures.name).name)
    return [
        f"**Changed:** {listed_changes(departures)}.",
        f"**To go back:** undo that and run all cells. Or run `epi-companion fresh {name}` in JupyterLab's "
        "terminal, which also keeps your copy.",
    ]


def worded(departures: Departures) -> Changes | None:
    """The reader's changes, for the boxes and captions that mention them."""
    return Changes(listed_changes(departures), way_back(departures)) if departures else None


def _closing(departures: Departures) -> list[str]:
    if departures.experiment and not departures:
        return [f"**Changed:** {'; '.join(map(plain, departures.experiment))}. Undo that to go back."]
    return way_back(departures) if departures else []


def _cause(error: Exception, lacks_name: bool) -> list[str]:
    if isinstance(error, Withheld):
        return [str(error)]
    if isinstance(error, CheckFailed) and error.args and isinstance(error.args[0], Shortfall):
        return [f"**Expected:** {error.args[0].expected}", f"**Computed:** {error.args[0].computed}"]
    if isinstance(error, NameError) and lacks_name:
        return [f"It needs `{error.name}`, which did not hold or could not be worked out above."]
    if isinstance(error, CheckFailed | ModelError):
        return [f"**Cause:** {plain(error)}"]
    return [f"**Cause:** {type(error).__name__}: {plain(str(error)[:200])}"]


def report(error: Exception, refs: Sequence[str], lacks_name: bool, departures: Departures) -> None:
    """The notice of a cell that has stopped. `refs` are the claims that it did not get to make."""
    if refs:
        heading = f"**No verdict on {', '.join(map(title, refs))} in this run.** The cell stopped at this point:"
    elif isinstance(error, AssertionError):
        heading = "**A check does not hold in this run.**"
    else:
        heading = "**This step could not be worked out in this run.**"
    show_notice([heading, *_cause(error, lacks_name), *_closing(departures)])


def old_values(names: Iterable[str]) -> str:
    """Say that a cell rests on these stale names."""
    listed = ", ".join(f"`{name}`" for name in sorted(names))
    return f"This cell uses a value from an earlier run ({listed}), since a cell above has stopped."


def warn_of_old_values(names: Iterable[str], departures: Departures) -> None:
    """The notice of a cell that has run to its end on stale names."""
    show_notice([f"**Not up to date.** {old_values(names)}", *_closing(departures)])


def unticked(evidence: Evidence, reason: str) -> str:
    """What a check shows in place of its tick, as Markdown."""
    statement = evidence._repr_markdown_().replace("✓ ", "")
    return f"{boxed([f'**What follows does not apply to this run.** {reason}'], 'notice')}\n\n{statement}"


def announce(departures: Departures) -> None:
    """Say, at the top of a notebook, that its model is not the published one."""
    heading = (
        "**You are running a model of your own.** Formulas, figures and sliders follow it. The prose still "
        "describes the paper's values, and a check of the paper's numbers may give a notice like this one."
    )
    show_notice([heading, *way_back(departures)])
