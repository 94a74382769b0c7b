"""Lyapunov functions. What is found here is a guess until `epi_helpers.proofs` has checked it.

candidates   the functions that the next-generation matrix suggests
"""
