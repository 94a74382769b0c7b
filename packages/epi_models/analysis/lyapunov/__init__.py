"""The search for Lyapunov functions. What is found here is a guess until `epi_helpers.proofs` has checked it.

endemic        functions for a positive equilibrium: start here
disease_free   linear functions, and the region in which they fall
witnesses      equilibria that rule global stability out
reduction      the forms of a model's equations in which a proof is sought
quantities     positive names for coefficients, so that signs can be read off
table          the columns of the table of Psi terms
programme      a linear programme for the weights, in numbers
weights        the same weights as formulas, and each row's total
candidates     the functions alone, for a notebook that checks them itself
"""
