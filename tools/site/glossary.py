"""Links from the first use of a term on each page to its entry in the glossary."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from bs4 import BeautifulSoup, NavigableString, Tag

PAGE = "notebooks/guides/start_here.html"
#: Where a link would be out of place, or out of sight. A paper's citation follows its downloads.
NOT_PROSE = (
    "a, code, pre, script, style, h1, h2, h3, h4, th, dt, label, details, "
    ".math, .explorer, .no-search, .downloads + p:has(a.external), #glossary"
)
#: The plurals that are not made by adding -s or -es.
PLURALS = {"um": "a", "ix": "ices", "ex": "ices", "is": "es", "y": "ies"}


@dataclass(frozen=True)
class Term:
    """One entry of the glossary."""

    anchor: str
    pattern: re.Pattern[str]  #: its uses


def pattern_for(name: str) -> re.Pattern[str]:
    """A term in any case, in the singular or the plural, and not as part of a longer word.

    >>> pattern_for("Metzler matrix").findall("Two Metzler matrices, a non-Metzler matrix")
    ['Metzler matrices']
    """
    forms = [name, *(name.removesuffix(end) + plural for end, plural in PLURALS.items() if name.endswith(end))]
    spelt = (re.sub(r"\W+", r"\\W", form) for form in forms)  # any space, dash or apostrophe
    return re.compile(rf"(?<![\w–-])(?:{'|'.join(spelt)})(?:e?s)?(?![\w–-])", re.IGNORECASE)


def anchor_entries(article: Tag) -> list[Term]:
    """Give each entry `- **Term.** Meaning.` an anchor. A term's name ends at a comma, a bracket or a formula."""
    terms = []
    for entry in article.select("#glossary li:has(strong)"):
        bold = entry.select("strong")[0]
        opening = bold.contents[0] if isinstance(bold.contents[0], NavigableString) else bold.get_text()
        name = re.split(r"[,(]", str(opening))[0].strip(" .")
        entry["id"] = anchor = "-".join(["term", *re.findall(r"\w+", name.lower())])
        terms.append(Term(anchor, pattern_for(name)))
    return terms


def _prose(element: Tag, skipped: set[int]) -> Iterator[NavigableString]:
    for child in list(element.children):
        if isinstance(child, Tag) and id(child) not in skipped:
            yield from _prose(child, skipped)
        elif type(child) is NavigableString:  # and no comment
            yield child


def _uses(text: str, terms: list[Term]) -> Iterator[tuple[re.Match[str], Term]]:
    """The terms in a text, in order. In "endemic equilibrium" the longer term is used, and the shorter is not."""
    found = [(use, term) for term in terms for use in term.pattern.finditer(text)]
    reached = 0
    for use, term in sorted(found, key=lambda pair: (pair[0].start(), -pair[0].end())):
        if use.start() >= reached:
            reached = use.end()
            yield use, term


def link_first_uses(article: Tag, terms: list[Term], glossary_page: str) -> None:
    """Link each term once, from a page that reaches the glossary's page as `glossary_page`."""
    unlinked = set(terms)
    for link in article.select("p a[href$='#glossary']"):  # a notebook can link only to the glossary's heading
        if term := next((term for term in terms if term.pattern.fullmatch(link.get_text())), None):
            link.attrs = {"class": "term", "href": f"{glossary_page}#{term.anchor}"}
            unlinked.discard(term)
    for text in _prose(article, set(map(id, article.select(NOT_PROSE)))):
        pieces: list[str | Tag] = []
        done = 0
        for use, term in _uses(text, terms):
            if term in unlinked:
                unlinked.remove(term)
                link = BeautifulSoup("", "html.parser").new_tag("a", string=use[0])
                link.attrs = {"class": "term", "href": f"{glossary_page}#{term.anchor}"}
                pieces += [text[done : use.start()], link]
                done = use.end()
        if pieces:
            text.replace_with(*pieces, text[done:])
