"""Events at known times match libroadrunner, and a model's switches in time survive an export."""

import libsbml
import numpy as np
import pytest
import sympy as sp
from examples import build
from sbml_documents import assert_runs_as_in_roadrunner, by_roadrunner, event, parameters, rule, sbml, species, starts

from epi_helpers import ModelError, simulate, sweep
from epi_models.files import read_toml
from epi_models.files.sbml import read_sbml, to_sbml

EVENTS = {
    "at a time": event("time >= 4", k="0.05"),
    "after a parameter": event("time > T", k="0.05"),
    "turned round": event("2 * T + 1 <= 2 * time", k="0.05"),
    "negated": event("!(time < 4)", k="0.05"),
    "out of order": event("time >= 7", "a", k="0.5") + event("time > 2", "b", k="0") + event("time > T", "d", k="q"),
    "a window, whose end undoes nothing": event("time > 2 && time < 4", k="0.05"),
    "an empty window": event("time > 4 && time < T", k="0.05"),
    "switched on": event("time > 2 && q == 0.5", k="0.05"),
    "switched off": event("time > 2 && q == 1", k="0.05"),
    "true from before the start": event("time >= 0", k="0.05"),
    "true from the start": event("time >= 0", initially=False, k="0.05"),
    "true just after the start": event("time > 0", k="0.05"),
    "opened before the start": event("time > T - 5", initially=False, delay="3", k="0.05"),
    "only an end": event("time < 5", "a", initially=False, k="0.05") + event("time < 5", "b", q="9"),
    "delayed": event("time > 2", delay="T + time", k="0.05"),
    "delayed past its window": event("time > 2 && time < 4", delay="T", k="0.05"),
    "called off": event("time > 2 && time < 4", delay="T", persistent=False, k="0.05"),
    "the time as it fires": event("time > 2", delay="3", k="time / 10"),
    "the time as it acts": event("time > 2", delay="3", at_trigger=False, k="time / 10"),
    "one on another": event("time > 2", "a", k="k / 2")
    + event("time > T", "b", k="k + 0.3")
    + event("time > 6", "d", k="k * q"),
    "a swap": event("time > 2", k="q", q="k"),
    "a swap by two": event("time >= 2", "a", k="q") + event("time >= 2", "b", q="k"),
    "read as it fires": event("time > 2", "a", delay="3", k="q") + event("time > T", "b", q="0.1"),
    "read as it acts": event("time > 2", "a", delay="3", at_trigger=False, k="q") + event("time > T", "b", q="0.1"),
    "priorities": event("time >= 2", "a", priority="1", k="0.5") + event("time >= T - 1", "b", priority="T", k="0"),
    "priorities, one on another": event("time >= 2", "a", priority="1", at_trigger=False, k="2 * k")
    + event("time >= 2", "b", priority="2", k="0.05"),
    "together, and agreed": event("time >= 2", "a", k="0.5") + event("time >= 2", "b", k="0.5"),
}
LAW = "k * X + q / 10"


@pytest.mark.parametrize("name", EVENTS)
def test_timed_events_run_as_in_roadrunner(name):
    text = sbml(LAW, Events=EVENTS[name])
    assert_runs_as_in_roadrunner(read_sbml(text), text)


@pytest.mark.parametrize("name", ["out of order", "one on another", "read as it acts", "an empty window"])
@pytest.mark.parametrize("day", [0, 1, 8])
def test_the_order_of_events_follows_a_change_to_their_times(name, day):
    text = sbml(LAW, Events=EVENTS[name])
    assert_runs_as_in_roadrunner(read_sbml(text).with_values({"T": day}), text.replace('value="3"', f'value="{day}"'))


def test_what_an_event_sets_is_followed_by_rules_and_conditions_but_not_by_starts():
    text = sbml(
        "piecewise(z, z < 1, 0.1) * B * X + w",
        Species=species("B", boundary=True),
        Parameters=parameters(z=0, w=0),
        InitialAssignments=starts("w", "z / 10"),
        Rules=rule("z", "2 * k"),
        Events=event("time > 2", "a", k="0.7 + w") + event("time > 5", "b", B="3"),
    )
    assert_runs_as_in_roadrunner(read_sbml(text), text)


def test_each_value_of_a_switched_parameter_can_be_read_set_and_swept_even_after_an_export():
    read = read_sbml(sbml(Events=event("time >= T", "lockdown", k="0.05")))
    for model in (read, read_sbml(to_sbml(read))):
        assert simulate(model, [0, 2, 4], parameters={"k": 0.3})["k"] == pytest.approx([0.3, 0.3, 0.05])
        ends = sweep(model, [0, 5], parameters={"lockdown_k": [0, 1], "T": [1, 4]})["X"][:, -1]
        assert ends == pytest.approx(5 * np.exp([-0.2 / 2, -(0.8 + 1) / 2]), rel=1e-4)
        assert model.at_time(3).settled().equations[sp.Symbol("Y")] == sp.Symbol("lockdown_k") * sp.Symbol("X") / 2


def test_ignoring_events_leaves_plain_parameters():
    ignored = read_sbml(sbml(Events=event("X < 1", k="0", Y="0")), ignore_events=True)
    assert (ignored.equations, ignored.values) == (read_sbml(sbml()).equations, read_sbml(sbml()).values)


REFUSED = {
    "trigger depends on X": event("X < 1", k="0"),
    "trigger depends on T": event("time > T", T="T + 1"),
    "sets the state X": event("time > 1", X="0"),
    "size or stoichiometry c": event("time > 1", c="1"),
    "unknown id 'K'": event("time > 1", K="0"),
    "k: its new value depends on the state Y": event("time > 1", k="Y"),
    "delay depends on a state": event("time > 1", delay="X", k="0"),
    "delay is negative": event("time > 1", delay="-1", k="0"),
    "not of the form time >= T": event("sin(time) > 0", k="0"),
    "not of the form time >= T, ": event("time == 4", k="0"),
    "not of the form time >= T, time": event("time < 1 || time > 4", k="0"),
    "no priorities settle": event("time >= 3", k="0") + event("time >= T", "f", k="1"),
    "no priorities settle their": event("time > 1", priority="1", k="0") + event("time > 1", "f", priority="1", k="1"),
    "set or use q": event("time >= 1", at_trigger=False, k="q") + event("time >= 1", "f", q="1"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_other_events_are_refused_by_name(cause):
    with pytest.raises(ModelError, match=rf"^it has events \(e(, f)?\) .*{cause}.*ignore_events=True"):
        read_sbml(sbml(Events=REFUSED[cause]))


@pytest.mark.parametrize(
    ("pulse", "area"),
    [
        ("100 if 300 < t < 300.01 else 0", 1),
        ("100*(t > T)*(t < T + 0.01)", 1),
        ("100 if T < t/k < T + 0.01 else 0", 2),
        ("max(0, 10 - 100*abs(t - T))", 1),
        ("max(0, min(t - T, T + 2 - t))", 1),
    ],
)
def test_roadrunner_does_not_step_over_a_short_window_in_an_export(pulse, area):
    model = build("x", f"x = {pulse}", "T = 300; k = 2", initial="x = 1", new_infections=f"x = {pulse}")
    text = to_sbml(model)
    assert by_roadrunner(text, ["x"], [0, 1000])[0, -1] == pytest.approx(1 + area, rel=1e-6)
    document = libsbml.readSBMLFromString(text)
    document.checkConsistency()
    assert document.getNumErrors(libsbml.LIBSBML_SEV_ERROR) == 0
    again = read_sbml(text)
    assert again.values == model.values and again.new_infections[sp.Symbol("x")].has(again.time)
    assert simulate(again, [0, 1000])["x"][-1] == pytest.approx(1 + area, rel=1e-6)


def test_a_switch_at_a_time_that_has_no_formula_gets_an_event_on_either_side():
    model = read_toml('equations = {x = "1 if (t - 5)^2 < 1 else 0"}\ninitial = {x = 0}')
    document = libsbml.readSBMLFromString(to_sbml(model))
    events = document.getModel().getListOfEvents()
    triggers = [libsbml.formulaToL3String(each.getTrigger().getMath()) for each in events]
    assert sorted(">" in trigger for trigger in triggers) == [False, True]
