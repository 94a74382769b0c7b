"""The site's tools, without a build."""

import io

import numpy as np
import pytest
from bs4 import BeautifulSoup
from PIL import Image

from epi_helpers import ModelError, plots
from tools.site import figures, glossary, links, search, try_it


def test_a_link_to_a_missing_file_or_anchor_is_found(tmp_path):
    good = ["b.html#there", "#here", "#", "b.html?q=1", "https://example.org/x#y"]
    bad = ["#there", "../outside.html", "b.html#here", "c.html"]
    (tmp_path / "a.html").write_text('<p id="here">' + "".join(f'<a href="{to}">' for to in good + bad))
    (tmp_path / "b.html").write_text('<p id="there"><img src="lost.png">')
    assert links.broken(tmp_path) == [*(f"a.html: {to}" for to in bad), "b.html: lost.png"]


@pytest.mark.parametrize("count", [2, 3, 6])
def test_stacking_loses_no_ink(count):
    def ink(image):
        return (255 - np.asarray(image.convert("L"), float)).sum()

    figure, axes = plots.panels(count)
    for ax in axes:
        plots.lines(ax, [0, 1], {"up": [0, 1000], "down": [1000, 0]}, title="A title", ylabel="people")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center")
    image = Image.open(io.BytesIO(plots.png(figure)))
    column = figures.stacked(image)
    assert column.width < 0.55 * image.width and ink(column) == pytest.approx(ink(image), rel=0.002)


def test_alt_text_stays_text():
    picture = figures.Picture(plots.png(plots.panels()[0]), 'A "b"\n\n<script>', 500)
    html, files = figures.as_html(picture, "x", "../")
    assert 'alt="A &quot;b&quot; &lt;script&gt;"' in html and list(files) == ["x.png"]


def article(markup):
    return BeautifulSoup(f"<article>{markup}</article>", "html.parser").article


def test_only_the_first_use_of_a_term_in_prose_is_linked():
    entries = ["Equilibrium.", 'Endemic equilibrium, <span class="math">E^*</span>.', "Routh–Hurwitz (test)."]
    listed = "".join(f"<li><p><strong>{entry}</strong> Its meaning.</p></li>" for entry in entries)
    terms = glossary.anchor_entries(article(f'<section id="glossary"><ul>{listed}</ul></section>'))
    page = article(
        "<h2>Equilibria</h2><!-- equilibrium --><p><code>equilibrium</code> &lt;b&gt; An endemic equilibrium, no "
        'disequilibrium, two equilibria, one equilibrium. Routh-Hurwitz, <a href="g#glossary">Routh–Hurwitz</a>.</p>'
    )
    text = page.text
    glossary.link_first_uses(page, terms, "g")
    assert [(link.text, link["href"]) for link in page.select("a")] == [
        ("endemic equilibrium", "g#term-endemic-equilibrium"),
        ("equilibria", "g#term-equilibrium"),
        ("Routh–Hurwitz", "g#term-routh-hurwitz"),
    ]
    assert page.text == text and not page.select("b")


def test_a_passage_is_a_section_or_a_claim_and_holds_no_solution():
    found = search.passages(
        "notebooks/a.html",
        article(
            '<section id="a"><h1>A</h1><p>Let <span class="math">x</span> be.</p><section id="b"><h2>B</h2>'
            "<p>Before.</p>"
            '<div class="claim" id="claim-1"><p><strong>Lemma 1.</strong> So.</p></div><p>After.</p>'
            "<details><p>The answer.</p></details></section></section>"
        ),
    )
    assert [(each.anchor, each.heading, each.paragraphs) for each in found] == [
        ("a", "A", [["Let ", "x", " be."]]),
        ("b", "B", [["Before."], ["After."]]),
        ("claim-1", "Lemma 1", [["Lemma 1. So."]]),
    ]


EXPLORER = {"sliders": [{"name": "nu", "symbol": ["ν", ""]}], "presets": [{"label": "A & B"}], "opening": 0}


def test_a_try_its_link_holds_its_setting():
    link = article(try_it.link({"nu": 1e-5, "days": 90, "log": False}, EXPLORER)).a
    assert link["href"] == "?explorer=A+%26+B&explorer.nu=1e-05&explorer-days=90#explorer"


@pytest.mark.parametrize(("setting", "message"), [({"mu": 1}, "unknown slider 'mu'"), ({"preset": "C"}, "preset 'C'")])
def test_a_try_it_that_the_explorer_cannot_show_stops_the_build(setting, message):
    with pytest.raises(ModelError, match=message):
        try_it.link(setting, EXPLORER)
