"""The TOML model file, as docs/model-file.md describes it."""

import difflib
import graphlib
import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any

import sympy as sp

from ..model.errors import ModelError, unknown
from ..model.expressions import NAME, lookup, parse, spelled
from ..model.model import Model, exact, located

MAX_CHARACTERS, MAX_STATES, MAX_NAMES = 200_000, 100, 1_000
MATHEMATICS = ("equations", "definitions", "parameters", "initial", "new_infections", "disease_free")
NOTES = ("citation", "about", "scenarios", "layout", "explore")


def _mended(line: str) -> str:
    """Quote what people leave bare and TOML does not allow: β = 1/5.2 becomes "β" = "1/5.2"."""
    line = re.sub("[“”„]", '"', re.sub("[‘’]", "'", re.sub("[\u00a0\u2009\u202f]", " ", line.replace("\u200b", ""))))
    if not (pair := re.fullmatch(rf"""\s*({NAME}|"[^"]*"|'[^']*')\s*=\s*(.*)""", line)):
        return line
    key, value = pair[1].strip("\"'"), pair[2]
    if not value.startswith(('"', "'", "[", "{")):
        value = json.dumps(value.partition("#")[0].strip(), ensure_ascii=False)
    return f'"{key}" = {value}'


def _document(text: str) -> dict[str, Any]:
    if len(text) > MAX_CHARACTERS:
        raise ModelError(f"longer than the limit of {MAX_CHARACTERS:,} characters")
    typed = text.split("\n")
    lines = list(typed)
    for _ in range(300):
        try:
            return tomllib.loads("\n".join(lines) + "\n", parse_float=lambda digits: digits.replace("_", ""))
        except tomllib.TOMLDecodeError as error:
            place = re.search(r"line (\d+)", str(error))
            row = min(int(place[1]), len(lines)) - 1 if place else len(lines) - 1
            if (better := _mended(lines[row])) == lines[row]:
                cause = str(error).partition(" (at")[0].replace("Cannot overwrite a value", "this name is given twice")
                hint = 'each line is [table], name = 0.5 or name = "formula"'
                raise ModelError(f"line {row + 1}, {typed[row].strip()[:80]!r}: {cause}; {hint}") from None
            lines[row] = better
        except (RecursionError, ValueError):
            raise ModelError("a list is nested too deeply, or a number is too long, to be read") from None
    raise ModelError("more than the limit of 300 lines are not TOML: put names and formulas in double quotes")


def _formula(value: Any, names: Mapping[str, sp.Expr]) -> sp.Expr:
    if value == "":
        raise ModelError("the value is missing")
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ModelError(f"expected a number or a formula in quotes, found {str(value)[:40]!r}")
    if str(value).lstrip("+-") in ("inf", "nan") and value not in names:
        raise ModelError(f"the value {value} is not a finite number")
    try:
        return parse(str(value), names)
    except ModelError as error:
        if str(error).startswith("unknown name") and "did you mean" not in str(error):
            raise ModelError(f"{error}; a parameter needs a value in [parameters], and time cannot appear") from None
        raise


def _tables(document: dict[str, Any]) -> dict[str, dict[str, Any]]:
    known = (*MATHEMATICS, *NOTES, "name", "infected")
    for key, value in document.items():
        # A stray line such as author = "..." is a note. A stray table or a near miss would be lost work.
        if key not in known and (isinstance(value, dict) or difflib.get_close_matches(key.lower(), known, 1, 0.8)):
            raise ModelError(unknown("table or key", key, known))
        if key in (*MATHEMATICS, *NOTES[1:]) and not isinstance(value, dict):
            raise ModelError(f"{key} must be a table: write [{key}] on a line of its own")
    tables = {key: document.get(key, {}) for key in MATHEMATICS}
    if not tables["equations"]:
        raise ModelError("there are no [equations]")
    declared: dict[str, str] = {}
    for table in MATHEMATICS[:3]:
        for name, value in tables[table].items():
            if name == "infected" and isinstance(value, list):
                raise ModelError(f"infected stands inside [{table}]; move it above the first table")
            if not re.fullmatch(NAME, name):
                raise ModelError(f"[{table}] {name[:60]!r} is not a name: use letters, digits and _ only")
            if declared.setdefault(name, table) != table:
                raise ModelError(f"{name} is in both [{declared[name]}] and [{table}]")
    if len(tables["equations"]) > MAX_STATES or len(declared) > MAX_NAMES:
        raise ModelError(f"more than the limit of {MAX_STATES} states or {MAX_NAMES} names")
    return tables


def _check_notes(model: Model) -> None:
    every = [str(s) for s in (*model.states, *model.parameters, *model.definitions)]
    for name, entry in model.notes.get("about", {}).items():
        with located(f"[about] {name}"):
            lookup(name, every)
            if not isinstance(entry, list) or len(entry) > 3:
                raise ModelError('expected ["meaning", "unit", "source"]')
    for name, changes in model.notes.get("scenarios", {}).items():
        with located(f"[scenarios] {name}"):
            if not isinstance(changes, dict):
                raise ModelError("expected a table of values")
            model.scenario(name)


def read_toml(text: str, default_name: str = "model") -> Model:
    """Build a model from the text of a model file."""
    document = _document(text)
    tables = _tables(document)
    plain = {name: sp.Symbol(name) for table in MATHEMATICS[:3] for name in tables[table]}
    values, pending = {}, {}
    for table in ("parameters", "definitions"):
        for name, value in tables[table].items():
            with located(f"[{table}] {name}"):
                formula = _formula(value, plain)
                if table == "parameters" and formula.is_number:
                    values[plain[name]] = exact(formula)
                else:
                    # By spelling too: a name may cancel out of the formula and must still be resolved first.
                    words = set(map(spelled, re.findall(NAME, str(value))))
                    pending[name] = (table, {n for n in plain if spelled(n) in words and n != name}, formula)

    names = dict(plain)
    try:
        for name in graphlib.TopologicalSorter({n: uses for n, (_, uses, _) in pending.items()}).static_order():
            if name in pending:
                table, _, formula = pending[name]
                if formula.has(plain[name]):
                    raise graphlib.CycleError("", [name, name])
                with located(f"[{table}] {name}"):
                    names[name] = _formula(tables[table][name], names)
                    if table == "parameters" and (number := names[name].xreplace(values)).is_number:
                        exact(number)
    except graphlib.CycleError as cycle:
        raise ModelError(f"definitions go round in a circle: {' -> '.join(cycle.args[1])}") from None

    read: dict[str, Any] = {}
    for table in ("equations", "initial", "new_infections", "disease_free"):
        read[table] = {}
        for name, value in tables[table].items():
            with located(f"[{table}] {name}"):
                state = plain[lookup(name, tables["equations"], "state")]
                read[table][state] = formula = _formula(value, names)
                if table in ("initial", "disease_free") and (used := formula.free_symbols - set(values)):
                    raise ModelError(f"may use parameters only, not the state {min(map(str, used))}")
    if read["initial"]:
        read["initial"] = dict.fromkeys(read["equations"], sp.S.Zero) | read["initial"]

    infected = document.get("infected", [])
    if isinstance(infected, str):
        infected = infected.replace(",", " ").split()
    if not isinstance(infected, list):
        raise ModelError('infected must be a list of states, such as ["E", "I"]')
    definitions = {plain[name]: names[name] for name in pending}
    notes = {key: value for key, value in document.items() if key not in (*MATHEMATICS, "name", "infected")}
    model = Model(str(document.get("name", default_name)), values=values, definitions=definitions, notes=notes, **read)
    if model.initial:
        model.start()
    _check_notes(model)
    return model.with_infected(infected) if infected else model
