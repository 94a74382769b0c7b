"""An answer cell borrows the notebook's names, so that its working cannot disturb another cell.

The names that the reader makes there are theirs, and last as in any cell.
"""

import ast
import builtins
from collections.abc import Iterable, Sequence

import numpy as np
import sympy as sp
from IPython.display import Markdown, display

from . import slips
from .stale import assigned_by, used

#: What working may change in place, as in `values[beta] = 0.1`.
_CHANGEABLE = dict | list | set | np.ndarray | sp.MutableDenseMatrix


def _remark(text: str, names: Iterable[str]) -> None:
    if listed := ", ".join(f"`{name}`" for name in sorted(names)):
        display(Markdown(text.format(listed)))


class NotebookNames:
    """The names that the notebook's own cells have set."""

    def __init__(self, namespace: dict[str, object]) -> None:
        self.namespace = namespace
        self.meanings: dict[str, object] = {}
        self.others: set[str] = set()  #: the formulas and exercises of other cells
        self.lent: dict[str, object] = {}

    def note(self, cell: Sequence[ast.stmt]) -> None:
        """One of the notebook's own cells has run."""
        self.meanings |= {name: self.namespace[name] for name in assigned_by(cell) - {"_"} if name in self.namespace}

    def note_other(self, cell: Sequence[ast.stmt]) -> None:
        """Another cell has run that is no answer cell. It may be a key, or one of ours that has been rewritten."""
        for name in assigned_by(cell) - {"_", "answer"}:
            is_formula = isinstance(self.namespace.get(name), sp.Basic) and not name.startswith("my_")
            if is_formula or name.startswith("exercise"):
                self.others.add(name)

    def lend(self, cell: Sequence[ast.stmt]) -> None:
        """An answer cell is about to run. Say what in it may surprise the reader."""
        sets = assigned_by(cell) - {"_"}
        ours = self.namespace.keys() & {*self.meanings, *self.others}
        self.lent = {name: value for name, value in vars(builtins).items() if name in sets}  # such as sum or max
        self.lent |= {name: self.namespace[name] for name in ours}
        needs = self.lent.keys() & {name for statement in cell for name in used(statement)}
        altered = [name for name in (needs - sets) & self.meanings.keys() if self.lent[name] is not self.meanings[name]]
        _remark("Your meaning of {} holds in this cell only.", sets & self.lent.keys())
        _remark("Another cell of yours has changed {}. If that was only working, give it other names.", altered)
        if slips.has_caret(cell):
            slips.show(slips.POWER)
        for name in needs:
            if isinstance(value := self.lent[name], _CHANGEABLE):
                self.namespace[name] = value.copy()

    def take_back(self) -> None:
        """The cell has run."""
        self.namespace.update(self.lent)
        self.lent = {}
