"""What a reader is told when a run is not the published one."""

from collections.abc import Sequence
from pathlib import Path

from epi_helpers.changes import Changes
from epi_helpers.display import plain, show_notice
from epi_helpers.proofs.claims import title
from epi_helpers.proofs.evidence import Shortfall
from epi_models.model import CheckFailed, ModelError

from .departures import Departures

#: More changes than this are counted, not listed.
LISTED = 8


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


def _cause(error: BaseException, lost: set[str]) -> list[str]:
    if isinstance(error, CheckFailed) and error.args and isinstance(error.args[0], Shortfall):
        return [f"**Expected:** {error.args[0].expected}", f"**Computed:** {error.args[0].computed}"]
    if isinstance(error, NameError) and error.name in lost:
        return [f"It needs `{error.name}`, which did not hold or could not be worked out above."]
    if isinstance(error, CheckFailed | ModelError):
        return [f"**Cause:** {plain(error)}"]
    return [f"**Cause:** {type(error).__name__}: {plain(str(error)[:200])}"]


def report(errors: Sequence[BaseException], refs: Sequence[str], lost: set[str], departures: Departures) -> None:
    """One notice for all that went wrong in a cell. `refs` are the claims that it cost their verdicts."""
    if refs:
        heading = f"**No verdict on {', '.join(map(title, refs))} in this run.**"
    elif isinstance(errors[0], AssertionError):
        heading = "**A check does not hold in this run.**"
    else:
        heading = "**This step could not be worked out in this run.**"
    first_causes = [error for error in errors if not isinstance(error, NameError)] or errors[:1]
    causes = dict.fromkeys(line for error in first_causes for line in _cause(error, lost))
    if departures.experiment and not departures:
        closing = [f"**Changed:** {'; '.join(map(plain, departures.experiment))}. Undo that to go back."]
    else:
        closing = way_back(departures) if departures else []
    show_notice([heading, *causes, *closing])


def announce(departures: Departures) -> None:
    """Say, at the top of a notebook, that its model is not the published one."""
    heading = (
        "**You are running a model of your own.** Formulas, figures and sliders follow it. The prose still "
        "describes the paper's values, and a check of the paper's numbers may give a notice like this one."
    )
    show_notice([heading, *way_back(departures)])
