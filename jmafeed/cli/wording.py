"""Phrases that several commands print."""

from collections.abc import Iterator
from datetime import datetime, time

from jmafeed.domain.coverage import Coverage
from jmafeed.domain.plurals import plural
from jmafeed.domain.vocabulary import JST


def describe_coverage(coverage: Coverage) -> str:
    def edge(moment: datetime) -> str:
        local = moment.astimezone(JST)
        return describe_time(local if local.time() == time() else moment)

    spans = coverage.spans
    if not spans:
        return "no day"
    days = sum((end - start).total_seconds() for start, end in spans) / 86400
    gaps = f" with {plural(len(spans) - 1, 'gap')}" if len(spans) > 1 else ""
    period = f"{plural(round(days), 'day')} from {edge(spans[0][0])} to {edge(spans[-1][1])}{gaps}"
    return ", ".join([period, *_limits(coverage)])


def _limits(coverage: Coverage) -> Iterator[str]:
    if coverage.min_magnitude is not None:
        yield f"M{coverage.min_magnitude:g} and up"
    if coverage.max_depth_km is not None:
        yield f"down to {coverage.max_depth_km:g} km"
    if coverage.area:
        yield "{:g} to {:g} N, {:g} to {:g} E".format(*coverage.area)


def describe_time(moment: datetime | None) -> str:
    return moment.isoformat(timespec="seconds") if moment else "never"
