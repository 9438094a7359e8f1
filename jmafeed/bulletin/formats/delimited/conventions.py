"""What a table's values leave open: their time zone, date order and sign of depth."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, timedelta, tzinfo
from typing import TypeVar

from jmafeed.bulletin.errors import BadLineError, BulletinError, quoted
from jmafeed.bulletin.formats import cells, times
from jmafeed.bulletin.formats.delimited.header import (
    INTENSITY_DATABASE,
    PLAIN,
    ZMAP,
    Header,
    has_column,
)
from jmafeed.bulletin.formats.delimited.scales import choice_of_scale
from jmafeed.bulletin.options import DateOrder, ReadOptions, zone_named
from jmafeed.domain.vocabulary import JST
from jmafeed.files.text import TextError, to_number

T = TypeVar("T")

_LOCAL_TITLE = re.compile(r"日時|時刻|震源時|local.?time|time.?zone|\btz\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Conventions:
    zone: tzinfo  # of times that state none
    in_utc: bool  # so its days are taken to end at midnight UTC, and not JST
    date_order: DateOrder | None
    depth_units_per_km: int  # negative where depth is counted upward
    decimal_years: bool
    assumptions: list[str]  # what was taken for granted, and would go unnoticed if wrong


def infer_conventions(
    header: Header,
    sample: dict[str, Sequence[str]],
    all_times: Iterable[str],
    options: ReadOptions,
) -> Conventions:
    """Decide from the first rows, given by role, or name every open question in one error.

    `all_times` is read only as far as it takes to tell the day from the month.
    """
    questions = []
    assumptions = [
        f"no column is titled {role}, so every {role} is unknown"
        for role in ("depth", "magnitude")
        if not has_column(header.columns, role)
    ]
    assumptions += choice_of_scale(header.columns)
    stamps = sample.get("time", ())

    order = None
    if undecided := next(filter(times.is_year_last, stamps[:100]), None):
        order = times.date_order(all_times) or options.date_order
        if order is None:
            questions.append(
                f"{quoted(undecided.split()[0])} could be day/month or month/day: "
                "give --date-order dmy or --date-order mdy"
            )

    zone = JST if header.format == INTENSITY_DATABASE else header.zone
    if zone is None and options.time_zone:
        zone = zone_named(options.time_zone)
    stated = _readable(lambda stamp: times.read(stamp, order or "dmy").tzinfo, stamps[:100])
    if zone is None and (None in stated or (sample and not stamps)):
        if _looks_local(header):
            questions.append("its times state no zone: give --time-zone JST or --time-zone UTC")
        elif header.format in (PLAIN, ZMAP):
            assumptions.append("its times are taken as UTC; if they are JST, give --time-zone JST")
    zone = zone or UTC
    first_zone = (stated[0] if stated else None) or zone

    depths = [depth for depth in _readable(cells.stated_depth, sample.get("depth", ())) if depth]
    negative = [depth for depth in depths if depth < 0]
    mostly_positive = 2 * len(negative) < len(depths)
    sign = -1 if options.depth_sign == "negative" and not mostly_positive else 1
    if negative and not mostly_positive and options.depth_sign is None:
        questions.append(
            f"its depths are negative (down to {min(negative):g}): give --depth-sign negative "
            "if they are below sea level, or --depth-sign positive if they are above it"
        )

    too_deep = [depth for depth in depths if abs(depth) > cells.DEEPEST_KM]
    if len(too_deep) > max(1, len(depths) / 4) and "depth" not in header.in_metres:
        questions.append(
            f"its depths reach {max(map(abs, too_deep)):g}, and look like metres: "
            "if they are, title the column depth_m"
        )

    if questions:
        raise BulletinError("the file is ambiguous: " + "; and ".join(questions))
    years = _readable(to_number, sample.get("year", ()))
    return Conventions(
        zone,
        first_zone.utcoffset(None) == timedelta(0),
        order,
        sign * (1000 if "depth" in header.in_metres else 1),
        decimal_years=not all(year.is_integer() for year in years),
        assumptions=assumptions,
    )


def _looks_local(header: Header) -> bool:
    """A lone date-time without an offset is UTC. These are as likely to be in JST."""
    if any("JST" in row or "日本時間" in row for row in header.title_rows):
        return True
    stamp_columns = len({"date", "day", "time"} & header.columns.keys())
    is_split = stamp_columns > 1 or "hour" in header.columns
    return header.format != ZMAP and (is_split or bool(_LOCAL_TITLE.search(header.text)))


def _readable(read: Callable[[str], T], column: Iterable[str]) -> list[T]:
    """A bad value decides nothing here. It is reported with its line later."""
    values = []
    for cell in column:
        with suppress(BadLineError, TextError):
            values.append(read(cell))
    return values
