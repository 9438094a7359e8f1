"""A file's bad lines: when they are too many to skip, and which days they leave incomplete."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo

from jmafeed.bulletin.errors import BulletinError
from jmafeed.bulletin.line import Line
from jmafeed.domain.spans import merged, uncovered

MAX_REPORTED = 10
MAX_LISTED = 1000
# Past this many, with fewer good lines than bad, the file is being misread as a whole.
MAX_SKIPPED_OF_MOSTLY_BAD = 10_000
# Lines that fail for one cause are no accident if they are this many and this share of the file.
_TOO_MANY_ALIKE = ((11, 0.05), (3, 0.5))
# Catalogs have the odd line out of place.
_SHARE_IN_ORDER = 0.9

_VALUES = re.compile(r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|-?\d[\d.,:e+-]*""")

_Times = tuple[datetime, datetime]


class BadLines:
    """Follows one reading of a file. Tell it of the good and the bad lines in their order."""

    def __init__(self, name: str, *, skip: bool) -> None:
        self._name, self._skip = name, skip
        self.count = self._good_count = self._rises = self._falls = 0
        self._listed: list[str] = []
        self._causes = Counter[str]()  # without their values
        self._examples: dict[str, str] = {}
        self._last_time: datetime | None = None
        self._is_in_gap = False
        self._gaps: set[_Times] = set()  # the times of the good lines around bad ones

    def add_good(self, lines: Sequence[Line]) -> None:
        self._good_count += len(lines)
        for line in lines if self._skip else ():
            before = self._last_time or line.time
            self._rises += line.time > before
            self._falls += line.time < before
            if self._is_in_gap:
                self._gaps.add((min(before, line.time), max(before, line.time)))
            self._last_time, self._is_in_gap = line.time, False

    def add_bad(self, number: int, cause: str) -> None:
        """Raises `BulletinError` once there is no point in reading on."""
        self.count, self._is_in_gap = self.count + 1, True
        problem = f"{self._name} line {number}: {cause}"
        if len(self._listed) < MAX_LISTED:
            self._listed.append(problem)
        kind = _VALUES.sub("", cause)
        self._causes[kind] += 1
        self._examples.setdefault(kind, problem)
        tolerated = max(MAX_SKIPPED_OF_MOSTLY_BAD, self._good_count) if self._skip else MAX_REPORTED
        if self.count > tolerated:
            raise self._refusal()

    def skipped(self) -> list[str]:
        """At the file's end, each line with its cause. Raises `BulletinError` to refuse it."""
        if self.count and (not self._skip or not self._good_count or self._common_cause()):
            raise self._refusal()
        if (unlisted := self.count - len(self._listed)) > 0:
            return [*self._listed, f"{self._name}: {unlisted:,} more bad lines were skipped"]
        return self._listed

    def incomplete_days(self, zone: tzinfo) -> list[_Times] | None:
        """The days from the line before each bad one to the line after it.

        None if the file is not in order of time, so that a bad line could be of any day.
        """
        if max(self._rises, self._falls) < _SHARE_IN_ORDER * (self._rises + self._falls):
            return None
        gaps = set(self._gaps)
        if self._is_in_gap and self._last_time:
            gaps.add((self._last_time, self._last_time))

        def midnight(time: datetime) -> datetime:
            return time.astimezone(zone).replace(hour=0, minute=0, second=0, microsecond=0)

        return sorted({(midnight(first), midnight(last) + timedelta(1)) for first, last in gaps})

    def _common_cause(self) -> str | None:
        ((kind, count),) = self._causes.most_common(1)
        total = self.count + self._good_count
        if not any(count >= least and count > share * total for least, share in _TOO_MANY_ALIKE):
            return None
        return (
            f"{self._name}: {count:,} of {total:,} lines fail for one cause, which points to the "
            f"file's units or layout. The first is {self._examples[kind]}"
        )

    def _refusal(self) -> BulletinError:
        report = self._listed[:MAX_REPORTED]
        if self.count > MAX_REPORTED:
            report.append("More lines are bad.")
        if self._skip:
            report += filter(None, [self._common_cause()])
            report.append("Too few lines are sound for the bad ones to be skipped.")
        else:
            report.append("Correct the file, or give --skip-bad-lines to read the rest.")
        return BulletinError("\n".join(report))


def without(spans: Sequence[_Times], days: Sequence[_Times]) -> tuple[_Times, ...]:
    """The parts of `spans` outside these days."""
    whole, gaps = (merged((a.timestamp(), b.timestamp()) for a, b in x) for x in (spans, days))
    return tuple(
        (datetime.fromtimestamp(start, UTC), datetime.fromtimestamp(end, UTC))
        for start, end in uncovered(whole, gaps)
    )
