"""What the XML formats share: telling them by their root element, and text that XML can hold."""

import io
import re
from typing import Any

from seisdesk.model import SeisDeskError

from .limits import TEXT_BYTES, XML_DEPTH, PastLimit, require_size
from .source import Source

_PROLOGUE = re.compile(
    r"\s*(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>[]*(?:\[.*?\]\s*)?>)\s*)*+", re.DOTALL
)
ENTITIES = "it has XML entities of its own, which are never expanded; save it without them"
GUARDS: dict[str, Any] = {
    "resolve_entities": False,
    "load_dtd": False,
    "no_network": True,
    "remove_comments": True,
}
"""The options of every parser."""
_FORBIDDEN = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def root_element(source: Source) -> str:
    """The name of the root without its namespace; empty if the file is not XML."""
    head = "\n".join(source.head_lines[:200])
    prologue = _PROLOGUE.match(head)
    match = re.match(r"<(?:[\w.-]+:)?([\w.-]+)", head[prologue.end() if prologue else 0 :])
    return match[1] if match else ""


def document(source: Source) -> io.BytesIO:
    """The file for a parser. ObsPy would take a path for a pattern or an address.

    Editors re-save XML in another encoding without changing its declaration, so the declaration
    is believed only if the file parses with it.
    """
    from lxml import etree

    require_size(source.path, TEXT_BYTES, "an XML file")
    if any("<!ENTITY" in line for line in source.head_lines):
        raise PastLimit(ENTITIES)
    parser = etree.XMLParser(**GUARDS)
    try:
        root = etree.fromstring(source.path.read_bytes(), parser)
    except etree.XMLSyntaxError:
        try:
            root = etree.fromstring(re.sub(r"\A\s*<\?xml.*?\?>", "", source.text).encode(), parser)
        except etree.XMLSyntaxError as error:
            refuse_if_too_deep(error)
            raise SeisDeskError(f"damaged or incomplete XML: {error.msg}") from error
    declared = root.getroottree().docinfo.internalDTD
    if (declared is not None and declared.entities()) or any(True for _ in root.iter(etree.Entity)):
        raise PastLimit(ENTITIES)
    return io.BytesIO(etree.tostring(root))


def refuse_if_too_deep(error: SyntaxError) -> None:
    if "Excessive depth" in error.msg:
        raise PastLimit(f"its XML is nested more than {XML_DEPTH} deep") from error


def xml_text(text: str, longest: int | None = None) -> str:
    """Without the control characters that XML forbids, and no longer than a schema allows."""
    return _FORBIDDEN.sub("\ufffd", text)[:longest]
