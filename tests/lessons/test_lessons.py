"""What a reader sees after a change or a slip."""

import zipfile
from pathlib import Path

import nbformat
import pytest

from epi_companion.lessons import STRICT_VARIABLE, notices
from epi_companion.lessons.departures import Departures
from epi_companion.lessons.published import released_record
from epi_helpers import load_model
from epi_helpers.proofs.claims import MIME

CELLS = dict(
    start="""import sympy as sp
from epi_companion import start_lesson
from epi_helpers import load_model, plots
from epi_helpers.proofs import holds, identity, inward, positive, rounds_to
claim = start_lesson("toy")
model = load_model("wiraya2023").with_values({"q": 0.095})""",
    value="contact = 2\nlength = 6 / contact\nsize = 3 * contact",
    double="twice = 2 * size",
    figure="""figure, ax = plots.panels()
plots.publish(figure, "It is six.", "A six.")
checked = rounds_to(size, "6.0", "The size is {}.")""",
    claim='display(claim("eq-1", "confirmed", "The size is six.", checked))',
    other='claim("eq-2", "confirmed", "It is always so.", identity(twice, 2 * size, "Exactly."))',
    symbols="""a, b, c, p, q, e, f, g, h = model.parameters
d, r0 = sp.symbols("d R_0")
R0 = c*(b*g + a*(p - q)) / (b*e*(f + h))""",
    check='inward(model.equations, "No rate is negative.", {p: q + d})',
    theorem='claim("theorem-1", "confirmed", "It stays positive.", inward(model.equations, "So.", {p: q + d}))',
    below='positive(1 - r0, "It dies out.", {r0: 1 / (1 + d)})',
    above='positive(r0 - 1, "It spreads.", {r0: 1 + d})',
    trial="holds(2 - 1 > 0, 'Some are left.')",
    card='claim.scorecard({"size": str(checked)})',
)


def test_an_unchanged_run_has_no_notice_and_nor_has_an_experiment(reader):
    for shown in (reader.run_all(), reader.run_all("trial", "2", "7")):
        assert "notice" not in "".join(shown.values()) and "It is six." in shown["figure"]
        assert reader.outputs[-1][MIME]["headlines"]


def test_an_experiment_that_fails_names_its_number(reader):
    shown = reader.run_all("trial", "1", "5")
    assert "**Changed:** a number in a cell is 5 (published: 1). Undo" in shown["trial"]
    assert reader.outputs[-1][MIME]["headlines"]


@pytest.mark.parametrize("ran_before", [False, True])
def test_a_changed_number_gives_a_notice_and_no_stale_verdict(reader, ran_before):
    if ran_before:
        reader.run_all()
    shown = reader.run_all("value", "= 2", "= 3")
    for part in ("**Expected:** The size is 6.0.", "**Computed:** The size is 9.", "contact = 3 (published: 2)"):
        assert part in shown["figure"]
    assert "Drawn with your changes" in shown["figure"] and "fresh toy" in shown["figure"]
    assert "No verdict on Eq. 1" in shown["claim"] and "✓" not in shown["claim"] + shown["figure"]
    assert "✓" in shown["other"] and "with your changes" in shown["other"]
    assert "not the paper's" in shown["card"] and "| Eq. 1 | Its cell stopped" in shown["card"]
    assert not any(MIME in data for data in reader.outputs)
    assert "notice" not in "".join(reader.run_all().values())


def test_what_a_stopped_cell_did_not_set_is_kept_and_earns_no_tick(reader):
    reader.run_all()
    shown = reader.run_all("value", "= 2", "= 0")
    assert "division by zero" in shown["value"] and reader.shell.user_ns["size"] == 6
    assert "Not up to date" in shown["double"] and "Not up to date" in shown["figure"]
    assert "✓" not in shown["claim"] + shown["other"] + reader.run("checked")


def test_a_rewritten_cell_that_stops_leaves_no_tick_from_the_run_before(reader):
    reader.run_all()
    shown = reader.run_all("value", "2", "load_model('nothing')")
    assert "✓" not in shown["claim"] + shown["other"]


@pytest.mark.parametrize(
    ("q", "ticked", "reason"),
    [
        ("0.08", ["check", "theorem", "below", "above"], ""),
        ("0.11", ["above"], "$p > q$"),
        ("0.05", ["check", "theorem", "above"], "$R_{0} < 1$"),
        ("0", [], "$q > 0$"),
    ],
)
def test_a_condition_that_the_readers_values_break_gets_no_tick(reader, q, ticked, reason):
    shown = reader.run_all("start", "0.095", q)
    cells = ["check", "theorem", "above", *["below"] * (q != "0.11")]
    assert {cell for cell in cells if "✓" in shown[cell]} == set(ticked)
    assert reason in shown["check"] + shown["below"]
    assert ("| Theorem 1 | Its cell stopped" in shown["card"]) == ("theorem" not in ticked)


@pytest.mark.parametrize(("value", "said"), [("0.08", "q = 0.08 (published: 0.095)"), ("-1", "is negative")])
def test_a_changed_model_is_named_at_the_top(reader, value, said):
    shown = reader.run_all("start", "0.095", value)
    assert said in shown["start"] and "not the paper's" in shown["card"]


def test_a_rewritten_cell_is_noticed_on_the_spot_and_in_a_whole_run(reader):
    assert "rewritten" in reader.run_all("value", "= 2", "= 1 + 1")["card"]
    reader.run_all()
    reader.run("value", "= 2", "= 1 + 1")
    assert "the code of a cell is changed" in reader.run("card")


def test_a_typo_deletes_no_name_and_costs_no_verdict(reader):
    reader.run_all()
    before = dict(reader.shell.user_ns)
    assert "qq" in reader.run('model = model.with_values({"qq": 0.05})\nsize = 7')
    assert all(reader.shell.user_ns[name] is before[name] for name in ("model", "size"))
    assert "✓" in reader.run("theorem")


def test_nothing_runs_twice_and_nothing_after_a_failed_check(reader):
    reader.run_all()
    reader.run("calls = []\ndef count():\n    calls.append(1)\n    return 3")
    assert "It is large." in reader.run("count(); holds(count() > 100, 'It is large.'); count()\ncount()")
    assert len(reader.shell.user_ns["calls"]) == 2


def test_a_silent_request_that_fails_touches_nothing(reader):
    reader.run_all()
    reader.run("figure")
    assert "notice" not in reader.run("holds(False, '')", silent=True) and not reader.result.success
    assert "✓" in reader.run("claim")


def test_a_stray_space_and_an_interrupt_leave_the_notices_working(reader, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    reader.run_all()
    shown = reader.run("value", "length", " length")
    assert "IndentationError" in shown and len(shown.splitlines()) < 8 and not reader.result.success
    with monkeypatch.context() as patch:
        patch.setattr(notices, "report", interrupt)
        shown = reader.run("holds(False, 'No.')")
    assert "KeyboardInterrupt" in shown and len(shown.splitlines()) < 8 and not reader.result.success
    assert "**Expected:** No." in reader.run("holds(False, 'No.')")


def test_a_name_of_the_shells_may_be_reused(reader):
    reader.run("In = Out = 3")
    assert "notice" not in "".join(reader.run_all().values())


def test_the_readers_own_code_still_raises(reader):
    reader.run_all()
    assert "raised" in reader.run("try:\n    holds(False, '')\nexcept AssertionError:\n    print('raised')")
    assert "NameError" in reader.run("mistyped") and not reader.result.success


def test_a_readers_text_stays_text(reader):
    reader.run_all()
    reader.run("load_model('<img src=x> $5 $6')")
    assert reader.result.success and "<img" not in reader.outputs[0]["text/markdown"]


def test_a_strict_run_stops_at_the_check(reader, monkeypatch):
    monkeypatch.setenv(STRICT_VARIABLE, "1")
    with pytest.raises(AssertionError, match="CheckFailed"):
        reader.run_all("value", "= 2", "= 3")


def test_each_released_notebook_is_known_as_published(reader, tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "release" / "70a6982" / "course.zip") as course:
        course.extractall(tmp_path)
    for path in tmp_path.rglob("*.ipynb"):
        sources = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        file = tmp_path / "data" / f"{path.stem}.toml"
        departures = Departures("", released_record(path.stem), {"model": file.exists() and load_model(file)})
        for source in sources:
            departures.enter(source)
            assert departures.current is not None
        assert not departures.changes()
    first = next(cell for cell in nbformat.read(tmp_path / "notebooks/wiraya2023.ipynb", 4).cells if "outputs" in cell)
    assert reader.run(first.source) == "" and "notice" in reader.run(
        'model = model.with_values({"q": 0.08})\nholds(False, "")'
    )
    assert "q = 0.08 (published: 0.095)" in reader.outputs[0]["text/plain"]
