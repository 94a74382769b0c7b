"""The polynomial that the force of infection solves, and what its signs say of the endemic states.

The states at rest give back the force times B*n/d, where n and d are polynomials in the force. So the force solves
d - B*n = 0. A small force comes back multiplied by R0, and so the constant term is d(0)*(1 - R0). That identity is
checked for each model, and so is each sign that Descartes' rule is given.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from ...model.abbreviations import Abbreviation, meanings, unabbreviated
from ...model.model import Formulas
from ..simplification import factored, gains_less_losses, oriented, unbracketed, vanishes
from .force_of_infection import Reduction
from .notation import LONGEST, Notation
from .routes import Routes
from .sentences import Equation, Line, defining, say
from .signs import MULTIPLIED_OUT, Signs


@dataclass(frozen=True)
class Endemic:
    """Each positive root of `polynomial` at which `state` is not negative is an endemic state."""

    force: sp.Symbol
    definition: sp.Expr  #: the force, in the states
    state: Formulas  #: in the force, the parameters and `where`; counters are left out
    coefficients: tuple[sp.Expr, ...]  #: of the polynomial, from the highest power down; a root at 0 is divided out
    where: Formulas  #: what the formulas abbreviate; each may use those before it. The checks write these out.

    @property
    def polynomial(self) -> sp.Expr:
        """The polynomial in the force. If it is a constant, there is no endemic state."""
        return sp.Add(*(c * self.force**power for power, c in enumerate(reversed(self.coefficients))))


class EndemicPolynomial:
    """The polynomial of one `Reduction`. Lists of coefficients start at the constant term."""

    def __init__(self, reduction: Reduction, routes: Routes | None, notation: Notation, signs: Signs) -> None:
        self.reduction, self._notation, self._signs = reduction, notation, signs
        self._r0 = routes.r0 if routes else None
        scale, self._n, self._d = self._split()
        #: 1 - R0, or a positive multiple such as 1 - R0^2, if the constant term is d(0) times that
        self.margin = None
        if routes and 0 not in (scale, self._n[0], self._d[0]):
            returns, margin = routes.threshold()
            if signs.of(scale * self._n[0] / self._d[0] - returns) == 0:
                self.margin, scale = margin, min(scale, returns * self._d[0] / self._n[0], key=sp.count_ops)
        self.coefficients = self._coefficients(scale)
        #: whether every positive force gives a state with no negative entry
        self.feasible = self._is_feasible(reduction.force)

    def _is_feasible(self, force: sp.Expr) -> bool:
        states = (value.xreplace({self.reduction.force: force}) for value in self.reduction.state.values())
        return all(self._signs.of(value) in (0, 1) for value in states)

    def _root_is_feasible(self) -> bool:
        """Whether the root of a linear equation gives no negative state, as a larger force does in logistic growth.

        The root is where B*n = d. With B = (1 + t)*d(0)/n(0), R0 is above 1 for every positive t.
        """
        if len(self.coefficients) != 2 or max(len(self._n), len(self._d)) != 2:
            return False
        (d0, d1, *_), (n0, n1, *_), t = [*self._d, 0], [*self._n, 0], sp.Dummy()
        return self._is_feasible(d0 * t / (d1 - (1 + t) * d0 * n1 / n0))

    def _split(self) -> tuple[sp.Expr, list[sp.Expr], list[sp.Expr]]:
        """B, n and d. The first coefficients of n and d that are not 0 are positive at the typical values."""
        force = self.reduction.force
        scale, varying = (self.reduction.returned / force).as_independent(force, as_Add=False)
        polynomials = []
        for polynomial in sp.fraction(varying):
            rising = sp.Poly(polynomial, force).all_coeffs()[::-1]
            sign = self._notation.typical_sign(next((c for c in rising if c != 0), sp.S.One))
            polynomials.append([gains_less_losses(sign * c) for c in rising])
            scale *= sign
        return scale, polynomials[0], polynomials[1]

    def _coefficients(self, scale: sp.Expr) -> list[sp.Expr]:
        if scale == 0:
            return [sp.S.One]
        if self.margin is None or len(self._n) > 1:
            scale = self._notation.short(scale)
        pairs = itertools.zip_longest(self._d, self._n, fillvalue=sp.S.Zero)
        rising = [unbracketed(d - scale * n) for d, n in pairs]
        if self.margin is not None:
            rising[0] = sp.Mul(*sp.Mul.make_args(unbracketed(self._d[0])), self.margin)
        present = [power for power, c in enumerate(rising) if not vanishes(unabbreviated(c))]
        return rising[present[0] : present[-1] + 1]

    @property
    def endemic(self) -> Endemic:
        """The result, without the working."""
        found, falling = self.reduction, tuple(reversed(self.coefficients))
        state = {name: unbracketed(value) for name, value in found.state.items()}
        return Endemic(found.force, found.definition, state, falling, meanings(*state.values(), *falling))

    def is_forward(self) -> bool:
        """Whether it is shown that there is no endemic state for R0 <= 1, and that one branches off as R0 passes 1."""
        return self._has_threshold() and all(self._signs.of(floor) == 1 for floor in self._floors())

    def _has_threshold(self) -> bool:
        """Whether the constant term has the sign of 1 - R0, the leading one is positive, and each root is a state."""
        if self.margin is None or len(self.coefficients) < 2 or not (self.feasible or self._root_is_feasible()):
            return False
        return all(self._signs.of(each) == 1 for each in (self._d[0], self._n[0], self.coefficients[-1]))

    def _floors(self) -> list[sp.Expr]:
        """What each middle coefficient is at R0 = 1. It is no less for a smaller R0, if that of n is not negative."""
        pairs = list(itertools.zip_longest(self._d, self._n, fillvalue=sp.S.Zero))[1 : len(self.coefficients) - 1]
        ratio = self._d[0] / self._n[0]
        return [d - ratio * n if self._signs.of(n) in (0, 1) else sp.nan for d, n in pairs]

    def working(self) -> tuple[list[Line], str | None]:
        """The lines from the force to the count of endemic states, and why that count is missing, if it is."""
        found, force = self.reduction, self.reduction.force
        lines: list[Line] = [say("The force of infection is"), self._force_line()]
        if len(self.coefficients) == 1:
            return [*lines, say("No positive {} is at rest, so there is no endemic state.", force)], None
        letter = self._notation.names.letter("a", "A", "p")
        a = [self._notation.names.abbreviation(c, f"{letter}{n}") for n, c in enumerate(self.coefficients)]
        lines += [
            say("With that symbol in their rates, the states at rest follow in turn:"),
            *(Equation(pair) for pair in found.steps.items()),
            say("They must give {} back. So an endemic state has a positive root of", force),
            Equation((sp.Add(*(c * force**n for n, c in enumerate(a))), sp.S.Zero)),
            *map(defining, reversed(a)),
        ]
        if conclusion := list(self._existence(a)):
            return [*lines, *conclusion], None
        return lines, f"the endemic states are not counted, since {self._obstacle()}"

    def _force_line(self) -> Equation:
        """The force's definition, by way of the model's own name for it if it has one."""
        force, definition = self.reduction.force, self.reduction.definition
        own = [name for name, f in self._notation.parts.model.definitions.items() if vanishes(f - definition)][:1]
        return Equation((force, *own, definition), ("=",) * (1 + len(own)))

    def _existence(self, a: list[Abbreviation]) -> Iterator[Line]:
        if self._has_threshold():
            yield from self._by_threshold(a, self._r0, self.margin)
        elif self.feasible and (self._signs.of(a[0]), self._signs.of(a[-1])) == (-1, 1):
            count = "exactly" if len(a) <= 3 else "at least"
            text = f"Here {{}} and {{}}, and no state is negative. So there is always {count} one endemic state."
            yield say(text, a[-1] > 0, a[0] < 0)

    def _by_threshold(self, a: list[Abbreviation], r0: sp.Expr, margin: sp.Expr) -> Iterator[Line]:
        text = "No state is negative at a positive root {}. Also {}, and {} has the sign of {}."
        yield say(text, self.reduction.force, a[-1] > 0, a[0], 1 - r0)
        if len(a) == 2:
            yield say("So there is exactly one endemic state if {}, and none if {}. It has", r0 > 1, r0 <= 1)
            yield from self._solution(a, margin)
            return
        count = "exactly" if len(a) == 3 else "at least"
        yield say(f"So by Descartes' rule of signs there is {count} one endemic state if {{}}.", r0 > 1)
        if self.is_forward():
            yield say("If {}, then", r0 <= 1)
            for name, floor in zip(a[1:-1], self._floors(), strict=True):
                yield Equation((name, unbracketed(floor), sp.S.Zero), (">=", ">"))
            yield say(f"{MULTIPLIED_OUT}, such a bound has no negative term. So there is then no endemic state.")
        elif len(a) == 3:
            text = (
                "If {}, there are two where {} and {}, and none where either is reversed. "
                "The sign of {} is not settled here, so a backward bifurcation is not ruled out."
            )
            yield say(text, r0 < 1, a[1] < 0, a[1] ** 2 > 4 * a[0] * a[2], a[1])
        else:
            text = "The signs of {} are not settled here, so there may be endemic states for {} too."
            yield say(text, a[1:-1], r0 < 1)

    def _solution(self, a: list[Abbreviation], margin: sp.Expr) -> Iterator[Line]:
        """The root of a linear equation, and each state that is short there."""
        force, excess = self.reduction.force, -margin
        lowest = sp.Mul(*sp.Mul.make_args(self._d[0]), excess)
        root = lowest / (self._d[1] if len(self._n) == 1 else self.coefficients[1])
        yield Equation((force, unbracketed(min(root, lowest / a[1], key=sp.count_ops))))
        left = list(self.reduction.state)
        above = {self._r0: sp.Dummy()}  # with no typical value, so that R0 - 1 is not turned round
        for state, value in self.reduction.state.items():
            if sp.count_ops(value) <= 2 * LONGEST:
                at_root = oriented(factored(value.xreplace({force: root})).xreplace(above), self._notation.typical)
                if sp.count_ops(at_root) <= LONGEST:
                    yield Equation((state, unbracketed(at_root.xreplace({above[self._r0]: self._r0}))))
                    left.remove(state)
        if left:
            yield say("For {}, put that root into the formulas above.", left)

    def _obstacle(self) -> str:
        if not self.feasible:
            return "a positive root is not shown to leave every state non-negative"
        if self.margin is None:
            return "the constant term is not shown to be a multiple of 1 - R0"
        return "the signs of the first and last coefficients are not settled"
