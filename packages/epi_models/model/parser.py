"""A formula's text to sympy. Text is parsed, never evaluated: `sympify` would call `eval`.

The grammar, from the loosest binding to the tightest. Each line is a method of `_Parser`.

    choice      either ["if" either "else" choice]
    either      both {"or" both}
    both        negation {"and" negation}
    negation    {"not"} comparison
    comparison  sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
    sum         product {("+" | "-") product}
    product     signed {("*" | "/") signed}
    signed      ("+" | "-") signed | atom ["^" signed]
    atom        number | name | name "(t)" | function "(" choice {"," choice} ")" | "(" choice ")"
"""

import re
import unicodedata
from collections.abc import Container, Mapping

import sympy as sp

from . import mistakes
from .errors import ModelError
from .limits import MAX_CHARACTERS, MAX_NESTING, bounded
from .names import NAME, lookup, name_for_time, spelled
from .operations import FUNCTIONS, UNARY, Term, as_condition, as_number, condition, power, switch
from .tokens import CLOSING, RAISED_DIGITS, Tokens

_RELATIONS = {"<": sp.Lt, "<=": sp.Le, "≤": sp.Le, ">": sp.Gt, ">=": sp.Ge, "≥": sp.Ge}
_RELATIONS |= {"==": sp.Eq, "!=": sp.Ne, "≠": sp.Ne}
_KEYWORDS = ("if", "else", "and", "or", "not")
_MAX_ARGUMENTS = 10  # sympy compares every pair of the arguments of a min or max


class _Parser:
    """Recursive descent over the grammar above."""

    def __init__(self, text: str, names: Mapping[str, sp.Expr], timed: bool, constants: Container[str]) -> None:
        self.tokens = Tokens(text)
        self.names, self.timed, self.constants = names, timed, constants
        self.depth = 0

    def expect(self, token: str) -> None:
        if self.tokens.peek() != token:
            raise ModelError(mistakes.unexpected(self.tokens, repr(token) if token else "an operator"))
        self.tokens.take()

    def choice(self) -> Term:
        branches, value = [], self.either()
        while self.tokens.accept("if"):
            branches.append((value, self.either()))
            self.expect("else")
            value = self.either()
        return switch(branches, value) if branches else value

    def either(self) -> Term:
        parts = [self.both()]
        while self.tokens.accept("or", "||", "|"):
            parts.append(self.both())
        return sp.Or(*map(as_condition, parts)) if parts[1:] else parts[0]

    def both(self) -> Term:
        parts = [self.negation()]
        while self.tokens.accept("and", "&&", "&"):
            parts.append(self.negation())
        return sp.And(*map(as_condition, parts)) if parts[1:] else parts[0]

    def negation(self) -> Term:
        count = 0
        while "not" not in self.names and self.tokens.accept("not"):
            count += 1
        term = self.comparison()
        for _ in range(count):
            term = sp.Not(as_condition(term))
        return term

    def comparison(self) -> Term:
        tests, left = [], self.sum()
        while self.tokens.peek() in _RELATIONS:
            relation, right = _RELATIONS[self.tokens.take()], self.sum()
            tests.append(condition(relation, left, right))
            left = right
        return sp.And(*tests) if tests else left

    def sum(self) -> Term:
        terms = [self.product()]
        while self.tokens.peek() in ("+", "-"):
            sign, term = self.tokens.take(), as_number(self.product())
            terms.append(term if sign == "+" else -term)
        return sp.Add(*map(as_number, terms)) if terms[1:] else terms[0]

    def product(self) -> Term:
        value = self.signed()
        while self.tokens.peek() in ("*", "/"):
            sign, factor = self.tokens.take(), as_number(self.signed())
            value = bounded(as_number(value) * factor if sign == "*" else as_number(value) / factor)
        return value

    def signed(self) -> Term:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise ModelError(f"nested deeper than the limit of {MAX_NESTING}")
        if self.tokens.accept("+"):
            value = self.signed()
        elif self.tokens.accept("-"):
            value = -as_number(self.signed())
        else:
            value = self.raised(self.atom())
        self.depth -= 1
        return value

    def raised(self, base: Term) -> Term:
        """`base` to the power that follows it, if one does."""
        if self.tokens.accept("^", "**"):
            return power(as_number(base), as_number(self.signed()))
        if re.fullmatch(RAISED_DIGITS + "{1,9}", self.tokens.peek()):
            digits = unicodedata.normalize("NFKC", self.tokens.take()).replace("−", "-")
            return power(as_number(base), sp.Integer(digits))
        return base

    def atom(self) -> Term:
        token = self.tokens.peek()
        if token in CLOSING:
            closing, value = CLOSING[self.tokens.take()], self.choice()
            self.expect(closing)
            return value
        if re.match(r"\.?[0-9]", token):
            return _rational(self.tokens.take())
        keyword = token in _KEYWORDS and token not in self.names
        if keyword or not re.fullmatch(NAME, token):
            raise ModelError(mistakes.unexpected(self.tokens, "a number, a name or a bracket"))
        name = self.tokens.take()
        if self.tokens.peek() == ".":  # as in np.exp, where np is no misspelled parameter
            raise ModelError(mistakes.unexpected(self.tokens, "an operator"))
        if self.tokens.peek() not in CLOSING:
            return self.meaning(name)
        if name in FUNCTIONS and name not in self.names:
            return self.call(name)
        return self.at_present(name)

    def call(self, name: str) -> sp.Expr:
        closing, arguments = CLOSING[self.tokens.take()], [self.choice()]
        while name not in UNARY and self.tokens.accept(","):
            if len(arguments) == _MAX_ARGUMENTS:
                raise ModelError(f"{name} has more than the limit of {_MAX_ARGUMENTS} arguments")
            arguments.append(self.choice())
        self.expect(closing)
        return bounded(FUNCTIONS[name](*(bounded(as_number(argument)) for argument in arguments)))

    def at_present(self, name: str) -> sp.Expr:
        """A name with a bracket after it. x(t) is x, and anything else is a mistake."""
        inside = self.tokens.bracketed()
        known = {*self.names, name} if self.is_declared(name) or self.built_in(name) is not None else set(self.names)
        foreign = name not in known and name.lower() in mistakes.FOREIGN_FUNCTIONS
        if inside not in (["t"], ["time"]) or inside[0] in self.names or foreign or self.built_in(name) is not None:
            constant = spelled(name) in self.constants or self.built_in(name) is not None
            raise ModelError(mistakes.misused_bracket(name, self.tokens, known, constant))
        closing = CLOSING[self.tokens.take()]
        self.tokens.take()
        self.expect(closing)
        return self.meaning(name)

    def is_declared(self, name: str) -> bool:
        return name in self.names or spelled(name) in map(spelled, self.names)

    def built_in(self, name: str) -> sp.Expr | None:
        """Time or the number pi, if that is what `name` stands for. A declared name keeps its own meaning."""
        if self.is_declared(name):
            return None
        if self.timed and name in ("t", "time", name_for_time(self.names)):
            return sp.Symbol(name_for_time(self.names))
        return sp.pi if spelled(name) == "pi" else None

    def meaning(self, name: str) -> sp.Expr:
        if (built_in := self.built_in(name)) is not None:
            return built_in
        return self.names[lookup(name, self.names)]


def _rational(text: str) -> sp.Rational:
    """A decimal number, exactly."""
    digits, _, exponent = text.lower().partition("e")
    if len(digits) > 400 or len(exponent) > 5 or abs(int(exponent or 0)) > 300:
        raise ModelError(f"the number {text[:20]} is past the limits of 400 digits and 1e±300")
    return sp.Rational(text)


def parse(text: str, names: Mapping[str, sp.Expr], *, timed: bool = False, constants: Container[str] = ()) -> sp.Expr:
    """Read a formula over `names`. Numbers become exact rationals.

    With `timed`, t is time unless it is among the names. `constants` are the names that cannot have a delay,
    spelled out: k(t - 1) then lacks a `*`.

    >>> parse("0.1*b if 30 < t < 60 else b", {"b": sp.Symbol("b")}, timed=True)
    Piecewise((b/10, (t > 30) & (t < 60)), (b, True))
    """
    if len(text) > MAX_CHARACTERS:
        raise ModelError(f"longer than the limit of {MAX_CHARACTERS} characters")
    if mistakes.holds_fractional_derivative(text):
        raise ModelError(mistakes.FRACTIONAL)
    parser = _Parser(text, names, timed, constants)
    value = parser.choice()
    parser.expect("")
    return bounded(as_number(value))


def names_in(text: str) -> list[str]:
    """The names that a formula uses as quantities, in order: not its functions, nor words such as `if`.

    >>> names_in("exp(-mu*tau)*S(t) if t > 1e3 else 0")
    ['mu', 'tau', 'S', 't']
    """
    tokens, names = Tokens(text[:MAX_CHARACTERS]), []
    while token := tokens.take():
        function = tokens.peek() in CLOSING and (token in FUNCTIONS or token.lower() in mistakes.FOREIGN_FUNCTIONS)
        if re.fullmatch(NAME, token) and token not in _KEYWORDS and not function:
            names.append(token)
    return list(dict.fromkeys(names))
