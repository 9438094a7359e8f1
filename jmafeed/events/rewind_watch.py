"""Recording that the log was rewound, also while the daemon was down, for readers that resume.

`ingest/recovery.py` follows the log too, with a position of its own. This one keeps up with each
commit, so that it knows how much was lost. That one stays put until the sources have their gap.
"""

import asyncio
from contextlib import suppress
from pathlib import Path

from prometheus_client import Gauge

from jmafeed.catalog.position import LogPosition
from jmafeed.catalog.rewinds import recent_rewinds, record_rewind
from jmafeed.database.connections import Connection, Database, DatabaseUnavailable, deadline
from jmafeed.events.follow import READ_DEADLINE_S, listen, log_rewind, wait_for_events
from jmafeed.sources.state import StateFile

LAST_REWIND = Gauge(
    "jmafeed_log_rewound_timestamp_seconds",
    "When the event log was last found rewound; 0 if not within a day.",
)

# A burst of events is passed in one step, so as to take little of the ingesting loop.
STEP_SPACING_S = 0.1
RETRY_S = 0.5


async def watch_for_rewinds(database: Database, state_dir: Path) -> None:
    """Keep the end of the log in a file, and compare the database with it."""
    state = StateFile(state_dir, "event_log", LogPosition)
    async with state.autosave():
        while True:
            with suppress(DatabaseUnavailable):
                async with database.connection() as connection:
                    await _watch(connection, state)
            await asyncio.sleep(RETRY_S)


async def _watch(connection: Connection, state: StateFile[LogPosition]) -> None:
    woken = await listen(connection)
    while True:
        woken.clear()
        before = state.value.marks
        with deadline(connection, READ_DEADLINE_S):
            # On a copy, so that a rewind is forgotten only once it has been recorded.
            position = state.value.model_copy()
            if rewind := await position.move_to_end(connection):
                await log_rewind(connection, rewind)
                await record_rewind(connection, rewind)
            state.value = position
            recent = await recent_rewinds(connection)
        LAST_REWIND.set(recent[-1].noticed_at.timestamp() if recent else 0)
        if position.marks != before:
            state.changed()
        if not rewind:
            await asyncio.sleep(STEP_SPACING_S)
            await wait_for_events(woken)
