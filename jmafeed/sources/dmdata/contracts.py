"""Noticing that a contract has ended or come back. DMDATA tells an open socket of neither."""

import asyncio
import logging
from contextlib import suppress
from dataclasses import replace
from functools import partial
from http import HTTPStatus

from prometheus_client import Gauge

from jmafeed.network.policy import RequestError
from jmafeed.sources.dmdata.account import CLASSIFICATIONS, Account
from jmafeed.sources.dmdata.api import Api
from jmafeed.sources.source import Health

log = logging.getLogger(__name__)

CANCELLED = Gauge(
    "jmafeed_dmdata_cancelled",
    "Whether a classification that this daemon was receiving has lost its contract.",
    ["classification"],
)

CHECK_S = 300


class ContractWatch:
    def __init__(self, api: Api, account: Account) -> None:
        self._api = api
        self._account = account
        self._may_list = True
        for name in CLASSIFICATIONS:
            CANCELLED.labels(name).set_function(partial(self._is_cancelled, name))

    def added_to(self, socket: Health) -> Health:
        """A socket's health, which is failing while a contract is cancelled."""
        if not (socket.ok and (names := ", ".join(self._account.cancelled))):
            return socket
        detail = f"the contract for {names} was cancelled: renew it, or restart to do without"
        return replace(socket, ok=False, detail=detail)

    async def run(self) -> None:
        while True:
            await asyncio.sleep(CHECK_S)
            if self._account.classifications or self._account.cancelled:
                with suppress(RequestError):  # the sockets tell of an API that is away
                    await self._check()

    async def _check(self) -> None:
        if self._may_list:
            try:
                self._account.note_contracts(await self._api.contracts())
                return
            except RequestError as error:
                if error.status not in (HTTPStatus.FORBIDDEN, HTTPStatus.NOT_FOUND):
                    raise
                log.info("cannot list DMDATA's contracts, so asking for spare tickets: %s", error)
                self._may_list = False
        self._account.note_contracts(await self._account.probe_contracts())

    def _is_cancelled(self, name: str) -> bool:
        return name in self._account.cancelled
