"""Reading Control and Head, which every JMA telegram has."""

import re
from datetime import UTC
from typing import Any

from jmafeed.telegram import terms
from jmafeed.telegram.errors import TelegramRejected
from jmafeed.telegram.reading.fields import Fields, Warnings, fold, quote
from jmafeed.telegram.terms import InfoType, Status

ROOT = f"{{{terms.ROOT_NAMESPACE}}}"
HEAD = f"{{{terms.HEAD_NAMESPACE}}}"

_TYPES = {fold(title): type for type, title in (terms.MODELLED_TITLES | terms.OTHER_TITLES).items()}
_USUAL_EVENT_ID = re.compile(r"[0-9]{14}")
# A tsunami telegram lists several ids. Much longer text would not fit in a database index.
_MAX_EVENT_ID_LENGTH = 500


def read_head(control: Fields, head: Fields, warnings: Warnings) -> dict[str, Any]:
    """The values of a `Report`."""
    title = control.text("Title")
    if title is None:
        raise TelegramRejected("Control/Title is missing, so the type cannot be told")
    sent = control.text("DateTime")
    issued_at = warnings.time("Control/DateTime", sent, UTC)
    if issued_at is None:
        raise TelegramRejected(f"Control/DateTime {quote(sent)} is not a date and time")

    type = _TYPES.get(fold(title).replace(" ", ""))
    status_text, info_type_text = control.text("Status"), head.text("InfoType")
    status = terms.STATUSES.get(status_text or "", Status.OTHER)
    if status is Status.OTHER:
        warnings.append(f"Status {quote(status_text)} is not known: taken as not live")
    return {
        "type": type,
        "title": title,
        "status": status,
        "status_text": status_text,
        "info_type": _info_type(info_type_text or "", warnings),
        "info_type_text": info_type_text,
        "jma_event_id": _event_id(head.text("EventID"), type, warnings),
        "serial": warnings.integer("Serial", head.text("Serial")),
        "issued_at": issued_at,
        "reported_at": warnings.time("ReportDateTime", head.text("ReportDateTime")),
        "target_time": warnings.time("TargetDateTime", head.text("TargetDateTime")),
        "editorial_office": control.text("EditorialOffice"),
        "head_title": head.text("Title"),
        "headline": head.within("Headline").text("Text"),
    }


def _info_type(text: str, warnings: Warnings) -> InfoType:
    if text in terms.INFO_TYPES:
        return terms.INFO_TYPES[text]
    warnings.append(f"InfoType {quote(text)} is not known")
    return InfoType.OTHER


def _event_id(text: str | None, type: str | None, warnings: Warnings) -> str | None:
    if text is not None and len(text) > _MAX_EVENT_ID_LENGTH:
        warnings.append(f"EventID {quote(text)} is too long: passed over")
        text = None
    if type in terms.MODELLED_TITLES:
        if text is None:
            raise TelegramRejected(f"{type} has no usable Head/EventID to name its earthquake")
        if not _USUAL_EVENT_ID.fullmatch(text):
            warnings.unreadable("EventID", text, "14 digits")
    return text
