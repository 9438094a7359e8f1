"""The identity of a telegram: a hash of what it says, however it is written.

Digests are stored for ever. Any change to the canonical form makes every stored telegram look new.
"""

import hashlib

from jmafeed.telegram.document import Element

# Far beyond any telegram. Past them, the work would grow with the square of the document's size.
_MAX_TAG_LENGTH = 300
_MAX_ATTRIBUTES = 50

# Shift_JIS has one code for each of these pairs, so a copy saved in it cannot keep them apart.
_SAME_IN_SHIFT_JIS = {"\N{WAVE DASH}": "～", "\N{MINUS SIGN}": "－"}


def of_bytes(raw: bytes) -> bytes:
    return hashlib.sha256(raw).digest()


def of_content(root: Element) -> bytes | None:
    """SHA-256 of the canonical form, or None for a document too strange to be given one.

    The form lists each element in document order: its `{namespace}name`, its number of children,
    its text, the text that follows it, and its sorted attributes. Control characters, which XML
    cannot hold, separate them. A run of white space is one space, and none at the end of a value.
    """
    parts = []
    for element in root.iter("*"):
        tag = str(element.tag)
        if len(tag) > _MAX_TAG_LENGTH:
            return None
        parts.append(f"\1{tag}\0{len(element)}\0{element.text or ''}\0{element.tail or ''}")
        if attributes := element.attrib:
            if len(attributes) > _MAX_ATTRIBUTES:
                return None
            for name, value in sorted(attributes.items()):
                if len(name) > _MAX_TAG_LENGTH:
                    return None
                parts.append(f"{name}\0{value}")
    text = "\0".join([*parts, ""])
    for variant, usual in _SAME_IN_SHIFT_JIS.items():
        text = text.replace(variant, usual)
    return of_bytes(b" ".join(text.encode().split()).replace(b" \0", b"\0").replace(b"\0 ", b"\0"))
