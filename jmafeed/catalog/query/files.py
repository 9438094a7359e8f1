"""A catalog straight from files, with no database."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from jmafeed.bulletin.line import Line
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import is_bulletin, read_bulletin
from jmafeed.catalog.association import dossier
from jmafeed.catalog.association.listing import Origin
from jmafeed.catalog.write.telegrams import is_live
from jmafeed.domain.coverage import Coverage
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.vocabulary import Kind, Quality
from jmafeed.files.archives import Member, members
from jmafeed.forecast.errors import ForecastError
from jmafeed.telegram.parser import examine

log = logging.getLogger(__name__)

COLUMNS = [each.name for each in fields(Hypocentres) if each.name != "coverage"]
# More than any telegram holds; the parser refuses what is cut off here.
TELEGRAM_BYTES = 1 << 25
# Earthquakes. A hand-made or simulated list this short is local and shallow without being cut.
SHORT_FILE = 1000


def read_catalog(
    paths: Sequence[Path], options: ReadOptions | None = None, progress: Progress = no_progress
) -> Hypocentres:
    """The natural earthquakes in bulletins and telegrams: files, folders or archives.

    As in the database, where a bulletin covers, the best one alone counts. Files that cover nothing
    are not matched with each other, so give only one list of felt earthquakes for the same days.
    """
    options = options or ReadOptions()
    ranked: list[tuple[tuple[bool, ...], Hypocentres]] = []
    dossiers: defaultdict[str, dossier.InForce] = defaultdict(dict)
    for member in members(paths):
        with member.open() as stream:
            if is_bulletin(stream):
                ranked.append(_bulletin(stream, member, options, progress))
            else:
                _add_telegram(dossiers, stream.read(TELEGRAM_BYTES), member.name)
    if not ranked and not dossiers:
        raise ForecastError(f"{', '.join(map(str, paths))}: no bulletin or live telegram is there")

    # Best first; of two equal bulletins, the later.
    parts = [part for _, part in sorted(ranked, key=lambda pair: pair[0])][::-1]
    if len(parts) == 1 and not dossiers and len(parts[0]) < SHORT_FILE:
        parts = [_taken_as_whole(parts[0], options, paths[0])]
    parts.append(_columns(_preferred(dossiers)))
    coverage: list[Coverage] = []
    for index, part in enumerate(parts):
        parts[index] = part.where(~_covered(part, coverage))
        coverage += part.coverage
    columns = [np.concatenate([getattr(part, name) for part in parts]) for name in COLUMNS]
    order = np.lexsort(columns[::-1])
    time_s, latitude, longitude, depth_km, magnitude = (column[order] for column in columns)
    return Hypocentres(time_s, latitude, longitude, depth_km, magnitude, tuple(coverage))


def _bulletin(
    stream: BinaryIO, member: Member, options: ReadOptions, progress: Progress
) -> tuple[tuple[bool, ...], Hypocentres]:
    bulletin = read_bulletin(stream, member.name, options)

    def lines() -> Iterator[Line]:
        for batch in bulletin.batches():
            progress(f"reading {member.name}", stream.tell() / member.size if member.size else 0)
            yield from (line for line in batch if line.located)

    part = _columns(lines())
    for problem in (*bulletin.assumptions, *bulletin.problems):
        log.warning("%s", problem)
    coverage = bulletin.coverage
    uncut = replace(coverage, spans=()) == Coverage()
    rank = bulletin.quality == Quality.FINAL, bool(coverage.spans), uncut
    return rank, replace(part, coverage=(coverage,) if coverage.spans else ())


def _taken_as_whole(part: Hypocentres, options: ReadOptions, path: Path) -> Hypocentres:
    """Without the limits of depth and area that were only inferred."""
    depth_km, area = options.covers_max_depth_km, options.covers_area
    coverage = tuple(replace(each, max_depth_km=depth_km, area=area) for each in part.coverage)
    if coverage != part.coverage:
        log.warning(
            "%s: its earthquakes are all shallow or in one area, and it is taken to list all that "
            "there were; if it was cut, give --covers-max-depth-km or --covers-area",
            path,
        )
    return replace(part, coverage=coverage)


def _add_telegram(dossiers: defaultdict[str, dossier.InForce], raw: bytes, name: str) -> None:
    digest, report, problem = examine(raw)
    if report is None:
        raise ForecastError(f"{name} is neither a bulletin nor a telegram: {problem}")
    if is_live(report):
        id, summary = report.jma_event_id, dossier.summarise(report, 0, digest)
        dossiers[id] = dossier.with_report(dossiers[id], report.type, summary)


def _preferred(dossiers: dict[str, dossier.InForce]) -> Iterator[Origin]:
    for jma_event_id, in_force in dossiers.items():
        origin = dossier.dossier_listing(0, jma_event_id, in_force).origin
        if origin is not None and origin.latitude is not None:
            yield origin


def _columns(origins: Iterable[Line | Origin]) -> Hypocentres:
    rows = (
        (each.time.timestamp(), each.latitude, each.longitude, each.depth_km, each.magnitude)
        for each in origins
        if each.kind == Kind.EARTHQUAKE
    )
    time_s, latitude, longitude, depth_km, magnitude = np.fromiter(rows, np.dtype((float, 5))).T
    return Hypocentres(time_s, latitude, longitude, depth_km, magnitude)


def _covered(part: Hypocentres, coverage: Iterable[Coverage]) -> NDArray[np.bool_]:
    covered = np.zeros(len(part), dtype=np.bool_)
    for each in coverage:
        edges_s = [time.timestamp() for span in each.spans for time in span]
        within = np.searchsorted(edges_s, part.time_s, side="right") % 2 == 1
        if each.min_magnitude is not None:
            within &= part.magnitude >= each.min_magnitude
        if each.max_depth_km is not None:
            within &= part.depth_km <= each.max_depth_km
        if each.area is not None:
            south, north, west, east = each.area
            within &= (south <= part.latitude) & (part.latitude <= north)
            within &= (west <= part.longitude) & (part.longitude <= east)
        covered |= within
    return covered
