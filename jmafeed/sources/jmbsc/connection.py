"""One open connection to a sender: reading its frames in order, and answering them."""

import asyncio
import socket
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import NamedTuple

from jmafeed.sources.jmbsc.frame import BadFrame, FrameReader, SocketFrame

CHUNK_BYTES = 2**16
# The largest frame takes 90 s on the slowest leased line, of 64 kbit/s.
FRAME_DEADLINE_S = 180
REPLY_DEADLINE_S = 10
# With these, the kernel notices within a minute that the sender's machine has vanished.
KEEPALIVE = {"TCP_KEEPIDLE": 30, "TCP_KEEPINTVL": 10, "TCP_KEEPCNT": 3}


class Disconnect(NamedTuple):
    cause: str  # a metric's label
    detail: str


class SenderConnection:
    """Reads the socket itself, since asyncio's streams drop what they hold when it is reset."""

    def __init__(self, connected: socket.socket, peer: str, silence_s: float | None) -> None:
        self.peer = peer
        self.last_frame_at: float | None = None  # by the monotonic clock
        self._socket = connected
        self._silence_s = silence_s
        self._disconnect: Disconnect | None = None
        self._can_reply = True
        with suppress(OSError):  # if it has already been reset, reading says so
            connected.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            connected.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            for option, value in KEEPALIVE.items():
                if hasattr(socket, option):
                    connected.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), value)

    def finish(self, disconnect: Disconnect) -> None:
        """Make `read` return once it has taken the frames that have already arrived."""
        self._disconnect = self._disconnect or disconnect
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RD)

    async def read(self, take: Callable[[SocketFrame], Awaitable[None]]) -> Disconnect:
        """Pass each frame to `take` and only then answer it, until the connection ends."""
        with self._socket:
            try:
                ending = await self._read_frames(take)
            except BadFrame as error:
                return Disconnect("bad_frame", str(error))
            except OSError as error:
                ending = Disconnect("lost", f"the connection failed ({error.strerror})")
        return self._disconnect or ending

    async def _read_frames(self, take: Callable[[SocketFrame], Awaitable[None]]) -> Disconnect:
        reader, loop = FrameReader(), asyncio.get_running_loop()
        frame_due: float | None = None
        while True:
            wait_s = self._silence_s if frame_due is None else frame_due - loop.time()
            try:
                async with asyncio.timeout(wait_s) as timeout:
                    chunk = await loop.sock_recv(self._socket, CHUNK_BYTES)
            except TimeoutError:
                if not timeout.expired():  # the kernel's own, from keep-alive
                    raise
                if frame_due is None:
                    return Disconnect("silent", f"nothing came for {wait_s:g} s")
                return Disconnect("silent", f"a frame was unfinished after {FRAME_DEADLINE_S:g} s")
            if not chunk:
                place = " in the middle of a frame" if reader.is_inside_a_frame else ""
                return Disconnect("lost", f"the sender closed it{place}")
            for frame in reader.feed(chunk):
                self.last_frame_at, frame_due = time.monotonic(), None
                await take(frame)
                if self._can_reply and (reply := frame.reply()):
                    await self._send(reply)
                await asyncio.sleep(0)  # a full socket never waits, and would starve other lines
            if reader.is_inside_a_frame and frame_due is None:
                frame_due = loop.time() + FRAME_DEADLINE_S

    async def _send(self, reply: bytes) -> None:
        try:
            async with asyncio.timeout(REPLY_DEADLINE_S):
                await asyncio.get_running_loop().sock_sendall(self._socket, reply)
        except OSError:  # frames may still wait in a socket that cannot be written to
            self._can_reply = False
            self.finish(Disconnect("lost", "the sender does not take our replies"))
