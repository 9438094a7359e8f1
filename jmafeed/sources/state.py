"""What a source remembers across restarts: a file, so that it works while the database is away."""

import asyncio
import logging
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Generic, TypeVar

from prometheus_client import Counter
from pydantic import BaseModel

from jmafeed.files.atomic import atomic_write_bytes

log = logging.getLogger(__name__)

STATE_ERRORS = Counter(
    "jmafeed_source_state_errors_total", "Failures to read or write a source's state.", ["source"]
)

# A burst of changes becomes one write. What a crash loses in between is only fetched again.
WRITE_SPACING_S = 0.25

StateT = TypeVar("StateT", bound=BaseModel)


def state_path(state_dir: Path, source: str) -> Path:
    return state_dir / f"{source}.json"


class StateFile(Generic[StateT]):
    """A model that is changed in memory and written behind. A disk fault never reaches its user."""

    def __init__(self, state_dir: Path, source: str, model: type[StateT]) -> None:
        self._path = state_path(state_dir, source)
        self._errors = STATE_ERRORS.labels(source)
        self._changed = asyncio.Event()
        self._writing = threading.Lock()
        self._dumps = self._newest_written = 0
        self._failing = False
        self.value = self._read(model)

    def changed(self) -> None:
        self._changed.set()

    async def save(self) -> None:
        self._dumps += 1
        await asyncio.to_thread(self._write, self.value.model_dump_json().encode(), self._dumps)

    @asynccontextmanager
    async def autosave(self) -> AsyncIterator[None]:
        """Write changes while the block runs, and once more when it ends."""
        writer = asyncio.create_task(self._write_changes())
        try:
            yield
        finally:
            writer.cancel()
            await self.save()

    async def _write_changes(self) -> None:
        while await self._changed.wait():
            self._changed.clear()
            await self.save()
            await asyncio.sleep(WRITE_SPACING_S)

    def _read(self, model: type[StateT]) -> StateT:
        try:
            return model.model_validate_json(self._path.read_bytes())
        except FileNotFoundError:
            pass
        except (OSError, ValueError) as error:
            self._errors.inc()
            cause = error.strerror if isinstance(error, OSError) else "it is damaged"
            log.warning("cannot read %s (%s): starting afresh", self._path, cause)
        return model()

    def _write(self, content: bytes, dump: int) -> None:
        with self._writing:
            if dump < self._newest_written:  # threads can overtake each other
                return
            try:
                atomic_write_bytes(self._path, content)
            except OSError as error:
                self._errors.inc()
                if not self._failing:
                    log.error("cannot write %s (%s): carrying on", self._path, error.strerror)
                self._failing = True
            else:
                self._newest_written, self._failing = dump, False
