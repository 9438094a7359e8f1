"""Importing files: each is a bulletin or a telegram, whatever its name."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from jmafeed.archives import Member
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import is_bulletin
from jmafeed.catalog.bulletins import Imported, import_bulletin
from jmafeed.catalog.database import Connection, DatabaseAway
from jmafeed.catalog.telegrams import Outcome, append, examine_safely
from jmafeed.errors import JmafeedError
from jmafeed.sources.source import Arrival
from jmafeed.telegram.document import MAX_BYTES
from jmafeed.vocabulary import Clock, utc_now


class Result(NamedTuple):
    outcome: Outcome
    problem: str | None = None  # names the file
    bulletin: Imported | None = None


async def import_file(
    connection: Connection,
    member: Member,
    options: ReadOptions,
    progress: Callable[[str, float], None],
    clock: Clock = utc_now,
) -> Result:
    name = member.name.encode(errors="backslashreplace").decode()
    try:
        with member.open() as stream:
            if is_bulletin(stream):
                short_name = Path(name).name
                done = await import_bulletin(connection, stream, short_name, options, progress)
                return Result(Outcome.ACCEPTED, None, done) if done else Result(Outcome.REPEATED)
            raw = stream.read(MAX_BYTES + 1)
    except DatabaseAway:
        raise
    except JmafeedError as error:
        return Result(Outcome.REJECTED, str(error))
    examined = examine_safely(raw)
    outcome = await append(connection, Arrival(raw, "import", clock(), name), examined)
    if outcome == Outcome.REJECTED or examined.report is None:
        return Result(Outcome.REJECTED, f"{name}: {examined.problem or 'could not be stored'}")
    return Result(outcome)
