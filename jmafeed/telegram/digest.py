"""The identity of a telegram: a hash of what it says, however it is written.

Digests are stored for ever. Any change to the canonical form makes every stored telegram look new.
"""

import hashlib
from operator import attrgetter

from jmafeed.telegram.reading.document import Element
from jmafeed.telegram.reading.fields import collapse_whitespace

# JMA uses up to six. The time that lxml takes to list them grows with the square of their number.
_MAX_ATTRIBUTES = 50
# Shift_JIS has one code for each of these pairs, so a copy saved in it cannot keep them apart.
_SAME_IN_SHIFT_JIS = {"\N{WAVE DASH}": "～", "\N{MINUS SIGN}": "－"}


def of_bytes(raw: bytes) -> bytes:
    return hashlib.sha256(raw).digest()


def of_content(root: Element) -> bytes | None:
    """SHA-256 of the canonical form, or None for a document too strange to be given one.

    The form is four lists, separated by U+0001, of items separated by U+0000 (XML can hold
    neither). The first three have an item for each element, in document order: its
    `{namespace}name`; its number of children; its text. The fourth has `index name`, then the
    value, for each attribute in order of name and for any text after an element (named `/`).
    A run of white space counts as one space, and as nothing at either end of a value.
    """
    elements = list(root.iter("*"))
    extras = []
    for index, element in enumerate(elements):
        if attributes := element.keys():
            if len(attributes) > _MAX_ATTRIBUTES:
                return None
            extras += [f"{index} {name}\0{value}" for name, value in sorted(element.items())]
        if (tail := element.tail) and tail.strip(" \t\r\n"):
            extras.append(f"{index} /\0{tail}")
    lists = (
        "\0".join(map(attrgetter("tag"), elements)).encode(),
        "\0".join(map(str, map(len, elements))).encode(),
        _normalise("\0".join([element.text or "" for element in elements])),
        _normalise("\0".join(extras)),
    )
    return of_bytes(b"\1".join(lists))


def _normalise(values: str) -> bytes:
    for variant, usual in _SAME_IN_SHIFT_JIS.items():
        values = values.replace(variant, usual)
    return collapse_whitespace(values).strip(" ").replace(" \0", "\0").replace("\0 ", "\0").encode()
