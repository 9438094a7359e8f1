import pytest

from jmafeed.sources.settings import SourceSettings
from jmafeed.sources.tables import refreshed_urls

ELSEWHERE = {"url": "http://127.0.0.1:1/feed.xml"}


@pytest.mark.parametrize(
    ("settings", "tables"),
    [
        ({}, ["stations", "epicentre-names"]),
        ({"atom": {"enabled": False}}, []),
        ({"atom": ELSEWHERE}, []),
        ({"tables": {"enabled": False}}, []),
        ({"atom": ELSEWHERE, "tables": {"stations_url": "http://127.0.0.1:1/s"}}, ["stations"]),
    ],
)
def test_jma_is_asked_for_tables_only_by_a_daemon_on_its_own_feed(settings, tables):
    assert list(refreshed_urls(SourceSettings(**settings))) == tables
