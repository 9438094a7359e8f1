"""Delimited catalogs: JMA's intensity database, F-net, USGS, pyCSEP, ZMAP, FDSN text and CSV.

Rows are converted a column at a time, so that the loops run in C.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import compress, islice, repeat
from typing import Any

from jmafeed.bulletin.errors import BadLineError
from jmafeed.bulletin.formats import cells, times
from jmafeed.bulletin.formats.delimited import rows
from jmafeed.bulletin.formats.delimited.conventions import infer_conventions
from jmafeed.bulletin.formats.delimited.header import (
    ERRORS_KM,
    FDSN_TEXT,
    FNET,
    INTENSITY_DATABASE,
    TIME_PARTS,
    Header,
)
from jmafeed.bulletin.formats.delimited.scales import row_magnitudes
from jmafeed.bulletin.formats.fields import (
    DETAILS,
    READERS,
    details,
    read_mechanism,
    shows_coverage,
)
from jmafeed.bulletin.formats.format import Block, Claim, Parsed
from jmafeed.bulletin.formats.magnitudes import other_magnitudes
from jmafeed.bulletin.line import Line
from jmafeed.bulletin.options import ReadOptions
from jmafeed.domain.agencies import JMA, agency_name
from jmafeed.domain.mechanisms import Mechanism, MechanismMethod, NodalPlane
from jmafeed.domain.vocabulary import Quality

CellsByColumn = dict[str, Sequence[str]]

SAMPLE_ROWS = 500

_PLANE = set(NodalPlane._fields)
# Old rows have a phrase like "hour and minute unknown" in place of both the time and the region.
_UNTIMED_FELT_ROW = re.compile(".*不明データ")


class DelimitedBulletin:
    quality = Quality.PROVISIONAL

    def __init__(
        self, header: Header, reread: Callable[[], Iterable[Block]], options: ReadOptions
    ) -> None:
        self._header = header
        self._felt_only = header.format == INTENSITY_DATABASE
        self.name = header.format
        first = list(islice(self._single_rows(reread), SAMPLE_ROWS))
        sample: CellsByColumn = {
            role: [row[role][0] for row in first] for row in first[:1] for role in row
        }
        self.agency = _stated_agency(header, sample)
        all_times = (row["time"][0] for row in self._single_rows(reread))
        self._conventions = infer_conventions(header, sample, all_times, options)
        self.assumptions = self._conventions.assumptions
        days = Claim.UTC_DAYS if self._conventions.in_utc else Claim.JST_DAYS
        self.claim = Claim.NOTHING if self._felt_only else days

    def _single_rows(self, reread: Callable[[], Iterable[Block]]) -> Iterator[CellsByColumn]:
        for block in self.records(reread()):
            for text in block.texts:
                with suppress(BadLineError):
                    yield rows.columns([text], self._header)

    def records(self, blocks: Iterable[Block]) -> Iterator[Block]:
        return rows.records(blocks, self._header)

    def parse(self, block: Block) -> Parsed:
        timed = block.without(_UNTIMED_FELT_ROW) if self._felt_only else block
        parsed = self._parse_timed(timed) if timed.texts else Parsed([], [])
        if timed is block:
            return parsed
        untimed = set(block.numbers) - set(timed.numbers)
        return parsed._replace(unplaced=sorted([*untimed, *parsed.unplaced]))

    def _parse_timed(self, block: Block) -> Parsed:
        columns, numbers = rows.columns(block.texts, self._header), block.numbers
        if any(map(cells.is_deleted, set(columns.get("kind", ())))):
            exists = [not cells.is_deleted(cell) for cell in columns["kind"]]
            columns, numbers = _only(exists, columns, numbers)
        try:
            return self._parsed(columns, numbers)
        except BadLineError:
            placed = self._placed(columns)
            if all(placed):
                raise
        unplaced = [number for number, kept in zip(numbers, placed, strict=True) if not kept]
        return self._parsed(*_only(placed, columns, numbers))._replace(unplaced=unplaced)

    def _placed(self, columns: CellsByColumn) -> list[bool]:
        """A row with half a position is damaged. One with none is a known gap in the record."""
        stamps = columns["time"] if self._felt_only else [""] * len(columns["latitude"])
        return [
            not (cells.is_missing(north) and cells.is_missing(east)) and cells.UNKNOWN not in stamp
            for north, east, stamp in zip(
                columns["latitude"], columns["longitude"], stamps, strict=True
            )
        ]

    def _parsed(self, columns: CellsByColumn, numbers: Sequence[int]) -> Parsed:
        if not numbers:
            return Parsed([], [])
        fields: dict[str, Iterable[Any]] = {
            role: map(read, columns[role]) for role, read in READERS.items() if role in columns
        }
        fields["time"] = self._times(columns)
        fields["latitude"] = cells.angles(columns["latitude"], cells.latitude, 90)
        fields["longitude"] = cells.angles(columns["longitude"], cells.longitude, 180)
        fields["number"] = numbers
        if "depth" in columns:
            read_depth = cells.depth_reader(self._conventions.depth_units_per_km)
            fields["depth_km"] = map(read_depth, columns["depth"])
        for role in self._header.in_metres.intersection(ERRORS_KM):
            fields[role] = (metres and metres / 1000 for metres in fields[role])
        fields |= _magnitudes_and_details(columns)
        if columns.keys() >= _PLANE:
            fields["mechanisms"] = self._mechanisms(columns)
        ordered = (fields.get(key, repeat(Line._field_defaults.get(key))) for key in Line._fields)
        lines = list(map(tuple.__new__, repeat(Line), zip(*ordered, strict=False)))
        if self._felt_only:
            lines = list(map(_as_felt_report, lines))
        if "covered" not in columns and "quality" not in columns:
            return Parsed(lines, lines)
        marks = (columns.get(role, repeat(None)) for role in ("covered", "quality"))
        return Parsed(lines, list(compress(lines, map(shows_coverage, *marks))))

    def _mechanisms(self, columns: CellsByColumn) -> Iterator[list[Mechanism] | None]:
        method = {"method": MechanismMethod.MOMENT_TENSOR.value} if self.name == FNET else {}
        for row in zip(*columns.values(), strict=True):
            yield read_mechanism(dict(zip(columns, row, strict=True)) | method)

    def _times(self, columns: CellsByColumn) -> list[datetime]:
        known = self._conventions
        if "time" in columns:
            return times.read_column(columns["time"], known.zone, known.date_order)
        parts = zip(*(columns.get(part, repeat("0")) for part in TIME_PARTS), strict=False)
        return [times.from_parts(each, known.zone, known.decimal_years) for each in parts]


def _only(
    kept: Sequence[bool], columns: CellsByColumn, numbers: Sequence[int]
) -> tuple[CellsByColumn, Sequence[int]]:
    """The cells and the line numbers of the rows that are kept."""
    remaining: CellsByColumn = {role: list(compress(each, kept)) for role, each in columns.items()}
    return remaining, list(compress(numbers, kept))


def _stated_agency(header: Header, sample: CellsByColumn) -> str | None:
    """The agency whose own format this is, or the one catalog that FDSN text names."""
    if header.format == FDSN_TEXT:
        names = {agency_name(cells.clean_text(cell) or "") for cell in sample.get("catalog", ())}
        return (names.pop() or None) if len(names) == 1 else None
    return header.agency


def _magnitudes_and_details(columns: CellsByColumn) -> dict[str, Iterable[Any]]:
    """The details, and the magnitude with its type where the columns of scales give it."""
    fields: dict[str, Iterable[Any]] = {}
    magnitudes = row_magnitudes(columns)
    if magnitudes and "magnitude" not in columns:
        fields["magnitude"] = [row[0].magnitude if row else None for row in magnitudes]
        if "magnitude_type" not in columns:
            fields["magnitude_type"] = [row[0].type if row else None for row in magnitudes]
        magnitudes = [row[1:] for row in magnitudes]
    keys = [key for key in DETAILS if key in columns]
    if keys or any(magnitudes):
        values = zip(*(columns[key] for key in keys), strict=True) if keys else repeat(())
        others = map(other_magnitudes, magnitudes) if magnitudes else repeat(())
        fields["details"] = map(details, repeat(keys), values, others)
    return fields


def _as_felt_report(line: Line) -> Line:
    """Where the region is "unknown", the position is a station's and the depth a filler."""
    if cells.UNKNOWN in (line.region_name or ""):
        return line._replace(agency=JMA, located=False, depth_km=None)
    return line._replace(agency=JMA)
