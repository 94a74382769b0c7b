"""Why a formula cannot be read, in the words of the person who typed it."""

import re
from collections.abc import Collection, Container

from .names import NAME, spelled
from .operations import FUNCTIONS
from .tokens import CLOSING, Tokens
from .typed_numbers import how_to_write

DELAYS = "delays are not supported; a chain of states, each feeding the next, can stand in for one"
ARRAYS = "indexed arrays are not supported; give each entry a name of its own, such as S1 and S2"
FRACTIONAL = "derivatives of fractional order are not supported, only ordinary first derivatives"
DERIVATIVES = "a derivative cannot stand in a formula; write out its right-hand side, or name that in [definitions]"
_REPEATING = "a switch that repeats is not supported; list its windows, as in 1 if 0 < t < 90 or 365 < t < 455 else 0"
_SWITCH = "write a switch as a if t > 30 else b"

#: Functions of other languages, and what to say of each.
_FOREIGN = {
    **dict.fromkeys(("delay", "lag", "lagvalue", "past", "history"), DELAYS),
    **dict.fromkeys(("sum", "prod", "dot", "σ"), ARRAYS),
    **dict.fromkeys(("caputo", "fracdiff"), FRACTIONAL),
    **dict.fromkeys(("diff", "deriv", "derivative"), DERIVATIVES),
    **dict.fromkeys(("mod", "floor", "ceil", "ceiling", "round"), _REPEATING),
    **dict.fromkeys(("if", "ifelse", "piecewise", "heaviside", "step", "where"), _SWITCH),
    "pow": "write a power as a^b",
    "log10": "write log(x)/log(10)",
}
FOREIGN_FUNCTIONS = frozenset(_FOREIGN)
#: Signs of other languages, and what to say of each.
_FOREIGN_SIGNS = {
    "%": f"write 5% as 0.05; as for a remainder, {_REPEATING}",
    "?": _SWITCH,
    "@": ARRAYS,
    "∑": ARRAYS,
    "\\": "LaTeX is not read; write beta*S*I/N for \\frac{\\beta S I}{N}",
    ".": "a dot belongs only in a number; write exp for np.exp, * for .* and beta_1 for beta.1",
    ";": "a formula needs no semicolon, and each has a line of its own",
}
_INDEX = r"(?:[0-9]+|[ijk](?:[-+][0-9]+)?|:)"
_ANY_INDEX = rf"(?:{_INDEX}|{NAME}|[0-9]+:\w+)"


def misused_bracket(name: str, tokens: Tokens, known: Container[str], constant: bool) -> str:
    """What is wrong with a bracket straight after a name that is no function. The cursor is at the bracket."""
    opening, inside = tokens.peek(), tokens.bracketed()
    argument = "".join(inside)
    typed = f"{name}{opening}{argument[:40]}{CLOSING[opening]}"
    if name not in known and name.lower() in _FOREIGN:
        return f"{typed}: {_FOREIGN[name.lower()]}"
    if argument == "t" and "t" in known and name in known:
        return f"{typed} is ambiguous, since t is one of the file's own names: write {name} alone, or {name}*t"
    if (not constant or name.endswith("_")) and re.match(r"(t|time)[-+]|-\w+\+t$", argument):
        return f"{typed}: {DELAYS}"
    if not constant and opening + argument == "(0":
        return f"{typed}: a formula cannot use a starting value; make it a parameter, and use that in [initial] too"
    index = _INDEX if opening == "(" else _ANY_INDEX
    if re.fullmatch(rf"{index}(,{index})*", argument):
        return f"{typed}: {ARRAYS}"
    if name not in known:
        listed = ", ".join(FUNCTIONS)
        return f"unknown name {name[:60]!r} before a bracket {tokens.place()}; the functions are {listed}"
    return unexpected(tokens, "an operator")


def other_meaning(name: str, text: str, known: Collection[str]) -> str:
    """What an unknown name in the formula `text` may be other than a parameter, as advice; or "".

    >>> other_meaning("βSI", "-βSI", ["S", "I", "beta"])
    'if it is a product, write beta*S*I'
    """
    if name == "e" and re.search(r"\be *(\^|\*\*)", text):
        return "if it is Euler's number, write exp(x) for e^x"
    if re.fullmatch(r"d[WB](_?[0-9t])?", name):
        return "if it is noise, leave it out: stochastic equations are not supported"
    factors = _run_together(spelled(name), known)
    return f"if it is a product, write {'*'.join(factors)}" if len(factors) > 1 else ""


def _run_together(word: str, known: Collection[str]) -> list[str]:
    """The known names that spell `word`, taking the longest at each step. Empty if they do not."""
    factors = []
    while fitting := [name for name in known if word.startswith(spelled(name))]:
        factors.append(max(fitting, key=lambda name: len(spelled(name))))
        word = word.removeprefix(spelled(factors[-1]))
    return [] if word else factors


def holds_fractional_derivative(text: str) -> bool:
    """Whether a formula holds the like of D^alpha S."""
    return bool(re.search(r"\b\w?D(_\w+)?\^[\w.(){}]+ +(?!(if|else|and|or)\b)[^\W\d]", text))


def unexpected(tokens: Tokens, expected: str) -> str:
    """What is wrong with the token at the cursor."""
    before, token, place = tokens.peek(-1), tokens.peek(), tokens.place()
    if advice := how_to_write(tokens.text, tokens.column):
        return f"a number cannot be read {place}: {advice}"
    if token == "'" and re.fullmatch(NAME, before):
        return f"{before}' {place}: {DERIVATIVES}"
    if token in _FOREIGN_SIGNS:
        return f"found {token!r} {place}: {_FOREIGN_SIGNS[token]}"
    if "if" in (before, token) or token in ("else", "then") or expected == "'else'":
        return f"expected {expected} {place}: {_SWITCH}"
    if re.match(r"[\w(\[{]", token) and re.match(r"[\w.)\]}]", before):
        return f"an operator is missing {place}: write {before}*{token} for a product"
    return f"expected {expected} {place}, found {repr(token) if token else 'the end'}"
