"""A model file's text stays text in tables and formulas, and each kind of box has a look of its own."""

import dataclasses
import html
import re

import pytest
import sympy as sp
from bs4 import BeautifulSoup

from epi_helpers import load_model
from epi_helpers.display import boxed, plain, symbols_table, tex
from epi_helpers.plots.labels import can_be_set


@pytest.mark.parametrize(
    ("unit", "shown"), [("10^3 people/day", "10^3 people/day"), ("1/day", "/day"), ("1000s", "1000s")]
)
def test_a_unit_loses_only_the_one_of_a_reciprocal(unit, shown):
    model = dataclasses.replace(load_model("wiraya2023"), notes={"about": {"q": ["cleaning", unit]}})
    assert f"| 0.095 {shown} |" in html.unescape(symbols_table(model).data)


@pytest.mark.parametrize(
    "text", ["$5 in town and $10", r"\(\style{color:red}x\)", r"\begin{a}x\end{a}", "$$<b>x</b>$$"]
)
def test_no_run_of_a_users_text_holds_a_formula(text):
    runs = list(BeautifulSoup(plain(text), "html.parser").strings)
    assert "".join(runs) == text and all(len(run) == 1 for run in runs if re.search(r"[$\\]", run))


@pytest.mark.parametrize("name", ["local", "_x", "x_", "beta_local", "confirm"])
def test_a_formula_shows_all_of_a_name(name):
    shown = tex(sp.Symbol(name))
    assert can_be_set(f"${shown}$")
    assert name in shown.replace(r"\_", "_")


def test_a_mark_on_a_letter_is_still_typeset():
    assert [tex(sp.Symbol(name)) for name in ("cbar", "betahat")] == [r"\bar{c}", r"\hat{\beta}"]


def test_no_two_kinds_of_box_look_alike():
    kinds = ["feedback right", "feedback wrong", "feedback unreadable", "notice", "claim confirmed", "claim refuted"]
    assert len({re.search('style="(.*?)"', boxed(["text"], kind))[1] for kind in kinds}) == len(kinds)
