import ctypes
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from jmafeed.database import options
from jmafeed.database.connections import Database, connect_to_primary
from jmafeed.database.embedded.launcher import bundled_install
from jmafeed.database.errors import DatabaseMisconfigured
from jmafeed.database.url import servers_of
from tests.support.cluster import free_port
from tests.support.needs import missing, program
from tests.support.relay import relayed

URL = "postgresql://me:hunter2@127.0.0.1:1/catalog"


@pytest.mark.parametrize(
    "option",
    [
        "channel_binding=require",
        "gssencmode=require",
        "require_auth=scram-sha-256",
        "requirepeer=postgres",
        "sslcrldir=/etc/crl",
        "sslcertmode=require",
        "sslsni=0",
        "sslmode=verify",
        "sslMode=verify-full",
        "sslrootcert=system&sslmode=require",
        "sslrootcert=/no/such/file&sslmode=verify-full",
        "scram_client_key=hunter2",
        "oauth_issuer=x",
        "hostaddr=127.0.0.1",
        "replication=database",
        "target_session_attrs=standby",
        "connect_timeout=soon",
        "service=unknown",
    ],
)
async def test_an_option_that_cannot_be_honoured_is_refused_by_name(option):
    with pytest.raises(DatabaseMisconfigured, match=option.partition("=")[0]) as raised:
        await Database(f"{URL}?{option}").connect()
    assert "hunter2" not in str(raised.value)


def test_every_option_of_libpq_has_been_decided_on():
    class Option(ctypes.Structure):
        _fields_ = [
            *((name, ctypes.c_char_p) for name in ("keyword", "variable", *"abcd")),
            ("size", ctypes.c_int),
        ]

    libpq = ctypes.CDLL(str(bundled_install().parent / "pginstall18" / "lib" / "libpq.so.5"))
    libpq.PQconndefaults.restype = ctypes.POINTER(Option)
    decided = {*options.FOR_THE_DRIVER, *options.LIMITED, *options.NUMBERS}
    for position, option in enumerate(libpq.PQconndefaults()):
        if option.keyword is None:
            assert position > 40
            break
        name = option.keyword.decode()
        if name not in decided | {"fallback_application_name"}:
            with pytest.raises(DatabaseMisconfigured, match=name):
                servers_of(f"{URL}?{name}=x", {})


def test_a_variable_or_a_service_cannot_carry_a_security_option_past(tmp_path):
    with pytest.raises(DatabaseMisconfigured, match="channel_binding, from PGCHANNELBINDING"):
        servers_of(URL, {"PGCHANNELBINDING": "require"})
    assert servers_of(f"{URL}?channel_binding=prefer", {"PGCHANNELBINDING": "require"})
    assert servers_of(URL, {"PGREQUIRESSL": "1"})[0].options["sslmode"] == "require"
    (file := tmp_path / "services").write_text("[a]\ngssencmode=require\n[b]\nsslmode=require\n")
    with pytest.raises(DatabaseMisconfigured, match="gssencmode"):
        servers_of(f"{URL}?service=a", {"PGSERVICEFILE": str(file)})
    [server] = servers_of(URL, {"PGSERVICEFILE": str(file), "PGSERVICE": "b"})
    assert server.options["sslmode"] == "require"


@pytest.mark.parametrize(
    ("url", "names"),
    [
        ("postgresql://a:1,[::1]:2,c/d", ["a:1", "[::1]:2", "c"]),
        ("postgresql:///d?host=a,b&port=7", ["a:7", "b:7"]),
        ("postgresql://%2Ftmp/d", ["local socket"]),
        ("postgresql://me@/d?host=::1&port=7", ["[::1]:7"]),
    ],
)
def test_hosts_are_read_in_each_of_libpqs_forms(url, names):
    assert [server.name for server in servers_of(url, {})] == names


async def test_harmless_options_are_honoured(database_url):
    query = (
        "channel_binding=prefer&gssencmode=disable&keepalives=1&keepalives_idle=9&connect_timeout=3"
        "&options=-c%20work_mem%3D7MB&statement_timeout=9s&application_name=mine&sslsni=1"
    )
    async with relayed(database_url) as relay, Database(f"{relay.url}?{query}").connection() as c:
        names = "work_mem", "statement_timeout", "application_name"
        assert [await c.fetchval(f"SHOW {name}") for name in names] == ["7MB", "9s", "mine"]
        link = c._transport.get_extra_info("socket")
        assert link.getsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE) == 9


@pytest.mark.parametrize("option", ["pgbouncer=true", "sslmode=require"])
async def test_what_the_server_refuses_is_no_outage(database_url, option):
    async with relayed(database_url) as relay:
        with pytest.raises(DatabaseMisconfigured, match=option.partition("=")[0]):
            await Database(f"{relay.url}?{option}").connect()


@pytest.fixture(scope="module")
def tls_server():
    """The system's PostgreSQL, since the bundled one has no TLS. Gives its port and certificate."""
    if not (installed := sorted(Path("/usr/lib/postgresql").glob("*/bin/postgres"))):
        missing("postgresql is not installed")
    user = {"user": "nobody"} if os.geteuid() == 0 else {}
    folder, port = Path(tempfile.mkdtemp(prefix="jmafeed-tls-")), free_port()
    if user:
        shutil.chown(folder, **user)

    def run(*command):
        subprocess.run(command, check=True, capture_output=True, cwd=folder, **user)

    pg_ctl = installed[-1].with_name("pg_ctl"), "-D", "data"
    run(*pg_ctl, "init", "-o", "-U jmafeed --auth=trust --no-sync --encoding=UTF8 --locale=C")
    run(
        *(program("openssl"), "req", "-x509", "-newkey", "ec", "-nodes", "-subj", "/CN=test"),
        *("-pkeyopt", "ec_paramgen_curve:P-256", "-addext", "subjectAltName=IP:127.0.0.1"),
        *("-keyout", "data/server.key", "-out", "data/server.crt"),
    )
    settings = f"-h 127.0.0.1 -p {port} -k '' -c ssl=on -c default_transaction_read_only=on"
    run(*pg_ctl, "start", "-l", "log", "-o", settings)
    yield port, folder / "data" / "server.crt"
    run(*pg_ctl, "stop", "-m", "immediate")
    shutil.rmtree(folder)


async def test_sslrootcert_system_verifies_against_the_systems_authorities(tls_server, monkeypatch):
    port, certificate = tls_server
    url = f"postgresql://jmafeed@127.0.0.1:{port}/postgres?sslrootcert=system"
    with pytest.raises(DatabaseMisconfigured, match="certificate does not satisfy"):
        await connect_to_primary(url)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    connection = await connect_to_primary(url)
    assert await connection.fetchval("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()")
    await connection.close()
    with pytest.raises(DatabaseMisconfigured, match="mismatch"):
        await connect_to_primary(url.replace("127.0.0.1", "localhost"))


async def test_read_write_passes_over_a_read_only_first_host(tls_server, server):
    async with relayed(server.url) as second:
        url = second.url.replace("@", f"@127.0.0.1:{tls_server[0]},")
        for query, read_only in (("", "on"), ("?target_session_attrs=read-write", "off")):
            connection = await connect_to_primary(url + query)
            assert await connection.fetchval("SHOW transaction_read_only") == read_only
            await connection.close()
