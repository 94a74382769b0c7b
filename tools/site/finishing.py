"""What is done to the pages after Sphinx has written them."""

import zlib
from pathlib import Path
from urllib.parse import urlsplit

from bs4 import BeautifulSoup

from . import glossary, search

#: Pages whose words are not the course's.
NO_TERMS = ("reference.html", "contributing.html", "site.html")


def join_captions(page: BeautifulSoup) -> None:
    """A picture and its caption are two outputs of a cell. As one `figure`, they stay together in print."""
    for picture in page.select(".cell_output > picture"):
        caption = picture.find_next_sibling()
        figure = picture.wrap(page.new_tag("figure"))
        if caption and "figure-caption" in caption.get_attribute_list("class"):
            caption.name = "figcaption"
            figure.append(caption)


def mend_for_screen_readers(page: BeautifulSoup) -> None:
    """What axe-core finds in the markup of the theme and of Markdown's tables."""
    for labelled in page.select("summary[aria-label], .search-button-field"):  # it would replace the visible words
        del labelled["aria-label"]
    for logo in page.select("a.logo"):  # it is outside every landmark
        logo.wrap(page.new_tag("nav", attrs={"aria-label": "Home"}))
    for corner in page.select("th"):
        if not corner.get_text(strip=True):
            corner.name = "td"


def hoist_styles(page: BeautifulSoup) -> None:
    """A style sheet in the body makes the browser stop, and work out every style again."""
    for sheet in page.select("body link[rel=stylesheet]"):
        page.select("head")[0].append(sheet)


def join_scripts(page: BeautifulSoup, place: str, site: Path) -> None:
    """Our deferred scripts as one file, since a request costs more than most of them do. They keep their order."""
    scripts = page.select("script[defer]:not([src*='_static/scripts/'])")  # those are the theme's
    paths = ((site / place).parent / urlsplit(str(script["src"])).path for script in scripts)
    joined = b"\n;\n".join(path.read_bytes() for path in paths)
    name = f"_static/page-{zlib.crc32(joined):08x}.js"  # pages with the same scripts share it
    (site / name).write_bytes(joined)
    scripts[0]["src"] = "../" * place.count("/") + name
    for script in scripts[1:]:
        script.decompose()


def finish(site: Path) -> None:
    """Finish each page in place, and write the search's index."""
    places = (path.relative_to(site).as_posix() for path in sorted(site.rglob("*.html")))
    pages = {
        place: BeautifulSoup((site / place).read_text(encoding="utf-8"), "html.parser")
        for place in places
        if not place.startswith("_static/")
    }
    articles = {place: page.article for place, page in pages.items() if page.article}
    terms = glossary.anchor_entries(articles[glossary.PAGE])
    passages = [passage for place, article in articles.items() for passage in search.passages(place, article)]
    (site / search.INDEX).write_text(search.index(passages), encoding="utf-8")
    for place, page in pages.items():
        join_captions(page)
        hoist_styles(page)
        join_scripts(page, place, site)
        mend_for_screen_readers(page)
        if place in articles and place not in NO_TERMS:
            way = "" if place == glossary.PAGE else "../" * place.count("/") + glossary.PAGE
            glossary.link_first_uses(articles[place], terms, way)
        (site / place).write_text(str(page), encoding="utf-8")
