"""Importing telegrams and bulletins from files, folders and archives."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path, PurePath

from jmafeed.api.data import CatalogData
from jmafeed.bulletin.options import ReadOptions
from jmafeed.database.connections import Connection
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.errors import JmafeedError
from jmafeed.files.archives import Member, members
from jmafeed.ingest.files import ImportResult, import_file

# A file's own transaction takes about as long as reading this much of a bulletin.
_COMMIT_AS_BYTES = 20_000


def import_paths(
    data: CatalogData,
    paths: Sequence[Path],
    options: ReadOptions,
    receive: Callable[[str, ImportResult], None],
    progress: Progress = no_progress,
) -> None:
    """Import each file whole or not at all, and pass `receive` its name and result at once."""

    async def import_all(connection: Connection) -> int:
        # A pipe can be read only once.
        ahead = [
            (PurePath(member.name).name, _weight(member))
            for member in members(path for path in paths if not path.is_fifo())
        ]
        overall, count = _OverallProgress(progress, sum(weight for _, weight in ahead)), 0
        upcoming = Counter(name for name, _ in ahead)
        for member in members(paths):
            overall.begin(member)
            upcoming[name := PurePath(member.name).name] -= 1
            if upcoming[name] <= 0:
                del upcoming[name]
            result = await import_file(connection, member, options, overall.step, upcoming=upcoming)
            receive(member.name, result)
            count += 1
        return count

    if not data.write(import_all):
        raise JmafeedError(f"there is no file to import in {', '.join(map(str, paths))}")


class _OverallProgress:
    """One measure for all the files, in which each has a share by its size."""

    def __init__(self, show: Progress, total: int) -> None:
        self._show, self._name = show, ""
        self._before = self._weight = 0
        self._total = total

    def begin(self, member: Member) -> None:
        self._before += self._weight
        self._name, self._weight = PurePath(member.name).name, _weight(member)
        self._total = max(self._total, self._before + self._weight)
        self.step("reading", 0)

    def step(self, stage: str, share: float) -> None:
        of_file = (share + (stage == "linking")) / 2
        self._show(f"{stage} {self._name}", (self._before + self._weight * of_file) / self._total)


def _weight(member: Member) -> int:
    return (member.size or 0) + _COMMIT_AS_BYTES
