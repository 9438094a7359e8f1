"""Log lines on stderr: for people, or as JSON."""

import json
import logging
import os
import select
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from jmafeed.domain.printable import escape_unprintable

# Lines wait in memory up to this size, which is some ten thousand of them.
MAX_WAITING_BYTES = 2**20
LAST_LINES_S = 1
_STDERR = 2


class _Text(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC)
        lines = [f"{time:%Y-%m-%dT%H:%M:%SZ} {record.levelname:<7} {record.getMessage()}"]
        if record.exc_info:
            lines += self.formatException(record.exc_info).split("\n")
        # No text from outside may start a line of its own or steer a terminal.
        return "\n    ".join(map(escape_unprintable, lines))


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry)


class _Background(logging.Handler):
    """Leaves the writing to a thread, and drops what that cannot get rid of."""

    def __init__(self, on_drop: Callable[[], object]) -> None:
        super().__init__()
        self._on_drop = on_drop
        self._changed = threading.Condition()
        self._waiting: deque[bytes] = deque()
        self._waiting_bytes = 0
        self._unreported_drops = 0
        self._finished = False
        self._writer = threading.Thread(target=self._write_lines, name="log", daemon=True)
        self._writer.start()

    def emit(self, record: logging.LogRecord) -> None:
        try:
            line = self._line(record)
        except Exception:
            self.handleError(record)
            return
        with self._changed:
            if self._waiting_bytes > MAX_WAITING_BYTES:
                self._unreported_drops += 1
                self._on_drop()
            else:
                self._enqueue(line)

    def finish(self) -> None:
        """Give the waiting lines a moment to be written."""
        with self._changed:
            self._finished = True
            self._changed.notify()
        self._writer.join(LAST_LINES_S)

    def _line(self, record: logging.LogRecord) -> bytes:
        return f"{self.format(record)}\n".encode(sys.stderr.encoding, "backslashreplace")

    def _enqueue(self, line: bytes) -> None:
        self._waiting.append(line)
        self._waiting_bytes += len(line)
        self._changed.notify()

    def _write_lines(self) -> None:
        while line := self._next_line():
            try:
                _write_to_stderr(line)
            except OSError:
                self._on_drop()

    def _next_line(self) -> bytes | None:
        with self._changed:
            if self._unreported_drops and not self._waiting:
                text = f"log lines dropped because stderr took no more: {self._unreported_drops}"
                self._unreported_drops = 0
                return self._line(
                    logging.LogRecord(__name__, logging.WARNING, "", 0, text, (), None)
                )
            self._changed.wait_for(lambda: self._waiting or self._finished)
            if not self._waiting:
                return None
            self._waiting_bytes -= len(self._waiting[0])
            return self._waiting.popleft()


def _write_to_stderr(line: bytes) -> None:
    """Not through `sys.stderr`, whose lock a blocked thread would keep from Python's exit."""
    while line:
        try:
            line = line[os.write(_STDERR, line) :]
        except BlockingIOError:
            select.select([], [_STDERR], [])


@contextmanager
def never_blocking(on_drop: Callable[[], object] = lambda: None) -> Iterator[None]:
    """For the length of the block, drop lines sooner than wait for whatever reads stderr.

    `on_drop` is called for each dropped line, and the log tells their number once it moves again.
    """
    root = logging.getLogger()
    direct = next((each for each in root.handlers if each.name == __name__), None)
    if direct is None:  # the program has arranged its own logging
        yield
        return
    background = _Background(on_drop)
    background.setFormatter(direct.formatter)
    root.removeHandler(direct)
    root.addHandler(background)
    try:
        yield
    finally:
        background.finish()
        root.removeHandler(background)
        root.addHandler(direct)


def logs_are_json() -> bool:
    return any(isinstance(each.formatter, _Json) for each in logging.getLogger().handlers)


def configure_logging(format: str, level: str) -> None:
    handler = logging.StreamHandler()
    handler.name = __name__
    handler.setFormatter(_Json() if format == "json" else _Text())
    # Libraries stay at warning: their debug lines can quote URLs with tickets in them.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("jmafeed").setLevel(level.upper())
    logging.captureWarnings(True)
