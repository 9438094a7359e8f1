import base64

from tests.support.serving import served

TOKEN = "synthetic:tökén"


def basic(login):
    return "Basic " + base64.b64encode(login.encode()).decode()


async def test_the_token_guards_all_but_health(database):
    async with served(database, token=TOKEN) as (client, _):
        for path in ("/healthz", "/readyz"):
            assert (await client.get(path)).status == 200
        for path in ("/", "/metrics", "/events", "/fdsnws/event/1/version", "/no-such-page"):
            reply = await client.get(path)
            assert reply.status == 401
            schemes = [each.split()[0] for each in reply.headers.getall("WWW-Authenticate")]
            assert schemes == ["Bearer", "Basic"]


async def test_the_token_is_a_bearer_token_or_a_password(database):
    right = (f"Bearer {TOKEN}", f"bearer {TOKEN}", basic(f"anyone:{TOKEN}"), basic(f":{TOKEN}"))
    wrong = (TOKEN, "Bearer", f"Bearer {TOKEN}x", "Basic é", "Basic a", basic(f"{TOKEN}:"))
    async with served(database, token=TOKEN) as (client, _):
        for status, values in ((200, right), (401, wrong)):
            for value in values:
                reply = await client.get("/metrics", headers={"Authorization": value})
                assert reply.status == status, value
