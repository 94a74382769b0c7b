"""An exercise's key, and what it says to an answer."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

import sympy as sp

from epi_helpers.display import boxed

from ..lessons.departures import departed
from . import answers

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

    def __repr__(self) -> str:
        return self.text

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, object]]:
        data = {"text/plain": self.text, "text/markdown": boxed([self.text], f"feedback {self.outcome}")}
        return data, {SEALED: asdict(self.key), "outcome": self.outcome}


def _is_blank(answer: object) -> bool:
    if isinstance(answer, list | tuple):
        return any(map(_is_blank, answer))
    return answer is ... or answer is None


class Exercise:
    """The key to one exercise.

    `right` is a number, a formula, a word, or a list of those. A number is accepted within the relative `tolerance`,
    and a formula in any form that has the same values. Each of `mistakes` is a wrong answer and the hint for it;
    any other wrong answer gets `hint`. `where` gives the notebook's abbreviations, such as {k1: omega + c}, so
    that an answer may use them or write them out.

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
        where: Mapping[sp.Symbol, sp.Expr] | None = None,
    ) -> None:
        if not 0 < tolerance < 1:
            raise ValueError(f"the tolerance is relative, so it lies between 0 and 1; {tolerance} does not")
        short = answers.abbreviations(where or {})

        def sealed(answer: object) -> list[str]:
            return [answers.seal(part, tolerance, short) for part in answers.parts(answer)]

        self.mistakes = list(mistakes)
        self.key = Key(sealed(right), hint, [(sealed(wrong), text) for wrong, text in mistakes], tolerance, short)

    @classmethod
    def sealed(cls, **key: Any) -> "Exercise":
        """An exercise from the fields of its `Key`, as a handout holds them."""
        exercise = cls([], "")
        exercise.key = Key(**key)
        return exercise

    def check(self, answer: object) -> Feedback:
        """Compare an answer with the key. `...` and None stand for no answer yet. It never raises."""
        if _is_blank(answer):
            return Feedback("unanswered", "Not answered yet. Put your answer in place of `...`.", self.key)
        try:
            outcome, text = self._judge(list(answers.parts(answer)))
        except answers.Unreadable:
            outcome, text = "unreadable", f"Give {self._form()}. Of an equation or inequality, give one side only."
        if departed():
            text += " (The question is set for the published values, and you have changed some.)"
        return Feedback(outcome, text, self.key)

    def _form(self) -> str:
        kinds = [f"a {answers.kind_of(part)}" for part in self.key.right]
        return kinds[0] if len(kinds) == 1 else f"a list of {len(kinds)}: {', '.join(kinds)}"

    def _agreement(self, given: list[answers.Part], sealed: Sequence[str]) -> list[bool]:
        if len(given) != len(sealed):
            return [False]
        return [
            answers.matches(part, each, self.key.tolerance, self.key.abbreviations)
            for part, each in zip(given, sealed, strict=True)
        ]

    def _wrong_form(self, given: list[answers.Part]) -> str | None:
        if len(given) != len(self.key.right):
            return f"Give {self._form()}."
        for part, kind in zip(given, map(answers.kind_of, self.key.right), strict=True):
            if isinstance(part, str) != (kind == "word"):
                return f"Give {self._form()}. Only a word goes in quotes."
            if kind == "number" and isinstance(part, sp.Expr) and part.free_symbols:
                return f"Give {self._form()}. Your answer still holds symbols: put their values in with `.subs`."
        return None

    def _judge(self, given: list[answers.Part]) -> tuple[Outcome, str]:
        agreement = self._agreement(given, self.key.right)
        if all(agreement):
            return "right", "**✓ Right.**"
        for wrong, hint in self.key.mistakes:
            if all(self._agreement(given, wrong)):
                return "wrong", f"**Not yet.** {hint}"
        if advice := self._wrong_form(given):
            return "unreadable", advice
        partly = f" {sum(agreement)} of your {len(agreement)} parts hold." if any(agreement) else ""
        return "wrong", f"**Not yet.**{partly} {self.key.hint}"
