"""The bounded queue between the sockets' readers, which must not wait, and delivery, which may."""

import asyncio
import logging
from collections.abc import Callable
from datetime import datetime

from prometheus_client import Counter, Gauge

from jmafeed.sources.dmdata.account import LISTED
from jmafeed.sources.dmdata.frame import FrameError, TelegramFrame
from jmafeed.sources.dmdata.state import DmdataState
from jmafeed.sources.source import Arrival, Deliver
from jmafeed.sources.state import StateFile
from jmafeed.sources.waiting import is_set_within

log = logging.getLogger(__name__)

QUEUED = Gauge("jmafeed_dmdata_queued_frames", "Frames received and not yet delivered.")
DROPPED = Counter(
    "jmafeed_dmdata_dropped_frames_total", "Frames left to back-fill because delivery was stuck."
)

# Two minutes of two sockets at JMA's highest rate, or fewer frames if they are large.
MAX_FRAMES = 5000
MAX_QUEUED_BYTES = 32 * 2**20
AT_ONCE = 32  # frames stay compressed until their turn
STUCK_AFTER_S = 2
REMEMBERED_BODIES = 2 * MAX_FRAMES


class Inbox:
    def __init__(
        self, state: StateFile[DmdataState], deliver: Deliver, on_loss: Callable[[datetime], None]
    ) -> None:
        self._state = state
        self._deliver = deliver
        self._on_loss = on_loss
        self._queued: dict[asyncio.Task[None], datetime] = {}
        self._queued_bytes = 0
        self._turns = asyncio.Semaphore(AT_ONCE)
        self._moved = asyncio.Event()
        self._stuck = False
        self._bodies: dict[int, None] = {}
        self.ids_in_hand: set[str | None] = set()
        QUEUED.set_function(lambda: len(self._queued))

    @property
    def oldest_received_at(self) -> datetime | None:
        return next(iter(self._queued.values()), None)

    async def put(self, message: bytes, frame: TelegramFrame | None, received_at: datetime) -> None:
        """Queue a message for delivery; `frame` is None if it could not be read.

        A full queue holds the reader back for as long as it keeps moving, which loses nothing.
        Once it is stuck, frames are dropped, so that pings are still answered.
        """
        if self._full() and self._stuck:
            DROPPED.inc()
            self._on_loss(received_at)
            return
        task = asyncio.create_task(self._submit(message, frame, received_at))
        self._queued[task] = received_at
        self._queued_bytes += _weight(message)
        self.ids_in_hand.add(frame.id if frame else None)
        while self._full() and not self._stuck:
            self._moved.clear()
            if not await is_set_within(self._moved, STUCK_AFTER_S):
                self._stuck = True
                log.error("delivery is stuck and the queue is full: leaving frames to back-fill")

    async def drain(self) -> None:
        await asyncio.gather(*self._queued)

    def _full(self) -> bool:
        return len(self._queued) >= MAX_FRAMES or self._queued_bytes >= MAX_QUEUED_BYTES

    async def _submit(
        self, message: bytes, frame: TelegramFrame | None, received_at: datetime
    ) -> None:
        try:
            async with self._turns:
                await self._deliver_once(message, frame, received_at)
        except asyncio.CancelledError:
            self._on_loss(received_at)
            raise
        except Exception:
            log.exception("a frame could not be delivered: leaving it to back-fill")
            self._on_loss(received_at)
        finally:
            if task := asyncio.current_task():
                del self._queued[task]
            self._queued_bytes -= _weight(message)
            self.ids_in_hand.discard(frame.id if frame else None)
            self._stuck = False
            self._moved.set()

    async def _deliver_once(
        self, message: bytes, frame: TelegramFrame | None, at: datetime
    ) -> None:
        if frame is None:
            await self._deliver(Arrival(message, "dmdata", at))
            return
        body = hash((frame.body, frame.encoding, frame.compression))
        if body in self._bodies:  # the other socket's copy
            return
        reference = frame.id if frame.id and frame.id.isprintable() else None
        try:
            raw = frame.telegram()
        except FrameError as error:
            log.warning("cannot decode the frame %.100r: %s", frame.id, error)
            await self._deliver(Arrival(message, "dmdata", at, reference))
            return
        self._bodies[body] = None
        if len(self._bodies) > REMEMBERED_BODIES:
            del self._bodies[next(iter(self._bodies))]
        try:
            await self._deliver(Arrival(raw, "dmdata", at, reference))
        except Exception:
            self._bodies.pop(body, None)
            raise
        if frame.id and frame.classification == LISTED:
            self._state.value.note_delivered(frame.id, at)
            self._state.changed()


def _weight(message: bytes) -> int:
    return 2 * len(message)  # the message, and its body again in the frame
