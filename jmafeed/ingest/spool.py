"""Telegrams waiting on disk for the database: one file each, a line of JSON and then the bytes."""

import json
import logging
import uuid
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from jmafeed.files.atomic import DRAFT_SUFFIX, atomic_write, sync_folder
from jmafeed.sources.source import Arrival

log = logging.getLogger(__name__)


class Spool:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        for draft in folder.glob(f"*{DRAFT_SUFFIX}"):
            if _decode(draft.read_bytes()):
                draft.rename(folder / f"{draft.stem.removeprefix('.')}.telegram")
            else:  # no source was told that it is safe, so it is fetched again if it can be
                log.warning("dropping %s, which a crash cut off as it was being written", draft)
                draft.unlink()

    def put(self, arrival: Arrival) -> Path:
        """Return its file once it would survive a power cut. On an error, nothing is left."""
        name = f"{arrival.received_at.astimezone(UTC):%Y%m%dT%H%M%S.%f}Z-{uuid.uuid4().hex[:12]}"
        header = {
            "source": arrival.source,
            "received_at": arrival.received_at.isoformat(),
            "reference": arrival.reference,
            "bytes": len(arrival.raw),
        }
        if not self.folder.exists():
            self.folder.mkdir(mode=0o700, exist_ok=True)
            sync_folder(self.folder.parent)
        path = self.folder / f"{name}.telegram"
        with atomic_write(path) as file:
            file.write(json.dumps(header).encode() + b"\n" + arrival.raw)
        return path

    def waiting(self) -> list[Path]:
        """Oldest first."""
        return waiting_in(self.folder)

    def read(self, path: Path) -> Arrival:
        """A damaged file is given whole, so that it too is kept."""
        content = path.read_bytes()
        written_at = datetime.fromtimestamp(path.stat().st_mtime, UTC)
        return _decode(content) or Arrival(content, "spool", written_at, path.name)


def waiting_in(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.telegram"))


def _decode(content: bytes) -> Arrival | None:
    first_line, _, raw = content.partition(b"\n")
    with suppress(ValueError, RecursionError):
        match json.loads(first_line):
            case {
                "source": str(source),
                "received_at": str(received_at),
                "reference": str() | None as reference,
                "bytes": size,
            } if size == len(raw):
                return Arrival(raw, source, datetime.fromisoformat(received_at), reference)
    return None
