"""One WebSocket, kept open for as long as the daemon runs."""

import asyncio
import logging
import time
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus

import aiohttp
from prometheus_client import Counter, Gauge
from yarl import URL

from jmafeed.domain.vocabulary import Clock
from jmafeed.errors import JmafeedError
from jmafeed.network.backoff import Backoff
from jmafeed.network.client import DOWNLOADED
from jmafeed.network.policy import NETWORK_ERRORS, RequestError, describe_error, proxy_for
from jmafeed.sources.dmdata import frame as frames
from jmafeed.sources.dmdata.account import CLASSIFICATIONS, Account
from jmafeed.sources.dmdata.api import Ticket
from jmafeed.sources.dmdata.gaps import GapTracker
from jmafeed.sources.dmdata.inbox import Inbox
from jmafeed.sources.health import HealthTracker
from jmafeed.sources.settings import DmdataSettings
from jmafeed.sources.waiting import is_set_within

log = logging.getLogger(__name__)

SOCKET_UP = Gauge("jmafeed_dmdata_socket_up", "Whether the socket is open.", ["endpoint"])
DISCONNECTS = Counter(
    "jmafeed_dmdata_disconnects_total",
    "Sockets that ended: by DMDATA's error code, or silent, lost or renewed.",
    ["endpoint", "cause"],
)

NO_SLOT, CONTRACT_ENDED = "4409", "4807"
CAUSES = {
    "4400": "DMDATA missed a parameter (4400); this is a fault in jmafeed",
    "4404": "DMDATA did not accept the ticket (4404)",
    NO_SLOT: "every connection slot of the DMDATA account is taken (4409)",
    "4503": "DMDATA's server is restarting (4503)",
    "4640": "DMDATA did not accept a pong (4640)",
    "4641": "DMDATA could not read a message (4641); this is a fault in jmafeed",
    CONTRACT_ENDED: "the DMDATA contract was cancelled (4807); renew it",
    "4808": "someone closed the socket (4808); no two daemons may share a copied data directory",
    "4891": "a pong came too late (4891); look for an overloaded machine",
    "silent": "the socket went silent",
    "lost": "the connection was lost",
    "renewed": "a contract was renewed, which takes a new socket",
}
# Coming straight back would repeat these, or fight whoever closed the socket.
LASTING_CAUSES = ("4400", "4641", "4808")
LASTING_PAUSE_S = 6
STEADY_S = 2  # a socket that lived this long did work, so the next need not wait
CALM_S = 600
LAST_READ_S = 0.05
CLOSE_S = 1


class DisconnectedError(JmafeedError):
    def __init__(self, code: object) -> None:
        self.cause = str(code) if str(code) in CAUSES else "lost"
        super().__init__(CAUSES[self.cause])


@dataclass(frozen=True, slots=True)
class Endpoint:
    label: str
    url: str | None  # None: wherever the ticket says, on the API's own host
    tracker: HealthTracker


@dataclass(frozen=True, slots=True)
class Socket:
    endpoint: Endpoint
    settings: DmdataSettings
    session: aiohttp.ClientSession
    account: Account
    inbox: Inbox
    gaps: GapTracker
    clock: Clock

    async def run(self) -> None:
        SOCKET_UP.labels(self.endpoint.label).set(0)
        soon, later, standby = Backoff(0.25, 10), Backoff(LASTING_PAUSE_S, 300), Backoff(1, 300)
        while True:
            started = time.monotonic()
            try:
                await self._connect()
            except RequestError as error:
                problem, no_slot = str(error), error.status == HTTPStatus.CONFLICT
                delay_s = max(soon.next_delay_s(), error.retry_after_s)
            except DisconnectedError as error:
                DISCONNECTS.labels(self.endpoint.label, error.cause).inc()
                problem, no_slot = str(error), error.cause == NO_SLOT
                if time.monotonic() - started > STEADY_S and not no_slot:
                    soon.reset()
                    standby.reset()
                if time.monotonic() - started > CALM_S:
                    later.reset()
                delay_s = (later if error.cause in LASTING_CAUSES else soon).next_delay_s()
                if error.cause == CONTRACT_ENDED:
                    self.account.contract_ended()
                elif no_slot:
                    await self.account.free_slots()
            if no_slot:
                await self._stand_by(problem, delay_s, standby)
            else:
                self.endpoint.tracker.failing(problem)
                await asyncio.sleep(delay_s)

    async def _stand_by(self, problem: str, delay_s: float, standby: Backoff) -> None:
        """With one slot, one socket gets everything and the other waits to take over."""
        if self.gaps.disconnected.is_set():
            self.endpoint.tracker.failing(problem)
            await asyncio.sleep(delay_s)
        if not self.gaps.disconnected.is_set():
            self.endpoint.tracker.working(f"standing by: {problem}")
            await is_set_within(self.gaps.disconnected, standby.next_delay_s())

    async def _connect(self) -> None:
        """Open one socket and read it to its end, which is always an exception."""
        ticket = await self.account.ticket()
        try:
            url = self._url(ticket)
            async with self.session.ws_connect(
                url,
                protocols=["dmdata.v2"],
                max_msg_size=frames.MAX_FRAME_BYTES,
                timeout=aiohttp.ClientWSTimeout(ws_close=CLOSE_S),
                proxy=proxy_for(url) if url.scheme == "wss" else None,
            ) as websocket:
                await Connection(self, websocket, ticket).read()
        except NETWORK_ERRORS as error:
            raise RequestError(f"cannot open the socket: {describe_error(error)}") from None
        finally:
            self.account.release(ticket)

    def _url(self, ticket: Ticket) -> URL:
        if self.endpoint.url:
            return URL(self.endpoint.url).with_query(ticket=ticket.ticket.get_secret_value())
        url, api = URL(ticket.websocket.url.get_secret_value()), URL(self.settings.api_url)
        if url.host != api.host or (api.scheme == "https" and url.scheme != "wss"):
            raise RequestError("the ticket is for another host: name it in dmdata.endpoints")
        return url


class Connection:
    """The reader of one open socket."""

    def __init__(
        self, socket: Socket, websocket: aiohttp.ClientWebSocketResponse, ticket: Ticket
    ) -> None:
        self._socket = socket
        self._websocket = websocket
        self._ticket = ticket
        self._secret = ticket.ticket.get_secret_value().encode()
        self._downloaded = DOWNLOADED.labels("dmdata")
        self._up = SOCKET_UP.labels(socket.endpoint.label)
        self._started = False
        granted = socket.account.classifications
        self._detail = f"receiving {', '.join(granted)}"
        if lacking := [name for name in CLASSIFICATIONS if name not in granted]:
            self._detail += f"; no contract or permission for {', '.join(lacking)}"

    async def read(self) -> None:
        stopping = False
        try:
            while True:
                await self._take(await self._next_message())
                if self._socket.account.should_replace(self._ticket):
                    await self._take_what_has_arrived()
                    raise DisconnectedError("renewed")
        except asyncio.CancelledError:
            stopping = True
            await self._take_what_has_arrived()
            raise
        finally:
            if self._started:
                self._up.set(0)
            if self._started and not stopping:
                self._socket.gaps.closed()

    async def _next_message(self) -> aiohttp.WSMessage:
        if message := await self._receive():
            return message
        await self._send({"type": "ping"})
        if message := await self._receive():
            return message
        raise DisconnectedError("silent")

    async def _receive(self) -> aiohttp.WSMessage | None:
        # aiohttp's own time-out restarts at each control frame, which a mere relay can send.
        with suppress(TimeoutError):
            async with asyncio.timeout(self._socket.settings.silence_s):
                return await self._websocket.receive()
        return None

    async def _take_what_has_arrived(self) -> None:
        """A socket cannot replay what is left in its buffers."""
        with suppress(TimeoutError, DisconnectedError):
            async with asyncio.timeout(CLOSE_S):
                while True:
                    await self._take(await self._websocket.receive(LAST_READ_S))

    async def _take(self, message: aiohttp.WSMessage) -> None:
        if message.type not in (aiohttp.WSMsgType.TEXT, aiohttp.WSMsgType.BINARY):
            raise DisconnectedError(self._websocket.close_code)
        received_at = self._socket.clock()
        raw = message.data.encode() if isinstance(message.data, str) else bytes(message.data)
        self._downloaded.inc(len(raw))
        try:
            frame = frames.read_frame(raw)
        except frames.FrameError as error:
            log.warning("cannot read a message from %s: %s", self._socket.endpoint.label, error)
            await self._socket.inbox.put(raw.replace(self._secret, b"..."), None, received_at)
            return
        if isinstance(frame, frames.ErrorFrame):
            ending = DisconnectedError(frame.code)
            if frame.close:
                raise ending
            known = ending.cause != "lost"
            log.warning("%s: %s", self._socket.endpoint.label, ending if known else "an error")
            return
        self._note_alive()
        if isinstance(frame, frames.PingFrame):
            await self._send({"type": "pong", "pingId": frame.ping_id})
        elif isinstance(frame, frames.TelegramFrame) and frame.is_xml:
            await self._socket.inbox.put(raw, frame, received_at)

    def _note_alive(self) -> None:
        if not self._started:
            self._started = True
            self._up.set(1)
            self._socket.gaps.opened()
            self._socket.account.socket_opened()
            log.info("dmdata %s: %s", self._socket.endpoint.label, self._detail)
        self._socket.gaps.heard()
        self._socket.endpoint.tracker.working(self._detail)

    async def _send(self, message: dict[str, object]) -> None:
        # Frames may still wait in the buffer of a socket that can no longer be written to.
        with suppress(OSError, aiohttp.ClientError):
            await self._websocket.send_json(message)
