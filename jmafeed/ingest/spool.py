"""Telegrams waiting on disk for the database: one file each, a line of JSON and then the bytes."""

import json
import os
import uuid
from datetime import UTC, datetime
from pathlib import Path

from jmafeed.sources.source import Arrival


class Spool:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # A file that was being written at a crash may be whole. If not, it is kept as rejected.
        for draft in folder.glob("*.part"):
            draft.rename(draft.with_suffix(".telegram"))

    def put(self, arrival: Arrival) -> None:
        """Return once the arrival would survive a power cut. On an error, nothing is left."""
        name = f"{arrival.received_at.astimezone(UTC):%Y%m%dT%H%M%S.%f}Z-{uuid.uuid4().hex[:12]}"
        draft = self.folder / f"{name}.part"
        header = {
            "source": arrival.source,
            "received_at": arrival.received_at.isoformat(),
            "reference": arrival.reference,
        }
        try:
            with draft.open("xb") as file:
                file.write(json.dumps(header).encode() + b"\n" + arrival.raw)
                file.flush()
                os.fsync(file.fileno())
            draft.rename(draft.with_suffix(".telegram"))
        finally:
            draft.unlink(missing_ok=True)
        folder = os.open(self.folder, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)

    def waiting(self) -> list[Path]:
        """Oldest first."""
        return waiting_in(self.folder)

    def read(self, path: Path) -> Arrival:
        """A damaged file is given whole, so that it too is kept."""
        content = path.read_bytes()
        first_line, _, raw = content.partition(b"\n")
        try:
            header = json.loads(first_line)
            received_at = datetime.fromisoformat(header["received_at"])
            return Arrival(raw, header["source"], received_at, header["reference"])
        except (ValueError, KeyError, TypeError):
            written_at = datetime.fromtimestamp(path.stat().st_mtime, UTC)
            return Arrival(content, "spool", written_at, path.name)


def waiting_in(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.telegram"))
