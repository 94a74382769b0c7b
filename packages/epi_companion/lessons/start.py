"""`start_lesson`, and its hooks into the kernel."""

import os
from collections.abc import Iterable
from types import TracebackType

from IPython import get_ipython
from IPython.core.interactiveshell import ExecutionInfo, ExecutionResult, InteractiveShell

from epi_helpers import changes
from epi_helpers.claims import Claims
from epi_models.files import load_model
from epi_models.model import CheckFailed, ModelError

from . import STRICT_VARIABLE, notices, recovery
from .departures import Departures, model_changes, watch
from .published import read_record


class _Lesson:
    """Follows a kernel's cells, and turns the errors that changed values cause into notices."""

    def __init__(self, shell: InteractiveShell, departures: Departures, claims: Claims) -> None:
        self.shell, self.departures, self.claims = shell, departures, claims
        self.lost: set[str] = set()  #: names that could not be computed
        self.source, self.excused, self.first_cell = "", False, True

    def enter(self, source: str, cell_id: str | None = None) -> None:
        self.source, self.excused = source, False
        self.departures.enter(source, cell_id)

    def before_cell(self, info: ExecutionInfo) -> None:
        self.enter(info.raw_cell or "", info.cell_id)

    def after_cell(self, result: ExecutionResult | None) -> None:
        if self.excused and result is not None:
            result.error_in_exec = None  # the front end stops "Run All" at a cell whose result has an error
        elif self.first_cell and self.departures.changes():
            notices.announce(self.departures)
        self.first_cell = False

    def _excuses(self, error: BaseException) -> bool:
        """A slip in code that the reader wrote keeps its traceback, which is the best help with it."""
        is_ours = self.departures.current is not None
        needs_lost_name = isinstance(error, NameError) and error.name in self.lost
        return is_ours or needs_lost_name or isinstance(error, CheckFailed | ModelError)

    def on_error(self, error: BaseException, traceback: TracebackType) -> None:
        if not self._excuses(error):
            self.shell.showtraceback((type(error), error, traceback), running_compiled_code=True)
            return
        self.excused = True
        statements = recovery.unfinished(self.shell.transform_cell(self.source), traceback, self.shell.user_ns)
        outcome = recovery.carry_on(error, statements, self.shell.user_ns)
        if any(isinstance(each, AssertionError) for each in outcome.errors):
            self.departures.fail()
        self.lost.update(name for statement in outcome.dropped for name in recovery.assigned(statement))
        refs = [ref for statement in outcome.dropped for ref in recovery.claimed(statement)]
        self.claims.withdraw(*refs)
        if any(map(recovery.shows_scorecard, outcome.dropped)):
            self.claims.scorecard({})  # only its headlines can have failed, and this run shows none
        else:
            notices.report(outcome.errors, refs, self.lost, self.departures)

    def hook(self) -> None:
        """Take the place of any lesson that this kernel ran before."""
        events = self.shell.events
        for event, callback in (("pre_run_cell", self.before_cell), ("post_run_cell", self.after_cell)):
            for earlier in list(events.callbacks[event]):
                if isinstance(getattr(earlier, "__self__", None), _Lesson):
                    events.unregister(event, earlier)
            events.register(event, callback)
        self.shell.set_custom_exc((Exception,), lambda _shell, _type, error, tb, **_: self.on_error(error, tb))
        watch(self.departures)
        changes.watch(lambda: notices.worded(self.departures))


def _file_changes(paper: str) -> list[str]:
    try:
        return list(model_changes(load_model(paper), read_record(paper).model))
    except ModelError:  # the cell that loads it will say why
        return ["the file cannot be read"]


def start_lesson(name: str, papers: Iterable[str] = ()) -> Claims:
    """Begin a notebook that a reader may change, and return its (empty) list of claims.

    From here on, a check that fails in this kernel shows a notice and the run goes on. `name` is the notebook's,
    such as "wiraya2023" or "guides/start_here". A paper's notebook keeps its model under the name `model`;
    a guide lists the `papers` whose model files it reads.

    Outside Jupyter, or with `EPI_COMPANION_STRICT` set, errors are left as they are.
    """
    claims, shell = Claims(name), get_ipython()
    if shell is not None and not os.environ.get(STRICT_VARIABLE):
        in_files = {paper: _file_changes(paper) for paper in papers}
        departures = Departures(name, read_record(name), shell.user_ns, in_files)
        lesson = _Lesson(shell, departures, claims)
        lesson.enter(shell.user_ns["In"][-1])  # the cell that is running now
        lesson.hook()
    return claims
