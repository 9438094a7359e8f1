from datetime import timedelta
from email.utils import format_datetime

import pytest
from yarl import URL

from jmafeed.domain.vocabulary import utc_now
from jmafeed.network.backoff import Backoff
from jmafeed.network.client import Client
from jmafeed.network.policy import RequestError, proxy_for, retry_after_s
from tests.support.feed import serve_feed


def test_retry_after_is_seconds_or_a_date_and_at_most_an_hour():
    date = format_datetime(utc_now() + timedelta(minutes=10), usegmt=True)
    assert retry_after_s(date) == pytest.approx(600, abs=30)
    assert [retry_after_s(text) for text in ("120", "9" * 400, "-1", "soon", "")] == [
        *(120, 3600, 0, 0, 0)
    ]


def test_back_off_doubles_with_jitter_up_to_its_limit():
    backoff = Backoff(1, 8)
    delays = [backoff.next_delay_s() for _ in range(2000)]
    assert all(top / 2 <= delay <= top for delay, top in zip(delays, [1, 2, 4, 8, 8], strict=False))
    assert 4 <= min(delays[3:]) < 5 and 7 < max(delays) <= 8


def test_a_websocket_goes_through_the_https_proxy(monkeypatch):
    monkeypatch.setenv("https_proxy", "proxy.invalid:3128")
    monkeypatch.setenv("no_proxy", ".inside.invalid")
    assert proxy_for(URL("wss://socket.invalid/")) == "http://proxy.invalid:3128"
    assert proxy_for(URL("wss://socket.inside.invalid/")) is None


async def test_a_reply_has_a_size_limit():
    async with serve_feed() as feed, Client.open("atom") as client:
        url = feed.origin + feed.publish(bytes(1001))
        with pytest.raises(RequestError, match="larger than 1,000 bytes"):
            await client.request("GET", url, max_bytes=1000)
