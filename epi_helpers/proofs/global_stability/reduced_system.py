"""The first step of both global proofs: the certificate's system is the model's, and its names are positive."""

from collections.abc import Iterable, Mapping

import sympy as sp

from epi_models.model import CheckFailed, Model
from epi_models.model.certificates import System

from ..algebra import has_positive_coefficients, is_zero, sure_sign
from ..stability import along, hurwitz

#: A condition on a computed equilibrium must hold by this share of its terms, which is far above rounding.
MARGIN = 1e-6


def require(condition: object, failure: str) -> None:
    """Refuse the certificate unless the condition is true."""
    if not condition:
        raise CheckFailed(failure)


def _rational(formula: sp.Expr) -> sp.Expr:
    """The formula with an unknown positive number for each exponential, and for each root of a positive formula."""
    roots = (p for p in formula.atoms(sp.Pow) if not p.exp.is_Integer and has_positive_coefficients(p.base))
    unknown = {part: sp.Dummy() for part in (*formula.atoms(sp.exp), *roots)}
    inverses = {
        part: 1 / unknown[1 / part] for part in unknown if 1 / part in unknown and part.exp.could_extract_minus_sign()
    }
    return formula.xreplace(unknown | inverses)


class ReducedSystem:
    """A checked `System`, which decides signs and identities. Making one raises CheckFailed if the system is wrong.

    `at_rest` gives the computed value of each symbol that stands for a positive equilibrium.
    """

    def __init__(self, model: Model, system: System, at_rest: Mapping[sp.Symbol, sp.Expr]) -> None:
        new = [*at_rest, *system.names, *system.saturating]
        require(
            len({*new, *model.states, *model.values}) == len([*new, *model.states, *model.values]), "a name is reused"
        )
        require(model.time is None, "the rates depend on time")
        require(all(model.values.get(p) == value for p, value in system.fixed.items()), "a value is not the model's")
        free = [parameter for parameter in model.values if parameter not in system.fixed]
        require(all(model.values[parameter].is_positive for parameter in free), "a parameter is not positive")

        self.model, self.system, self.parameters = model, system, set(model.values)
        self.equations = {state: rate.xreplace(system.fixed) for state, rate in model.equations.items()}
        self.values = {**model.values, **at_rest}
        self.constants = {*free, *at_rest}  #: the symbols that are known to be positive constants
        self.variables = {*model.states, *system.saturating}
        self.meanings: dict[sp.Symbol, sp.Expr] = {}
        self.conditions: list[sp.Expr] = []  #: what must be positive for the proof to hold, and is at these values
        self._check_names()
        self._check_saturating()
        self._check_rates(self._check_totals())
        self._check_followers()

    def written_out(self, formula: sp.Expr) -> sp.Expr:
        """The formula without the certificate's names."""
        return formula.xreplace(self.meanings)

    def value(self, formula: sp.Expr) -> sp.Expr:
        """A constant at the model's values."""
        return self.written_out(formula).xreplace(self.values)

    def vanishes(self, formula: sp.Expr) -> bool:
        """Whether the formula is zero for all values."""
        return formula == 0 or is_zero(_rational(self.written_out(formula)))

    def is_positive(self, formula: sp.Expr, strict: bool = True) -> bool:
        """Whether the formula has a sign certificate, for positive constants and states, as it is or written out."""

        def certified(form: sp.Expr) -> bool:
            known = form.free_symbols <= self.constants | self.variables
            return known and has_positive_coefficients(_rational(form), strict)

        plain = self.written_out(formula)
        return certified(formula) or certified(plain) or certified(plain.xreplace(self.system.rewriting))

    def is_constant(self, formulas: Iterable[sp.Expr]) -> bool:
        """Whether no formula depends on a state, or on a symbol that has no meaning."""
        return all(formula.free_symbols <= self.constants for formula in formulas)

    def is_metzler(self, matrix: sp.Matrix) -> bool:
        """Whether no entry off the diagonal is negative."""
        return all(self.is_positive(entry, strict=False) for (i, j), entry in matrix.todok().items() if i != j)

    def is_stable(self, matrix: sp.Matrix) -> bool:
        """Whether a constant matrix has only eigenvalues with negative real parts, block by block.

        A Metzler block has if the leading minors of its negative are positive. Any other goes to Routh-Hurwitz.
        """
        if not self.is_constant(matrix):
            return False
        for indices in matrix.strongly_connected_components() if matrix else []:
            block = matrix[indices, indices]
            if self.is_metzler(block):
                tests = [(-block[:size, :size]).det(method="laplace") for size in range(1, block.rows + 1)]
            else:
                tests = hurwitz(block.charpoly(sp.Dummy()).all_coeffs())
            if not all(map(self.is_positive, tests)):
                return False
        return True

    def _check_names(self) -> None:
        """Each name is positive by a certificate, or else it is so at these values, and that becomes a condition."""
        names, rewriting = self.system.names, self.system.rewriting
        meanings: dict[sp.Symbol, sp.Expr] = {}
        for name, formula in names.items():
            meanings[name] = formula.xreplace(meanings)
        for parameter, form in rewriting.items():
            require(is_zero(_rational(form.xreplace(meanings) - parameter)), f"{form} is not {parameter}")
        for name, formula in names.items():
            require(self.is_constant([formula]), f"{name} is not defined by what stands before it")
            if not self.is_positive(formula):
                terms = [self.value(term) for term in sp.Add.make_args(formula)]
                least = MARGIN * sum(map(abs, terms)) if sp.Add(*terms).has(sp.Float) else 0
                require(sure_sign(sp.Add(*terms) - least) == 1, f"{meanings[name]} is not positive at these values")
                self.conditions.append(formula)
            self.meanings[name] = meanings[name]
            self.constants.add(name)

    def _check_saturating(self) -> None:
        """Each g starts at 0, rises and is concave. So g/g* lies between 1 and x/x*, and g is at most g'(0) x."""
        for g, formula in self.system.saturating.items():
            states = formula.free_symbols - self.constants
            require(len(states) == 1 and states <= self.equations.keys(), f"{g} is not a function of one state")
            (state,) = states
            rises = self.is_positive(formula.diff(state)) and self.is_positive(-formula.diff(state, 2), strict=False)
            require(rises and formula.subs(state, 0) == 0, f"{formula} is not shown to rise from 0 and be concave")

    def _check_totals(self) -> dict[sp.Symbol, sp.Expr]:
        """Each total keeps its level once it has it. Returns one member of each in terms of the others."""
        solved: dict[sp.Symbol, sp.Expr] = {}
        for total in self.system.totals:
            members = total.members.xreplace(solved)
            member = min(members.free_symbols & self.equations.keys(), key=str)
            is_sum = all(members.diff(state).is_Rational for state in members.free_symbols)
            require(is_sum and self.is_constant([total.level, total.turnover]), f"{members} is not a total")
            gap = total.turnover * (total.level - members) - along(members, self.equations).xreplace(solved)
            empties = total.level == 0 and members == member and self.vanishes(gap.subs(member, 0))
            require(self.vanishes(gap) or (empties and self.is_positive(gap)), f"{members} does not keep its level")
            require(total.turnover == 0 or self.is_positive(total.turnover), f"{members} moves away from its level")
            step = {member: sp.expand(member - (members - total.level) / members.diff(member))}
            solved = {state: value.xreplace(step) for state, value in solved.items()} | step
        return solved

    def _check_rates(self, on_totals: Mapping[sp.Symbol, sp.Expr]) -> None:
        """The rates are the model's where the totals hold, and the core's depend on the core alone."""
        system = self.system
        for state, rate in system.rates.items():
            allowed = set(system.rates if state in system.followers else system.core)
            written = rate.xreplace(system.saturating)
            require(written.free_symbols - self.constants <= allowed, f"the rate of {state} needs a state left out")
            gap = (written - self.equations[state]).xreplace(on_totals)
            require(self.vanishes(gap), f"the rate of {state} is not the model's")
        emptied = {total.members for total in system.totals if total.level == 0}
        counters = self.equations.keys() - system.rates.keys() - emptied
        require(not any(total.members.has(*counters) for total in system.totals), "a total holds a state left out")
        self.counters = [state for state in self.equations if state in counters]  #: nothing is claimed of these

    def _check_followers(self) -> None:
        """They obey a stable linear system, driven by the core. So they converge when the core does."""
        if followers := self.system.followers:
            rates = sp.Matrix([self.system.rates[state].xreplace(self.system.saturating) for state in followers])
            require(self.is_stable(rates.jacobian(followers)), "the states that feed nothing back may not settle")
