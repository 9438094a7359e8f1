"""The limits on XML from outside, and reading a long document within them."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from lxml import etree

from jmafeed.domain.printable import printable
from jmafeed.files.text import TextError

Element = etree._Element

# Of one telegram, or one element of a stream. A great earthquake's telegram is under 0.5 MB.
MAX_BYTES = 8 * 1024 * 1024
# Tags and attributes, of which that telegram has 30,000. They, not bytes, decide a tree's memory.
MAX_MARKUP = 300_000
# libxml2's own limit, which it applies as it reads. Telegrams nest about 10 deep.
MAX_DEPTH = 256
# A namespace is written once but is part of every name in it, so its length multiplies.
MAX_NAMESPACE_BYTES = 200
LONG_NAMESPACE = re.compile(
    rb"""xmlns(?::[^\s=:]*+)?\s*+=\s*+(?:"[^"]{%d}[^"]|'[^']{%d}[^'])"""
    % (MAX_NAMESPACE_BYTES, MAX_NAMESPACE_BYTES)
)

# Nothing outside the document is read, and only its elements and their text are kept.
PARSER_OPTIONS: dict[str, Any] = {
    "resolve_entities": False,
    "load_dtd": False,
    "no_network": True,
    "collect_ids": False,
    "remove_blank_text": True,
    "remove_comments": True,
    "remove_pis": True,
}

# What the limits look for may straddle two pieces.
_OVERLAP_BYTES = 1024


def stream_elements(pieces: Iterable[str], name: str) -> Iterator[Element]:
    """Each element with this name, in any namespace. It is dropped when the next is asked for.

    The limits hold for the text from one such element to the next. Raises `TextError`.
    """
    parser = etree.XMLPullParser(
        events=("end",),
        tag=f"{{*}}{name}",
        encoding="utf-8",  # whatever the declaration says, the text has been decoded
        **PARSER_OPTIONS,
    )
    before, size, markup = b"", 0, 0
    try:
        for piece in pieces:
            data = (piece if before else piece.lstrip()).rstrip("\x1a").encode()
            size, markup = size + len(data), markup + data.count(b"<") + data.count(b"=")
            _check(before + data, size, markup, name)
            before = (before + data)[-_OVERLAP_BYTES:]
            parser.feed(data)
            for _, element in parser.read_events():
                assert isinstance(element, Element)
                yield element
                _drop(element)
                size = markup = 0
        parser.close()
    except etree.XMLSyntaxError as error:
        detail = printable(str(error.msg)[:200])
        if "Excessive depth" in detail:
            raise TextError(f"elements nest over the limit of {MAX_DEPTH} levels") from None
        raise TextError(f"the XML is cut short or not well-formed: {detail}") from None


def _check(data: bytes, size: int, markup: int, name: str) -> None:
    if b"<!DOCTYPE" in data:
        raise TextError("it has a DOCTYPE, and no DTD is read")
    if LONG_NAMESPACE.search(data):
        raise TextError(f"a namespace is over the limit of {MAX_NAMESPACE_BYTES} bytes")
    if size > MAX_BYTES or markup > MAX_MARKUP:
        raise TextError(
            f"one {name} is over the limit of {MAX_BYTES:,} bytes "
            f"or {MAX_MARKUP:,} tags and attributes"
        )


def _drop(element: Element) -> None:
    """Free the element, and all that came before it."""
    element.clear()
    while (parent := element.getparent()) is not None:
        while element.getprevious() is not None:
            del parent[0]
        element = parent
