"""Bytes in, a report out. Every function here is pure and safe to call from any thread."""

from typing import NamedTuple

from jmafeed.telegram import digest
from jmafeed.telegram.errors import TelegramRejected
from jmafeed.telegram.reading import document
from jmafeed.telegram.reading.body import MODELS, read_body
from jmafeed.telegram.reading.document import Element
from jmafeed.telegram.reading.fields import BODY, Fields, Warnings, quote
from jmafeed.telegram.reading.head import HEAD, ROOT, read_head
from jmafeed.telegram.reports import OtherReport, Report

# One fault repeated at thousands of stations should not make a report of megabytes.
MAX_WARNINGS = 50


class Examined(NamedTuple):
    """Some bytes' identity, with either their report or the reason that they have none."""

    digest: bytes
    report: Report | None
    problem: str | None


def parse(raw: bytes) -> Report:
    """The report in a JMA telegram. Raises `TelegramRejected`, with the cause, for anything else.

    >>> from jmafeed.synthetic import telegram
    >>> parse(telegram("VXSE53", "20300101090000", magnitude=5.2)).hypocentre.magnitude
    5.2
    """
    return read_report(document.load(raw))


def examine(raw: bytes) -> Examined:
    """Like `parse`, but never raises for bad input, and adds the digest that finds repeats."""
    try:
        root = document.load(raw)
    except TelegramRejected as rejection:
        return Examined(digest.of_bytes(raw), None, str(rejection))
    identity = digest.of_content(root) or digest.of_bytes(raw)
    try:
        return Examined(identity, read_report(root), None)
    except TelegramRejected as rejection:
        return Examined(identity, None, str(rejection))


def read_report(root: Element) -> Report:
    if root.tag != ROOT + "Report":
        raise TelegramRejected(f"not a JMA telegram: its root element is {quote(str(root.tag))}")

    def section(namespace: str, name: str) -> Fields:
        return Fields(next(root.iterchildren(namespace + name), None), namespace)

    warnings = Warnings()
    values = read_head(section(ROOT, "Control"), section(HEAD, "Head"), warnings)
    model = MODELS.get(values["type"], OtherReport)
    if model is not OtherReport:
        values |= read_body(section(BODY, "Body"), values, warnings)
    if len(warnings) > MAX_WARNINGS:
        warnings[MAX_WARNINGS:] = [f"and {len(warnings) - MAX_WARNINGS} more warnings"]
    values["warnings"] = warnings
    return model.model_validate(values)
