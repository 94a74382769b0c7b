"""Search for a counterexample to Ega's Theorem 4, among the values that the notebook's proofs leave open.

python -m tools.search_ega [SEEDS [GENERATIONS]]     by default 8 and 150, which take about four minutes

The search and its score are those of notebooks/ega2022.py, under "What is left". A counterexample scores 1 or more.
"""

import argparse
import sys
from collections.abc import Callable
from typing import cast

import numpy as np

from .mutate import Notebook

Search = Callable[[int, int], np.ndarray]


def report(search: Search, seeds: int, generations: int) -> int:
    """Print each seed's best score, and the totals. Return 1 if a model scored 1 or more, or could not be solved."""
    found = []
    for seed in range(seeds):
        found.append(search(generations, seed))
        print(f"seed {seed}: {len(found[-1])} models, best score {found[-1].max():.3g}", flush=True)
    scores = np.concatenate(found)
    suspects = np.count_nonzero(~(scores < 1))
    print(f"In all: {len(scores)} models inside the gap, best score {scores.max():.3g}, {suspects} to look into.")
    return int(suspects > 0)


def main(arguments: list[str]) -> int:
    """Run the notebook's code, and then its search."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("seeds", nargs="?", type=int, default=8)
    parser.add_argument("generations", nargs="?", type=int, default=150)
    options = parser.parse_args(arguments)
    if min(options.seeds, options.generations) < 1:
        parser.error("the numbers of seeds and of generations must be at least 1")
    return report(cast(Search, Notebook("ega2022").scope["search"]), options.seeds, options.generations)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
