"""The panel, as Python sees it."""

import json
import re

import pytest
import sympy as sp
from examples import PAPERS, SEIR, SEIR_R0, build, closed_sir

from epi_companion.explorer import Panel
from epi_helpers import ModelError, load_model
from epi_models.files.modelfile import read_toml


@pytest.mark.parametrize("paper", PAPERS)
def test_a_panel_redraws_at_its_sliders_ends(paper):
    """Each slider alone, so that no other at zero can hide its effect, and then all together."""
    panel = Panel(load_model(paper))
    opening, picture = {slider: slider.value for slider in panel.sliders.values()}, bytes(panel.image.value)
    corners = [{slider: getattr(slider, end) for slider in opening} for end in ("min", "max")]
    alone = [{slider: end} for corner in corners for slider, end in corner.items() if end != opening[slider]]
    for moves in [*alone, *corners]:
        with panel._chart.hold_trait_notifications():  # one redraw for all the moves
            for slider, value in (opening | moves).items():
                slider.value = value
        assert "Not redrawn" not in panel.readout.value and not re.search("nan|none", panel.summary)
        assert bytes(panel.image.value) != picture, moves


def test_a_sliders_label_is_not_typeset():
    about = "[about]\n" + r"beta = ['$5 or $10, \(x\)']"
    assert Panel(read_toml(SEIR + about)).sliders["beta"].description == r"β, \$5 or \$10, \\(x\\)"


def test_a_panel_reports_r0_and_the_stable_state():
    panel = Panel(load_model("wiraya2023"))
    assert "0.638" in panel.summary and "disease-free" in panel.summary
    panel.sliders["q"].value = 0.05
    assert "1.35" in panel.readout.value and "endemic, V = 129.5" in panel.readout.value


def described(panel):
    return json.loads(panel._repr_mimebundle_()[1]["panel"])


def exploring(table):
    return read_toml(f"{SEIR}\n[explore]\n{table}")


def test_the_formula_shown_is_the_derived_one_unless_one_is_given():
    model = load_model("wiraya2023")
    a, b, c, p, q, e, f, g, h = model.parameters
    printed = g * c / (e * (f + h))
    panel = Panel(model, printed_r0=printed)
    assert sp.cancel(panel.r0 - printed - a * c * (p - q) / (b * e * (f + h))) == 0
    assert panel.summary.startswith("R₀: 0.638. Printed R₀: 0.559.")
    assert Panel(model, r0=printed, printed_r0=printed).summary.startswith("R₀: 0.559. Stable")
    with pytest.raises(ModelError, match="printed_r0: unknown parameter 'zeta'"):
        Panel(model, printed_r0=sp.Symbol("zeta"))


def test_the_browsers_setting_reaches_python_unclamped():
    panel = Panel(load_model("wiraya2023"))
    values = panel.model.with_values({"a": 0.75}).floats.tolist()
    panel._chart.set_state({"setting": {"preset": 1, "values": values}})
    assert panel.sliders["a"].value == 0.75 and "R₀: 1.152" in panel.summary


def test_presets_add_to_the_files_and_may_only_change_values():
    model = load_model("sayari2022")
    presets = described(Panel(model, presets={"Long": (model.with_values({"c": 2}), 50)}))["presets"]
    assert [preset["values"][0] for preset in presets[:4]] == [1, 10, 100, 1000]
    assert (presets[-1]["label"], presets[-1]["days"], presets[-1]["values"][1]) == ("Long", 50, 2)
    with pytest.raises(ModelError, match="'Other'.*other equations"):
        Panel(model, presets={"Other": load_model("ega2022")})


def test_a_range_that_leaves_out_the_value_is_widened_with_a_note():
    panel = Panel(exploring("days = 50\nsliders = { beta = [0, 0.2] }"))
    assert panel.sliders["beta"].value == 0.5 and "Widened" in described(panel)["sliders"][0]["note"]


def test_a_track_is_logarithmic_where_a_linear_one_would_crowd_the_value():
    sliders = described(Panel(exploring("sliders = { beta = [0, 1], mu = [0, 5], gamma = [0.001, 1] }")))["sliders"]
    assert [slider["floor"] for slider in sliders] == [None, 0.0005, 0.001]


def test_a_file_with_no_table_and_no_start_gets_both():
    panel = Panel(read_toml(SEIR.partition("[initial]")[0]))
    assert "beta" in panel.sliders and 100 <= panel.times[-1] <= 1000
    assert f"R₀: {SEIR_R0:.4g}. Stable state: endemic" in panel.summary


def test_a_seasonal_model_in_years_gets_a_few_years_not_thousands():
    model = build("I", "I = b*(1 + cos(6.28*t)/2)*(1 - I)*I - g*I", "b = 40; g = 13", initial="I = 0.1")
    assert Panel(model).times[-1] == 20


@pytest.mark.parametrize(
    ("model", "summary"),
    [
        (lambda: load_model("wiraya2023").with_values({"q": 0.5}), "R₀: none"),
        (lambda: load_model("wiraya2023").with_values({"e": 0, "b": 0}), "R₀: none"),
        (lambda: read_toml(SEIR.replace('infected = ["E", "I"]', "")), "R₀: none. Stable state: at rest"),
        (
            lambda: read_toml(SEIR.replace("beta*S", "beta*cos(t/50)^2*S")),
            "R₀ at day 0: 4.321. Stable state: none, since",
        ),
        (lambda: build("I", "I = k*I^2", "k = 1", initial="I = 1"), "R₀: none"),
        (lambda: closed_sir(initial="S = 990; I = 10"), "R₀: 3. Stable state: one of many"),
    ],
)
def test_an_awkward_model_still_gets_a_panel(model, summary):
    data, _ = Panel(model())._repr_mimebundle_()
    assert summary in data["text/plain"] and data["image/png"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("days = 0", "days: the days must be more than 0"),
        ("sliders = { bta = [0, 1] }", "did you mean 'beta'"),
        ("sliders = { beta = 1 }", "beta: expected the two ends"),
        ("sliders = { beta = [1, 0] }", "runs backwards"),
        ("slider = { beta = [0, 1] }", "did you mean 'sliders'"),
        ("presets = ['none']", "unknown scenario 'none'"),
        ("presets = { a = { values = { X = 1 } } }", "a: unknown name 'X'"),
        ("log = 'beta'", "expected a list"),
    ],
)
def test_a_fault_in_the_table_is_named_and_stops_only_the_explorer(table, message):
    model = exploring(table)
    with pytest.raises(ModelError, match=message):
        Panel(model)


def test_no_name_of_the_file_reaches_the_code():
    description = described(Panel(read_toml(SEIR.replace("beta", "alert").replace("gamma", "window"))))
    code = " ".join(re.findall(r'"code": "([^"]*)"', json.dumps(description)))
    assert "out[3]" in code and not re.search("alert|window", code)
