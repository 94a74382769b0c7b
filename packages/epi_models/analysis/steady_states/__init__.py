"""Equilibria and their local stability.

equilibria           every feasible equilibrium, and whether it is stable
disease_free         the equilibrium without infection
closed_populations   totals that the equations conserve
inflows              cases from outside, which leave no disease-free state
susceptibles         why no disease-free state may have anybody to infect
exact_roots          the non-negative solutions of a system, by algebra
numerical_roots      the same by a search, which may miss some
linearisation        Jacobians and eigenvalues, in numbers
"""
