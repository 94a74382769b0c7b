"""SBML text as a libsbml document, unless libsbml would misread it.

libsbml reads on past an error: it takes stoichiometry="0,5" for 1, and drops an element that it does not know.
Its error log mixes such faults with harmless ones under the same codes. So the checks here ask one question:
did anything that the equations depend on get lost?
"""

import difflib
import re
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ...model.errors import ModelError
from .mathml import libsbml

MAX_DEPTH, MAX_TERMS = 200, 1_000  # libsbml reads by recursion, and nests a long sum term by term
_VERSIONS = {"1": ("1", "2"), "2": ("1", "2", "3", "4", "5"), "3": ("1", "2")}
_UNSUPPORTED_PACKAGES = ("comp", "qual", "multi", "arrays", "spatial")
_NEAR_MISS = 0.85  # difflib's likeness: one wrong letter in seven

#: The elements that the equations depend on, and those whose contents they never do.
_ELEMENTS = (
    *("model", "compartment", "species", "parameter", "localParameter", "functionDefinition", "initialAssignment"),
    *("assignmentRule", "rateRule", "algebraicRule", "speciesConcentrationRule", "parameterRule"),
    *("compartmentVolumeRule", "reaction", "speciesReference", "stoichiometryMath", "kineticLaw", "math"),
    *("event", "trigger", "delay", "priority", "eventAssignment"),
)
_IDLE = ("annotation", "notes", "listOfUnitDefinitions", "listOfConstraints", "listOfModifiers")

#: The attributes that the equations depend on.
_NUMBERS = ("value", "size", "volume", "initialAmount", "initialConcentration", "stoichiometry", "denominator")
_FLAGS = ("boundaryCondition", "hasOnlySubstanceUnits", "initialValue", "persistent", "useValuesFromTriggerTime")
_ATTRIBUTES = (*_NUMBERS, *_FLAGS, "conversionFactor")
#: Writers put these where a level has no place for them. That is harmless, but a wrong value or spelling is not.
_STRAY_FLAGS = ("constant", "fast")
_DECIMAL = r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[-+]?INF|NaN"
_INTEGER = r"[-+]?[0-9]+"


def checked_document(text: str) -> tuple[libsbml.SBMLDocument, Element]:
    """The libsbml document, and the XML tree."""
    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)  # the text is decoded already, whatever this line says
    text = _in_its_namespace(text)
    tree = _safe_tree(text)
    document = libsbml.readSBMLFromString('<?xml version="1.0" encoding="UTF-8"?>' + text)
    if document.getModel() is None:
        raise ModelError("XML, but it holds no SBML model")
    for package in _UNSUPPORTED_PACKAGES:
        if document.isPackageEnabled(package) and _uses(tree, package):
            raise ModelError(f"the SBML package {package!r} is not supported; export a flat model")
    for element in _elements(tree):
        _check_attributes(element, document.getLevel())
        if _tag(element) == "math":
            _check_numbers(element)
    _check_log(document)
    _check_nothing_dropped(tree, document)
    return document, tree


def _uses(tree: Element, package: str) -> bool:
    """Whether the model holds anything of a package. Some writers declare one in every file.

    Of comp, only a submodel changes the equations.
    """
    names = (name for element in tree.iterfind("{*}model//*") for name in (element.tag, *element.attrib))
    used = {name.rpartition("}")[2] for name in names if f"/{package}/version" in name}
    return "submodel" in used if package == "comp" else bool(used)


def _safe_tree(text: str) -> Element:
    """The XML tree. What could crash libsbml is refused here, before it sees the text."""
    if re.search("<!(DOCTYPE|ENTITY)", text):
        raise ModelError("not SBML: it declares a DOCTYPE or entities (is it a saved web page?)")
    try:
        tree = ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError) as error:
        raise ModelError(f"not well-formed XML: {error}") from None
    level = [tree]
    for _ in range(MAX_DEPTH):
        level = [child for element in level for child in element]
    if level or any(len(element) > MAX_TERMS for element in tree.iterfind(".//{*}apply")):
        raise ModelError(f"past the limits of {MAX_DEPTH} levels of nesting and {MAX_TERMS} terms in a sum")
    return tree


def _in_its_namespace(text: str) -> str:
    """The text with the namespace that its level and version call for. Another can make libsbml end the process."""
    root = _safe_tree(text)
    if _tag(root) != "sbml":
        raise ModelError("XML, but it holds no SBML model")
    level, version = (root.get(name, "").strip() for name in ("level", "version"))
    if version not in _VERSIONS.get(level, ()):
        raise ModelError(f"<sbml> has level={level[:20]!r} and version={version[:20]!r}, which is no known SBML")
    namespace = libsbml.SBMLNamespaces.getSBMLNamespaceURI(int(level), int(version))
    if root.tag == f"{{{namespace}}}sbml":
        return text
    text = re.sub(r"""(<sbml\b[^>]*?)\sxmlns\s*=\s*("[^"]*"|'[^']*')""", r"\1", text, count=1)
    text = re.sub(r"<sbml(?=\s)", f'<sbml xmlns="{namespace}"', text, count=1)
    if _safe_tree(text).tag != f"{{{namespace}}}sbml":
        raise ModelError(f"<sbml> of Level {level} Version {version} needs the namespace {namespace}")
    return text


def _tag(element: Element) -> str:
    """An element's name without its namespace. Level 1 Version 1 spells species without its last s."""
    return re.sub("^specie(?!s)", "species", element.tag.rpartition("}")[2])


def _elements(parent: Element) -> Iterator[Element]:
    """The elements below `parent` that could bear on the equations. A formula counts as one."""
    for child in parent:
        in_package = re.match(r"\{.*/level3/version\d+/(?!core)\w+/version", child.tag)
        if _tag(child) not in _IDLE and not in_package:
            yield child
            if _tag(child) != "math":
                yield from _elements(child)


def _check_attributes(element: Element, level: int) -> None:
    label = element.get("id") or element.get("species") or element.get("name") or ""
    for name, value in element.attrib.items():
        place = f"{name}={value[:40]!r} in <{_tag(element)}> {label[:60]}".rstrip()
        whole = name == "denominator" or name == "stoichiometry" and level == 1
        if whole and not (re.fullmatch(_INTEGER, value.strip()) and abs(float(value)) < 2**31):
            raise ModelError(f"{place} is not a whole number, as it must be in SBML Level 1")
        unset = not value.strip() and name in ("value", "initialAmount", "initialConcentration")
        if name in _NUMBERS and not unset and not re.fullmatch(_DECIMAL, value.strip()):
            raise ModelError(f"{place} is not a number; write one such as 0.5, with a decimal point")
        if name in (*_FLAGS, *_STRAY_FLAGS) and value.strip() not in ("true", "false", "1", "0"):
            raise ModelError(f"{place} must be true or false")
        if name == "fast" and value.strip() in ("true", "1"):
            raise ModelError(f"{place}: fast reactions are not supported")
    if element.get("initialAmount") and element.get("initialConcentration"):
        raise ModelError(f"the species {label} has both an initialAmount and an initialConcentration")


def _check_numbers(formula: Element) -> None:
    """libsbml reads a <cn> as far as it can, so that 0,5 is 0, and takes every base for 10."""
    for number in formula.iterfind(".//{*}cn"):
        parts = [part.strip() for part in number.itertext() if part.strip()]
        patterns = {"integer": [_INTEGER], "rational": [_INTEGER] * 2, "e-notation": [_DECIMAL, _INTEGER]}
        wanted = patterns.get(number.get("type", "").strip(), [_DECIMAL])
        if number.get("base", "10") != "10" or len(parts) != len(wanted) or not all(map(re.fullmatch, wanted, parts)):
            raise ModelError(f"<cn> {' '.join(parts)[:40]} </cn> is not a decimal number of its type, such as 0.5")


def _check_log(document: libsbml.SBMLDocument) -> None:
    for fault in map(document.getError, range(document.getNumErrors())):
        if fault.getSeverity() < libsbml.LIBSBML_SEV_ERROR:
            continue
        detail = fault.getMessage().strip().rpartition("\n")[2].strip()
        if "MathML" in fault.getCategoryAsString():
            raise ModelError(f"line {fault.getLine()}: {fault.getShortMessage()}")
        if fault.getErrorId() == libsbml.RequiredPackagePresent:
            raise ModelError(detail)
        stray = re.search(r"Attribute '(\w+)' is not part of the definition", detail)
        if stray and stray[1] not in _STRAY_FLAGS and _resembles(stray[1], (*_ATTRIBUTES, *_STRAY_FLAGS)):
            raise ModelError(f"line {fault.getLine()}: {detail} It would be ignored, which changes the model.")


def _resembles(name: str, known: tuple[str, ...]) -> bool:
    return bool(difflib.get_close_matches(name.lower(), [each.lower() for each in known], 1, _NEAR_MISS))


def _check_nothing_dropped(tree: Element, document: libsbml.SBMLDocument) -> None:
    """Have libsbml write back what it read, and count the elements on both sides."""
    try:
        written = ElementTree.fromstring(libsbml.writeSBMLToString(document))
    except ElementTree.ParseError:
        return  # libsbml can garble notes and annotations as it writes them, which says nothing of the equations
    for tag in _census(tree) - _census(written):
        if not tag.startswith("listOf") and _resembles(tag, _ELEMENTS):
            level = f"SBML Level {document.getLevel()} Version {document.getVersion()}"
            cause = f"it or its list is misspelled, repeated or out of place in {level}"
            raise ModelError(f"a <{tag}> would be ignored: {cause}")


def _census(tree: Element) -> Counter[str]:
    """How many elements there are of each name, leaving out those that libsbml may write in another form."""
    elements = list(_elements(tree))
    census = Counter(map(_tag, elements))
    for element in elements:
        if _tag(element) == "stoichiometryMath" and element.find("{*}math/{*}cn[@type='rational']") is not None:
            census -= Counter(["stoichiometryMath", "math"])
    return census
