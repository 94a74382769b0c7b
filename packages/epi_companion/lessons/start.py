"""`start_lesson`, and its hooks into the kernel."""

import ast
import os
from collections.abc import Callable, Iterable
from types import TracebackType

from IPython import get_ipython
from IPython.core.interactiveshell import ExecutionInfo, ExecutionResult, InteractiveShell

from epi_helpers import changes
from epi_helpers.claims import Claim, Claims
from epi_helpers.proofs import Evidence
from epi_models.files import load_model
from epi_models.model import CheckFailed, ModelError

from . import STRICT_VARIABLE, conditions, notices, slips, stale
from .answer_cells import NotebookNames
from .departures import Departures, model_changes
from .published import Record, read_record, released_record

#: Only the notebooks of 70a6982 import from here.
RELEASED_IMPORT = "from epi_helpers.pages import"


class _LessonClaims(Claims):
    """Claims that give no verdict on evidence to which the lesson objects."""

    def __init__(self, paper: str, objection: Callable[[Evidence], str | None]) -> None:
        super().__init__(paper)
        self._objection = objection

    def __call__(self, ref: str, verdict: str, statement: str, *evidence: Evidence, **erratum: str) -> Claim:
        made = super().__call__(ref, verdict, statement, *evidence, **erratum)
        for reason in filter(None, map(self._objection, evidence)):
            self.withdraw(ref)
            raise notices.Withheld(reason)
        return made


class _Lesson:
    """Follows a kernel's cells, and turns the errors that changed values cause into notices."""

    def __init__(self, shell: InteractiveShell, departures: Departures) -> None:
        self.shell, self.departures = shell, departures
        self.claims = _LessonClaims(departures.name, self.objection)
        self.names = NotebookNames(shell.user_ns)
        self.stale: set[str] = set()
        self.first_cell = True
        # The running cell:
        self.source: str | None = None
        self.statements: list[ast.stmt] = []
        self.outdated: set[str] = set()  #: the names it uses whose values are left from an earlier run
        self.excused: Exception | None = None

    def enter(self, source: str, cell_id: str | None = None) -> None:
        self.source, self.excused = source, None
        try:
            self.statements = ast.parse(self.shell.transform_cell(source)).body
        except (SyntaxError, ValueError):  # the kernel will say so
            self.statements = []
        self.departures.enter(source, cell_id)
        self.outdated = stale.follow(self.stale, self.statements)[0] & self.shell.user_ns.keys()
        if slips.CHECK.search(source):
            self.names.lend(self.statements)
        self.shell.set_custom_exc((Exception,), lambda _shell, _type, error, tb, **_: self.on_error(error, tb))

    def before_cell(self, info: ExecutionInfo) -> None:
        self.enter(info.raw_cell or "", info.cell_id)

    def on_error(self, error: Exception, traceback: TracebackType) -> None:
        """Only note an error that `after_cell` will explain. Any other keeps its traceback, the best help with it."""
        is_ours = self.departures.current is not None and bool(self.statements)
        if is_ours or self._lacks_name(error) or isinstance(error, CheckFailed | ModelError) or self._advice(error):
            self.excused = error
        else:
            self.shell.showtraceback((type(error), error, traceback), running_compiled_code=bool(self.statements))

    def after_cell(self, result: ExecutionResult | None) -> None:
        self.shell.set_custom_exc((), None)  # a front end's silent requests are none of the lesson's business
        self.names.take_back()
        if self.source is None or result is None:
            return
        try:
            self._conclude(result)
        except KeyboardInterrupt as interrupt:
            result.error_in_exec = interrupt
            self.shell.showtraceback(exception_only=True)
        finally:
            self.source, self.first_cell = None, False

    def _conclude(self, result: ExecutionResult) -> None:
        if self.departures.in_own_cell:
            self.names.note(self.statements)
        elif not slips.CHECK.search(self.source or ""):
            self.names.note_other(self.statements)
        if self.excused:
            self._explain(self.excused)
            result.error_in_exec = result.error_before_exec = None  # or the front end would stop "Run All" here
        elif result.success:
            self.stale = stale.follow(self.stale, self.statements)[1]
            if self.outdated and not stale.shows_scorecard(self.statements):
                notices.warn_of_old_values(self.outdated, self.departures)
            elif self.first_cell and self.departures.changes():
                notices.announce(self.departures)

    def _lacks_name(self, error: Exception) -> bool:
        return isinstance(error, NameError) and error.name in self.stale

    def _advice(self, error: Exception) -> str | None:
        source = self.source or ""
        if isinstance(error, TypeError) and slips.CHECK.search(source) and slips.has_caret(self.statements):
            return slips.POWER
        return None if self._lacks_name(error) else slips.advice(error, source, self.shell.user_ns)

    def _unfinished(self, error: Exception) -> list[ast.stmt]:
        """The statement of the cell that raised, and those after it."""
        traceback = error.__traceback__
        while traceback and traceback.tb_frame.f_globals is not self.shell.user_global_ns:
            traceback = traceback.tb_next
        line = traceback.tb_lineno if traceback else 0
        return [statement for statement in self.statements if (statement.end_lineno or 0) >= line]

    def _still_current(self, unfinished: list[ast.stmt]) -> set[str]:
        """A slip in a cell of the reader's does not outdate what this run had set before it."""
        if self.departures.in_own_cell:
            return set()
        finished = (statement for statement in self.statements if statement not in unfinished)
        return {*self.names.meanings, *stale.assigned_by(finished)} - self.stale

    def _explain(self, error: Exception) -> None:
        if advice := self._advice(error):
            if advice != slips.POWER:  # that was said before the cell ran
                slips.show(advice)
            return
        lacks_name, unfinished = self._lacks_name(error), self._unfinished(error)
        refs = [ref for statement in unfinished for ref in stale.claimed(statement)]
        self.claims.withdraw(*refs)
        self.departures.fail()
        self.stale = stale.follow(self.stale, self.statements, unfinished)[1] - self._still_current(unfinished)
        if stale.shows_scorecard(unfinished):
            self.claims.scorecard({})  # only its headlines can have failed, and this run shows none
        else:
            notices.report(error, refs, lacks_name, self.departures)

    def objection(self, evidence: Evidence) -> str | None:
        """Why evidence earns no tick in this run, if it does not."""
        if self.outdated:
            return notices.old_values(self.outdated)
        if not self.departures.changes():
            return None
        broken = conditions.broken(evidence.conditions, self.shell.user_ns, self.departures.record.model)
        return f"It needs {' and '.join(broken)}, which your values do not meet." if broken else None

    def shown(self, evidence: Evidence) -> str:
        reason = self.objection(evidence)
        return notices.unticked(evidence, reason) if reason else evidence._repr_markdown_()

    def hook(self) -> None:
        """Take the place of any lesson that this kernel ran before."""
        events = self.shell.events
        for event, callback in (("pre_run_cell", self.before_cell), ("post_run_cell", self.after_cell)):
            for earlier in list(events.callbacks[event]):
                if isinstance(getattr(earlier, "__self__", None), _Lesson):
                    events.unregister(event, earlier)
            events.register(event, callback)
        if formatter := self.shell.display_formatter:
            formatter.formatters["text/markdown"].for_type(Evidence, self.shown)
        changes.watch(lambda: notices.worded(self.departures))


def _file_changes(paper: str, record: Record) -> list[str]:
    try:
        return list(model_changes(load_model(paper), record.model))
    except ModelError:  # the cell that loads it will say why
        return ["the file cannot be read"]


def start_lesson(name: str, papers: Iterable[str] = ()) -> Claims:
    """Begin a notebook that a reader may change.

    From here on, a check that fails in this kernel stops its cell with a notice, and the run goes on.
    Outside Jupyter, or with `EPI_COMPANION_STRICT` set, errors are left as they are.

    Parameters
    ----------
    name
        The notebook's, such as "wiraya2023" or "guides/start_here". It keeps its model under the name `model`.
    papers
        For a guide, the papers whose model files it reads.

    Returns
    -------
    The notebook's claims, of which there are none yet.
    """
    shell = get_ipython()
    if shell is None or os.environ.get(STRICT_VARIABLE):
        return Claims(name)
    source = slips.running_source(shell)
    record_of = released_record if RELEASED_IMPORT in source else read_record
    in_files = {paper: _file_changes(paper, record_of(paper)) for paper in papers}
    lesson = _Lesson(shell, Departures(name, record_of(name), shell.user_ns, in_files))
    lesson.enter(source)
    lesson.hook()
    return lesson.claims
