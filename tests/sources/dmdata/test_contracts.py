from contextlib import asynccontextmanager

import pytest

from jmafeed.network.client import Client
from jmafeed.network.policy import RequestError
from jmafeed.sources.dmdata import contracts
from jmafeed.sources.dmdata.account import Account
from jmafeed.sources.dmdata.api import Api
from jmafeed.sources.dmdata.state import DmdataState
from jmafeed.sources.settings import DmdataSettings
from jmafeed.sources.state import StateFile
from tests.sources.receiver import metric, telegram
from tests.support.dmdata import CLASSIFICATIONS, LISTED, error
from tests.support.waiting import until


@pytest.mark.parametrize(
    ("contracted", "requests"), [({LISTED, "eew.realtime"}, 3), ({LISTED}, 4), (set(), 4)]
)
async def test_a_refusal_that_names_a_classification_saves_probing(
    dmdata, running, contracted, requests
):
    dmdata.contracts = contracted
    async with running(dmdata=dmdata.settings | {"endpoints": []}) as source:
        await until(lambda: "no contract" in source.health()[0].detail)
        assert (dmdata.requests["start"], dmdata.requests["close"]) == (requests, 0)
        assert {name for each in dmdata.live for name in each.classifications} == contracted


@pytest.mark.parametrize(
    ("may_list", "names_refused"), [(True, True), (False, True), (False, False)]
)
async def test_a_cancelled_classification_is_told_and_resumes_on_new_sockets_once_renewed(
    dmdata, receiver, running, monkeypatch, may_list, names_refused
):
    dmdata.names_refused = names_refused
    monkeypatch.setattr(contracts, "CHECK_S", 0.2)
    if not may_list:
        dmdata.faults["contracts"].append(error(403, "Insufficient scope for contract.list."))
    async with running(dmdata=dmdata.settings | {"silence_s": 0.5}) as source:
        await dmdata.connected()
        first = {socket.id for socket in dmdata.live}
        dmdata.contracts.remove("eew.realtime")
        await until(lambda: "eew.realtime was cancelled" in source.health()[0].detail)
        assert not source.health()[0].ok
        assert metric("dmdata_cancelled", classification="eew.realtime") == 1
        assert metric("dmdata_subscribed", classification="eew.realtime") == 0
        assert await dmdata.publish(telegram(1)) == 2

        dmdata.contracts.add("eew.realtime")
        await until(lambda: len({socket.id for socket in dmdata.live} - first) == 2)
        await dmdata.publish(telegram(2), "eew.realtime")
        await receiver.has(telegram(1), telegram(2))
        await until(lambda: all(health.ok for health in source.health()[:2]))
        assert metric("dmdata_cancelled", classification="eew.realtime") == 0


async def checked_again(dmdata, times=4):
    enough = dmdata.requests["contracts"] + times
    await until(lambda: dmdata.requests["contracts"] >= enough)


async def test_a_key_that_is_refused_costs_no_open_socket_and_cancels_nothing(
    dmdata, running, monkeypatch
):
    monkeypatch.setattr(contracts, "CHECK_S", 0.05)
    async with running(dmdata=dmdata.settings):
        await dmdata.connected()
        ended, kept = dmdata.live
        dmdata.forbidden = CLASSIFICATIONS
        await dmdata.end(4503, [ended])
        await until(lambda: metric("dmdata_account_problem", problem="permission") == 1)
        await checked_again(dmdata)
        assert metric("dmdata_cancelled", classification=LISTED) == 0
        await dmdata.send({"type": "ping", "pingId": "first"})
        await until(lambda: "first" in dmdata.pongs)
        await checked_again(dmdata)
        assert dmdata.live == [kept]


@asynccontextmanager
async def open_account(dmdata, state_dir):
    settings = DmdataSettings(**dmdata.settings)
    async with Client.open("dmdata") as client:
        api = Api(client, settings, settings.key(), [])
        yield Account(api, StateFile(state_dir, "dmdata", DmdataState))


async def test_a_contract_that_the_key_may_not_use_replaces_a_socket_only_once(dmdata, tmp_path):
    async with open_account(dmdata, tmp_path) as account:
        account.release(await account.ticket())
        dmdata.forbidden = {"eew.realtime"}
        replaced = []
        for _ in range(3):
            ticket = await account.ticket()
            account.socket_opened()
            account.note_contracts(CLASSIFICATIONS)
            replaced.append(account.should_replace(ticket))
            account.release(ticket)
        assert replaced == [True, False, False]


async def test_a_renewal_is_still_asked_for_after_the_first_request_failed(dmdata, tmp_path):
    async with open_account(dmdata, tmp_path) as account:
        account.release(await account.ticket())
        account.note_contracts({LISTED})
        account.note_contracts(CLASSIFICATIONS)
        dmdata.faults["start"].append(error(503, "Restarting."))
        with pytest.raises(RequestError):
            await account.ticket()
        assert set((await account.ticket()).classifications) == CLASSIFICATIONS
