"""Text for a terminal: LaTeX as plain text, and readable stand-ins for what its encoding lacks."""

import codecs
import contextlib
import io
import re
import sys
import unicodedata
import warnings
from collections.abc import Iterator

from epi_models.model.names import lettered, spelled
from epi_models.model.printing import printable

#: LaTeX's name for a sign, the sign, and what stands in for it in ASCII.
SIGNS = [
    ("le leq", "≤", "<="),
    ("ge geq", "≥", ">="),
    ("ne neq", "≠", "!="),
    ("approx", "≈", "~"),
    ("equiv", "≡", "=="),
    ("to rightarrow", "→", "->"),
    ("Rightarrow implies", "⇒", "=>"),
    ("iff Leftrightarrow", "⇔", "<=>"),
    ("times", "×", "*"),
    ("cdot", "·", "*"),
    ("pm", "±", "+/-"),
    ("infty", "∞", "infinity"),
    ("in", "∈", "in"),
    ("partial", "∂", "d"),
    ("sum", "∑", "sum"),
    ("int", "∫", "integral"),
    ("dots ldots cdots", "…", "..."),
    ("prime", "′", "'"),
    ("ast", "∗", "*"),
    ("vartheta", "ϑ", "vartheta"),
    ("varphi", "ϕ", "varphi"),
    ("varepsilon", "ε", "epsilon"),
    ("ell", "ℓ", "l"),
    ("surd", "√", "sqrt"),
]
_BY_COMMAND = {name: sign for names, sign, _ in SIGNS for name in names.split()} | {"lt": "<", "gt": ">"}
_IN_ASCII = {sign: text for _, sign, text in SIGNS} | dict(zip("−–—‘’“”⁄", "---''\"\"/", strict=True))
_LAYOUT = re.compile(r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|math[a-z]+|text[a-z]*|operatorname)(?![A-Za-z])|\\!")
_GROUP = r"\s*(?:\{([^{}]*)\}|([^\s{}\\]))"  # a command's argument, with no group inside it
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
_STAND_IN = "epi-companion"


def without_latex(text: str) -> str:
    r"""`text` with its inline LaTeX written out.

    >>> without_latex(r"If $R_0 \le \frac{\beta}{\mu + k_{1}}$, it ends.")
    'If R0 ≤ β/(μ + k1), it ends.'
    """
    return re.sub(r"\$([^$]+)\$", lambda formula: _plain_formula(formula[1]), text)


def _plain_formula(latex: str) -> str:
    text = re.sub(r"\\(?:q?quad|[,;: ])|~", " ", _LAYOUT.sub("", latex))
    text = text.replace(r"\{", "\1").replace(r"\}", "\2")  # braces that are meant to show
    text = re.sub(r"\\([A-Za-z]+)", _letter_or_sign, text)
    while (simpler := _without_one_group(text)) != text:
        text = simpler
    text = re.sub(r"_(?=\d)|\^(?=\*)|\\", "", text).replace("\1", "{").replace("\2", "}")
    return " ".join(text.split())


def _letter_or_sign(command: re.Match[str]) -> str:
    letter = lettered(command[1])
    return _BY_COMMAND.get(command[1], command[0] if letter == command[1] else letter)


def _bracketed(text: str) -> str:
    return text.strip() if re.fullmatch(r"\s*[\w.*]+\s*", text) else f"({text.strip()})"


def _without_one_group(text: str) -> str:
    """Write out the first of these that has no braces inside it. The caller repeats this, from the inside out."""
    rules = {
        rf"\\[dt]?frac{_GROUP}{_GROUP}": lambda m: f"{_bracketed(m[1] or m[2] or '')}/{_bracketed(m[3] or m[4] or '')}",
        rf"\\sqrt{_GROUP}": lambda m: f"sqrt({m[1] or m[2]})",
        rf"\\dot(?![a-z]){_GROUP}": lambda m: f"{m[1] or m[2]}'",
        rf"\\(bar|hat|tilde){_GROUP}": lambda m: f"{m[2] or m[3]}_{m[1]}",
        r"([_^])\{([^{}]*)\}": lambda m: m[1] + _bracketed(m[2]),
        r"(?<!frac)(?<!sqrt)(?<!\})\{([^{}]*)\}": lambda m: m[1],
        r"\{([^{}]*)\}": lambda m: m[1],
    }
    for pattern, written in rules.items():
        if match := re.search(pattern, text):
            return text[: match.start()] + written(match) + text[match.end() :]
    return text


def _stand_in(error: UnicodeError) -> tuple[str | bytes, int]:
    """ASCII for one character that a stream cannot encode: R₀ becomes R0, and βS becomes beta S."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, start = error.object, error.start
    if "\udc80" <= text[start] <= "\udcff":  # a byte of a file's name that the locale could not decode
        return text[start].encode("ascii", "surrogateescape"), start + 1
    if raised := _RAISED.match(text, start):
        mark = "" if start and _RAISED.match(text, start - 1) else "^"
        return mark + unicodedata.normalize("NFKC", raised[0]).replace("−", "-"), raised.end()
    parts = unicodedata.normalize("NFKD", _IN_ASCII.get(text[start], text[start]))
    word = "".join(_IN_ASCII.get(part) or spelled(part) for part in parts if not unicodedata.combining(part))
    if len(word) > 1 and word.isalpha() and text[start + 1 : start + 2].isalpha():
        word += " "
    return word.encode("ascii", "backslashreplace").decode(), start + 1


def prepare_streams() -> None:
    """Let standard output and error take any text. A pipe on Windows has no Greek letters."""
    codecs.register_error(_STAND_IN, _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_STAND_IN)


def complain(message: object) -> None:
    """One line on standard error."""
    print(printable(f"epi-companion: {message}"), file=sys.stderr)


@contextlib.contextmanager
def plain_warnings() -> Iterator[None]:
    """Show each of the package's warnings once, as a line with no source code. numpy's are of no use to a reader."""
    shown = set()

    def show(message: object, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            complain(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = show
        yield
