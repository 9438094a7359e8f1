import pytest

from jmafeed.sources.dmdata import contracts
from tests.sources.receiver import metric, telegram
from tests.support.dmdata import LISTED, error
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


@pytest.mark.parametrize("may_list", [True, False])
async def test_a_cancelled_classification_is_told_and_resumes_on_new_sockets_once_renewed(
    dmdata, receiver, running, monkeypatch, may_list
):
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
