"""A database URL, taken apart into the servers to try."""

import os
import random
import re
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import parse_qsl, quote, unquote, urlencode, urlsplit

from jmafeed.database.errors import DatabaseMisconfigured, UnusableDatabase
from jmafeed.database.options import LIMITED, NUMBERS, Options, resolve_options, tls_options

_HOST = re.compile(r"\[(?P<bracketed>.*)\]|(?P<plain>[^:]*)")
_ADDRESS = re.compile(rf"(?:{_HOST.pattern})(?::(?P<port>[0-9]*))?")


class Server(NamedTuple):
    """One host of a URL. `name` holds no password, and `options` go by libpq's names."""

    name: str
    options: Options

    def number(self, name: str, default: int) -> int:
        return int(self.options.get(name, default))

    @property
    def driver_url(self) -> str:
        """A URL for this host alone, without the options that asyncpg does not know."""
        known = {
            name: value
            for name, value in self.options.items()
            if name not in LIMITED and name not in NUMBERS
        }
        if ":" in known.get("host", "") and not known["host"].startswith("/"):
            known["host"] = f"[{known['host']}]"
        return "postgresql://?" + urlencode(known, quote_via=quote)


def servers_of(url: str, environment: Mapping[str, str] = os.environ) -> list[Server]:
    """The hosts in the order to try them. Raises `UnusableDatabase` for a URL that cannot work."""
    options = resolve_options(_stated_options(url), environment)
    hosts, ports = (options.pop(name, "").split(",") for name in ("host", "port"))
    if len(ports) not in (1, len(hosts)) or not re.fullmatch("[0-9]*", "".join(ports)):
        raise DatabaseMisconfigured(
            "the database option port must be a number, or one for each host"
        )
    servers = [
        _server(host, ports[position % len(ports)], options) for position, host in enumerate(hosts)
    ]
    if options.get("load_balance_hosts") == "random":
        random.shuffle(servers)
    return servers


def _server(host: str, port: str, options: Options) -> Server:
    if host.startswith("/"):
        # As in libpq, TLS does not apply to a Unix socket.
        name, options = (
            "local socket",
            options | {"sslmode": "disable", "sslnegotiation": "postgres"},
        )
    else:
        if found := _ADDRESS.fullmatch(host):
            host, port = found["bracketed"] or found["plain"], found["port"] or port
        name = (f"[{host}]" if ":" in host else host or "local socket") + (port and f":{port}")
        options = tls_options(options)
    address = {name: value for name, value in (("host", host), ("port", port)) if value}
    return Server(name, options | address)


def _stated_options(url: str) -> Options:
    parts = urlsplit(url)
    login, _, hosts = parts.netloc.rpartition("@")
    # Such a URL is split in the wrong place, and an error about its host would quote the password.
    addresses = [found for host in hosts.split(",") if (found := _ADDRESS.fullmatch(host))]
    if (
        "@" in login + parts.path + parts.fragment
        or len(addresses) <= hosts.count(",")
        or any(
            "=" not in each or "@" in each.partition("=")[0]
            for each in parts.query.split("&")
            if each
        )
    ):
        raise UnusableDatabase(
            "the database URL is malformed: a port is a number, an option is name=value, and any "
            "of / ? # @ in a password is percent-encoded (%2F %3F %23 %40)"
        )
    if parts.scheme not in ("postgresql", "postgres"):
        raise UnusableDatabase("the database URL must begin with postgresql://")
    user, _, password = login.partition(":")
    stated = {
        "user": user,
        "password": password,
        "dbname": parts.path.removeprefix("/"),
        "host": ",".join(each["bracketed"] or each["plain"] or "" for each in addresses),
        "port": ",".join(each["port"] or "" for each in addresses),
    }
    return dict(parse_qsl(parts.query)) | {
        name: unquote(value) for name, value in stated.items() if value.strip(",")
    }
