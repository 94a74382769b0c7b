"""A Sphinx extension that gives each page those scripts of docs/static that it needs. formulas.py adds its own."""

from docutils import nodes
from sphinx.application import Sphinx

EARLY = 400  #: a priority before that of formulas.js, which uses place.js and typesets the search's results


def _add_scripts(app: Sphinx, page: str, template: str, context: dict[str, str], tree: nodes.document | None) -> None:
    app.add_js_file("theme.js")
    scripts = ["place.js"]
    if page.startswith("notebooks/"):
        app.add_js_file("code-switch.js")
        scripts += ["try-it.js"]
    elif page == "search":
        scripts += ["passages.js", "search.js"]
    for script in scripts:
        app.add_js_file(script, priority=EARLY, loading_method="defer")


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    app.connect("html-page-context", _add_scripts)
    return {"parallel_read_safe": True}
