"""What counts as a name, and when two spellings are one name."""

import functools
import itertools
import re
import unicodedata
from collections.abc import Iterable

from .errors import ModelError, unknown

#: A letter or _, then letters, digits and _. A raised digit is a power, and so is no part of a name.
NAME = r"[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹][^\W⁰¹²³⁴⁵⁶⁷⁸⁹]*"


@functools.lru_cache(maxsize=4096)
def spelled(name: str) -> str:
    """A name with its Greek letters written out: β₁ is beta1."""
    letters = []
    for letter in unicodedata.normalize("NFKC", name):
        greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
        word = greek[2].lower().replace("lamda", "lambda") if greek else letter
        letters.append(word.title() if greek and greek[1] == "CAPITAL" else word)
    return "".join(letters)


def lettered(name: str) -> str:
    """A name with its Greek word as a letter, for plain text: lambda1 is λ1."""
    letters = {spelled(chr(code)): chr(code) for code in (*range(0x391, 0x3AA), *range(0x3B1, 0x3CA))}
    return re.sub("^[A-Za-z]+", lambda word: letters.get(word[0], word[0]), name)


def lookup(name: str, known: Iterable[str], kind: str = "name") -> str:
    """The known name that `name` stands for. β and beta are one name, unless a model declares both."""
    names = list(known)
    matches = [name] if name in names else [n for n in names if spelled(n) == spelled(name)]
    if len(matches) != 1:
        raise ModelError(unknown(kind, name, names))
    return matches[0]


def name_for_time(declared: Iterable[object]) -> str:
    """The name that time goes by beside these names: t, unless that is taken.

    >>> name_for_time(["S", "I"]), name_for_time(["S", "t"]), name_for_time(["t", "time"])
    ('t', 'time', 'time_')
    """
    taken = {spelled(str(name)) for name in declared}
    candidates = itertools.chain(["t"], ("time" + "_" * count for count in itertools.count()))
    return next(name for name in candidates if name not in taken)
