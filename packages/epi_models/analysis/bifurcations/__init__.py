"""What changes as one parameter moves.

r0_curve         R0 as a function of that parameter
critical_value   where R0 passes 1, and which way the endemic branch leaves
branches         the branches of the diagram, with their folds, Hopf points and exchanges of stability
continuation     following one curve of equilibria
piecewise        equations with `min`, `max` or a condition, as smooth pieces
"""
