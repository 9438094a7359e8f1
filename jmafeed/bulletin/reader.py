"""Read a bulletin of any format, found from its content."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from operator import attrgetter
from typing import BinaryIO

from jmafeed.bulletin.agency import attribute
from jmafeed.bulletin.coverage.survey import Survey
from jmafeed.bulletin.errors import BadLineError, BulletinError
from jmafeed.bulletin.formats.daily import DailyList, is_markup
from jmafeed.bulletin.formats.delimited.header import MAX_TITLE_ROWS, find_header, names_columns
from jmafeed.bulletin.formats.delimited.table import DelimitedBulletin
from jmafeed.bulletin.formats.final import FinalBulletin
from jmafeed.bulletin.formats.format import Block, BulletinFormat, Claim, Parsed
from jmafeed.bulletin.line import Line
from jmafeed.bulletin.options import ReadOptions
from jmafeed.domain.agencies import JMA
from jmafeed.domain.coverage import Coverage
from jmafeed.files import text

MAX_REPORTED = 10
MAX_LISTED_PROBLEMS = 1000
# Past this many, with fewer good lines than bad, the file is being misread as a whole.
MAX_SKIPPED_OF_MOSTLY_BAD = 10_000
# Enough for the files that people join by hand, and small beside the import of a larger one.
MAX_SEARCHED_FOR_REPEATS = 100_000

_DEFAULTS = ReadOptions()
_NOT_TEXT = re.compile(r"[\x01-\x08\x0e-\x19]")


def is_bulletin(stream: BinaryIO) -> bool:
    """Whether the content looks like a catalog or a table, readable or not. Rewinds the stream."""
    try:
        head = text.head(stream)
        if len(_NOT_TEXT.findall(head, 0, 4096)) > min(len(head), 4096) / 50 + 1:
            return False
        lines = _lines(head)
        if is_markup(lines):
            return "<pre" in head.lower() and DailyList.recognises(lines)
        if re.match(r'\s*(\{|\[\s*[\[{"])', head):  # JSON
            return False
        return FinalBulletin.recognises(lines) or DailyList.recognises(lines) or _is_table(lines)
    except text.TextError:
        return False


def _lines(head: str) -> list[str]:
    return [line[: text.MAX_LINE_CHARACTERS] for line in head.split("\n")]


def _is_table(head: Sequence[str]) -> bool:
    lines = head[:MAX_TITLE_ROWS]
    if any(map(names_columns, lines)):
        return True
    separator = text.find_separator(lines)
    rows = [text.split(line, separator) for line in lines if line.strip()]
    # Prose has blanks and the odd number too, so blanks count only between mostly numbers.
    share = 0.5 if separator == text.BLANKS else 0
    numeric = [row for row in rows if sum(map(text.is_number, row)) > share * len(row)]
    return 2 * sum(len(row) > 1 for row in numeric) >= max(len(rows), 1)


class Bulletin:
    """A file being read. Exhaust `batches` before asking for `agency`, `coverage` or `problems`."""

    def __init__(self, stream: BinaryIO, name: str, options: ReadOptions) -> None:
        self._stream, self._start = stream, stream.tell()
        self._name, self._options = name, options
        try:
            self._format = self._find_format()
        except (BulletinError, text.TextError) as error:
            raise BulletinError(f"{name}: {error}") from None
        self.format = self._format.name
        self.quality = self._format.quality
        self.assumptions = [f"{name}: {each}" for each in self._format.assumptions]
        self.agency = JMA
        # Lines left out: bad ones skipped on request, and those that state no position.
        self.problems: list[str] = []
        self._bad_count = self._good_count = self._unplaced_count = 0
        self._coverage: Coverage | None = None

    @property
    def coverage(self) -> Coverage:
        if self._coverage is None:
            raise RuntimeError("coverage is known only once batches() is exhausted")
        return self._coverage

    def batches(self) -> Iterator[list[Line]]:
        """The lines in file order. An error can follow any batch: keep none until the end."""
        self.problems, self._bad_count, self._good_count, self._unplaced_count = [], 0, 0, 0
        survey, unplaced, credits = Survey(), list[int](), Counter[str | None]()
        try:
            for block in self._format.records(self._blocks()):
                lines = []
                for parsed in self._parse(block):
                    lines += parsed.lines
                    survey.add(parsed.coverage_lines)
                    credits.update(map(attrgetter("agency"), parsed.lines))
                    self._good_count += len(parsed.lines)
                    self._unplaced_count += len(parsed.unplaced)
                    unplaced += parsed.unplaced[: MAX_REPORTED - len(unplaced)]
                if lines and (self._options.skip_bad_lines or not self._bad_count):
                    yield lines
        except text.TextError as error:
            raise BulletinError(f"{self._name}: {error}") from None
        if self._bad_count and not (self._options.skip_bad_lines and self._good_count):
            raise self._refusal()
        if (unlisted := self._bad_count - len(self.problems)) > 0:
            self.problems.append(f"{self._name}: {unlisted:,} more bad lines were skipped")
        if unplaced:
            self.problems.append(self._unplaced_problem(unplaced))
        self.agency, assumption = attribute(self._format.agency, credits, self._options.agency)
        if assumption and (note := f"{self._name}: {assumption}") not in self.assumptions:
            self.assumptions.append(note)
        try:
            self._coverage = survey.coverage(self._format.claim, self._options)
        except BulletinError as error:
            raise BulletinError(f"{self._name}: {error}") from None

    def repeats(self) -> list[str]:
        """A warning of lines that are there twice, as when overlapping downloads are joined."""
        if self._format.claim is Claim.NOTHING:  # old felt reports can be alike in all they state
            return []
        first: dict[int, int] = {}
        blocks = self._format.records(self._blocks())
        rows = islice(
            (row for b in blocks for row in zip(*b, strict=True)), MAX_SEARCHED_FOR_REPEATS
        )
        found = [
            (number, earlier)
            for number, row in rows
            if (earlier := first.setdefault(hash(row), number)) != number
        ]
        if not found:
            return []
        repeat, original = found[0]
        return [
            f"{self._name} line {repeat} repeats line {original}; repeats in all: "
            f"{len(found):,}. Each counts as an earthquake: remove them and import the file again"
        ]

    def _find_format(self) -> BulletinFormat:
        head = _lines(text.head(self._stream))
        if not any(map(str.strip, head)):
            raise BulletinError("the file is empty")
        if head[0].startswith("PK\x03\x04"):
            raise BulletinError("this is a zip archive or a spreadsheet; unpack it or save as CSV")
        if DailyList.recognises(head):
            return DailyList(head)
        if is_markup(head):
            raise BulletinError("this is XML or a web page, and holds no daily hypocentre list")
        if FinalBulletin.recognises(head):
            return FinalBulletin()
        return DelimitedBulletin(find_header(head), self._blocks, self._options)

    def _blocks(self) -> Iterator[Block]:
        self._stream.seek(self._start)
        first = 1
        for texts in text.line_blocks(self._stream):
            yield Block(range(first, first + len(texts)), texts)
            first += len(texts)

    def _parse(self, block: Block) -> Iterator[Parsed]:
        """Formats read many lines at once. Halving a block that fails finds its bad lines."""
        numbers, texts = block
        if not texts:
            return
        try:
            parsed = self._format.parse(block)
        except BadLineError as error:
            cause = str(error)
        else:
            yield parsed
            return
        if half := len(texts) // 2:
            yield from self._parse(Block(numbers[:half], texts[:half]))
            yield from self._parse(Block(numbers[half:], texts[half:]))
        else:
            self._note_bad_line(numbers[0], cause)

    def _note_bad_line(self, number: int, cause: str) -> None:
        self._bad_count += 1
        if len(self.problems) < MAX_LISTED_PROBLEMS:
            self.problems.append(f"{self._name} line {number}: {cause}")
        tolerated = MAX_REPORTED
        if self._options.skip_bad_lines:
            tolerated = max(MAX_SKIPPED_OF_MOSTLY_BAD, self._good_count)
        if self._bad_count > tolerated:
            raise self._refusal()

    def _refusal(self) -> BulletinError:
        report = self.problems[:MAX_REPORTED]
        if self._bad_count > MAX_REPORTED:
            report.append("More lines are bad.")
        if self._options.skip_bad_lines:
            report.append("Too few lines are sound for the bad ones to be skipped.")
        else:
            report.append("Correct the file, or give --skip-bad-lines to read the rest.")
        return BulletinError("\n".join(report))

    def _unplaced_problem(self, first: Sequence[int]) -> str:
        where = ", ".join(map(str, first))
        if more := self._unplaced_count - len(first):
            where += f" and {more:,} more"
        lines = "line" if len(first) == 1 else "lines"
        return f"{self._name} {lines} {where}: left out, as no position or time is stated"


def read_bulletin(stream: BinaryIO, name: str, options: ReadOptions = _DEFAULTS) -> Bulletin:
    """Start on a seekable stream. An unknown or ambiguous format raises `BulletinError` here."""
    return Bulletin(stream, name, options)
