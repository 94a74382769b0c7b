"""Look for lasting waves in Atokolo's model, only where neither criterion of its notebook proves Theorem 2.

python -m tools.search_atokolo     about a minute of processor time

The search is the notebook's own, with a larger budget. Exit 1 if one of its best trials does not settle, or if the
score fails to notice a control's growing waves. Another machine's rounding may lead the optimiser along another path.
"""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from .mutate import Notebook

Lesson = Mapping[str, Any]

MEMBERS, GENERATIONS = 30, 25
#: The best few trials, and all that were not fading, are followed until they settle, or for this many waves.
FINALISTS, MOST_WAVES = 3, 500
#: The control: with immunity that wanes at this rate, this trial's endemic state is unstable, and its waves grow.
WANING, CONTROL = 1000, (5, 3, -2, 0, 3, -2, -2, 3, 0, 0, -6, -6, -6, -6, -1, -1)


def settles(lesson: Lesson, point: tuple[float, ...]) -> bool:
    """Follow one trial to its end, and report it."""
    run = lesson["follow"](lesson["trial_at"](np.array(point)), MOST_WAVES)
    waves, settled = (times.size for times in run.t_events) if run.success else (0, 0)
    print(f"  {np.round(point, 2).tolist()} {'settled' if settled else 'had NOT settled'} after {waves} waves")
    return bool(settled)


def gap_is_quiet(lesson: Lesson) -> bool:
    """Search the gap, report the counts, and follow the trials whose waves fade least."""
    scores = lesson["search"](MEMBERS, GENERATIONS)
    found = np.array([*scores.values()])
    print(f"{found.size} trials outside both criteria; the lowest score is {found.min():.2g}")
    print(f"  settled early: {((found >= lesson['SETTLED']) & (found < lesson['UNSOLVED'])).sum()}")
    print(f"  fading at the last wave: {((found > 0) & (found < lesson['SETTLED'])).sum()}")
    print(f"  not fading at the last wave: {(found <= 0).sum()}")
    print(f"  given up by the solver: {(found == lesson['UNSOLVED']).sum()}")
    suspects = sorted(scores, key=scores.get)[: max(FINALISTS, (found <= 0).sum())]
    return all([settles(lesson, point) for point in suspects])


def main() -> int:
    """Run the notebook's code, then its search."""
    lesson = Notebook("atokolo2021").scope
    control = lesson["score"](lesson["trial_at"](np.array(CONTROL, float), WANING))
    print(f"The control, with waning immunity, scores {control:.2g}")
    return int(not (gap_is_quiet(lesson) and control <= 0))


if __name__ == "__main__":
    sys.exit(main())
