"""The tables of a model file, checked for shape, with every formula still as text."""

import difflib
import re
from dataclasses import dataclass

from ..model import mistakes
from ..model.errors import ModelError, located, unknown
from ..model.names import name_for_time, spelled
from ..model.parser import names_in
from .document import Table
from .keys import by_name, without_prefix

MAX_STATES, MAX_NAMES = 100, 1_000
DECLARING = ("equations", "definitions", "parameters")
MATHEMATICS = (*DECLARING, "initial", "new_infections", "disease_free")
NOTES = ("citation", "about", "scenarios", "layout", "explore")
SETTINGS = ("name", "infected", "may_be_negative")
_NEAR_MISS = 0.8  # difflib's likeness: "paramters" scores 0.95 against "parameters", and "author" 0.55 against "about"

Texts = dict[str, str]  #: each name's formula


@dataclass(frozen=True)
class Tables:
    """The mathematics of a model file. A parameter that is listed without a value has the text ""."""

    equations: Texts
    definitions: Texts
    parameters: Texts
    initial: Texts
    new_infections: Texts
    disease_free: Texts

    @property
    def declared(self) -> list[str]:
        """The names of the states, definitions and parameters."""
        return [*self.equations, *self.definitions, *self.parameters]

    @property
    def formulas(self) -> list[str]:
        """Every formula of every table."""
        return [text for table in vars(self).values() for text in table.values()]

    def undeclared(self) -> list[str]:
        """The names that formulas use and no table declares, but for time. Each comes once, however it is spelled."""
        known = {*map(spelled, self.declared), "t", "time", name_for_time(self.declared)}
        found: dict[str, str] = {}
        for name in (name for text in self.formulas for name in names_in(text)):
            if spelled(name) not in known:
                found.setdefault(spelled(name), name)
        return list(found.values())


def read_tables(document: Table) -> Tables:
    """The mathematics in a TOML document."""
    _check_top_level(document)
    texts = {table: _texts(document.get(table, {}), table) for table in MATHEMATICS}
    if not texts["equations"]:
        raise ModelError("there are no [equations]")
    texts["equations"] = without_prefix(texts["equations"], Tables(**texts).undeclared())
    home: dict[str, str] = {}
    for table in DECLARING:
        for name in texts[table]:
            if home.setdefault(name, table) != table:
                raise ModelError(f"{name} is in both [{home[name]}] and [{table}]")
    check_size(len(texts["equations"]), len(home))
    return Tables(**texts)


def check_size(states: int, names: int) -> None:
    """Raise a ModelError for a model that is too large to analyse."""
    if states > MAX_STATES or names > MAX_NAMES:
        raise ModelError(f"more than the limit of {MAX_STATES} states or {MAX_NAMES} names")


def read_list(document: Table, key: str, example: str) -> list[str]:
    """A top-level list of names, which may be typed as one text: "E, I"."""
    names = document.get(key, [])
    if isinstance(names, str):
        return names.replace(",", " ").split()
    if not isinstance(names, list):
        raise ModelError(f"{key} must be a list of {example}")
    return [str(name) for name in names]


def _check_top_level(document: Table) -> None:
    known = (*MATHEMATICS, *NOTES, *SETTINGS)
    for key, value in document.items():
        # A stray line such as author = "..." is a note. A stray table or a near miss would be lost work.
        near_miss = difflib.get_close_matches(key.lower(), known, 1, _NEAR_MISS)
        if key not in known and (isinstance(value, dict) or near_miss):
            raise ModelError(unknown("table or key", key, known))
        if key in (*MATHEMATICS, *NOTES[1:]) and not isinstance(value, dict):
            raise ModelError(f"{key} must be a table: write [{key}] on a line of its own")
        if re.search(r"/ *dt$|['′]$|\((t|0)\)$", key) and not re.search(r"\w\w \w", key):
            raise ModelError(f"{key[:60]} stands above the first table; move it under [equations] or [initial]")


def _texts(entries: Table, table: str) -> Texts:
    texts = {}
    for name, value in by_name(entries, table).items():
        if name in SETTINGS[1:] and isinstance(value, list):
            raise ModelError(f"{name} stands inside [{table}]; move it above the first table")
        with located(f"[{table}] {name}"):
            if isinstance(value, list):
                raise ModelError(f"expected a number or a formula, found a list: {mistakes.ARRAYS}")
            if isinstance(value, bool) or not isinstance(value, str | int):
                raise ModelError(f"expected a number or a formula in quotes, found {str(value)[:40]!r}")
            if isinstance(value, int) and value.bit_length() > 1_400:  # about 400 digits, as for any number
                raise ModelError("the number is past the limit of 400 digits")
        texts[name] = str(value).strip()
    return texts
