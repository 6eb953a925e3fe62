"""Writing XML."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from app.documents.glyphs import code_of

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_text(words: str) -> str:
    """A character that XML cannot hold becomes its code."""
    return _NOT_IN_XML.sub(lambda found: code_of(found[0]), words)


def add(parent: Element, path: str, value: object = None, **attributes: str) -> Element:
    """Append new elements, `outer/inner`, and return the innermost, which takes the value and the attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.attrib.update({name: xml_text(each) for name, each in attributes.items() if each})
    if value is not None:
        parent.text = str(value).lower() if isinstance(value, bool) else xml_text(str(value)).strip()
    return parent


def add_given(parent: Element, path: str, value: str) -> None:
    """The schemas allow an element to be absent, but never empty."""
    if value.strip():
        add(parent, path, value)


def to_bytes(root: Element) -> bytes:
    indent(root)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode").encode() + b"\n"
