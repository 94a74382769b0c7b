"""What the site's tests share, beside the fixtures of conftest.py."""

import functools

from bs4 import BeautifulSoup

PHONE = {"viewport": {"width": 390, "height": 800}}


@functools.cache
def soup(site, name):
    return BeautifulSoup((site / f"{name}.html").read_text(encoding="utf-8"), "html.parser")


def settle(page):
    """Wait until the formulas near the screen are typeset, and nothing moves."""
    page.evaluate("""async () => {
        await window.MathJax?.startup.promise;
        for (let frame = 0; frame < 8; frame++) await new Promise(requestAnimationFrame);
    }""")
