"""Sphinx settings for the site. `python3 run.py site` stages the pages and runs Sphinx on them."""

project = html_title = "Epi Companion"
author = "the epi-companion maintainers"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "tools.site.formulas",
    "tools.site.scripts",
    "tools.site.theme",
]

myst_enable_extensions = ["attrs_block", "attrs_inline", "dollarmath"]
myst_dmath_allow_digits = True
myst_heading_anchors = 3
nb_execution_mode = "off"  # the stored outputs are what nbval tests
nb_render_markdown_format = "myst"
nb_ipywidgets_js: dict[str, str] = {}
copybutton_selector = "div.highlight:not(.cell_output *, details.hide *) pre"
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_ivar = True  # or an attribute that is also a listed member would be described twice
napoleon_use_rtype = False

# Nothing may be fetched: not from another host, and not by script, which a page opened from disk cannot do.
html_math_renderer = "on-demand"
html_copy_source = False
html_show_copyright = False
html_theme = "sphinx_book_theme"
html_static_path = ["static"]
html_css_files = ["companion.css", ("print.css", {"media": "print"})]
html_context = {"default_mode": "auto"}
html_theme_options = {
    "navbar_persistent": [],  # or the menu does not open on a phone
    "use_download_button": False,  # it would offer the staged copy; each page links to the notebook itself
    "use_fullscreen_button": False,
    "back_to_top_button": False,  # it floats over the formulas
    "home_page_in_toc": True,
}
