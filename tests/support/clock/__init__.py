"""One clock for jmafeed in every process of a test. It stands still until the test moves it."""

import os
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from unittest.mock import patch

from jmafeed.domain import vocabulary


class SharedClock:
    def __init__(self, path, now):
        self._path = path
        self.set(now)

    def __call__(self):
        return self._now

    def set(self, now):
        self._now = now
        (new := self._path.with_suffix(".new")).write_text(now.isoformat())
        new.replace(self._path)

    @property
    def environment(self):
        """Python runs this folder's `sitecustomize` in a process that has it, and its children."""
        paths = filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")])
        return {"PYTHONPATH": os.pathsep.join(paths), "TEST_CLOCK_FILE": str(self._path)}


@contextmanager
def stopped_at(time):
    """In this process, `utc_now` gives that time."""

    class Stopped(datetime):
        @classmethod
        def now(cls, tz=None):
            return time

    with patch.object(vocabulary, "datetime", Stopped):
        yield
