"""Making text from outside safe to show in a terminal, a table or a log."""

import re

# What a terminal obeys, but for the tab and the newline; and the bidirectional overrides.
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """`text` on one line, with single blanks, and without the characters that cannot be seen.

    Those are the C0 and C1 controls, which a terminal obeys, and format characters such as the
    bidirectional overrides, which reorder what follows.
    """
    words = ("".join(filter(str.isprintable, word)) for word in text.split())
    return " ".join(filter(None, words))


def escape_unprintable(text: str) -> str:
    r"""`text` with what `printable` would drop spelled out, as `\n` or `\u202e`, for a log."""
    if text.isprintable():
        return text
    return "".join(
        each if each.isprintable() or each == "\N{IDEOGRAPHIC SPACE}" else repr(each)[1:-1]
        for each in text
    )


def escape_controls(text: str) -> str:
    r"""`text` in its own layout, with controls spelled as `\u009b`. JSON keeps its meaning."""
    return _CONTROLS.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
