"""Exercises that check a student's answer.

exercise   an exercise's key, and its feedback
answers    whether two answers agree
"""

from .exercise import Exercise

__all__ = ["Exercise"]
