"""The built site, read as files."""

import json
import re

import pytest
from browsing import soup
from examples import PAPERS, ROOT

from epi_companion.command import notebooks
from epi_helpers import load_model
from epi_helpers.proofs.claims import anchor
from tools import refresh
from tools.site.building import lesson_names


def test_the_site_builds_with_its_downloads(site):
    assert sorted(lesson_names()) == sorted(refresh.names())
    for name in refresh.names():
        download = site / "_downloads" / f"{name.split('/')[-1]}.ipynb"
        assert download.read_bytes() == (refresh.FOLDER / f"{name}.ipynb").read_bytes()
    for paper in PAPERS:
        assert load_model(site / "_downloads" / f"{paper}.xml").states == load_model(paper).states
    assert not any(str(ROOT) in page.read_text(encoding="utf-8") for page in site.rglob("*.html"))


def test_the_theme_still_has_what_the_build_takes_out(site):
    """Its patterns would silently match nothing in another version of the theme."""
    assert "checkVisibility" in (site / "_static/scripts/pydata-sphinx-theme.js").read_text(encoding="utf-8")
    sheet = (site / "_static/styles/pydata-sphinx-theme.css").read_text(encoding="utf-8")
    assert ".fa-bars" in sheet and ".fa-anchor" not in sheet and ".accordion-button" not in sheet
    assert not re.search("fontawesome.js|searchindex.js", (site / "index.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize("paper", PAPERS)
def test_a_paper_is_linked_and_so_is_each_claim(paper, site):
    def addresses(part):
        return {link["href"] for link in part.select("a[href]")}

    page, errata, notes = soup(site, f"notebooks/{paper}"), addresses(soup(site, "errata")), load_model(paper).notes
    address = f"https://doi.org/{notes['doi']}" if "doi" in notes else notes["url"]
    assert address in addresses(page) and address in errata
    claims = [claim for claim in notebooks.stored_claims() if claim["paper"] == paper]
    assert sorted(box["id"] for box in page.select("[id^=claim-]")) == sorted(anchor(claim["ref"]) for claim in claims)
    for claim in claims:
        assert f"#{anchor(claim['ref'])}" in addresses(page.select_one("#scorecard"))
        assert (f"notebooks/{paper}.html#{anchor(claim['ref'])}" in errata) == (
            claim["verdict"] not in ("confirmed", "redrawn")
        )


def test_released_addresses_and_claim_anchors_still_lead_somewhere(site):
    released = json.loads((ROOT / "tests/release/70a6982/interface.json").read_text(encoding="utf-8"))["site"]
    assert [place for place in released if not (site / place).is_file()] == []
    for place, anchors in released.items():
        assert [name for name in anchors if not soup(site, place.removesuffix(".html")).find(id=name)] == []


def test_the_errata_put_the_verdict_beside_the_papers_statement_and_the_misprints_last(site):
    errata = soup(site, "errata")
    first, *_, last = errata.select("article > section > section")
    assert 0 < len(first.select(".claim")) <= 10
    says, _, true, _ = (line.text for line in first.select("#wiraya-theorem-5 .claim p"))
    assert "refuted" in says and "is locally asymptotically stable if" in says
    assert true.startswith("What is true:") and "refuted" not in true
    assert last.select("li #sayari-section-3-1") and last.select("li #sayari-section-31")  # both are released


@pytest.mark.parametrize("name", refresh.names())
def test_folds_are_those_of_jupyterlab_and_the_key_is_left_out(name, site):
    page, cells = soup(site, f"notebooks/{name}"), notebooks.read(name).cells
    hidden = [cell for cell in cells if cell.metadata.get("jupyter", {}).get("source_hidden")]
    comments = [cell.source.splitlines()[0][2:] for cell in hidden if "key" not in cell.metadata.get("tags", ())]
    labels = [label.text for label in page.select("details.hide .collapsed:not(.try-it *)")]
    assert labels == [f"Code · {text}" for text in comments]
    assert "= Exercise(" not in page.text and not page.select("details[open]")


@pytest.mark.parametrize("name", refresh.names())
def test_a_screen_reader_gets_each_folds_own_label_and_no_empty_header(name, site):
    page = soup(site, f"notebooks/{name}")
    assert page.select("summary") and not page.select("summary[aria-label]")
    assert all(header.text.strip() for header in page.select("th"))


def test_the_reference_sets_out_a_docstrings_sections(site):
    page = soup(site, "reference")
    assert {"Parameters:", "Returns:"} <= {label.text for label in page.select(".field-list > dt")}
    assert "-----" not in page.text
