"""Equilibria and their local stability.

equilibria           every feasible equilibrium, and whether it is stable
disease_free         the equilibrium without infection
closed_populations   totals that the equations conserve
inflows              why there may be no disease-free state
exact_roots          the non-negative solutions of a system, by algebra
numerical_roots      the same by a search, which may miss some
linearisation        Jacobians and eigenvalues, in numbers
"""
