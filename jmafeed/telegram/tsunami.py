"""What an earthquake report says of a tsunami. Tsunami warnings are telegrams of their own."""

import re
from typing import NamedTuple

from jmafeed.telegram import terms
from jmafeed.telegram.reports import SeismicReport

# In JMA's table of fixed comments. 0203 is an older code for 0215.
_CODES = frozenset(f"{code:04}" for code in (203, *range(211, 217), *range(221, 231)))
_SENTENCE = re.compile(r"[^。\s][^。]*。?")


class TsunamiComment(NamedTuple):
    text: str | None
    codes: list[str]


def tsunami_comment(report: SeismicReport) -> TsunamiComment:
    """The sentences of `ForecastComment` that are about a tsunami, and their codes.

    That element also holds other remarks, such as that an early warning was issued. Sentences are
    picked by their words, so that one with a code that JMA adds later is still passed on.
    """
    comments = [comment for comment in report.comments if comment.kind == "forecast"]
    sentences = [
        sentence
        for comment in comments
        for sentence in _SENTENCE.findall(comment.text or "")
        if terms.TSUNAMI in sentence or terms.SEA_LEVEL_CHANGE in sentence
    ]
    codes = [code for comment in comments for code in comment.codes if code in _CODES]
    return TsunamiComment(" ".join(sentences) or None, codes)
