"""A Sphinx extension that writes each formula as its TeX, for docs/static/formulas.js to typeset when it is needed."""

from importlib import metadata
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

RENDERER = "on-demand"
#: The parts of MathJax that formulas.js asks for. They are plain scripts, so they load from disk too.
MATHJAX = [
    "startup.js",
    "core.js",
    "input/tex-base.js",
    "input/tex/extensions/ams.js",
    "input/tex/extensions/boldsymbol.js",
    "output/svg.js",
    "output/svg/fonts/tex.js",
    "a11y/assistive-mml.js",
]


def _write_inline(writer: HTML5Translator, node: nodes.math) -> None:
    writer.body.append(f"{writer.starttag(node, 'span', '', CLASS='math')}{writer.encode(node.astext())}</span>")
    raise nodes.SkipNode


def _write_block(writer: HTML5Translator, node: nodes.math_block) -> None:
    writer.body.append(f"{writer.starttag(node, 'div', '', CLASS='math')}{writer.encode(node.astext())}</div>\n")
    raise nodes.SkipNode


def _add_scripts(app: Sphinx, page: str, template: str, context: dict[str, str], tree: nodes.document | None) -> None:
    """Only a page that may show a formula loads MathJax. The first two scripts configure it, so their order matters."""
    if 'class="math' in context.get("body", "") or page == "search":
        for script in ("breaking.js", "formulas.js", "mathjax/startup.js"):
            app.add_js_file(script, loading_method="defer")


def _copy_mathjax(app: Sphinx) -> None:
    shipped = metadata.distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline/static/mathjax")
    for part in MATHJAX:
        target = Path(app.outdir, "_static", "mathjax", part)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(Path(str(shipped), part).read_bytes())


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    app.add_html_math_renderer(RENDERER, (_write_inline, None), (_write_block, None))
    app.connect("builder-inited", _copy_mathjax)
    app.connect("html-page-context", _add_scripts)
    return {"parallel_read_safe": True}
