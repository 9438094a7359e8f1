"""Reading an element's children by name. What cannot be read becomes None and a warning."""

import re
import unicodedata
from datetime import UTC, datetime, timezone

from jmafeed.domain.vocabulary import JST, Intensity
from jmafeed.telegram import terms
from jmafeed.telegram.reading.document import Element

BODY = f"{{{terms.BODY_NAMESPACE}}}"
INTENSITIES: dict[str | None, Intensity] = {each.value: each for each in Intensity}
_LONG_PERIOD_CLASSES: dict[str | None, int] = {str(each): each for each in range(5)}

# JMA's codes have up to 7 characters. A parent's is repeated in each of its children.
MAX_LABEL_LENGTH = 50

# Stricter than float() and int(), which take "nan", "inf" and "1_0". Nine digits fit any column.
_NUMBER = re.compile(r"[+-]?(?:\d{1,9}(?:\.\d*)?|\.\d+)(?:[eE][+-]?0?\d)?")
_INTEGER = re.compile(r"\+?\d{1,9}")
_TIME = re.compile(r"(?:19|2\d)\d\d-\d\d-\d\d[T ]\d\d:\d\d")


def collapse_whitespace(text: str) -> str:
    """Each run of XML's white space as one space. The ideographic space is text, and stays."""
    text = text.replace("\n", " ").replace("\r", " ").replace("\t", " ")
    while "  " in text:
        text = text.replace("  ", " ")
    return text


def has_no_whitespace(text: str) -> bool:
    """True if it has no white space at all, which is quick to tell."""
    return not (" " in text or "\n" in text or "\t" in text or "\r" in text or "\u3000" in text)


def tidy(text: str | None) -> str | None:
    """Text on one line, or None if blank. Copies of one telegram differ in their line breaks."""
    if not text:
        return None
    return text if has_no_whitespace(text) else collapse_whitespace(text).strip(" \u3000") or None


def label(text: str | None) -> str | None:
    """A code or a short name, or None if it is too long to be one."""
    return text if text and len(text) <= MAX_LABEL_LENGTH else None


def fold(text: str) -> str:
    """Text for matching: JMA writes letters, digits and brackets in full width."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text[:1000])


def quote(text: str | None) -> str:
    """Outside text, made short and safe for a message."""
    text = text or ""
    return repr(text if len(text) <= 60 else text[:60] + "…")


class Warnings(list[str]):
    """The warnings about one telegram, and the conversions that can add to them."""

    def unreadable(self, what: str, text: str | None, expected: str) -> None:
        self.append(f"{what} {quote(text)} is not {expected}")

    def number(self, what: str, text: str | None) -> float | None:
        if text is None or text in ("NaN", terms.UNKNOWN):
            return None
        if _NUMBER.fullmatch(folded := fold(text)):
            return float(folded)
        self.unreadable(what, text, "a number")
        return None

    def integer(self, what: str, text: str | None, most: int = 999_999_999) -> int | None:
        if text is None or text == terms.UNKNOWN:
            return None
        if _INTEGER.fullmatch(text) and int(text) <= most:
            return int(text)
        self.unreadable(what, text, f"a whole number from 0 to {most}")
        return None

    def intensity(self, what: str, text: str | None) -> Intensity | None:
        if text is None or text == terms.UNKNOWN:
            return None
        intensity = INTENSITIES.get(fold(text))
        if intensity is None:
            self.unreadable(what, text, "an intensity class")
        return intensity

    def long_period_class(self, what: str, text: str | None) -> int | None:
        known = _LONG_PERIOD_CLASSES.get(text)
        return self.integer(what, text, most=4) if known is None else known

    def time(self, what: str, text: str | None, zone: timezone = JST) -> datetime | None:
        if text is None:
            return None
        try:
            time = datetime.fromisoformat(text) if _TIME.match(text) else None
        except ValueError:
            time = None
        if time is None:
            self.unreadable(what, text, "a date and time")
            return None
        if time.tzinfo is None:
            self.append(f"{what} {quote(text)} has no offset: read as {zone}")
            time = time.replace(tzinfo=zone)
        return time.astimezone(UTC)


class Fields:
    """An element's children, looked up by name in one namespace. An absent element has none."""

    __slots__ = ("_children", "_namespace", "element")

    def __init__(self, element: Element | None, namespace: str = BODY) -> None:
        self.element = element
        self._namespace = namespace
        self._children = {} if element is None else {child.tag: child for child in element}

    def __bool__(self) -> bool:
        return self.element is not None

    def within(self, name: str) -> "Fields":
        return Fields(self._children.get(self._namespace + name), self._namespace)

    def all(self, tag: str) -> list[Element]:
        return [] if self.element is None else list(self.element.iterchildren(tag))

    def text(self, name: str) -> str | None:
        child = self._children.get(self._namespace + name)
        return None if child is None else tidy(child.text)

    def attribute(self, name: str, attribute: str) -> str | None:
        child = self._children.get(self._namespace + name)
        return None if child is None else tidy(child.get(attribute))
