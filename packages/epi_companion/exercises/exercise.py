"""An exercise's key, and what it says to an answer."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

import sympy as sp
from IPython import get_ipython

from epi_helpers import changes
from epi_helpers.display import boxed, tex

from ..lessons.notation import definitions
from . import answers
from .page_key import PAGE_KEY, page_key

Where = Mapping[sp.Symbol | str, sp.Expr]
Outcome = Literal["unanswered", "right", "wrong", "unreadable"]

#: The key in an output's metadata under which a check leaves its sealed key, for the handout.
SEALED = "epi_companion_key"


@dataclass(frozen=True)
class Key:
    """The right answer and the usual mistakes, each as its sealed parts."""

    right: Sequence[str]
    hint: str
    mistakes: Sequence[tuple[Sequence[str], str]]
    tolerance: float
    abbreviations: answers.Abbreviations


@dataclass(frozen=True, repr=False)
class Feedback:
    """What an exercise says to one answer."""

    outcome: Outcome
    text: str
    key: Key
    for_the_site: Mapping[str, object] = field(default_factory=dict)

    def __repr__(self) -> str:
        return self.text

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, object]]:
        data = {"text/plain": self.text, "text/markdown": boxed([self.text], f"feedback {self.outcome}")}
        return data, {SEALED: asdict(self.key), "outcome": self.outcome, **self.for_the_site}


def _is_blank(answer: object) -> bool:
    if isinstance(answer, list | tuple):
        return any(map(_is_blank, answer))
    return answer is ... or answer is None


def _notebook() -> Mapping[str, object]:
    """The names of the running notebook, if there is one."""
    shell = get_ipython()
    return {} if shell is None else shell.user_ns


def _left_unsaid(where: Mapping[sp.Symbol, sp.Expr], listed: Sequence[Sequence[answers.Part]]) -> Where:
    """The notebook's meaning of each abbreviation in the key that `where` does not give."""
    formulas = [*where.values(), *(part for answer in listed for part in answer if isinstance(part, sp.Expr))]
    used = {symbol for formula in formulas for symbol in formula.free_symbols} - where.keys()
    known = definitions(_notebook()) if used else {}
    return {symbol: formula for symbol, formula in known.items() if symbol in used and not formula.has(*where)}


class Exercise:
    """The key to one exercise.

    Parameters
    ----------
    right
        A number, a formula, a word, or a list of those. A formula is accepted in any form that has the same values.
    hint
        Markdown, for a wrong answer that is not among the mistakes.
    mistakes
        Pairs of a usual wrong answer and the hint for it.
    tolerance
        How far a number may lie from the right one, as a share of it.
    where
        Abbreviations, such as {k1: omega + c}, which an answer may use or write out.
        Those that the notebook defines from its model's symbols are accepted without being listed.

    Examples
    --------
    >>> beta, gamma = sp.symbols("beta gamma")
    >>> exercise = Exercise(1 - gamma / beta, "Set I' to zero.", [(gamma / beta, "That is the share who are well.")])
    >>> exercise.check((beta - gamma) / beta).outcome, exercise.check(gamma / beta)
    ('right', **Not yet.** That is the share who are well.)
    """

    def __init__(
        self,
        right: object,
        hint: str,
        mistakes: Sequence[tuple[object, str]] = (),
        tolerance: float = 0.01,
        where: Where | None = None,
    ) -> None:
        if not 0 < tolerance < 1:
            raise ValueError(f"the tolerance is relative, so it lies between 0 and 1; {tolerance} does not")
        self.mistakes = list(mistakes)
        self._listed = [list(answers.parts(answer)) for answer in (right, *(wrong for wrong, _ in mistakes))]
        self._where = {
            sp.Symbol(name) if isinstance(name, str) else name: sp.sympify(formula, strict=True)
            for name, formula in (where or {}).items()
        }
        short = answers.abbreviations({**_left_unsaid(self._where, self._listed), **self._where})
        sealed, *others = ([answers.seal(part, tolerance, short) for part in answer] for answer in self._listed)
        self.key = Key(sealed, hint, list(zip(others, (text for _, text in mistakes), strict=True)), tolerance, short)

    @classmethod
    def sealed(cls, **key: Any) -> "Exercise":
        """An exercise from the fields of its `Key`, as a handout holds them."""
        exercise = cls([], "")
        exercise.key, exercise._listed = Key(**key), []
        return exercise

    @property
    def kinds(self) -> list[str]:
        """For each part of the answer, whether it is a word, a number or a formula."""
        return [answers.kind_of(part) for part in self.key.right]

    def check(self, answer: object) -> Feedback:
        """Compare an answer with the key. It never raises.

        Parameters
        ----------
        answer
            A number, a formula, a word or a list of those. `...` and None stand for no answer yet.

        Returns
        -------
        Feedback, whose `outcome` is "right", "wrong", "unreadable" or "unanswered".
        """
        if _is_blank(answer):
            return self._unanswered()
        form = answers.form(self.kinds)
        try:
            outcome, text = self._judge(list(answers.parts(answer)), form)
        except answers.Unreadable:
            outcome, text = "unreadable", f"Give {form}. Of an equation or inequality, give one side only."
        if outcome == "wrong" and changes.current():
            values = "the values that it was last run with" if self._listed else "the values that came with it"
            text += f" (This notebook is not as published. Its key is for {values}.)"
        return Feedback(outcome, text, self.key)

    def _unanswered(self) -> Feedback:
        text = "Not answered yet. Put your answer in place of `...`."
        if not self._listed:
            return Feedback("unanswered", text, self.key)
        plain_key = page_key(self._listed, self._where, self.key.abbreviations, _notebook())
        return Feedback("unanswered", text, self.key, {PAGE_KEY: plain_key})

    def _agreement(self, given: list[answers.Part], sealed: Sequence[str]) -> list[bool]:
        """For each part, whether it agrees as it stands or with the notebook's other abbreviations written out."""
        if len(given) != len(sealed):
            return [False]
        short = self.key.abbreviations
        others = {symbol: formula for symbol, formula in definitions(_notebook()).items() if symbol.name not in short}
        forms = ({part} if isinstance(part, str) else {part, part.xreplace(others)} for part in given)
        return [
            any(answers.matches(part, each, self.key.tolerance, short) for part in alike)
            for alike, each in zip(forms, sealed, strict=True)
        ]

    def _wrong_form(self, given: list[answers.Part]) -> str | None:
        """What to say after the form that is asked for, if the answer has another."""
        if len(given) != len(self.kinds):
            has_decimal_comma = self.kinds == ["number"] and all(isinstance(part, sp.Integer) for part in given)
            return "A decimal takes a point, not a comma." if has_decimal_comma and len(given) == 2 else ""
        for part, kind in zip(given, self.kinds, strict=True):
            if isinstance(part, str):
                if kind != "word":
                    return "Only a word goes in quotes."
            elif kind == "word":
                return "A word or letter goes in quotes."
            elif kind == "formula" and not part.free_symbols:
                return "Leave the symbols in, not their values."
            elif kind == "number" and part.free_symbols:
                held = ", ".join(f"${tex(symbol)}$" for symbol in sorted(part.free_symbols, key=str))
                return f"Your answer still holds {held}. Write out any abbreviation first, and then put in the values."
        return None

    def _judge(self, given: list[answers.Part], form: str) -> tuple[Outcome, str]:
        agreement = self._agreement(given, self.key.right)
        if all(agreement):
            return "right", "**✓ Right.**"
        for wrong, hint in self.key.mistakes:
            if all(self._agreement(given, wrong)):
                return "wrong", f"**Not yet.** {hint}"
        if (advice := self._wrong_form(given)) is not None:
            return "unreadable", f"Give {form}. {advice}".rstrip()
        partly = f" {sum(agreement)} of your {len(agreement)} parts hold." if any(agreement) else ""
        return "wrong", f"**Not yet.**{partly} {self.key.hint}"
