import pytest

from jmafeed.domain.printable import escape_unprintable, printable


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
