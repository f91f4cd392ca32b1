"""Writing XML that any text can go into."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def legal(text: str) -> str:
    """XML has no way to write control characters, and pasted text often holds one."""
    return _ILLEGAL.sub(" ", text)


def add(parent: Element, tag: str, /, **texts: str) -> Element:
    """A new child of `parent`, holding an element for each text that is not empty."""
    element = SubElement(parent, tag)
    for name, text in texts.items():
        if text:
            SubElement(element, name).text = legal(text)
    return element


def document(root: Element) -> bytes:
    indent(root, " ")
    return tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"
