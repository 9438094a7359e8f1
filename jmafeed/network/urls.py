"""Which URLs may be configured, and which links may be followed."""

import ipaddress
from urllib.parse import urlsplit

from yarl import URL

HTTP_SCHEMES = ("https", "http")


def is_url(url: str, schemes: tuple[str, ...] = HTTP_SCHEMES) -> bool:
    """Whether it has one of `schemes`, a host and a usable port.

    Raises nothing, since the messages of `urlsplit` can quote a password.
    """
    try:
        parts = urlsplit(url)
        return parts.scheme in schemes and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def check_url(url: str, schemes: tuple[str, str] = HTTP_SCHEMES, secret: bool = False) -> str:
    """Return a source's URL, or raise `ValueError` with what is wrong with it.

    `schemes` are the encrypted one, then the plain one. A `secret` is sent to some URLs.
    """
    encrypted, _ = schemes
    if not is_url(url, schemes):
        raise ValueError(
            f"must be a URL that starts with {encrypted}://, with a valid host and port"
        )
    parts = urlsplit(url)
    if parts.username is not None:
        raise ValueError("must not hold a user name or password, since URLs are logged")
    if secret and parts.query:
        raise ValueError("must end before the '?': jmafeed adds the key or ticket itself")
    if secret and parts.scheme != encrypted and not is_loopback(url):
        raise ValueError(f"must use {encrypted}://, since the key or a ticket is sent to it")
    return url


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def same_origin(one: URL, other: URL) -> bool:
    return all(
        getattr(one, part) == getattr(other, part)
        for part in ("scheme", "raw_host", "port", "raw_user", "raw_password")
    )


def resolve(link: str, base: URL) -> URL | None:
    """Where a link leads, unless it is malformed or leaves the origin of `base`."""
    try:
        url = base.join(URL(link)).with_fragment(None)
        return url if same_origin(url, base) else None
    except (ValueError, IndexError):  # yarl raises the second for "//[]@"
        return None
