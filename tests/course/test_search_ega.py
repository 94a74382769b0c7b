"""The long search on Ega's Theorem 4 must not pass over a find. The search itself runs in the notebook."""

import numpy as np
import pytest

from tools import search_ega


@pytest.mark.parametrize(("last", "status"), [(0.9, 0), (1.0, 1), (np.nan, 1)])
def test_a_high_score_or_a_failed_run_from_any_seed_is_reported(last, status, capsys):
    assert search_ega.report(lambda generations, seed: np.array([-3, last if seed else 0]), 2, 5) == status
    summary = capsys.readouterr().out.splitlines()[-1]
    assert "4 models" in summary and f"{status} to look into" in summary
