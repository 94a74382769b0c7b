"""What a reader sees after a change, in a shell that runs a small lesson cell by cell."""

import html
import sys

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from epi_companion.lessons import STRICT_VARIABLE, departures, start
from epi_companion.lessons.published import Cell, Record, described
from epi_helpers import load_model
from epi_helpers.proofs.claims import MIME

CELLS = dict(
    start="""from IPython.display import display
from epi_helpers import load_model
from epi_helpers.pages import plots, start_lesson
from epi_helpers.proofs import holds, identity, rounds_to
claim = start_lesson("toy")
model = load_model("wiraya2023").with_values({"q": 0.095})""",
    value="contact = 2\nlength = 6 / contact\nR0 = 3 * contact",
    figure="""figure, ax = plots.panels()
checked = rounds_to(R0, "6.0", "R0 is {}.")
plots.publish(figure, "It is six.", "A six.")""",
    claim='display(claim("eq-1", "confirmed", "R0 is six.", checked))',
    other='display(claim("eq-2", "confirmed", "It is always so.", identity(R0, 3 * contact, "Exactly.")))',
    trial="mine = 1 / 5",
    card='claim.scorecard({"R0": str(checked)})',
)


class Reader:
    def __init__(self, shell):
        self.shell = shell

    def run(self, cell, old="", new=""):
        """What a cell shows, after one replacement in it."""
        with capture_output() as shown:
            source = CELLS.get(cell, cell).replace(old, new)
            self.result = self.shell.run_cell(source, store_history=True, cell_id=cell)
        self.outputs = [output.data for output in shown.outputs]
        return html.unescape(shown.stdout + "".join(data.get("text/markdown", "") for data in self.outputs))

    def run_all(self, cell=None, old="", new=""):
        shown = {}
        for name in CELLS:
            shown[name] = self.run(name, old, new) if name == cell else self.run(name)
            assert self.result.success, shown[name]
        return shown


@pytest.fixture
def reader(monkeypatch):
    cells = tuple(Cell.of(source, ["try-it"] * (name == "trial")) for name, source in CELLS.items())
    monkeypatch.setattr(start, "read_record", lambda _: Record(described(load_model("wiraya2023")), cells))
    monkeypatch.setattr(departures, "_watched", [])
    monkeypatch.delenv(STRICT_VARIABLE)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # a shell replaces it
    yield Reader(InteractiveShell.instance(config=Config(HistoryManager=dict(enabled=False))))
    InteractiveShell.clear_instance()


def test_an_unchanged_run_has_no_notice_and_nor_has_an_experiment(reader):
    for shown in (reader.run_all(), reader.run_all("trial", "5", "7")):
        assert "notice" not in "".join(shown.values()) and "It is six." in shown["figure"]
        assert reader.outputs[-1][MIME]["headlines"]


def test_a_changed_number_gives_a_notice_and_leaves_nothing_stale(reader):
    reader.run_all()
    shown = reader.run_all("value", "= 2", "= 3")
    for part in ("**Expected:** R0 is 6.0.", "**Computed:** R0 is 9.", "contact = 3 (published: 2)", "fresh toy"):
        assert part in shown["figure"]
    assert "Drawn with your changes" in shown["figure"]
    assert "No verdict on Eq. 1" in shown["claim"] and "✓" not in shown["claim"] + shown["figure"]
    assert "✓" in shown["other"] and "with your changes too" in shown["other"]
    assert "not the paper's" in shown["card"] and "| Eq. 1 | no verdict |" in shown["card"]
    assert not any(MIME in data for data in reader.outputs)
    assert "notice" not in "".join(reader.run_all().values())


def test_a_step_that_cannot_be_computed_takes_its_results_with_it(reader):
    reader.run_all()
    shown = reader.run_all("value", "= 2", "= 0")
    assert "division by zero" in shown["value"] and "R0" not in reader.shell.user_ns
    assert "It needs `R0`" in shown["figure"] and "✓" not in "".join(shown.values())


@pytest.mark.parametrize(("value", "said"), [("0.08", "q = 0.08 (published: 0.095)"), ("-1", "is negative")])
def test_a_changed_model_is_named_at_the_top(reader, value, said):
    shown = reader.run_all("start", "0.095", value)
    assert said in shown["start"] and "not the paper's" in shown["card"]


def test_a_rewritten_cell_is_noticed_on_the_spot_and_in_a_whole_run(reader):
    assert "rewritten" in reader.run_all("value", "= 2", "= 1 + 1")["card"]
    reader.run_all()
    reader.run("value", "= 2", "= 1 + 1")
    assert "the code of a cell is changed" in reader.run("card")


def test_a_false_condition_shows_the_numbers_that_it_compared(reader):
    reader.run_all()
    shown = reader.run("holds(contact > 0 and R0 < 1, 'It dies out.')")
    assert "**Expected:** It dies out." in shown and "it would need 6 < 1, which is false" in shown


def test_the_readers_own_code_still_raises(reader):
    reader.run_all()
    assert "raised" in reader.run("try:\n    holds(False, '')\nexcept AssertionError:\n    print('raised')")
    assert "NameError" in reader.run("mistyped") and not reader.result.success


def test_a_readers_text_stays_text(reader):
    reader.run_all()
    reader.run("load_model('<img src=x>')")
    assert reader.result.success and "<img" not in reader.outputs[0]["text/markdown"]


def test_a_strict_run_stops_at_the_check(reader, monkeypatch):
    monkeypatch.setenv(STRICT_VARIABLE, "1")
    with pytest.raises(AssertionError, match="CheckFailed"):
        reader.run_all("value", "= 2", "= 3")
