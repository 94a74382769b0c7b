"""A model file's text as TOML tables, with what people type mended where its meaning is plain."""

import json
import re
import tomllib
from typing import Any

from ..model.errors import ModelError

MAX_CHARACTERS = 200_000
MAX_MENDED_LINES = 300  # each costs one more reading of the file
MAX_DOTS = 30  # in one key: the memory that tomllib takes grows with the square of their number

Table = dict[str, Any]  #: as tomllib gives it, but with each float as its text, so that it stays exact

_TYPOGRAPHY = str.maketrans("“”„‘’\u00a0\u2009\u202f", '"""\'\'   ', "\u200b")
_LONG_KEY = re.compile(rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{MAX_DOTS + 1}}}""")
_PAIR = re.compile(r"""("[^"]*"|'[^']*'|[^\s"'\[#=][^"#=]*?)\s*(?::=|==?|<-)\s*(.*)""")


def _mended(line: str) -> str:
    """Quote what people leave bare and TOML does not allow.

    >>> print(_mended("β = 1/5.2"), _mended("dS/dt = -β*S*I  # infection"), sep="; ")
    "β" = "1/5.2"; "dS/dt" = "-β*S*I"
    """
    line = line.translate(_TYPOGRAPHY)
    if re.fullmatch(r"```\w*", line.strip()):  # the fence of a block that was copied out of Markdown
        return ""
    if not (pair := _PAIR.fullmatch(" ".join(line.split()))):
        return line
    key, value = pair.groups()
    if not key.startswith(('"', "'")):
        key = json.dumps(key, ensure_ascii=False)
    if not value.startswith(('"', "'", "[", "{")):
        value = json.dumps(value.partition("#")[0].rstrip(";: "), ensure_ascii=False)
    return f"{key} = {value}"


def _row_of(error: tomllib.TOMLDecodeError, rows: int) -> int:
    """The index of the line that tomllib stopped at."""
    place = re.search(r"line (\d+)", str(error))
    return (min(int(place[1]), rows) if place else rows) - 1


def read_document(text: str) -> Table:
    """The file's tables. Only a line that is not TOML is mended, so a valid file means what TOML says."""
    if len(text) > MAX_CHARACTERS:
        raise ModelError(f"longer than the limit of {MAX_CHARACTERS:,} characters")
    if key := _LONG_KEY.search(text):
        row = text.count("\n", 0, key.start()) + 1
        raise ModelError(f"line {row}: a key has more than the limit of {MAX_DOTS} dots")
    typed = text.split("\n")
    lines = list(typed)
    for _ in range(MAX_MENDED_LINES):
        try:
            return tomllib.loads("\n".join(lines) + "\n", parse_float=lambda digits: digits.replace("_", ""))
        except tomllib.TOMLDecodeError as error:
            row = _row_of(error, len(lines))
            if (better := _mended(lines[row])) == lines[row]:
                cause = str(error).partition(" (at")[0].replace("Cannot overwrite a value", "this name is given twice")
                hint = 'each line is [table], name = 0.5 or name = "formula"'
                raise ModelError(f"line {row + 1}, {typed[row].strip()[:80]!r}: {cause}; {hint}") from None
            lines[row] = better
        except (RecursionError, ValueError):
            raise ModelError("a list is nested too deeply, or a number is too long, to be read") from None
    raise ModelError(
        f"more than the limit of {MAX_MENDED_LINES} lines are not TOML: put names and formulas in double quotes"
    )
