"""An exercise on a page: its question, a field, and the key by which docs/static/exercises/ judges an answer.

The key comes from the stored output of the exercise's check. docs/exercises.md describes both sides.
"""

import html
import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from epi_companion.exercises import SEALED, answers
from epi_companion.exercises.page_key import PAGE_KEY
from epi_companion.lessons.slips import CHECK
from epi_helpers import ModelError
from epi_models.model.names import lettered

#: In docs/static/exercises/. Each uses those before it.
SCRIPTS = ["names.js", "parser.js", "values.js", "judge.js", "form.js"]
LONGEST_INPUT = 400
#: The letters that `lettered` does not know.
LETTERS = {"lamda": "λ", "varphi": "φ", "vartheta": "ϑ", "varepsilon": "ε", "varrho": "ϱ", "ell": "ℓ"}
HEADING = re.compile(r"^#+ .*\n", re.MULTILINE)
SIMULATES = re.compile(r"\b(simulate|sweep|branches|solve_ivp)\(")
HELP = (
    '<p class="exercise-help no-search"><em>On this page,</em> type your answer as mathematics and press Enter: '
    "<kbd>2ab^2/(c + d)</kbd>, <kbd>β</kbd> or <kbd>beta</kbd>, <kbd>S0</kbd> for S<sub>0</sub>, <kbd>S^*</kbd> for "
    "S<sup>*</sup>, <kbd>sqrt(x)</kbd>. A number may be left as arithmetic, and commas part a list. "
    "Your answers stay in this browser.</p>"
)

_MARKDOWN = MarkdownIt("commonmark").use(dollarmath_plugin, allow_digits=True)


def _left_by_check(page: str, cell: NotebookNode) -> Mapping[str, Any]:
    """The metadata of an answer cell's unanswered check."""
    for output in cell.outputs:
        if PAGE_KEY in output.get("metadata", {}):
            return output.metadata
    raise ModelError(f"{page}: an answer cell is stored without its key; blank its answer, and refresh the notebook")


def _part(stored: Mapping[str, str]) -> str | list[float]:
    return stored["word"] if "word" in stored else [float(value) for value in stored["values"].split()]


def _names(plain: Mapping[str, Any], short: answers.Abbreviations) -> dict[str, dict[str, object]]:
    """Each name's TeX, and either the formula that it stands for or its value at each point."""
    names: dict[str, dict[str, object]] = {}
    for name, tex in plain.get("tex", {}).items():
        if name in plain["formulas"]:
            names[name] = {"tex": tex, "formula": plain["formulas"][name]}
        else:
            values = (answers.coordinate(name, point, short) for point in range(answers.POINTS))
            names[name] = {"tex": tex, "values": [float(f"{float(value):.15g}") for value in values]}
    return names


def key(metadata: Mapping[str, Any]) -> dict[str, Any]:
    """What judge.js needs. A part of an answer is a word, a number's one value, or a formula's at each point."""
    sealed, plain = metadata[SEALED], metadata[PAGE_KEY]
    right, *mistakes = ([_part(part) for part in answer] for answer in plain["answers"])
    hints = [_MARKDOWN.renderInline(hint) for _, hint in sealed["mistakes"]]
    return {
        "right": right,
        "mistakes": list(zip(mistakes, hints, strict=True)),
        "hint": _MARKDOWN.renderInline(sealed["hint"]),
        "form": answers.form([answers.kind_of(part) for part in sealed["right"]]),
        "offered": plain.get("offered", "").split(),
        "names": _names(plain, sealed["abbreviations"]),
        "tolerance": sealed["tolerance"],
        "formula_tolerance": answers.FORMULA_TOLERANCE,
        "points": answers.POINTS,
        "steps": answers.STEPS,
        "negligible": answers.NEGLIGIBLE,
    }


def typed(name: str) -> str:
    """A symbol's name as its button types it.

    >>> typed("beta1"), typed("varphi_e"), typed("I_T_star")
    ('β1', 'φ_e', 'I_T^*')
    """
    return lettered(re.sub("^[a-z]+", lambda word: LETTERS.get(word[0], word[0]), name)).replace("_star", "^*")


def _button(name: str) -> str:
    text = html.escape(typed(name))
    shown = re.sub(r"(?<=\w)_(\w+)|(?<=[^\W\d])(\d+)", r"<sub>\1\2</sub>", text).replace("^*", "<sup>*</sup>")
    return f'<button type="button" tabindex="-1" data-symbol="{text}">{shown}</button>'


def _wanted(source: str, form: str) -> str:
    """The form of the answer, as the comment in its cell gives it, less what only Python needs."""
    comment = re.search(r"^answer = .*?#(.*)", source, re.MULTILINE)
    return html.escape(re.sub(",? in quotes", "", comment[1].strip()) if comment else form)


def _without_python(solution: str, notebook: str, has_explorer: bool) -> str:
    """How to do an exercise whose solution finds its number by simulating."""
    if not SIMULATES.search(solution):
        return ""
    explorer = 'try <a href="#explorer">the explorer</a> if it has the sliders, or ' if has_explorer else ""
    return (
        f'<p class="exercise-note">This one takes a simulation: {explorer}run <a href="{notebook}" download>the '
        "notebook</a>. Or reason your way to a guess, check it here, and open the solution.</p>"
    )


def _form(page: str, cell: NotebookNode, metadata: Mapping[str, Any], note: str) -> str:
    """The field and all around it, on one line, since a blank line would end the HTML in Markdown."""
    name, judged = CHECK.findall(cell.source)[0], key(metadata)
    place, number = name.replace("_", "-"), name.removeprefix("exercise").strip("_")
    stored = html.escape(json.dumps(judged, ensure_ascii=False, separators=(",", ":")))
    symbols = " ".join(map(_button, judged["offered"]))
    wanted = _wanted(cell.source, judged["form"])
    accuracy = f", to within {100 * judged['tolerance']:g}%" if "number" in wanted else ""
    lines = [
        f'<form class="no-search" data-name="{page} {name}" data-key="{stored}">',
        note,
        f'<label for="{place}">Your answer to {number}: {wanted}{accuracy}</label>',
        f'<div class="exercise-field"><input id="{place}" type="text" maxlength="{LONGEST_INPUT}" autocomplete="off"',
        ' autocapitalize="none" autocorrect="off" spellcheck="false" enterkeyhint="go"',
        f' aria-describedby="{place}-symbols">' if symbols else ">",
        "<button>Check</button></div>",
        f'<p class="exercise-symbols" id="{place}-symbols">You may use {symbols}</p>' if symbols else "",
        '<p class="exercise-reading"></p><p class="exercise-reply" role="status"></p></form>',
    ]
    return "".join(lines)


def _before_the_first(top: str) -> str:
    folder = f"{top}_static/exercises"
    scripts = "".join(f'<script defer src="{folder}/{script}"></script>' for script in SCRIPTS)
    return f'<div><link rel="stylesheet" href="{folder}/exercises.css">{scripts}{HELP}</div>\n\n'


def on_the_page(name: str, cells: Sequence[NotebookNode], top: str, has_explorer: bool) -> list[NotebookNode]:
    """The cells, with each question and its answer cell made one. `top` is the way to the top of the site."""
    shown: list[NotebookNode] = []
    opening, download = _before_the_first(top), f"{top}_downloads/{name.rpartition('/')[2]}.ipynb"
    for cell, following in zip(cells, [*cells[1:], new_markdown_cell()], strict=True):
        if "answer" not in cell.metadata.get("tags", ()):
            shown.append(cell)
            continue
        metadata = _left_by_check(name, cell)
        asked = shown.pop().source + "\n" if shown[-1].cell_type == "markdown" else ""
        start = max((heading.end() for heading in HEADING.finditer(asked)), default=0)  # a heading cannot be boxed
        is_word = all("word" in part for part in metadata[PAGE_KEY]["answers"][0])
        note = "" if is_word else _without_python(following.source, download, has_explorer)
        exercise = f'<div class="exercise">\n\n{asked[start:]}\n{_form(name, cell, metadata, note)}\n\n</div>'
        shown.append(new_markdown_cell(f"{asked[:start]}\n{opening}{exercise}"))
        opening = ""
    return shown
