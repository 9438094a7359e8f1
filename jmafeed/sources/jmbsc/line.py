"""A line is one address of the settings: the connections made on it, and how it is doing."""

import asyncio
import logging
from functools import partial

from prometheus_client import Counter, Gauge

from jmafeed.domain.vocabulary import Clock
from jmafeed.network.client import DOWNLOADED
from jmafeed.sources.health import HealthTracker
from jmafeed.sources.jmbsc.connection import Disconnect, SenderConnection
from jmafeed.sources.jmbsc.frame import MESSAGE_TYPES, SocketFrame
from jmafeed.sources.source import Arrival, Deliver
from jmafeed.telegram.bch import read_message
from jmafeed.telegram.errors import TelegramRejected
from jmafeed.telegram.reading.document import MAX_BYTES

log = logging.getLogger(__name__)

LINE_UP = Gauge("jmafeed_jmbsc_line_up", "Whether a sender is connected on the line.", ["line"])
FRAMES = Counter(
    "jmafeed_jmbsc_frames_total",
    "Frames received: telegram, health_check, or other for products that are not XML.",
    ["line", "kind"],
)
DISCONNECTS = Counter(
    "jmafeed_jmbsc_disconnects_total",
    "Connections that ended: bad_frame, lost, silent, replaced, or refused by jmbsc.peers.",
    ["line", "cause"],
)

MAX_CONNECTIONS = 16
# A smaller body unpacks faster than a thread is woken.
INLINE_BYTES = 8000


class JmbscLine:
    def __init__(self, address: str, deliver: Deliver, clock: Clock) -> None:
        self.address = address
        self.tracker = HealthTracker(f"jmbsc {address}", clock)
        self._deliver = deliver
        self._clock = clock
        self._open: list[SenderConnection] = []  # oldest first
        self._readers: set[asyncio.Task[None]] = set()
        self._last_disconnect = ""
        self._downloaded = DOWNLOADED.labels("jmbsc")
        LINE_UP.labels(address).set_function(lambda: bool(self._open))
        DISCONNECTS.labels(address, "bad_frame")  # from zero, so that the first one shows as a rise

    def start_reading(self, connection: SenderConnection) -> asyncio.Task[None]:
        """Read a new connection. On a full line it takes the place of the longest silent one."""
        if len(self._open) >= MAX_CONNECTIONS:
            idle = min(self._open, key=lambda other: other.last_frame_at or 0)
            idle.finish(Disconnect("replaced", "a newer connection took its place"))
            self._open.remove(idle)
        self._open.append(connection)
        self._report()
        reader = asyncio.create_task(self._read(connection))
        self._readers.add(reader)
        reader.add_done_callback(self._readers.discard)
        return reader

    async def wait_for_room(self) -> None:
        """Wait while replaced connections pile up, as they do when nothing can be stored."""
        while len(self._readers) >= 2 * MAX_CONNECTIONS:
            await asyncio.wait(self._readers, return_when=asyncio.FIRST_COMPLETED)

    async def close(self) -> None:
        """Take what has arrived, which a sender may not send again, and close each connection."""
        for connection in self._open:
            connection.finish(Disconnect("stopped", "the daemon is stopping"))
        await asyncio.gather(*self._readers)

    def note_refused(self, peer: str) -> None:
        self._note_disconnect(peer, Disconnect("refused", "it is not in jmbsc.peers"))

    def note_problem(self, problem: str) -> None:
        """Say why there is no connection, unless there is one."""
        if not self._open:
            self.tracker.failing(problem + self._last_disconnect)

    async def _read(self, connection: SenderConnection) -> None:
        try:
            disconnect = await connection.read(partial(self._take, connection.peer))
        except Exception:  # the frame was not acknowledged, and the other connections carry on
            log.exception("%s: cannot take a frame", self.tracker.health.name)
            disconnect = Disconnect("lost", "a frame could not be stored")
        finally:
            if connection in self._open:
                self._open.remove(connection)
        if disconnect.cause != "stopped":
            self._note_disconnect(connection.peer, disconnect)

    async def _take(self, peer: str, frame: SocketFrame) -> None:
        received_at = self._clock()
        self._downloaded.inc(len(frame.payload))
        self._report()
        telegram = None
        if frame.type in MESSAGE_TYPES:
            unpack = partial(_telegram_in, frame.payload)
            small = len(frame.payload) <= INLINE_BYTES
            telegram = unpack() if small else await asyncio.to_thread(unpack)
        kind = "telegram" if telegram else "health_check" if frame.is_health_check else "other"
        FRAMES.labels(self.address, kind).inc()
        if telegram:
            raw, heading = telegram
            await self._deliver(Arrival(raw, "jmbsc", received_at, f"{peer} {heading}".strip()))

    def _note_disconnect(self, peer: str, disconnect: Disconnect) -> None:
        DISCONNECTS.labels(self.address, disconnect.cause).inc()
        note = f"; the connection with {peer} was closed: {disconnect.detail}"
        if self._open and note != self._last_disconnect:  # else the tracker logs it
            log.warning("%s%s", self.tracker.health.name, note)
        self._last_disconnect = note
        self._report()

    def _report(self) -> None:
        if self._open:
            peers = ", ".join(sorted({connection.peer for connection in self._open}))
            self.tracker.working(f"receiving from {peers}{self._last_disconnect}")
        self.note_problem("no sender is connected")


def _telegram_in(payload: bytes) -> tuple[bytes, str] | None:
    """The XML and its heading, or None for another product.

    A damaged message is given whole, so that it is kept as rejected, with the cause.
    """
    try:
        message = read_message(payload, MAX_BYTES)
    except TelegramRejected:
        return payload, ""
    return (message.body, message.heading) if message.is_xml else None
