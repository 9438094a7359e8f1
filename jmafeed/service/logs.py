"""Log lines on stderr: for people, or as JSON."""

import json
import logging
from datetime import UTC, datetime

from jmafeed.domain.printable import escape_unprintable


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


def logs_are_json() -> bool:
    return any(isinstance(each.formatter, _Json) for each in logging.getLogger().handlers)


def configure_logging(format: str, level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Json() if format == "json" else _Text())
    # Libraries stay at warning: their debug lines can quote URLs with tickets in them.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("jmafeed").setLevel(level.upper())
    logging.captureWarnings(True)
