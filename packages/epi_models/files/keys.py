"""The left-hand sides of a model file: dS/dt, S' and S(t) all name S."""

import re
import unicodedata
from collections.abc import Iterable

from ..model import mistakes
from ..model.errors import ModelError, located
from ..model.names import NAME, spelled
from .document import Table

_OF_TIME = r"(?:\((?:t|time)\))?"
_PLAIN = rf"({NAME}){_OF_TIME}"
#: The forms that a key may take in each table, once its spaces are gone. The group is the name.
_FORMS = {
    "equations": (
        rf"d({NAME}){_OF_TIME}/dt",
        rf"d\({_PLAIN}\)/dt",
        rf"d/dt\({_PLAIN}\)",
        rf"d/dt{_PLAIN}",
        rf"({NAME})['′’]{_OF_TIME}",
        rf"({NAME})\(t\)['′’]",
        rf"({NAME})['′’]\[t\]",
        rf"(?:D|diff|deriv)\((?!t\)){_PLAIN}(?:,t)?\)",
        _PLAIN,
    ),
    "initial": (rf"({NAME})\((?:t=)?0\)", rf"initial\(({NAME})\)", _PLAIN),
}
#: What a key of no known form is taken for: the first pattern that is found in it.
_UNSUPPORTED = {
    r"['′’]{2}|″|^d(\^[2-9]|[²³])": "only first derivatives are supported; make the first derivative a state too",
    r"[dD](_\{?\w+\}?)?(\^|\*\*)|[dD][ᵅᵝᵠ]|(?i:caputo)": mistakes.FRACTIONAL,
    r"[(\[{][tnk]\+1[)\]}]": "steps in discrete time are not supported, only differential equations",
    r"[(\[{]t-": mistakes.DELAYS,
    r"∂|/d[^t]": "only derivatives with respect to time, t, are supported",
    r"[\[{]|\(([ijk1-9]|\w+,\w+)\)": mistakes.ARRAYS,
}


def _name(key: str, table: str) -> str:
    """The name that a key stands for."""
    # Spaces mean nothing in a derivative or beside a sign. Between two words they stay, since "S I" is no name.
    packed = "".join(key.split()) if "/" in key else re.sub(r"\B | \B", "", " ".join(key.split()))
    for form in _FORMS.get(table, (_PLAIN,)):
        if match := re.fullmatch(form, packed):
            return match[1]
    for pattern, cause in _UNSUPPORTED.items():
        if re.search(pattern, packed):
            raise ModelError(cause)
    if re.fullmatch(_FORMS["initial"][0], packed):
        raise ModelError("a starting value belongs in [initial]")
    if any(re.fullmatch(form, packed) for form in _FORMS["equations"]):
        raise ModelError("a derivative belongs in [equations]")
    raise ModelError("this is not a name: use letters, digits and _ only")


def by_name(entries: Table, table: str) -> Table:
    """A table with each key as the plain name that it stands for.

    >>> by_name({"dS/dt": "-b*S*I", "I'(t)": "b*S*I"}, "equations")
    {'S': '-b*S*I', 'I': 'b*S*I'}
    """
    named: Table = {}
    for key, value in entries.items():
        with located(f"[{table}] {key[:60]!r}"):
            name = _name(key, table)
            if name in named:
                raise ModelError(f"{name} is given twice")
        named[name] = value
    return named


def _differentiated(key: str) -> str:
    """The S of dS, dSdt or Ṡ; "" for a key of another form."""
    if match := re.fullmatch(rf"d_?({NAME}?)(?:_?dt)?", key):
        return match[1]
    first, dot, rest = unicodedata.normalize("NFD", key).partition("\N{COMBINING DOT ABOVE}")
    return unicodedata.normalize("NFC", first + rest) if dot else ""


def without_prefix(equations: Table, undeclared: Iterable[str]) -> Table:
    """Equations typed as in a script, dS = ... or dSdt = ..., or with a dot, Ṡ = ..., under the names of their states.

    That is their meaning if every key has this form, and the formulas use an S that is not declared.
    """
    states = list(filter(None, map(_differentiated, equations)))
    if len(set(states)) < len(equations) or set(map(spelled, states)).isdisjoint(map(spelled, undeclared)):
        return equations
    return dict(zip(states, equations.values(), strict=True))
