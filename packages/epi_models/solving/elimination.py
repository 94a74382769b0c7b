"""Gaussian elimination on a sparse matrix of formulas, written out as assignments.

The order of the pivots is fixed beforehand, so that every member of a sweep does the same arithmetic. A zero
pivot makes a step's error infinite, and the shorter step that follows has a heavier diagonal.
"""

from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from .tape import Assignment


class Elimination:
    """The LU factorisation of a matrix W, given by its entries that are not zero.

    The assignments in `factorise` come first. Those in `substitute` then replace x by the solution of W z = x.
    """

    def __init__(
        self, W: Mapping[tuple[int, int], sp.Expr], x: Sequence[sp.Symbol], fresh: Iterator[sp.Symbol]
    ) -> None:
        self._W, self._x, self._fresh = dict(W), x, fresh
        self._left = list(range(len(x)))
        self._forward: list[Assignment] = []
        self._backward: list[Assignment] = []
        self.factorise: list[Assignment] = []
        while self._left:
            self._eliminate(min(self._left, key=self._fill))
        self.substitute = self._forward + self._backward[::-1]

    def _rows(self, pivot: int) -> list[int]:
        return [i for i in self._left if i != pivot and (i, pivot) in self._W]

    def _columns(self, pivot: int) -> list[int]:
        return [j for j in self._left if j != pivot and (pivot, j) in self._W]

    def _fill(self, pivot: int) -> int:
        """Markowitz's count: the most entries that this pivot could fill in."""
        return len(self._rows(pivot)) * len(self._columns(pivot))

    def _eliminate(self, k: int) -> None:
        W, x = self._W, self._x
        self._left.remove(k)
        inverse = self._named(1 / W[k, k])
        upper = {j: self._named(W[k, j]) for j in self._columns(k)}
        for i in self._rows(k):
            factor = self._named(W[i, k] * inverse)
            self._forward.append((x[i], x[i] - factor * x[k]))
            for j, entry in upper.items():
                W[i, j] = W.get((i, j), 0) - factor * entry
        known = sum(entry * x[j] for j, entry in upper.items())
        self._backward.append((x[k], (x[k] - known) * inverse))

    def _named(self, formula: sp.Expr) -> sp.Symbol:
        """A symbol that holds this formula's value from the factorisation on."""
        name = next(self._fresh)
        self.factorise.append((name, formula))
        return name
