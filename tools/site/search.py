"""The site's text in passages, each with an anchor, for docs/static/search.js."""

import json
import re
from dataclasses import asdict, dataclass, field

from bs4 import NavigableString, Tag

INDEX = "_static/passages.js"
#: Folds are left out so that a search gives no solution away, and the scorecard because it repeats the claims.
UNSEARCHED = "script, style, details, .cell_input, .headerlink, .explorer, .no-search, #scorecard table"
HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
PARAGRAPHS = ("p", "li", "dt", "tr", "pre")


@dataclass
class Passage:
    """A section without its subsections, a claim, an entry of a list that has an anchor, or one of the reference."""

    page: str
    lesson: bool
    title: str  #: of the page
    anchor: str
    heading: str
    paragraphs: list[list[str]] = field(default_factory=list)  #: each is text and TeX by turns


def _words(element: Tag) -> str:
    """The element's text, for a heading. No formula is typeset there."""
    return " ".join(element.get_text().replace("R_0", "R₀").split()).removesuffix("The paper says:").rstrip("#.: ")


def _opens(element: Tag) -> tuple[str, str] | None:
    """The anchor and heading of the passage that this element is, if it is one."""
    marked: Tag | None
    if element.name == "section":
        marked, heading = element, element.find(HEADINGS)
    elif element.name == "dl":
        marked = element.find("dt")
        heading = marked.select_one(".sig-name") if marked else None
    elif element.name == "li" or "claim" in element.get_attribute_list("class"):
        marked, heading = element if element.has_attr("id") else element.find(id=True), element.find("strong")
    else:
        return None
    return (str(marked["id"]), _words(heading)) if marked and marked.has_attr("id") and heading else None


def passages(page: str, article: Tag) -> list[Passage]:
    """The passages of one page, in order."""
    found: list[Passage] = []
    skipped = set(map(id, article.select(UNSEARCHED)))

    def read(element: Tag, passage: Passage | None, in_row: bool) -> None:
        if opened := _opens(element):
            title = found[0].heading if found else opened[1]
            found.append(passage := Passage(page, page.startswith("notebooks/"), title, *opened, [[""]]))
        if passage and element.name in PARAGRAPHS and not in_row:
            passage.paragraphs.append([""])
        elif passage and element.name in ("td", "th") and element.find_previous_sibling():
            passage.paragraphs[-1][-1] += " · "
        for child in element.children:
            if isinstance(child, Tag) and passage and "math" in child.get_attribute_list("class"):
                passage.paragraphs[-1] += [child.get_text(), ""] if child.name == "span" else []
            elif isinstance(child, Tag) and id(child) not in skipped and child.name not in HEADINGS:
                read(child, passage, in_row or element.name == "tr")
            elif passage and type(child) is NavigableString:  # and no comment
                passage.paragraphs[-1][-1] += child

    read(article, None, False)
    for passage in found:
        kept = (paragraph for paragraph in passage.paragraphs if "".join(paragraph).strip())
        passage.paragraphs = [[re.sub(r"\s+", " ", part) for part in paragraph] for paragraph in kept]
    return found


def index(found: list[Passage]) -> str:
    """The passages as a script, since a page opened from disk can fetch no data."""
    return f"const PASSAGES = {json.dumps(list(map(asdict, found)), ensure_ascii=False, separators=(',', ':'))};\n"
