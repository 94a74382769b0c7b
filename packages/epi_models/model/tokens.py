"""A formula's text, cut into numbers, names and signs, with a cursor that the parser moves."""

import re
from dataclasses import dataclass

from .names import NAME

RAISED_DIGITS = "⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]"
CLOSING = {"(": ")", "[": "]", "{": "}"}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|{NAME}|{RAISED_DIGITS}+|\*\*|[<>=!]=|&&|\|\||\S")
#: What a word processor or a PDF puts in place of plain signs.
_TYPOGRAPHY = str.maketrans("−–—‐‑·⋅∙•×∗÷∕′’\u200b\ufeff", "-----******//''  ")


@dataclass(frozen=True)
class Token:
    text: str  #: empty at the end of the formula
    column: int


class Tokens:
    """The tokens of one formula, and how far they have been read."""

    def __init__(self, text: str) -> None:
        self.text = text.translate(_TYPOGRAPHY)
        self.all = [Token(match[0], match.start()) for match in _TOKEN.finditer(self.text)]
        self.at = 0

    def peek(self, ahead: int = 0) -> str:
        """The token so many places past the cursor, or "" outside the formula."""
        index = self.at + ahead
        return self.all[index].text if 0 <= index < len(self.all) else ""

    def take(self) -> str:
        """The next token. The cursor moves past it."""
        self.at += 1
        return self.peek(-1)

    def accept(self, *wanted: str) -> bool:
        """Move past the next token if it is one of these."""
        return self.peek() in wanted and bool(self.take())

    def bracketed(self) -> list[str]:
        """The tokens inside the bracket that opens at the cursor, which does not move."""
        inside, depth = [], 0
        for token in self.all[self.at :]:
            depth += (token.text in CLOSING) - (token.text in CLOSING.values())
            if depth <= 0:
                break
            inside.append(token.text)
        return inside[1:]

    @property
    def column(self) -> int:
        """Where the cursor is in the text."""
        return self.all[self.at].column if self.at < len(self.all) else len(self.text)

    def place(self) -> str:
        """Where the cursor is, for a message."""
        column = self.column
        return f"at character {column + 1} of {self.text[max(0, column - 30) : column + 30]!r}"
