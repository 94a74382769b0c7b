"""A line of advice on the usual slips in an answer cell.

This is also an IPython extension, which `lab` loads: a kernel that has run no cell yet can then advise too.
It must stay quick to import.
"""

import ast
import difflib
import re
from collections.abc import Mapping, Sequence
from types import TracebackType

from IPython.core.interactiveshell import InteractiveShell

#: The call that makes a cell an answer cell. It is found even in code that does not parse.
CHECK = re.compile(r"\b(exercise\w*)\.check\(")

RUN_ALL = "The cells above have not run yet. Choose *Run → Run All Cells*, which runs this one too."
POWER = "In Python a power is written `x**2`. The sign `^` means something else."
PRODUCT = "A `*` is missing before a bracket: write `a*(b + c)`."


def has_caret(cell: Sequence[ast.stmt]) -> bool:
    """Whether the code uses ^, which between whole numbers is not even an error."""
    return any(isinstance(node, ast.BitXor) for statement in cell for node in ast.walk(statement))


def _unknown_name(name: str, wants_word: bool, namespace: Mapping[str, object]) -> str:
    from epi_models.model.names import spelled

    if wants_word:
        return f'`{name}` is no name in this notebook. If it is your answer, put it in quotes: `"{name}"`.'
    names = [each for each in namespace if not each.startswith(("_", "key_"))]
    alike = [each for each in names if each.replace("_", "") == spelled(name).replace("_", "")]
    if near := alike or difflib.get_close_matches(name, names, 1, cutoff=0.75):
        return f"`{name}` is no name in this notebook. Did you mean `{near[0]}`?"
    return f"`{name}` is no name in this notebook. Write out what it stands for, with a `*` in each product."


def advice(error: BaseException, source: str, namespace: Mapping[str, object]) -> str | None:
    """What to tell a student whose answer cell has raised this error. None if it is no usual slip."""
    called = CHECK.search(source)
    if called is None:
        return None
    if isinstance(error, IndentationError):
        return f"Line {error.lineno} begins with the wrong number of spaces."
    if isinstance(error, SyntaxError):
        return (
            f"Python cannot read line {error.lineno}. Write each product with `*`, a power with `**` and a minus "
            "with `-`, close each bracket, and put words in quotes."
        )
    if isinstance(error, NameError) and called[1] not in namespace:
        return RUN_ALL
    if isinstance(error, NameError) and error.name:
        return _unknown_name(error.name, "word" in getattr(namespace[called[1]], "kinds", ()), namespace)
    if isinstance(error, TypeError) and re.search("is not callable|is not subscriptable", str(error)):
        return PRODUCT if re.search(r"'(Symbol|Add|Mul|Pow|Rational|Integer|int|float)'", str(error)) else None
    return None


def show(text: str) -> None:
    """Show advice as an exercise shows its own."""
    from IPython.display import display

    from epi_helpers.display import boxed

    data = {"text/plain": text, "text/markdown": boxed([text], "feedback unreadable")}
    display(data, metadata={"outcome": "unreadable"}, raw=True)


def running_source(shell: InteractiveShell) -> str:
    """The code of the cell that is running now."""
    return shell.history_manager.input_hist_raw[-1] if shell.history_manager else ""


def load_ipython_extension(shell: InteractiveShell) -> None:
    """Until a lesson starts, meet an answer that comes too early with advice."""

    def on_error(_: object, kind: type[NameError], error: NameError, traceback: TracebackType, **__: object) -> None:
        if advice(error, running_source(shell), shell.user_ns) == RUN_ALL:
            show(RUN_ALL)
        else:
            shell.showtraceback((kind, error, traceback), running_compiled_code=True)

    shell.set_custom_exc((NameError,), on_error)
