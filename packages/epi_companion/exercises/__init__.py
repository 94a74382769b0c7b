"""Exercises that check a student's answer.

exercise   an exercise's key, and its feedback
answers    whether two answers agree
page_key   the key in plain numbers, from which the site checks answers without Python
"""

from .exercise import SEALED as SEALED
from .exercise import Exercise

__all__ = ["Exercise"]
