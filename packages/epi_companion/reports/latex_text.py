"""Any text as LaTeX that plain pdflatex sets as that text. None of it is ever read as a command."""

import re
import unicodedata

import sympy as sp
from sympy.core.alphabets import greeks

from epi_models.model.names import spelled

SPECIALS = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "`": r"\textasciigrave{}",
    '"': r"\textquotedbl{}",
    "[": "{[}",  # after \\ it would open an optional argument, and so would a star
    "*": "{*}",
}
ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        "`'^~=u.\"rHvdck",
        strict=True,
    )
)
#: What LaTeX's own reading of UTF-8 knows, with T1 fonts.
KNOWN = set("ßæÆøØœŒłŁðÐþÞđĐıŋŊ¡¿«»‘’“”„–—…§¶°±×÷·£€¥©®†‡•‰")
MATHS = {"≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "∞": r"\infty", "→": r"\to", "←": r"\leftarrow"}
MATHS |= {"−": "-", "∈": r"\in", "∂": r"\partial", "∑": r"\sum", "√": r"\surd", "′": "'", "⁄": "/"}
LONGEST_WORD = 18  #: letters, after which a line may break inside a word


def escaped(text: str) -> str:
    r"""The text for a paragraph, a title or a cell. A character that the fonts lack is given by its number.

    >>> print(escaped(r"50% of R₀ \input é β 疫"))
    50\% of R\textsubscript{0} \textbackslash{}input \'{e} \ensuremath{\beta} {[}U+75AB]
    """
    words = re.split(r"(\s+)", unicodedata.normalize("NFC", text))
    parts = ([word[i : i + LONGEST_WORD] for i in range(0, len(word), LONGEST_WORD)] for word in words)
    joined = "".join(r"\allowbreak{}".join("".join(map(_character, part)) for part in word) for word in parts)
    return re.sub(r"([-<>,'])(?=\1)", r"\1{}", re.sub(" +", " ", joined))  # these pairs would become ligatures


def in_formulas(latex: str) -> str:
    """A formula whose names may hold any letter."""
    return re.sub(r"[^\x00-\x7f]+", lambda letters: rf"\text{{{escaped(letters[0])}}}", latex)


def _character(character: str) -> str:
    if character.isspace():
        return " "
    if (character.isascii() and character.isprintable()) or character in KNOWN:
        return SPECIALS.get(character, character)
    if character in MATHS:
        return rf"\ensuremath{{{MATHS[character]}}}"
    if (name := spelled(character)).lower() in greeks:
        return rf"\ensuremath{{{sp.latex(sp.Symbol(name))}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and base.isascii() and base.isalpha() and all(mark in ACCENTS for mark in marks):
        for mark in marks:
            base = f"\\{ACCENTS[mark]}{{{base}}}"
        return base
    if (plain := unicodedata.normalize("NFKC", character)) != character:
        kind = unicodedata.decomposition(character).split()[0]
        command = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}.get(kind, "")
        return f"{command}{{{''.join(map(_character, plain))}}}"
    return f"{{[}}U+{ord(character):04X}]"
