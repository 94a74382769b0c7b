"""A Sphinx extension that takes out of the theme what each page would pay for and not use."""

import re
from pathlib import Path

from sphinx.application import Sphinx

#: After each change to the page, the theme measures every block of code and every table, to see whether it scrolls.
#: That lays out the sections that companion.css lets the browser skip.
MEASURES = re.compile(r"(\w+)\.tabIndex=\1\.scrollWidth>[^}]*")
ONLY_IF_SHOWN = r"\1.checkVisibility?.({contentVisibilityAuto:true})===false||(\g<0>)"
#: 1.5 MB of icons, which the theme's style sheet also draws from a font.
ICON_SCRIPT = re.compile(r'<script defer src="[^"]*/fontawesome\.js[^"]*"></script>')
#: A rule of that style sheet, with its selectors. Most are for icons and for parts of Bootstrap that no page has.
RULE = re.compile(r'(?<=[{}])([^{}@;"]+)\{[^{}]*}')
#: A class that a selector requires. Bootstrap's script puts the names of its own `bs-` classes together as it runs.
CLASS = re.compile(r"\.(?!bs-)([a-zA-Z][\w-]*)")
#: search.js takes the place of Sphinx's search, and keeps its stemmer, which only the search page needs.
SEARCH_SCRIPT = re.compile(r'<script src="[^"]*(searchtools|searchindex)\.js"></script>')
STEMMER_SCRIPT = re.compile(r'<script src="[^"]*language_data\.js"></script>')
#: Names, numbers, operators, punctuation and spaces in code need no colour, and are most of a page's elements.
PLAIN_TOKEN = re.compile(r'<span class="(?:[nopw]|m[if]|nn)">([^<]*)</span>')


def _lighten_page(path: Path) -> str:
    page = SEARCH_SCRIPT.sub("", ICON_SCRIPT.sub("", path.read_text(encoding="utf-8")))
    page = PLAIN_TOKEN.sub(r"\1", page)
    if path.name != "search.html":
        page = STEMMER_SCRIPT.sub("", page)
    path.write_text(page, encoding="utf-8")
    return page


def without_unused_rules(sheet: str, words: set[str]) -> str:
    """The style sheet, less each rule that needs a class which is none of the words of the pages and scripts.

    >>> without_unused_rules("p{top:0}.a .b,.c{top:1px}@media print{.b,.a{top:2px}}p:not(.b){top:3px}", {"a"})
    'p{top:0}@media print{.b,.a{top:2px}}p:not(.b){top:3px}'
    """

    def kept(rule: re.Match[str]) -> str:
        selectors = (selector.partition("(")[0] for selector in re.split(r",(?![^(]*\))", rule[1]))
        return rule[0] if any(words.issuperset(CLASS.findall(selector)) for selector in selectors) else ""

    return RULE.sub(kept, sheet)


def _lighten(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    static = Path(app.outdir, "_static")
    pages = [_lighten_page(path) for path in Path(app.outdir).rglob("*.html") if static not in path.parents]
    path = static / "scripts" / "pydata-sphinx-theme.js"
    path.write_text(MEASURES.sub(ONLY_IF_SHOWN, path.read_text(encoding="utf-8")), encoding="utf-8")
    (static / "scripts" / "fontawesome.js").unlink(missing_ok=True)
    scripts = [
        path.read_text(encoding="utf-8") for path in static.rglob("*.js") if static / "mathjax" not in path.parents
    ]
    words = set(re.findall(r"[\w-]+", " ".join([*pages, *scripts])))
    path = static / "styles" / "pydata-sphinx-theme.css"
    path.write_text(without_unused_rules(path.read_text(encoding="utf-8"), words), encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    app.connect("build-finished", _lighten)
    return {"parallel_read_safe": True}
