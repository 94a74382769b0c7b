"""The parts of a model file that SBML has no place for. An export keeps them in an annotation."""

from collections.abc import Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import sympy as sp

from ...model.errors import located
from ...model.model import Formulas, Model
from ...model.names import lookup
from ...model.parser import parse
from ...model.printing import to_text

NAMESPACE = "urn:epi-companion"
ANNOTATED = ("new_infections", "disease_free", "start_parameters")


def write_annotation(model: Model, ids: Mapping[sp.Symbol, str]) -> str:
    """The annotation's XML."""
    root = Element("epidemic", xmlns=NAMESPACE)
    renamed = {symbol: sp.Symbol(name) for symbol, name in ids.items()}
    for state in model.infected:
        ElementTree.SubElement(root, "infected", state=ids[state])
    for table in ANNOTATED:
        for state, formula in getattr(model, table).items():
            ElementTree.SubElement(root, table, state=ids[state], formula=to_text(formula.xreplace(renamed)))
    for parameter in model.may_be_negative:
        ElementTree.SubElement(root, "may_be_negative", parameter=ids[parameter])
    return ElementTree.tostring(root, encoding="unicode")


def read_names(tree: Element, entry: str, attribute: str) -> list[str]:
    """One attribute of each entry of a kind: the `state` of each `infected`, say."""
    return [element.get(attribute, "") for element in tree.iter(f"{{{NAMESPACE}}}{entry}")]


def read_formulas(tree: Element, table: str, keys: list[str], meanings: Mapping[str, sp.Expr]) -> Formulas:
    """One of the ANNOTATED tables, whose entries must be among `keys`."""
    entries = zip(read_names(tree, table, "state"), read_names(tree, table, "formula"), strict=True)
    with located(f"annotation {table}"):
        return {sp.Symbol(lookup(name, keys, "state")): parse(text, meanings) for name, text in entries}
