"""Formulas, for a model whose parameters need no values.

formulas             R0, the disease-free state and the endemic state
force_of_infection   the endemic state in terms of that force, and the polynomial that it solves
abbreviations        names for recurring sums
sign_assumptions     the signs that the formulas take for granted
simplification       steps that stay quick and short where sympy's general ones do not
"""
