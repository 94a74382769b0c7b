"""A derivation as it goes on the board. Each line is checked against the one before, from the formula that is shown."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import sympy as sp

from epi_models.model import CheckFailed, Formulas
from epi_models.model.terms import terms

from .display import Shown, table, tex
from .proofs.algebra import Psi, is_zero
from .proofs.checks import identity
from .proofs.conditions import Conditions, Given, checked, equations, inequalities, resolved, substituted
from .proofs.evidence import Evidence, unmet
from .proofs.operands import symbols_of
from .proofs.signs import visible_sign
from .written import Written, written

__all__ = ["Psi", "psi_table", "steps", "written"]

#: A formula as text for `written`, or ready made.
Line: TypeAlias = str | Written | sp.Expr | sp.MatrixBase | int
Relations: TypeAlias = Mapping[sp.Expr | str, Line]

_RELATIONS = {"=": "=", "<=": r"\le", "<": "<", ">=": r"\ge", ">": ">"}
#: In letters: about what fits across a notebook, and the longest left side that is repeated on every line.
LINE_WIDTH, SHORT = 58, 16


@dataclass(frozen=True, repr=False)
class Working(Evidence):
    """Exact evidence that shows as its working."""

    markdown: str = ""

    def _repr_markdown_(self) -> str:
        return f'<div class="working">\n\n{self.markdown}\n\n</div>'

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True, repr=False)
class PsiTable(Working):
    """A Ψ table. `totals` has each row's weighted sum, by the argument of its Ψ."""

    totals: Mapping[sp.Expr, sp.Expr] = field(default_factory=dict)

    @property
    def derivative(self) -> sp.Expr:
        """The derivative of the weighted sum of Volterra terms."""
        return sp.Add(*(total * Psi(argument) for argument, total in self.totals.items()))


def _read(line: Line) -> Written:
    if isinstance(line, str):
        return written(line)
    return line if isinstance(line, Written) else Written(sp.sympify(line, strict=True), (tex(line),))


class _Context:
    """The relations that some lines use, directly or through one another, and the conditions on their signs."""

    def __init__(
        self, values: Iterable[sp.Basic], where: Relations | None, defined: Relations | None, given: Given | None
    ) -> None:
        self.typed = {_read(key).value: _read(value) for key, value in {**(defined or {}), **(where or {})}.items()}
        self.shown = [_read(key).value for key in where or {}]
        self.in_lines = self.known = symbols_of(values)
        used: dict[sp.Expr, sp.Expr] = {}
        while new := [key for key in self.typed if key not in used and key.free_symbols <= self.known]:
            used |= {key: self.typed[key].value for key in new}
            self.known = symbols_of([*self.known, *used.values()])
        for key in (key for key, value in used.items() if value.has(key)):
            raise CheckFailed(f"{key} is given in terms of itself, which no values may meet")
        self.used = checked(used)
        self.given = checked(given)
        self.for_identities = resolved(self.used)
        # A name with a condition of its own, such as R0 < 1, ranges over all that meets it, whatever it stands for.
        self.for_signs = resolved(self.used | self.given)

    def filled(self, value: sp.Expr | sp.MatrixBase) -> sp.Expr | sp.MatrixBase:
        if isinstance(value, sp.MatrixBase):
            return value.applyfunc(self.filled)
        return substituted(value, self.for_identities)

    def conditions(self, signs: bool) -> Conditions:
        stated = {key: self.used[key] for key in self.shown if key in self.used}
        return Conditions(inequalities(self.given, self.known) + equations(stated), positive=signs)

    def reminder(self) -> str:
        """Names the definitions that the lines rest on, for a claim's box."""
        unstated = [key for key in self.used if key not in self.shown and key.free_symbols <= self.in_lines]
        names = [f"${tex(key)}$" for key in unstated if "'" not in str(key)]
        return f"With {', '.join(names)} as above." if names else ""

    def footnote(self) -> str:
        stated = [f"${tex(key)} = {tex(self.typed[key])}$" for key in self.shown if key in self.used]
        condition = Conditions(inequalities(self.given, self.known)).sentence(tex)
        return " ".join(filter(None, [f"Here {', '.join(stated)}." if stated else "", condition]))


def _width(latex: str) -> float:
    """Roughly how many letters wide it is."""
    letters = re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"\\(left|right|frac)|[{}^_]| (?![-+])", "", latex))
    return len(letters) * (0.85 if r"\frac" in latex else 1)


def _displayed(left: str, relation: str, line: Written) -> str:
    """One displayed line, broken between terms where it is too wide."""
    rows = [line.terms[0]]
    for term in line.terms[1:]:
        if _width(left) + _width(rows[-1]) + _width(term) > LINE_WIDTH:
            rows.append(term)
        else:
            rows[-1] += f" {term}"
    if len(rows) == 1:
        return f"$$\n{left} {_RELATIONS[relation]} {rows[0]}\n$$"
    body = " \\\\\n& ".join(rows)
    return f"$$\n\\begin{{aligned}}\n{left} {_RELATIONS[relation]} {{}} & {body}\n\\end{{aligned}}\n$$"


def _with_relation(line: Line) -> tuple[str, Written]:
    if isinstance(line, str) and (found := re.match(r"\s*([<>]=?|=)", line)):
        return found[1], written(line[found.end() :])
    return "=", _read(line)


def _check_step(before: sp.Expr, relation: str, after: sp.Expr, why: str, context: _Context) -> None:
    if relation == "=":
        identity(context.filled(before), context.filled(after), why)
        return
    gap = after - before if "<" in relation else before - after
    sign = visible_sign(gap, context.for_signs)
    if not sign or sign.direction < 0 or not (sign.strict or "=" in relation):
        raise unmet(why, f"the two lines differ by `{str(gap)[:120]}`, whose form does not show the sign needed")


def _so_far(earlier: str, relation: str) -> str:
    """How the first line compares with the latest: = then ≤ is ≤, and ≤ then < is <."""
    if {"<", ">"} <= set(earlier + relation):
        raise CheckFailed("a chain cannot go both up and down")
    return min(earlier, relation, key=lambda each: (each == "=", len(each)))


def steps(
    left: Shown,
    subject: Line,
    *lines: tuple[str, Line],
    rates: Formulas | None = None,
    where: Relations | None = None,
    defined: Relations | None = None,
    given: Given | None = None,
    text: str = "",
) -> Working:
    """Check a chain of equalities and inequalities, and show it with the reason for each step.

    Parameters
    ----------
    left, subject
        The left side as it is to be shown (a string is LaTeX), and the formula or matrix that it stands for.
    lines
        Pairs of a phrase that says why, and the next line. A line of text may start with <, <=, > or >=. It must then
        differ from the one before by something whose form shows its sign: a sign certificate, or sums and products
        of those, squares, Ψ's and AM-GM brackets.
    rates
        The model's equations, so that a line may use S'.
    where
        Abbreviations, and an equilibrium's relations. Those that the lines use are written out under the chain.
    defined
        The same, where the page has stated them already. A claim's box only names them.
    given
        Conditions, as for `positive`.
    text
        The sentence that a claim shows for this evidence. By default it is the chain's two ends.

    Returns
    -------
    Exact evidence, which a notebook shows as the chain. A step that does not follow raises CheckFailed.

    Examples
    --------
    >>> x = sp.Symbol("x")
    >>> steps("f", 2 * x - x**2, ("Complete the square:", "1 - (x - 1)**2"), ("Drop it:", "<= 1"))
    $f \\le 1$.
    """
    if not lines:
        raise CheckFailed("a chain needs at least one line")
    before, read = _read(subject).value, [(why, *_with_relation(line)) for why, line in lines]
    derivatives = {sp.Symbol(f"{state}'"): rate for state, rate in (rates or {}).items()}
    context = _Context([before, *(line.value for *_, line in read)], where, {**derivatives, **(defined or {})}, given)

    name, overall, paragraphs = tex(left), "=", list[str]()
    for why, relation, line in read:
        _check_step(before, relation, line.value, why or f"a step towards ${name}$", context)
        before, overall = line.value, _so_far(overall, relation)
        repeats = _width(name) <= SHORT or not paragraphs
        paragraphs += [why, _displayed(name, overall, line) if repeats else _displayed("", relation, line)]
    text = text or f"${name} {_RELATIONS[overall]} {tex(line)}$."
    markdown = "\n\n".join(filter(None, [*paragraphs, context.footnote()]))
    return Working("exact", f"{text} {context.reminder()}".rstrip(), context.conditions(overall != "="), markdown)


def _column(state: sp.Symbol, rate: sp.Expr, ratios: Formulas) -> dict[sp.Expr, sp.Expr]:
    """A term f of the rate, with r = f/f* and y = X/X*, adds f* Ψ(r) - f* Ψ(r/y). Its sign is part of f*."""
    column: dict[sp.Expr, sp.Expr] = {}
    for term in terms(rate, ratios):
        at_rest = term.xreplace({each: _starred(each) for each in ratios})
        ratio = sp.factor(term.xreplace(_scaled(ratios)) / at_rest)
        for argument, entry in ((ratio, at_rest), (ratio / ratios[state], -at_rest)):
            column[argument] = column.get(argument, 0) + entry
    return {argument: entry for argument, entry in column.items() if argument != 1 and entry != 0}


def _starred(state: sp.Symbol) -> sp.Symbol:
    return sp.Symbol(f"{state}_star")


def _scaled(ratios: Formulas) -> dict[sp.Symbol, sp.Expr]:
    return {state: ratio * _starred(state) for state, ratio in ratios.items()}


def _row_name(argument: sp.Expr, ratios: Formulas) -> str:
    """Ψ(si/e), with the ratios in the order of their states, which sympy would not keep."""
    if not all(factor.as_base_exp()[0] in ratios.values() for factor in sp.Mul.make_args(argument)):
        return f"${tex(Psi(argument))}$"
    top, bottom = (
        [tex(power) for ratio in ratios.values() for power in sp.Mul.make_args(part) if power.has(ratio)]
        for part in sp.fraction(argument)
    )
    below = f"/({' '.join(bottom)})" if bottom[1:] else "".join(f"/{each}" for each in bottom)
    return rf"$\Psi({' '.join(top) or 1}{below})$"


def _total(entries: Sequence[sp.Expr], context: _Context) -> sp.Expr:
    """A row's sum, with the relations put in only if that makes it shorter."""
    plain = sp.Add(*entries)
    if is_zero(context.filled(plain)):
        return sp.S.Zero
    return min(plain, sp.factor(plain), sp.factor(context.filled(plain)), key=sp.count_ops)


def psi_table(
    rates: Formulas,
    ratios: Formulas,
    where: Relations | None = None,
    weights: Mapping[sp.Symbol, Line] | None = None,
    defined: Relations | None = None,
    text: str = "Each column of the Ψ table is the derivative of its state's Volterra term.",
) -> PsiTable:
    """The derivative of each state's Volterra term as a sum of Ψ's, with Ψ(x) = x - 1 - ln x, checked and tabulated.

    Parameters
    ----------
    rates
        The model's equations.
    ratios
        For each state X, the symbol that stands for X/X*. X* is the symbol `X_star`. One with no rate, such as a name
        for the incidence, gets no column.
    where, defined
        As for `steps`. They must make each rate vanish at the starred state.
    weights
        Each state's weight, which may be an unknown. With them the table gains a column of totals.
    text
        The sentence that a claim shows for this evidence.

    Returns
    -------
    Exact evidence that shows as the table, with the `totals` and the `derivative` (for weights of 1, if none is given).

    Examples
    --------
    >>> S, s, b, m = sp.symbols("S s b m")
    >>> psi_table({S: b - m * S}, {S: s}, where={b: "m*S_star"}).derivative
    -S_star*m*Psi(s) - b*Psi(1/s)
    """
    columns = {state: _column(state, rates[state], ratios) for state in ratios if state in rates}
    weight = {state: _read(weights[state] if weights else 1) for state in columns}
    cells = [entry for column in columns.values() for entry in column.values()]
    context = _Context([*cells, *(each.value for each in weight.values())], where, defined, None)
    for state, column in columns.items():
        by_chain_rule = ((1 - _starred(state) / state) * rates[state]).xreplace(_scaled(ratios))
        as_sum = sp.Add(*(entry * Psi(argument) for argument, entry in column.items()))
        identity(context.filled(by_chain_rule), context.filled(as_sum), f"${tex(state)}'$ is zero at the starred state")

    rows, totals = [["Weight", *(f"${tex(each)}$" for each in weight.values()), ""]] if weights else [], {}
    for argument in dict.fromkeys(argument for column in columns.values() for argument in column):
        entries = {state: column.get(argument, sp.S.Zero) for state, column in columns.items()}
        totals[argument] = _total([weight[state].value * entry for state, entry in entries.items()], context)
        shown = [f"${tex(entry)}$" if entry != 0 else "" for entry in entries.values()]
        rows.append([_row_name(argument, ratios), *shown, *([f"${tex(totals[argument])}$"] if weights else [])])
    header = ["Row", *(f"From ${tex(state)}'$" for state in columns), *(["Weighted total"] if weights else [])]
    markdown = f"{table(header, rows).data}\n\n{context.footnote()}".rstrip()
    return PsiTable("exact", f"{text} {context.reminder()}".rstrip(), context.conditions(True), markdown, totals)
