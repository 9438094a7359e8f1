"""Addresses written as host:port."""


def split_address(address: str) -> tuple[str, int]:
    """The host, without an IPv6 address's brackets, and the port. Raises `ValueError`."""
    host, _, port = address.rpartition(":")
    if not host or not (port.isascii() and port.isdigit()) or int(port) > 65535:
        raise ValueError("must be host:port, such as 127.0.0.1:9747 or [::1]:9747")
    return host.strip("[]"), int(port)
