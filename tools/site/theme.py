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
#: That style sheet's rule for one of 2,000 icons.
ICON_RULE = re.compile(r'(?<=})(?:\.fa-[\w-]+,?)+\{--fa:"[^"]*"}')
ICON_NAME = re.compile(r"\bfa-[\w-]+")
#: search.js takes the place of Sphinx's search, and keeps its stemmer, which only the search page needs.
SEARCH_SCRIPT = re.compile(r'<script src="[^"]*(searchtools|searchindex)\.js"></script>')
STEMMER_SCRIPT = re.compile(r'<script src="[^"]*language_data\.js"></script>')
#: Names, operators, punctuation and spaces in code need no colour, and are most of a page's elements.
PLAIN_TOKEN = re.compile(r'<span class="[nopw]">([^<]*)</span>')


def _lighten_page(path: Path) -> str:
    page = SEARCH_SCRIPT.sub("", ICON_SCRIPT.sub("", path.read_text(encoding="utf-8")))
    page = PLAIN_TOKEN.sub(r"\1", page)
    if path.name != "search.html":
        page = STEMMER_SCRIPT.sub("", page)
    path.write_text(page, encoding="utf-8")
    return page


def _drop_icons(sheet: Path, used: set[str]) -> None:
    def kept(rule: re.Match[str]) -> str:
        return rule[0] if used.intersection(ICON_NAME.findall(rule[0])) else ""

    sheet.write_text(ICON_RULE.sub(kept, sheet.read_text(encoding="utf-8")), encoding="utf-8")


def _lighten(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    static = Path(app.outdir, "_static")
    pages = [_lighten_page(path) for path in Path(app.outdir).rglob("*.html") if static not in path.parents]
    path = static / "scripts" / "pydata-sphinx-theme.js"
    script = MEASURES.sub(ONLY_IF_SHOWN, path.read_text(encoding="utf-8"))
    path.write_text(script, encoding="utf-8")
    _drop_icons(static / "styles" / "pydata-sphinx-theme.css", set(ICON_NAME.findall(" ".join([script, *pages]))))
    (static / "scripts" / "fontawesome.js").unlink(missing_ok=True)


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    app.connect("build-finished", _lighten)
    return {"parallel_read_safe": True}
