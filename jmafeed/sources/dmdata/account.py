"""Getting tickets for all that the account is entitled to, and freeing our own stale slots."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from http import HTTPStatus
from typing import TypeVar

from prometheus_client import Gauge

from jmafeed.network.backoff import Backoff
from jmafeed.network.policy import RequestError
from jmafeed.sources.dmdata.api import Api, Ticket
from jmafeed.sources.dmdata.state import DmdataState
from jmafeed.sources.state import StateFile

log = logging.getLogger(__name__)

PROBLEM = Gauge(
    "jmafeed_dmdata_account_problem",
    "Whether DMDATA refuses sockets because of this problem: key, contract or permission.",
    ["problem"],
)
SUBSCRIBED = Gauge(
    "jmafeed_dmdata_subscribed",
    "Whether the newest ticket covers the classification.",
    ["classification"],
)

LISTED = "telegram.earthquake"
REALTIME = "eew.realtime"
EARLY_WARNINGS = ("eew.forecast", "eew.warning", REALTIME)
CLASSIFICATIONS = (LISTED, *EARLY_WARNINGS)
# Only companies can subscribe to real-time intensity.
FOR_INDIVIDUALS = tuple(name for name in CLASSIFICATIONS if name != REALTIME)

PROBLEMS: dict[int | None, str] = {
    HTTPStatus.UNAUTHORIZED: "key",
    HTTPStatus.PAYMENT_REQUIRED: "contract",
    HTTPStatus.FORBIDDEN: "permission",
}
NOT_ENTITLED = (HTTPStatus.PAYMENT_REQUIRED, HTTPStatus.FORBIDDEN)
ENTITLEMENT_LASTS_S = 3600

T = TypeVar("T")


class Account:
    """Shared by the sockets, so that they neither repeat a refused request nor evict each other."""

    def __init__(self, api: Api, state: StateFile[DmdataState]) -> None:
        self._api = api
        self._state = state
        self._lock = asyncio.Lock()
        self._in_use: set[int] = set()
        self._replaced = asyncio.Event()
        self._entitled_until = 0.0
        self._refusal = RequestError("not refused")
        self._refused_until = 0.0
        # A change to a key takes DMDATA up to five minutes to apply.
        self._refusals = Backoff(20, 300)
        self._ever_granted: set[str] = set()
        self._outdated: set[int] = set()  # sockets that were opened before a contract's renewal
        self._is_replacing = False
        self._renewed: set[str] = set()  # under contract again, and not yet on a ticket
        self.classifications: list[str] = []
        self._subscribe([])
        self._show_problem(None)

    @property
    def cancelled(self) -> list[str]:
        """The classifications that this daemon once had, and has no longer."""
        return sorted(self._ever_granted - set(self.classifications))

    async def ticket(self) -> Ticket:
        """Raises `RequestError`. Call `release` when the socket has ended."""
        async with self._lock:
            if (wait_s := self._refused_until - time.monotonic()) > 0:
                raise RequestError(str(self._refusal), self._refusal.status, wait_s)
            try:
                ticket = await self._ticket_in_a_free_slot()
            except RequestError as error:
                if error.status in PROBLEMS:
                    self._refusal = error
                    self._refused_until = time.monotonic() + self._refusals.next_delay_s()
                if error.status == HTTPStatus.PAYMENT_REQUIRED:  # a bad key cancels no contract
                    self._subscribe([])
                if error.status in PROBLEMS or error.status == HTTPStatus.CONFLICT:
                    self._show_problem(error.status)
                raise
            self._refusals.reset()
            self._show_problem(None)
        return ticket

    def socket_opened(self) -> None:
        self._is_replacing = False
        self._replaced.set()

    async def run(self) -> None:
        """Close the sockets that we have replaced, since another daemon may need their slots."""
        while await self._replaced.wait():
            self._replaced.clear()
            for socket_id in set(self._state.value.socket_ids) - self._in_use:
                await self._close(socket_id)

    def release(self, ticket: Ticket) -> None:
        self._in_use.discard(ticket.websocket.id)

    def should_replace(self, ticket: Ticket) -> bool:
        """Whether this socket has to be opened anew now. One goes at a time, to leave no gap."""
        if self._is_replacing or ticket.websocket.id not in self._outdated:
            return False
        self._is_replacing = True
        return True

    def note_contracts(self, contracted: set[str]) -> None:
        """Drop what was cancelled. What was renewed resumes only on a new socket."""
        if ended := set(self.classifications) - contracted:
            log.error("the DMDATA contract for %s was cancelled", ", ".join(sorted(ended)))
            self._subscribe([name for name in self.classifications if name not in ended])
            self._entitled_until = 0
        renewed = contracted & set(self.cancelled)
        if renewed - self._renewed:  # only once: the key may lack the permission for good
            self._outdated = set(self._in_use)
            self._entitled_until = 0
        self._renewed = renewed

    async def probe_contracts(self) -> set[str]:
        """Find what is under contract by asking for a ticket, and giving it back."""
        async with self._lock:
            asked = [name for name in CLASSIFICATIONS if name in self._ever_granted]
            try:
                return set(await self._without_refused(asked, self._probe))
            except RequestError as error:
                if error.status not in NOT_ENTITLED or _lacking(error):
                    raise
            return set(await self._try_each(asked))

    def contract_ended(self) -> None:
        self._entitled_until = 0
        self._show_problem(HTTPStatus.PAYMENT_REQUIRED)

    async def free_slots(self) -> None:
        async with self._lock:
            await self._close_stale_sockets()

    async def _ticket_in_a_free_slot(self) -> Ticket:
        try:
            return await self._widest_ticket()
        except RequestError as error:
            if error.status != HTTPStatus.CONFLICT or not await self._close_stale_sockets():
                raise
        return await self._widest_ticket()

    async def _widest_ticket(self) -> Ticket:
        """A ticket for what the last one covered, or once an hour for all that can be had."""
        if self.classifications and time.monotonic() < self._entitled_until:
            try:
                return await self._without_refused(self.classifications, self._start)
            except RequestError as error:
                if error.status not in NOT_ENTITLED:
                    raise
        ticket = await self._narrowed_ticket()
        self._entitled_until = time.monotonic() + ENTITLEMENT_LASTS_S
        return ticket

    async def _narrowed_ticket(self) -> Ticket:
        """One classification too many may get the whole request refused, so narrow it down."""
        for guess in (CLASSIFICATIONS, FOR_INDIVIDUALS):
            try:
                return await self._without_refused(list(guess), self._start)
            except RequestError as error:
                # If each one was refused by name, trying them singly is no use.
                if error.status not in NOT_ENTITLED or _lacking(error):
                    raise
        return await self._start(await self._try_each(CLASSIFICATIONS))

    async def _without_refused(
        self, classifications: list[str], ask: Callable[[list[str]], Awaitable[T]]
    ) -> T:
        """Ask again without each classification that a 402 names, while any is left."""
        while True:
            try:
                return await ask(classifications)
            except RequestError as error:
                rest = [name for name in classifications if name not in _lacking(error)]
                if not rest or rest == classifications:
                    raise
                classifications = rest

    async def _probe(self, classifications: list[str]) -> list[str]:
        """Those of the classifications that a ticket is granted for."""
        ticket = await self._api.start_socket(classifications, self._state.value.app_name)
        await self._close(ticket.websocket.id)
        return ticket.classifications or classifications

    async def _try_each(self, classifications: Sequence[str]) -> list[str]:
        """Those that a ticket of their own is granted for. Raises the first refusal if none is."""
        entitled, refusals = [], []
        for classification in classifications:
            try:
                await self._probe([classification])
            except RequestError as error:
                if error.status not in NOT_ENTITLED:
                    raise
                refusals.append(error)
            else:
                entitled.append(classification)
        if not entitled:
            raise refusals[0]
        return entitled

    async def _start(self, classifications: list[str]) -> Ticket:
        ticket = await self._api.start_socket(classifications, self._state.value.app_name)
        self._in_use.add(ticket.websocket.id)
        self._state.value.note_socket(ticket.websocket.id)
        await self._state.save()  # before the socket opens, so that no crash can orphan it
        granted = ticket.classifications or classifications
        if set(granted) & set(self.cancelled):  # the other sockets lack what was renewed
            self._outdated = self._in_use - {ticket.websocket.id}
        self._subscribe([name for name in CLASSIFICATIONS if name in granted])
        self._ever_granted.update(self.classifications)
        self._renewed -= set(granted)
        return ticket

    async def _close_stale_sockets(self) -> bool:
        """A socket that died uncleanly keeps its slot for two minutes. True if one was freed."""
        memory = self._state.value
        ours = set(memory.socket_ids)
        with suppress(RequestError):  # the key need not have the permission to list
            async for socket in self._api.open_sockets():
                if socket.app_name == memory.app_name:
                    ours.add(socket.id)
        return any([await self._close(socket_id) for socket_id in ours - self._in_use])

    async def _close(self, socket_id: int) -> bool:
        closed = False
        try:
            closed = await self._api.close_socket(socket_id)
        except RequestError as error:
            log.warning("cannot close our own DMDATA socket %d: %s", socket_id, error)
            if error.status != HTTPStatus.FORBIDDEN:  # else it can only be left to expire
                return False
        self._state.value.forget_socket(socket_id)
        self._state.changed()
        return closed

    def _subscribe(self, classifications: list[str]) -> None:
        self.classifications = classifications
        for name in CLASSIFICATIONS:
            SUBSCRIBED.labels(name).set(name in classifications)

    def _show_problem(self, status: int | None) -> None:
        for other, problem in PROBLEMS.items():
            PROBLEM.labels(problem).set(other == status)


def _lacking(error: RequestError) -> list[str]:
    """The classifications that a refusal names, as in "No contract. [eew.realtime]"."""
    if error.status != HTTPStatus.PAYMENT_REQUIRED:
        return []
    return [name for name in CLASSIFICATIONS if name.encode() in error.body]
