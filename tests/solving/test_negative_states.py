"""A run in which a population is driven below 0 says so, and one that only comes near 0 does not."""

import warnings

import numpy as np
import pytest
from examples import SEIR, build

from epi_models import read_toml, simulate, sweep
from epi_models.analysis import ModelWarning

DOSES = ("S = -doses - S*I/100; I = S*I/100 - I; V = doses", "doses = 4")


@pytest.mark.parametrize("solve", [simulate, sweep])
@pytest.mark.parametrize("times", [[0, 100], np.linspace(0, 30, 8)])
def test_the_state_and_the_time_are_named(solve, times):
    with pytest.warns(ModelWarning, match=r"^S falls below 0 at t = 12\.5:"):
        run = solve(build("I", *DOSES, initial="S = 50"), times)
    assert run["S"].ravel()[-1] == pytest.approx(50 - 4 * times[-1])


def test_a_sweep_names_its_first_such_member_and_keeps_them_all():
    with pytest.warns(ModelWarning, match="at t = 25 in member 1, the first of 2"):
        runs = sweep(build("I", *DOSES, initial="S = 50"), [0, 20, 40], {"doses": [1, 2, 4]})
    assert not runs.failed


def test_a_fixed_rate_of_treatment_that_begins_late_is_found():
    model = build("I", "S = -S*I; I = S*I - (h if t > 5 else 0)", "h = 2", initial="I = 6")
    with pytest.warns(ModelWarning, match="^I falls below 0 at t = 8:"):
        simulate(model, [0, 10])


def test_the_solvers_noise_and_a_model_without_infection_give_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert simulate(build("", *DOSES, initial="S = 50"), [0, 100])["S"][-1] < 0
        runs = sweep(read_toml(SEIR), np.linspace(0, 3000, 300), {"beta": 0, "gamma": [1, 10, 100]}, rtol=1e-2)
    assert runs.states.min() < 0
