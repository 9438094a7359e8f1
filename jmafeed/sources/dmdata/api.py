"""DMDATA's HTTP API, within its rate limits. The key goes nowhere else."""

import asyncio
import base64
import re
import time
from collections.abc import AsyncIterator
from datetime import date, datetime, timedelta
from http import HTTPStatus
from typing import Any, Generic, TypeVar
from urllib.parse import quote

from pydantic import AwareDatetime, BaseModel, Field, SecretStr, ValidationError

from jmafeed.domain.vocabulary import Clock, utc_now
from jmafeed.network.client import Client, Reply
from jmafeed.network.policy import RequestError
from jmafeed.sources.settings import DmdataSettings

MAX_REPLY_BYTES = 16 * 2**20  # the list of stations is the largest
PAGE_SIZE = 100
MAX_PAGES = 5000  # far more than the list's 180 days have ever filled
# DMDATA asks for under two requests a second, and allows 50 downloads in five minutes.
API_LIMIT = 110, timedelta(minutes=1)
DOWNLOAD_LIMIT = 48, timedelta(minutes=5)
# One archive holds a day of telegrams, so it need not wait for single ones to leave it a turn.
SPARE_DOWNLOADS = 2

_SCOPE = re.compile(
    rb"\b(?:contract|socket|telegram|eew|archive|parameter)(?:\.[a-z]{3,12}){1,2}\b"
)

ReplyT = TypeVar("ReplyT", bound=BaseModel)


class TicketSocket(BaseModel):
    id: int
    url: SecretStr


class Ticket(BaseModel):
    ticket: SecretStr
    websocket: TicketSocket
    classifications: list[str] | None = None


class ListedSocket(BaseModel):
    id: int
    app_name: str | None = Field(None, alias="appName")


class ListedTelegram(BaseModel):
    id: str
    received_at: AwareDatetime = Field(alias="receivedTime")


class ListedArchive(BaseModel):
    id: str
    classification: str
    day: date = Field(alias="date")


class ListedStation(BaseModel):
    name: str


class ListedContract(BaseModel):
    classification: str | None = None
    is_valid: bool = Field(alias="isValid")


class Page(BaseModel, Generic[ReplyT]):
    items: list[ReplyT]
    next_token: str | None = Field(None, alias="nextToken")


class RateLimit:
    """At most `count` turns in any `window`. `times` holds the recent ones, and may be stored."""

    def __init__(self, count: int, window: timedelta, times: list[datetime], clock: Clock) -> None:
        self._count = count
        self._window = window
        self._times = times
        self._clock = clock
        self._paused_until = 0.0

    def pause(self, seconds: float) -> None:
        self._paused_until = max(self._paused_until, time.monotonic() + seconds)

    async def turn(self, spare: int = 0) -> None:
        """Wait for a turn, counting `spare` ones beyond the limit."""
        while True:
            now = self._clock()
            self._times[:] = [then for then in self._times if abs(now - then) < self._window]
            if len(self._times) < self._count + spare and time.monotonic() >= self._paused_until:
                self._times.append(now)
                return
            await asyncio.sleep(0.25)


class Api:
    def __init__(
        self,
        client: Client,
        settings: DmdataSettings,
        key: SecretStr,
        download_times: list[datetime],
        clock: Clock = utc_now,
    ) -> None:
        self._client = client
        self._api_url = settings.api_url.rstrip("/")
        self._data_url = (settings.data_url or "").rstrip("/")
        credentials = base64.b64encode(f"{key.get_secret_value()}:".encode()).decode()
        self._headers = {"Authorization": f"Basic {credentials}"}
        self._api_limit = RateLimit(*API_LIMIT, [], clock)
        self._download_limit = RateLimit(*DOWNLOAD_LIMIT, download_times, clock)

    async def start_socket(self, classifications: list[str], app_name: str) -> Ticket:
        request = {"classifications": classifications, "test": "including", "appName": app_name}
        return _read(Ticket, await self._call("POST", "socket", json=request))

    async def close_socket(self, socket_id: int) -> bool:
        """False if DMDATA has already forgotten it."""
        reply = await self._call("DELETE", f"socket/{socket_id}", missing_ok=True)
        return reply.status != HTTPStatus.NOT_FOUND

    async def contracts(self) -> set[str]:
        """The classifications that are under contract."""
        page = _read(Page[ListedContract], await self._call("GET", "contract"))
        if not any(each.classification for each in page.items):
            raise RequestError(
                "the list of contracts names no classification", HTTPStatus.NOT_FOUND
            )
        return {each.classification for each in page.items if each.classification and each.is_valid}

    def open_sockets(self) -> AsyncIterator[ListedSocket]:
        return self._items(Page[ListedSocket], "socket", status="open")

    def telegrams(self) -> AsyncIterator[ListedTelegram]:
        """Earthquake telegrams, newest first. Early warnings are never among them."""
        return self._items(Page[ListedTelegram], "telegram", type="VXSE", test="including")

    def archives(self, first: date, last: date) -> AsyncIterator[ListedArchive]:
        """Those of these days, and perhaps of a day on either side."""
        # The reference once left out the end of a range, and users find that the start is left out.
        span = f"{first - timedelta(days=1)}~{last + timedelta(days=1)}"
        return self._items(Page[ListedArchive], "archive", datetime=span)

    async def stations(self, *, realtime: bool) -> bytes:
        network = "realtime" if realtime else "earthquake"
        reply = await self._call("GET", f"parameter/{network}/station")
        _read(Page[ListedStation], reply)
        return reply.body

    async def telegram(self, telegram_id: str, max_bytes: int) -> bytes:
        url = f"{self._data_url}/{quote(telegram_id, safe='')}"
        return (await self._request(self._download_limit, "GET", url, max_bytes)).body

    async def archive(self, archive_id: str, max_bytes: int) -> bytes:
        url = f"{self._data_url}/archive/{quote(archive_id, safe='')}"
        reply = await self._request(self._download_limit, "GET", url, max_bytes, SPARE_DOWNLOADS)
        return reply.body

    async def _items(
        self, model: type[Page[ReplyT]], path: str, **filters: str
    ) -> AsyncIterator[ReplyT]:
        query = filters | {"limit": str(PAGE_SIZE)}  # a cursor does not remember the filters
        cursors: set[str] = set()
        while True:
            page = _read(model, await self._call("GET", path, params=query))
            for item in page.items:
                yield item
            if not page.next_token:
                return
            if page.next_token in cursors or len(cursors) >= MAX_PAGES:
                raise RequestError(f"DMDATA's list has no end after {len(cursors) + 1:,} pages")
            cursors.add(page.next_token)
            query["cursorToken"] = page.next_token

    async def _call(self, method: str, path: str, **options: Any) -> Reply:
        url = f"{self._api_url}/{path}"
        return await self._request(self._api_limit, method, url, MAX_REPLY_BYTES, **options)

    async def _request(
        self,
        limit: RateLimit,
        method: str,
        url: str,
        max_bytes: int,
        spare: int = 0,
        **options: Any,
    ) -> Reply:
        await limit.turn(spare)
        if url.startswith("http:"):  # only allowed on loopback, and a proxy could read the key
            options["proxy"] = None
        try:
            return await self._client.request(
                method, url, max_bytes=max_bytes, headers=self._headers, **options
            )
        except RequestError as error:
            limit.pause(error.retry_after_s)
            raise RequestError(
                _explain(error), error.status, error.retry_after_s, error.body
            ) from None


def _read(model: type[ReplyT], reply: Reply) -> ReplyT:
    try:
        return model.model_validate_json(reply.body)
    except ValidationError as error:
        place = ".".join(map(str, error.errors()[0]["loc"])) or "the top"
        raise RequestError(f"the reply is not as DMDATA documents it, at {place}") from None


def _explain(error: RequestError) -> str:
    """Say what to do, in our own words: the server's could repeat the key."""
    match error.status:
        case HTTPStatus.UNAUTHORIZED:
            advice = "DMDATA does not accept the API key; check it in DMDATA's control panel"
        case HTTPStatus.PAYMENT_REQUIRED:
            advice = "the DMDATA account has no contract for this; take one out or renew it"
        case HTTPStatus.FORBIDDEN if scope := _SCOPE.search(error.body):
            advice = f"the API key lacks the permission {scope[0].decode()}; grant it at DMDATA"
        case HTTPStatus.FORBIDDEN:
            advice = "the API key lacks a permission, or may not be used from this address"
        case HTTPStatus.CONFLICT:
            advice = "every connection slot of the DMDATA account is taken"
        case HTTPStatus.TOO_MANY_REQUESTS:
            advice = "this address is over DMDATA's rate limit"
        case _:
            return str(error)
    return f"{advice} ({error})"
