"""What the XML formats share: telling them by their root element, and text that XML can hold."""

import io
import re

from seisdesk.model import SeisDeskError

from .source import Source

_PROLOGUE = re.compile(r"\s*(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)\s*)*+", re.DOTALL)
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

    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        root = etree.fromstring(source.path.read_bytes(), parser)
    except etree.XMLSyntaxError:
        try:
            root = etree.fromstring(re.sub(r"\A\s*<\?xml.*?\?>", "", source.text).encode(), parser)
        except etree.XMLSyntaxError as error:
            raise SeisDeskError(f"damaged or incomplete XML: {error.msg}") from error
    return io.BytesIO(etree.tostring(root))


def xml_text(text: str, longest: int | None = None) -> str:
    """Without the control characters that XML forbids, and no longer than a schema allows."""
    return _FORBIDDEN.sub("\ufffd", text)[:longest]
