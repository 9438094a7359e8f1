"""The earthquakes in files, for forecasts, with no database to set up."""

import logging
import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import BinaryIO

import numpy as np

from jmafeed.bulletin.line import Line
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import is_bulletin, read_bulletin
from jmafeed.catalog.query.agencies import agencies
from jmafeed.catalog.query.hypocentres import in_time_order, load_forecast_catalog
from jmafeed.catalog.temporary.database import import_members, nothing_there, temporary_database
from jmafeed.database.blocking import run_blocking
from jmafeed.domain.hypocentres import COLUMNS, Hypocentres
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.selection import Selection
from jmafeed.domain.vocabulary import Kind
from jmafeed.files.archives import Member, members

log = logging.getLogger(__name__)

# Earthquakes. A hand-made or simulated list this short is local and shallow without being cut.
SHORT_FILE = 1000


def read_catalog(
    paths: Sequence[Path], options: ReadOptions | None = None, progress: Progress = no_progress
) -> Hypocentres:
    """What `load_forecast_catalog` gives once these files, folders or archives are imported.

    They are imported into a temporary database, so that linking and ranking have one home. A lone
    bulletin has nothing to be linked with or ranked against, and is read directly.
    """
    options = options or ReadOptions()
    found = members(paths)
    if (first := next(found, None)) is None:
        raise nothing_there(paths)
    with NamedTemporaryFile() as copy:
        # A member cannot be opened once the next has been asked for, nor a pipe read twice.
        with first.open() as stream:
            shutil.copyfileobj(stream, copy)
        copy.flush()
        first = Member(first.name, copy.tell(), partial(_open, Path(copy.name)))
        if (second := next(found, None)) is not None:
            return _by_database(chain([first, second], found), paths, options, progress)
        with first.open() as stream:
            if is_bulletin(stream):
                return _lone_bulletin(stream, first, options, progress)
        return _by_database([first], paths, options, progress)


def _open(path: Path) -> BinaryIO:
    return path.open("rb")


def _by_database(
    files: Iterable[Member], paths: Sequence[Path], options: ReadOptions, progress: Progress
) -> Hypocentres:
    async def load() -> Hypocentres:
        async with temporary_database() as database:
            if not await import_members(database, files, options, progress):
                raise nothing_there(paths)
            async with database.connection() as connection:
                # The flag also names the files, so it may be meant for some that are not there.
                agency = options.agency if options.agency in await agencies(connection) else None
                return await load_forecast_catalog(connection, Selection(agency=agency))

    return run_blocking(load())


def _lone_bulletin(
    stream: BinaryIO, member: Member, options: ReadOptions, progress: Progress
) -> Hypocentres:
    bulletin = read_bulletin(stream, member.name, options)

    def lines() -> Iterator[Line]:
        for batch in bulletin.batches():
            progress(f"reading {member.name}", stream.tell() / member.size if member.size else 0)
            yield from batch

    rows = (
        (line.time.timestamp(), line.latitude, line.longitude, line.depth_km, line.magnitude)
        for line in lines()
        if line.located and line.kind == Kind.EARTHQUAKE
    )
    values = np.asarray(np.fromiter(rows, np.dtype((float, len(COLUMNS)))), np.float64)
    for problem in (*bulletin.assumptions, *bulletin.problems):
        log.warning("%s", problem)
    coverage = bulletin.coverage
    if coverage.spans and len(values) < SHORT_FILE:
        coverage = replace(
            coverage, max_depth_km=options.covers_max_depth_km, area=options.covers_area
        )
        if coverage != bulletin.coverage:
            log.warning(
                "%s: its earthquakes are all shallow or in one area, and it is taken to list all "
                "that there were; if it was cut, give --covers-max-depth-km or --covers-area",
                member.name,
            )
    return in_time_order(values.T, [coverage] if coverage.spans else [])
