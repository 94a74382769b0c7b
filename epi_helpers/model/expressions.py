"""Arithmetic text to sympy and back. Text is parsed, never evaluated: `sympify` would call `eval`."""

import functools
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

import numpy as np
import sympy as sp

from .errors import ModelError, unknown

MAX_CHARACTERS, MAX_NESTING, MAX_EXPONENT, MAX_NODES, MAX_DIGITS = 10_000, 40, 100, 20_000, 3_000
FUNCTIONS = dict(exp=sp.exp, log=sp.log, ln=sp.log, sqrt=sp.sqrt, tanh=sp.tanh, min=sp.Min, max=sp.Max)
NAME = r"[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹][^\W⁰¹²³⁴⁵⁶⁷⁸⁹]*"
_TOKEN = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|{NAME}|⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|\*\*|\S")
_TYPOGRAPHY = str.maketrans("−–—‐‑·⋅∙•×∗÷∕\u200b\ufeff", "-----******//  ")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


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


@functools.lru_cache(maxsize=4096)
def _measure(expr: sp.Basic) -> tuple[int, float]:
    """Nodes when written out, and a bound on the digits of its exact value at one-digit arguments."""
    if expr.is_Rational:
        return 1, math.log10(max(abs(expr.p), expr.q))
    parts = [_measure(arg) for arg in expr.args] or [(0, 1.0)]
    digits = max(d for _, d in parts) if expr.is_Add else sum(d for _, d in parts)
    if expr.is_Pow and expr.exp.is_Rational:
        digits = parts[0][1] * max(1.0, abs(float(expr.exp)))
    return 1 + sum(n for n, _ in parts), digits


def bounded(expr: sp.Expr) -> sp.Expr:
    """Return `expr`, unless it is undefined or too large to work with."""
    nodes, digits = _measure(expr)
    if nodes > MAX_NODES or digits > MAX_DIGITS:
        raise ModelError(f"too large when written out (limits: {MAX_NODES} operations, {MAX_DIGITS} digits)")
    if expr.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I):
        raise ModelError("not a finite real number (a division by zero, or the root or log of a negative number)")
    return expr


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """`base**exponent`, refused before sympy can spend long on it."""
    if exponent.is_number and abs(float(exponent)) > MAX_EXPONENT:
        raise ModelError(f"the exponent {float(exponent):g} is past the limit of {MAX_EXPONENT}")
    bounded(sp.Pow(base, exponent, evaluate=False))
    return base**exponent


class _Parser:
    """Recursive descent over sums, products, signs, powers, calls and brackets."""

    def __init__(self, text: str, names: Mapping[str, sp.Expr]) -> None:
        self.text, self.names = text.translate(_TYPOGRAPHY), names
        self.tokens = [(m[0], m.start()) for m in _TOKEN.finditer(self.text)] + [("", len(text))]
        self.at = self.depth = 0

    @property
    def next(self) -> str:
        return self.tokens[self.at][0]

    def take(self) -> str:
        self.at += 1
        return self.tokens[self.at - 1][0]

    def refuse(self, expected: str) -> NoReturn:
        (before, _), (token, column) = self.tokens[self.at - 1], self.tokens[self.at]
        place = f"at character {column + 1} of {self.text[max(0, column - 30) : column + 30]!r}"
        if token == "," and before[-1:].isdigit() and (after := self.tokens[self.at + 1][0])[:1].isdigit():
            fix = f"write {before}.{after} for a decimal point, or {before}{after} for thousands"
            raise ModelError(f"a comma in a number is ambiguous {place}: {fix}")
        if re.match(r"[\w(\[{]", token) and re.match(r"[\w.)\]}]", before):
            raise ModelError(f"an operator is missing {place}: write {before}*{token} for a product")
        raise ModelError(f"expected {expected} {place}, found {repr(token) if token else 'the end'}")

    def expect(self, token: str) -> None:
        if self.next != token:
            self.refuse(repr(token) if token else "an operator")
        self.take()

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while self.next in ("+", "-"):
            terms.append(self.product() if self.take() == "+" else -self.product())
        return sp.Add(*terms)

    def product(self) -> sp.Expr:
        value = self.signed()
        while self.next in ("*", "/"):
            value = bounded(value * self.signed() if self.take() == "*" else value / self.signed())
        return value

    def signed(self) -> sp.Expr:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise ModelError(f"nested deeper than the limit of {MAX_NESTING}")
        if self.next in ("+", "-"):
            value = self.signed() if self.take() == "+" else -self.signed()
        else:
            value = self.atom()
            if self.next in ("^", "**"):
                self.take()
                value = power(value, self.signed())
            elif re.fullmatch("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,9}", self.next):
                value = power(value, sp.Integer(unicodedata.normalize("NFKC", self.take()).replace("−", "-")))
        self.depth -= 1
        return value

    def atom(self) -> sp.Expr:
        if self.next in _CLOSING:
            closing, value = _CLOSING[self.take()], self.sum()
            self.expect(closing)
            return value
        if re.match(r"\.?[0-9]", self.next):
            digits, _, exponent = self.next.lower().partition("e")
            if len(digits) > 400 or len(exponent) > 5 or abs(int(exponent or 0)) > 300:
                raise ModelError(f"the number {self.next[:20]} is past the limits of 400 digits and 1e±300")
            return sp.Rational(self.take())
        if not re.fullmatch(NAME, self.next):
            self.refuse("a number, a name or a bracket")
        name = self.take()
        if name not in FUNCTIONS or name in self.names or self.next not in _CLOSING:
            return self.names[lookup(name, self.names)]
        closing, arguments = _CLOSING[self.take()], [self.sum()]
        while name in ("min", "max") and self.next == "," and len(arguments) < 10:
            self.take()
            arguments.append(self.sum())
        self.expect(closing)
        if name == "exp" and arguments[0].is_number and abs(float(arguments[0])) > 700:
            raise ModelError("the exponent of exp is past the limit of 700")
        return FUNCTIONS[name](*map(bounded, arguments))


def parse(text: str, names: Mapping[str, sp.Expr]) -> sp.Expr:
    """Read arithmetic over `names`. Numbers become exact rationals."""
    if len(text) > MAX_CHARACTERS:
        raise ModelError(f"longer than the limit of {MAX_CHARACTERS} characters")
    parser = _Parser(text, names)
    value = parser.sum()
    parser.expect("")
    return bounded(value)


class _Printer(sp.StrPrinter):
    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"

    def _print_Max(self, expr: sp.Expr) -> str:
        return f"{type(expr).__name__.lower()}({self.stringify(expr.args, ', ')})"

    _print_Min = _print_Max


def to_text(expr: sp.Expr) -> str:
    """Text that `parse` reads back as the same expression."""
    return _Printer().doprint(expr).replace("**", "^")


def number(value: Any, digits: int = 5) -> str:
    """A real or complex number to a few significant digits, so that every processor prints the same."""
    z = complex(value)
    if z.imag:
        return f"{number(z.real, digits)} {'-' if z.imag < 0 else '+'} {number(abs(z.imag), digits)}i"
    # Rounding twice settles a value such as 4.21875 the same way, whichever side of the tie noise put it.
    rounded = float(f"{float(f'{z.real:.{digits + 4}g}'):.{digits}g}") + 0.0
    if 1e-6 <= abs(rounded) < 1e9:
        return np.format_float_positional(rounded, trim="-")
    return f"{rounded:g}".replace("e-0", "e-")


def terms(expr: sp.Expr, states: Iterable[sp.Symbol]) -> list[sp.Expr]:
    """`expr` as a list of summands. Sums that hold a state are multiplied out; (1 - x) and denominators stay whole."""
    states = tuple(states)
    if expr.is_Add and expr.has(*states):
        return [term for arg in expr.args for term in terms(arg, states)]
    if not expr.is_Mul:
        return [expr] if expr != 0 else []
    products = [sp.S.One]
    for parts in (terms(factor, states) for factor in expr.args):
        if len(products) * len(parts) > 2000:
            raise ModelError("an equation has more than the limit of 2000 terms when multiplied out")
        products = [left * right for left in products for right in parts]
    return products
