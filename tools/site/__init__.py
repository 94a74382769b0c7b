"""The static site: `python3 run.py site`. docs/site.md describes it.

building    stages the pages, runs Sphinx with warnings as errors, and puts the result in place
lessons     a stored notebook as a page: folds, exercises, downloads and the explorer
try_it      a Try it as a box, with a link to the explorer at its setting
exercises   a question with a field, and the key that docs/static/exercises/ judges by
figures     a picture as HTML, with its panels stacked for a phone
links       links between pages, and the check that each one leads somewhere
finishing   what is done to the pages after Sphinx: captions, accessibility, fewer requests, and these two
glossary    links from terms to the glossary
search      the text in passages, for docs/static/search.js
download    the whole course as one archive
formulas    a Sphinx extension that leaves mathematics to docs/static/formulas.js
scripts     a Sphinx extension that gives each page its other scripts from docs/static
theme       a Sphinx extension that takes out of the theme what no page uses
"""

from .building import build

__all__ = ["build"]
