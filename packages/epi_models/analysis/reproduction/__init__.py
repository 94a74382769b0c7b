"""R0 by the next-generation matrix.

next_generation   R0, its formula and its elasticities
new_infections    which terms are new infections
unlisted_states   infected classes that the list leaves out
matrices          F and V as formulas, and their conditions
r0_formula        the spectral radius of F V^-1 as a formula
derivatives       a rate's derivative as the first infections appear
numerical_r0      the disease-free state, F and V in numbers, as the parameters move
"""
