"""Local stability for all values, as far as the next-generation theorem and the Routh-Hurwitz conditions show it."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ...model.abbreviations import unabbreviated
from ...model.model import Formulas
from ...model.totals import Total
from ..simplification import bracketed, factored, gains_less_losses, oriented, unbracketed, whole_power
from ..steady_states.disease_free import rates_without_infection
from ..time_limit import within
from .endemic_polynomial import EndemicPolynomial
from .force_of_infection import Reduction
from .notation import Notation
from .sentences import Equation, Line, defining, say
from .signs import MULTIPLIED_OUT, Signs

LARGEST_BLOCK = 4  # states that all affect each other: the conditions for more are too long to multiply out
PRINTABLE = 150  # operations: a longer matrix, or list of coefficients, would fill a page, and teach nothing
SECONDS = 1.5  # for the conditions at one equilibrium
THEOREM = "van den Driessche and Watmough (2002)"


class LocalStability:
    """The working for one model. `lines` grows with each part that is shown, and `gaps` with each that is not."""

    def __init__(self, notation: Notation, signs: Signs) -> None:
        self._notation, self._parts, self._signs = notation, notation.parts, signs
        self.lines: list[Line] = []
        self.gaps: list[str] = []
        self._r0: sp.Symbol | None = None  # once it is shown to decide the disease-free state's stability

    @property
    def threshold_is_shown(self) -> bool:
        """Whether the hypotheses under which R0 decides the disease-free state's stability are shown to hold."""
        return self._r0 is not None

    def add_disease_free(self, state: Formulas, F: sp.Matrix, V: sp.Matrix, r0: sp.Symbol) -> None:
        """The Jacobian there is block triangular: F - V for the infected states, and a block for the others."""
        parts = self._parts
        if not within(SECONDS, lambda: self._is_regular_split(F, V)):
            self.gaps.append("it is not shown for all values that F is non-negative and V an M-matrix")
            return
        text = (
            "At the disease-free state the Jacobian is block triangular. The block of the infected states is {}, in "
            "which {} has no negative entry and {} is a non-singular M-matrix. So by Theorem 2 of " + THEOREM
        )
        names = [sp.MatrixSymbol(name, *F.shape) for name in "FV"]
        ending = " its eigenvalues all have negative real parts if {}, and one has a positive real part if {}."
        self.lines.append(say(text + ending, names[0] - names[1], *names, r0 < 1, r0 > 1))
        totals = parts.infection_free_totals()
        if len(totals) > len(parts.totals):
            text = (
                "Without infection nothing settles {}. So the state is one of a family, and is not asymptotically "
                "stable. It is unstable if {}."
            )
            self.lines.append(say(text, [total.formula for total in totals], r0 > 1))
            return
        J = self._jacobian(rates_without_infection(parts), totals, state)
        if (shown := within(SECONDS, lambda: self._stable(J, "The block of the other states is"))) is None:
            self.gaps.append("it is not shown for all values that the disease-free state attracts without infection")
            return
        text = "So the disease-free state is locally asymptotically stable if {}" + self._among()
        self.lines += [*shown, say(text + ", and unstable if {}.", r0 < 1, r0 > 1)]
        self._r0 = r0

    def _is_regular_split(self, F: sp.Matrix, V: sp.Matrix) -> bool:
        """A matrix with no positive entry off its diagonal is an M-matrix if its leading minors are positive."""
        transfers = (-entry for (i, j), entry in V.todok().items() if i != j)
        blocks = (V.extract(block, block) for block in V.strongly_connected_components())
        minors = (block[:n, :n].det(method="berkowitz") for block in blocks for n in range(1, block.rows + 1))
        return all(self._signs.of(entry) in (0, 1) for entry in (*F.values(), *transfers)) and all(
            self._signs.of(minor) == 1 for minor in minors
        )

    def _among(self) -> str:
        return " (among states with the same conserved totals)" if self._parts.totals else ""

    def add_endemic(self, polynomial: EndemicPolynomial | None) -> None:
        """By the Routh-Hurwitz conditions in a small model, and else near R0 = 1 by the direction of the branch."""
        if polynomial is None:
            self.gaps.append("there is no formula at which to test an endemic state")
        elif polynomial.feasible and (shown := within(SECONDS, lambda: self._endemic(polynomial.reduction))):
            self.lines += [*shown, say(f"So every endemic state is locally asymptotically stable{self._among()}.")]
        elif self._r0 is not None and polynomial.is_forward():
            text = (
                "One endemic branch leaves the disease-free state at {}, towards {}, and a simple eigenvalue passes 0 "
                f"there. So by the exchange of stability, as in Theorem 4 of {THEOREM}, the endemic state is locally "
                "asymptotically stable while {} is above 1 and close enough to it. This step is argued, not computed."
            )
            self.lines.append(say(text, sp.Eq(self._r0, 1), self._r0 > 1, self._r0))
            self.gaps.append("the endemic state is not shown to be stable for all R0 > 1")
        else:
            self.gaps.append("the stability of the endemic states is not settled for all values")

    def _endemic(self, found: Reduction) -> list[Line] | None:
        """The force is any positive number here, and one rate of transmission is whatever then gives it."""
        parts = self._parts
        rates = {state: parts.model.equations[state] for state in parts.live}
        blocks = sp.Matrix(list(rates.values())).jacobian(parts.live).strongly_connected_components()
        if max(map(len, blocks)) - len(parts.totals) > LARGEST_BLOCK:
            return None
        used = unabbreviated(sp.Tuple(*found.state.values())).free_symbols
        balance = found.definition.xreplace(found.state) - found.force
        for rate in (p for p in parts.model.parameters if found.definition.has(p) and p not in used):
            slope = balance.diff(rate)
            if not slope.has(rate) and self._signs.of(slope) == 1:
                value = factored(-balance.xreplace({rate: sp.S.Zero}) / slope)
                J = self._jacobian(rates, parts.totals, {**found.state, rate: value})
                opening = "At an endemic state, with {} eliminated by the equation for {}, the Jacobian is"
                return self._stable(J, opening, rate, found.force)
        return None

    def _jacobian(self, rates: Formulas, totals: Sequence[Total], point: Formulas) -> sp.Matrix:
        """The Jacobian at a point. One member of each conserved total is left out, and follows from the others."""
        states = [state for state in rates if all(state != total.pivot for total in totals)]

        def entry(i: int, j: int) -> sp.Expr:
            rate, state = rates[states[i]], states[j]
            slope = rate.diff(state) - sum(t.weights.get(state, 0) * rate.diff(t.pivot) for t in totals)
            slope = -self._notation.with_exit_rate(-slope, state) if i == j else slope
            terms = [self._product(term.xreplace(point)) for term in sp.Add.make_args(slope)]
            forms = (sp.Add(*terms), self._product(slope.xreplace(point)))
            return min(forms, key=lambda form: sp.count_ops(unbracketed(form)))

        return sp.Matrix(len(states), len(states), entry)

    def _product(self, term: sp.Expr) -> sp.Expr:
        """A term factored, with a bracket for each sum in its denominator, so that those are not multiplied out."""
        factors = map(whole_power, sp.Mul.make_args(factored(term)))
        top, bottom = sp.fraction(sp.Mul(*(gains_less_losses(base) ** power for base, power in factors)))
        return oriented(top / bracketed(bottom, self._notation.typical), self._notation.typical)

    def _stable(self, J: sp.Matrix, opening: str, *formulas: sp.Expr) -> list[Line] | None:
        """The working that shows all eigenvalues of J to have negative real parts, or None."""
        if not J.rows:
            return []
        blocks = [J.extract(block, block) for block in J.strongly_connected_components()]
        alone = [block[0] for block in blocks if block.rows == 1]
        if J.has(sp.nan, sp.zoo) or any(self._signs.of(value) != -1 for value in alone):
            return None
        lines: list[Line] = [say(opening, *formulas), Equation((sp.MatrixSymbol("J", *J.shape), unbracketed(J)))]
        if sp.count_ops(unbracketed(J)) > PRINTABLE:
            lines, alone = [say(opening + " too long to print.", *formulas)], []
        if alone:
            which = "Some of its eigenvalues" if len(alone) < J.rows else "Its eigenvalues"
            lines.append(say(which + " stand on its diagonal, and are negative: {}.", list(map(unbracketed, alone))))
        for block in (block for block in blocks if block.rows > 1):
            if block.rows > LARGEST_BLOCK or not (shown := list(self._routh_hurwitz(block))):
                return None
            lines += shown
        return lines

    def _routh_hurwitz(self, block: sp.Matrix) -> Iterator[Line]:
        """Nothing, unless every coefficient is positive and so is the Hurwitz determinant of one order less."""
        names, rising = self._notation.names, block.charpoly(sp.Dummy()).all_coeffs()[:0:-1]
        values = [unbracketed(gains_less_losses(sp.expand(coefficient))) for coefficient in rising]
        if any(self._signs.of(each) != 1 for each in (*values, *_determinants(values))):
            return
        if block.rows < LARGEST_BLOCK:  # those of more states take too long to factor
            values = [min(value, unbracketed(self._product(value)), key=sp.count_ops) for value in values]
        letter, z = names.letter("b", "B", "u", "w"), names.new("z", "s")
        b = [names.abbreviation(value, f"{letter}{power}") for power, value in enumerate(values)]
        is_short = sp.count_ops(values) <= PRINTABLE
        shown = b if is_short else [sp.Symbol(name.name) for name in b]
        yield say(f"A block of {len(b)} states that affect each other has the characteristic equation")
        yield Equation((sp.Add(*(c * z**power for power, c in enumerate([*shown, 1]))), sp.S.Zero))
        yield from map(defining, reversed(b)) if is_short else [say("Its coefficients are too long to print.")]
        text = (
            ", {} have no negative term. So they are positive, which is what the Routh-Hurwitz criterion asks, and "
            "each root has a negative real part."
        )
        yield say(MULTIPLIED_OUT + text, [*shown, *_determinants(shown)])


def _determinants(b: Sequence[sp.Expr]) -> list[sp.Expr]:
    """What must be positive beside the coefficients, for b0 + b1*z + ... + z^n of degree 2, 3 or 4."""
    if len(b) == 2:
        return []
    second = b[-1] * b[-2] - b[-3]
    return [second if len(b) == 3 else second * b[1] - b[3] ** 2 * b[0]]
