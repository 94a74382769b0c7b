"""Links between pages, and the check that each one leads somewhere."""

import re
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

#: A Markdown link to a place in this notebook or in another.
TO_A_PLACE = re.compile(r"\]\((?:(?P<notebook>[^()\s:#]+)\.ipynb)?#(?P<place>[^()\s]+)\)")


def for_site(markdown: str) -> str:
    """Rewrite the links that work in JupyterLab so that they work on the site.

    Sphinx names a heading in lower case, with a hyphen for an underscore. It does not know a claim's anchor, which is
    plain HTML, nor a heading's formulas. So these links are marked as not for Sphinx to resolve, and `broken` checks
    them.

    >>> for_site("[a](#Going-further), [b](../ega2022.ipynb#The-derived-R_0)")
    '[a](#going-further){.external}, [b](../ega2022.html#the-derived-r-0){.external}'
    """

    def rewritten(link: re.Match[str]) -> str:
        page = f"{link['notebook']}.html" if link["notebook"] else ""
        return f"]({page}#{link['place'].lower().replace('_', '-')}){{.external}}"

    return TO_A_PLACE.sub(rewritten, markdown)


class _Page(HTMLParser):
    """The anchors of one page, and the addresses that it links to or loads."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors: set[str] = set()
        self.addresses: set[str] = set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.anchors |= {value for name, value in attrs if value and name == "id"}
        self.addresses |= {value for name, value in attrs if value and name in ("href", "src", "srcset")}


def broken(site: Path) -> list[str]:
    """Each address within the site that names no file, or no anchor in its page, with the page that holds it."""
    site = site.resolve()
    pages = {path: _Page(path) for path in sorted(site.rglob("*.html")) if site / "_static" not in path.parents}

    def resolves(address: str, origin: Path) -> bool:
        parts = urlsplit(address)
        if parts.scheme:
            return True
        target = (origin.parent / unquote(parts.path)).resolve() if parts.path else origin
        if parts.fragment:
            return target in pages and unquote(parts.fragment) in pages[target].anchors
        return target.is_file() and site in target.parents

    return [
        f"{path.relative_to(site).as_posix()}: {address}"
        for path, page in pages.items()
        for address in sorted(page.addresses)
        if not resolves(address, path)
    ]
