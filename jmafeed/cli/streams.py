"""Keeping control characters out of whatever a command prints, wherever its text came from."""

import sys
from typing import Any, TextIO

from jmafeed.domain.printable import escape_controls


class _Escaping:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(escape_controls(text))
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def escape_printed_text() -> None:
    """Also in a pipe, whose other end is often a terminal. Files go through `open_output`."""
    sys.stdout = sys.stdout and _Escaping(sys.stdout)
    sys.stderr = sys.stderr and _Escaping(sys.stderr)
