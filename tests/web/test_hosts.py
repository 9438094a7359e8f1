import pytest
from pydantic import ValidationError

from jmafeed.service.http_settings import HttpSettings
from tests.support.serving import served


async def test_only_the_allowed_hosts_are_answered(database):
    right = ("quakes.example", "QUAKES.example:8080", "[::1]", "[::1]:9747", "localhost:1")
    wrong = ("other.example", "quakes.example.other.example", "localhost", "localhost:2", "")
    allowed = ["Quakes.example", "[::1]", "localhost:1"]
    async with served(database, allowed_hosts=allowed) as (client, _):
        for status, hosts in ((200, right), (421, wrong)):
            for host in hosts:
                assert (await client.get("/", headers={"Host": host})).status == status, host


@pytest.mark.parametrize("host", ["https://quakes.example", "*.example", "::1", ""])
def test_what_no_host_header_could_match_is_refused(host):
    with pytest.raises(ValidationError, match="is not a host such as"):
        HttpSettings(allowed_hosts=[host])
