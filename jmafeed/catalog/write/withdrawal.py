"""Taking back the bulletins that an id, a name or a path stands for."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PurePath
from typing import NamedTuple

from jmafeed.catalog.event_types import Import
from jmafeed.catalog.write import bulletins
from jmafeed.catalog.write.bulletins import content_digest, stored_path
from jmafeed.catalog.write.relinking import relink_bulletins
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.errors import JmafeedError
from jmafeed.files.archives import ArchiveError, members

SQL = statements(__file__)


class _InForce(NamedTuple):
    id: int
    name: str
    path: str | None
    sha256: bytes


async def withdraw_bulletin(
    connection: Connection, given: str, progress: Progress = no_progress
) -> list[Import]:
    """Take back a bulletin, or each one from a folder or an archive. What it superseded returns."""
    held = [_InForce(**row) for row in await connection.fetch(SQL["in_force"])]
    withdrawn = []
    # The oldest first, so that none is restored only to be taken back in its turn.
    for id in sorted(_chosen(given, held)):
        async with connection.transaction():
            await connection.execute(bulletins.SQL["lock"])
            if await connection.fetchval(SQL["withdraw"], id):
                withdrawn.append(await relink_bulletins(connection, [id], progress))
    return withdrawn


def _chosen(given: str, held: Sequence[_InForce]) -> list[int]:
    """The ids that `given` means. The content finds a file that was moved, or has no known path."""
    if ids := [each.id for each in held if str(each.id) == given]:
        return ids
    path, digests = stored_path(given), _digests(Path(given))
    inside = [each for each in held if each.path and each.path.startswith(path.rstrip("/") + "/")]
    at_path = [each for each in held if each.path == path]
    same = [each for each in held if each.sha256 in digests]
    # A file that has changed is meant as it was imported, even if it now equals another.
    if (inside or same) and (not at_path or set(at_path) & set(same)):
        return list({each.id for each in inside + same})
    # A name with a folder fits only a bulletin whose own folder is not known.
    name = PurePath(given).name
    named = at_path or [x for x in held if x.name == name and (name == given or x.path is None)]
    if not named:
        raise JmafeedError(f"no bulletin in force has the id, name or path {given!r}")
    if len(named) > 1:
        listed = ", ".join(str(each.id) for each in named)
        raise JmafeedError(f"{given!r} names the bulletins {listed}: give one id")
    return [named[0].id]


def _digests(path: Path) -> set[bytes]:
    """Of the files that `import` would find there now."""
    digests = set()
    for member in members([path] if os.path.exists(path) else []):  # noqa: PTH110 (never raises)
        with suppress(ArchiveError), member.open() as stream:
            digests.add(content_digest(stream))
    return digests
