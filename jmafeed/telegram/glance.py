"""What a telegram's first bytes say, for putting it in a queue before it is parsed.

It reads only the plain UTF-8 that JMA sends. Nothing that is stored depends on it.
"""

import re
from typing import NamedTuple

from jmafeed.telegram import terms

_HEAD_BYTES = 2000
_HEAD = re.compile(
    rb"<Title>([^<]*+)<(?>.*?<EventID>)([^<]*+)<(?>.*?<Serial>([0-9]{1,9})<)?", re.DOTALL
)
_URGENT_TITLES = {terms.MODELLED_TITLES[type].encode() for type in terms.EARLY_TYPES}


class Glance(NamedTuple):
    series: tuple[bytes, bytes] | None = None  # the title and the EventID
    serial: int = 0
    urgent: bool = False  # an early warning or a VXSE47, which is of use for seconds


def glance(raw: bytes) -> Glance:
    start = raw.find(b"<Title>", 0, _HEAD_BYTES)
    if start < 0 or not (head := _HEAD.match(raw, start, _HEAD_BYTES)):
        return Glance()
    title, event_id, serial = head.groups()
    return Glance((title, event_id), int(serial or 0), title in _URGENT_TITLES)
