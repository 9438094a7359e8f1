"""The frames of the JMA socket procedure: a length of eight digits, a type and a payload."""

from collections.abc import Iterator
from typing import NamedTuple

from jmafeed.errors import JmafeedError
from jmafeed.telegram.bch import BCH_BYTES

LENGTH_BYTES = 8
HEADER_BYTES = LENGTH_BYTES + 2
MAX_PAYLOAD_BYTES = 720_000

CONTROL = b"EN"
# Text and binary messages begin with a BCH. A small first letter asks for an acknowledgement.
MESSAGE_TYPES = (b"AN", b"aN", b"BI", b"bI")
FAX_AND_J_ALERT_TYPES = (b"FX", b"fX", b"JL", b"jL")


class BadFrame(JmafeedError):
    """The stream cannot be read any further, since nothing marks where the next frame starts."""


class SocketFrame(NamedTuple):
    type: bytes
    payload: bytes

    def encode(self) -> bytes:
        return b"%08d%b%b" % (len(self.payload), self.type, self.payload)

    @property
    def is_health_check(self) -> bool:
        return self.type == CONTROL and self.payload.startswith(b"chk")

    def reply(self) -> bytes | None:
        """What the sender waits for: the answer to a health check, or to a checkpoint."""
        if self.is_health_check:
            return SocketFrame(CONTROL, b"CHK").encode()
        if self.type[:1].islower():
            return SocketFrame(CONTROL, b"ACK" + self.encode()[: HEADER_BYTES + BCH_BYTES]).encode()
        return None


class FrameReader:
    """Cuts a stream into frames, however TCP has split and joined them."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    @property
    def is_inside_a_frame(self) -> bool:
        return bool(self._buffer)

    def feed(self, chunk: bytes) -> Iterator[SocketFrame]:
        """Yield the frames that this chunk completes. Raises `BadFrame` on reaching a bad one."""
        self._buffer += chunk
        while len(self._buffer) >= HEADER_BYTES:
            header = bytes(self._buffer[:HEADER_BYTES])
            end = HEADER_BYTES + _payload_bytes(header)
            if len(self._buffer) < end:
                return
            frame = SocketFrame(header[LENGTH_BYTES:], bytes(self._buffer[HEADER_BYTES:end]))
            del self._buffer[:end]
            yield frame


def _payload_bytes(header: bytes) -> int:
    digits, frame_type = header[:LENGTH_BYTES], header[LENGTH_BYTES:]
    if not digits.isdigit():
        raise BadFrame(f"the header {header!r} does not start with a length of eight digits")
    if frame_type not in (CONTROL, *MESSAGE_TYPES, *FAX_AND_J_ALERT_TYPES):
        raise BadFrame(f"the header {header!r} has an unknown type")
    size = int(digits)
    if size > MAX_PAYLOAD_BYTES:
        raise BadFrame(f"a frame of {size:,} bytes is over the limit of {MAX_PAYLOAD_BYTES:,}")
    if frame_type in MESSAGE_TYPES and size < BCH_BYTES:
        raise BadFrame(f"a message of {size} bytes is too short to hold a BCH")
    return size
