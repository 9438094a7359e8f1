"""Importing files: each is a bulletin, a telegram or JMA's list of stations, whatever its name."""

import re
import zlib
from collections.abc import Container, Sequence
from pathlib import PurePath
from typing import BinaryIO, NamedTuple

from jmafeed.bulletin.errors import BulletinError
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import is_bulletin, read_bulletin
from jmafeed.catalog.write.bulletins import Imported, import_bulletin
from jmafeed.catalog.write.station_history import AddedStations, import_station_history
from jmafeed.catalog.write.telegrams import AppendResult, append, examine_safely
from jmafeed.database.connections import Connection, DatabaseUnavailable
from jmafeed.domain.progress import Progress
from jmafeed.domain.vocabulary import Clock, utc_now
from jmafeed.errors import JmafeedError
from jmafeed.files.archives import Member
from jmafeed.files.signatures import GZIP_MAGIC, without_bom
from jmafeed.sources.source import Arrival
from jmafeed.telegram.reading.document import MAX_BYTES

# What people have at hand that is neither, by how it starts.
_FOREIGN = (
    (
        rb"\xd0\xcf\x11\xe0",
        "this is an old or encrypted Office file: save the sheet as .xlsx or CSV, with no password",
    ),
    (
        rb'\s*(\{|\[\s*[\[{"])',
        "JSON is not imported, unless it is GeoJSON of points with times. Station positions are "
        "for `jmafeed stations`, and outlines are for --overlay or --polygon",
    ),
)
# In what is left of a telegram, and in the names that JMA and DMDATA give one.
_TELEGRAM_CONTENT = re.compile(rb"jmaxml|<(\w+:)?Report\b")
_TELEGRAM_NAME = re.compile(r"(?<![A-Z])V[A-Z]{3}\d\d(?!\d)")
# A document of another kind. A web page is what a server sends in a missing telegram's place.
_OTHER_XML = re.compile(rb"\s*(<\?xml[^>]*>\s*)?<(?!(?i:html))[A-Za-z][\w:.-]*[\s/>]")


class ImportResult(NamedTuple):
    outcome: AppendResult
    # Why it was rejected, or what was assumed or left out. A line each, naming the file.
    notes: Sequence[str] = ()
    bulletin: Imported | None = None


async def import_file(
    connection: Connection,
    member: Member,
    options: ReadOptions,
    progress: Progress,
    clock: Clock = utc_now,
    upcoming: Container[str] = (),
) -> ImportResult:
    """`upcoming` holds the names, without folders, of the files that the command has yet to do."""
    try:
        with member.open() as stream:
            if stations := await import_station_history(connection, stream, member.name):
                return _stations_result(stations, member.name)
            if is_bulletin(stream):
                return await _bulletin(connection, stream, member.name, options, progress, upcoming)
            raw = stream.read(MAX_BYTES + 1)
    except DatabaseUnavailable:
        raise
    except JmafeedError as error:
        return ImportResult(AppendResult.REJECTED, [str(error)])
    return await _telegram(connection, Arrival(raw, "import", clock(), member.name), member.name)


def _stations_result(stations: AddedStations, path: str) -> ImportResult:
    if not stations.added:
        return ImportResult(AppendResult.REPEATED)
    note = f"{path}: {stations.listed:,} stations, of which {stations.added:,} are new or changed"
    return ImportResult(AppendResult.ACCEPTED, [note])


async def _bulletin(
    connection: Connection,
    stream: BinaryIO,
    path: str,
    options: ReadOptions,
    progress: Progress,
    upcoming: Container[str],
) -> ImportResult:
    """The catalog shows the file's name alone. The user is told its whole path."""
    name = PurePath(path).name

    def with_paths(lines: Sequence[str]) -> list[str]:
        return [path + line[len(name) :] if line.startswith(name) else line for line in lines]

    try:
        bulletin = read_bulletin(stream, name, options)
        stream.seek(0)
        imported = await import_bulletin(
            connection, stream, name, options, progress, path=path, upcoming=upcoming
        )
    except BulletinError as error:
        return ImportResult(AppendResult.REJECTED, with_paths(str(error).split("\n")))
    if imported is None:
        return ImportResult(AppendResult.REPEATED)
    notes = [*imported.assumptions, *imported.skipped, *bulletin.repeats()]
    return ImportResult(AppendResult.ACCEPTED, with_paths(notes), imported)


async def _telegram(connection: Connection, arrival: Arrival, path: str) -> ImportResult:
    examined = examine_safely(arrival.raw)
    outcome = AppendResult.REJECTED
    if examined.report is not None or _is_meant_as_telegram(arrival.raw, path):
        outcome = await append(connection, arrival, examined)
    # Bad bytes that were stored before are a repeat to the catalog, but still a failure here.
    if outcome != AppendResult.REJECTED and examined.report is not None:
        return ImportResult(outcome)
    cause = examined.problem or "could not be stored"
    if arrival.raw.strip() and b"jmaxml" not in arrival.raw:
        nor = "nor is it a catalog in one of JMA's formats, CSV, FDSN text or ZMAP"
        head = without_bom(arrival.raw[:4096])
        cause = next(
            (advice for start, advice in _FOREIGN if re.match(start, head, re.S)),
            f"{cause}; {nor}",
        )
    return ImportResult(AppendResult.REJECTED, [f"{path}: {cause}"])


def _is_meant_as_telegram(raw: bytes, path: str) -> bool:
    """Whether unreadable bytes may be a damaged telegram, which is kept, or are a stray file."""
    start = raw[:65536]
    if start.startswith(GZIP_MAGIC):
        try:
            start = zlib.decompressobj(wbits=31).decompress(start, 65536)
        except zlib.error:
            return True
    start = without_bom(start).replace(b"\0", b"")  # UTF-16 has a zero beside each letter
    name = PurePath(path).name
    if _TELEGRAM_CONTENT.search(start) or _TELEGRAM_NAME.search(name):
        return True
    return name.lower().endswith((".xml", ".xml.gz")) and not _OTHER_XML.match(start)
