"""LaTeX as MathML, and a guess at its width."""

import html
from functools import cache
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

_LETTER, _SCRIPT = 0.55, 0.72  # in em
_SPACED = "+−=<>≤≥≠≈·∧∨→"
_DEFAULTS = {"fence": "true", "stretchy": "true", "columnalign": "left"}


def mathml(latex: str) -> Markup:
    return Markup(tostring(_tree(latex), encoding="unicode", short_empty_elements=False))


def width_of(latex: str) -> float:
    """In em. What cannot be typeset is infinitely wide."""
    try:
        tree = _tree(latex)
    except Exception:  # the converter's errors share no base class
        return float("inf")
    return float("inf") if "\\" in "".join(tree.itertext()) else _width(tree)


@cache
def _tree(latex: str) -> Element:
    math = convert_to_element(latex)
    math.attrib = {"displaystyle": "true"}
    _tidy(math)
    return math


def _tidy(element: Element) -> None:
    """The converter leaves entities in its text, for a writer that does not escape. Ours does."""
    element.text = html.unescape(element.text or "")
    element.attrib = {name: value for name, value in element.attrib.items() if _DEFAULTS.get(name) != value}
    for child in element:
        _tidy(child)
    if (element.tag == "mo" and element.text.isalpha()) or (element.tag == "mi" and len(element.text) > 1):
        element.tag, element.attrib = "mo", {"lspace": "0.17em", "rspace": "0"}
    element[:] = [child[0] if child.tag == "mrow" and len(child) == 1 else child for child in element]
    if element.tag == "mrow" and len(element) > 1 and all(map(_is_upright, element)) and element[0].tag == "mi":
        element.tag, element.text, element[:] = "mtext", "".join(element.itertext()), []


def _is_upright(element: Element) -> bool:
    return element.tag == "mn" or element.get("mathvariant") == "normal"


def _width(element: Element) -> float:
    parts, text = [_width(child) for child in element], element.text or ""
    match element.tag:
        case "mfrac" | "munder" | "mover" | "munderover":
            return max(parts) + 0.3
        case "msub" | "msup" | "msubsup":
            return parts[0] + _SCRIPT * max(parts[1:])
        case "msqrt" | "mroot":
            return sum(parts) + 1
        case "mtable":
            columns = zip(*([_width(cell) + 0.9 for cell in row] for row in element), strict=False)
            return sum(map(max, columns))
        case "mo" if text and text in _SPACED:
            return 1.3
        case "mi" if text.isupper():
            return 0.8
    return sum(parts) + _LETTER * len(text)
