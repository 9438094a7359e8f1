"""The libpq options of a database URL. Each is honoured, or refused by name.

asyncpg knows only some of them. It sends the rest of a URL's options to the server as settings,
and passes over the rest of a service file's and the environment's without a word.
"""

import configparser
import logging
import os
import re
import ssl
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from jmafeed.database.errors import DatabaseMisconfigured

log = logging.getLogger(__name__)

Options = dict[str, str]

_UNVERIFIED_MODES = ("disable", "allow", "prefer")
_TLS_VERSIONS = ("TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3")
_FILES = ("sslrootcert", "sslcert", "sslkey", "sslcrl")
NUMBERS = (
    *("connect_timeout", "tcp_user_timeout"),
    *("keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count"),
)
# What asyncpg carries out as libpq does, with the values that it may have, if they are limited.
FOR_THE_DRIVER: dict[str, tuple[str, ...] | None] = {
    **dict.fromkeys(("host", "port", "dbname", "user", "password", "passfile", "options")),
    **dict.fromkeys((*_FILES, "sslpassword", "krbsrvname", "application_name")),
    "sslmode": (*_UNVERIFIED_MODES, "require", "verify-ca", "verify-full"),
    "sslnegotiation": ("postgres", "direct"),
    "ssl_min_protocol_version": _TLS_VERSIONS,
    "ssl_max_protocol_version": _TLS_VERSIONS,
    "gsslib": ("gssapi", "sspi"),
    "target_session_attrs": ("any", "primary", "read-write", "prefer-standby"),
}
# The rest of libpq 18's list, with the values that ask for nothing that jmafeed does not do.
LIMITED: dict[str, tuple[str, ...]] = {
    "channel_binding": ("disable", "prefer"),
    "gssencmode": ("disable", "prefer"),
    "gssdelegation": ("0",),
    "sslcertmode": ("allow",),
    "sslcompression": ("0",),
    "sslsni": ("1",),
    "client_encoding": ("UTF8", "utf8", "UTF-8", "utf-8", "auto"),
    "load_balance_hosts": ("disable", "random"),
    "min_protocol_version": ("3.0",),
    "max_protocol_version": ("3.0", "3.2", "latest"),
    "replication": ("0", "false", "off", "no"),
    **dict.fromkeys(("hostaddr", "require_auth", "requirepeer", "sslcrldir", "sslkeylogfile"), ()),
}
_ADVICE = {
    "channel_binding": "sslmode=verify-full with sslrootcert guards against the same attack",
    "gssencmode": "sslmode=verify-full encrypts the connection too",
    "hostaddr": "give the address as the host",
    "sslcrldir": "sslcrl takes the lists as one file",
    "target_session_attrs": "jmafeed connects only to a primary",
}
# No server setting that a client may send begins like this, so it is a security option.
_SECURITY_PREFIXES = ("ssl", "gss", "krb", "oauth", "scram_c", "scram_s", "channel", "require")
_VARIABLES = {
    f"PG{name.replace('_', '').upper()}": name
    for name in (*FOR_THE_DRIVER, *LIMITED, "requiressl", "service")
    if name.startswith(_SECURITY_PREFIXES)
    or name in ("service", "hostaddr", "target_session_attrs", "min_protocol_version")
    if name not in ("sslpassword", "sslkeylogfile")
}


def resolve_options(stated: Options, environment: Mapping[str, str]) -> Options:
    """A URL's options, then its service's, then the security options among the PG variables.

    Raises `DatabaseMisconfigured` for one that cannot be honoured.
    """
    variables = {
        name: variable for variable, name in _VARIABLES.items() if environment.get(variable)
    }
    inherited = {name: environment[variable] for name, variable in variables.items()}
    service = (inherited | stated).get("service")
    own = _modernised(_read_service(service, environment) if service else {}) | _modernised(stated)
    options = _modernised(inherited) | own
    options.pop("service", None)
    for name, value in options.items():
        if problem := _problem(name, value):
            where = f", from {variables[name]}," if name in variables.keys() - own.keys() else ""
            raise DatabaseMisconfigured(f"the database option {name}{where} {problem}")
    return options


def tls_options(options: Options) -> Options:
    """The options for a TCP connection, with their files checked and `system` made a path."""
    if options.get("sslrootcert") == "system":
        if options.get("sslmode", "verify-full") != "verify-full":
            raise DatabaseMisconfigured(
                "the database option sslrootcert=system needs sslmode=verify-full, since anyone "
                "can get a certificate from a public authority"
            )
        if (bundle := ssl.get_default_verify_paths().cafile) is None:
            raise DatabaseMisconfigured(
                "the database option sslrootcert=system finds no certificates: "
                "install ca-certificates, or set SSL_CERT_FILE"
            )
        options = options | {"sslmode": "verify-full", "sslrootcert": bundle}
    mode = options.get("sslmode", "prefer")
    for name in _FILES:
        if name not in options or mode == "disable":
            continue
        if name in ("sslrootcert", "sslcrl") and mode in _UNVERIFIED_MODES:
            _warn_once(f"{name} has no effect with sslmode={mode}: set sslmode=verify-full")
        elif not os.access(options[name], os.R_OK):
            raise DatabaseMisconfigured(
                f"the database option {name} names {options[name]}, which cannot be read"
            )
    return options


def _modernised(options: Options) -> Options:
    """Without empty values, which libpq takes as unset, and with old spellings replaced."""
    options = {name: value for name, value in options.items() if value}
    for name, value in (("requiressl", "1"), ("ssl", "true")):
        if options.get(name) == value:
            del options[name]
            options.setdefault("sslmode", "require")
    if options.get("requiressl") == "0":
        del options["requiressl"]
    for old, name in (("database", "dbname"), ("fallback_application_name", "application_name")):
        if old in options:
            options.setdefault(name, options.pop(old))
    return options


def _problem(name: str, value: str) -> str | None:
    """Never quotes the value, which may be a secret."""
    if name in NUMBERS:
        return None if re.fullmatch(r"[0-9]{1,9}", value) else "must be a whole number"
    allowed = (FOR_THE_DRIVER | LIMITED).get(name)
    if name not in FOR_THE_DRIVER and name.lower().startswith(_SECURITY_PREFIXES):
        allowed = allowed or ()
    if allowed is None or value in allowed:
        return None
    problem = f"is supported only as {' or '.join(allowed)}" if allowed else "is not supported"
    return f"{problem}: {_ADVICE[name]}" if name in _ADVICE else problem


def _read_service(name: str, environment: Mapping[str, str]) -> Options:
    files = [environment.get("PGSERVICEFILE") or os.path.expanduser("~/.pg_service.conf")]  # noqa: PTH111
    if folder := environment.get("PGSYSCONFDIR"):
        files.append(str(Path(folder, "pg_service.conf")))
    for file in files:
        services = configparser.ConfigParser(interpolation=None, strict=False)
        try:
            services.read(file, encoding="utf-8")
        except (configparser.Error, UnicodeError):  # its message can quote a password
            raise DatabaseMisconfigured(f"{file} is not a valid service file") from None
        if services.has_section(name):
            return dict(services[name])
    raise DatabaseMisconfigured(f"the database service {name!r} is not in {' or '.join(files)}")


@cache
def _warn_once(message: str) -> None:
    log.warning("the database option %s", message)
