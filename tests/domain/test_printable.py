import json

import pytest

from jmafeed.domain.printable import escape_controls, escape_unprintable, printable


@pytest.mark.parametrize(
    ("text", "shown", "logged"),
    [
        ("能登半島\u3000沖", "能登半島 沖", "能登半島\u3000沖"),
        (" a\r\nb\u2028c", "a b c", r" a\r\nb\u2028c"),
        ("\x1b[2Ja \0 b", "[2Ja b", r"\x1b[2Ja \x00 b"),
        ("\x9b2Ja", "2Ja", r"\x9b2Ja"),
        ("M\u202e1.7\u2066", "M1.7", r"M\u202e1.7\u2066"),
        ("a\udcff", "a", r"a\udcff"),
    ],
)
def test_controls_are_dropped_for_a_reader_and_spelled_out_for_a_log(text, shown, logged):
    assert (printable(text), escape_unprintable(text)) == (shown, logged)


def test_escaping_controls_keeps_the_layout_and_the_meaning_of_json():
    assert escape_controls("震度\t\x9b2J\x1b\r\n") == "震度\t\\u009b2J\\u001b\\u000d\n"
    value = {"name": "\\\x9b\u202e"}
    escaped = escape_controls(json.dumps(value, ensure_ascii=False))
    assert escaped.isascii()
    assert json.loads(escaped) == value
