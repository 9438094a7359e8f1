"""Read a bulletin of any format, found from its content."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC
from itertools import islice
from operator import attrgetter
from typing import BinaryIO
from weakref import finalize

from jmafeed.bulletin.agency import attribute
from jmafeed.bulletin.coverage.survey import Survey
from jmafeed.bulletin.errors import BadLineError, BulletinError
from jmafeed.bulletin.formats.documents.workbook import sheet_as_text
from jmafeed.bulletin.formats.format import Block, Claim, Parsed
from jmafeed.bulletin.formats.recognition import find_format
from jmafeed.bulletin.formats.recognition import is_bulletin as is_bulletin
from jmafeed.bulletin.line import Line
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.skipping import MAX_REPORTED, BadLines, without
from jmafeed.bulletin.solutions import join_solutions
from jmafeed.domain.agencies import JMA
from jmafeed.domain.coverage import Coverage
from jmafeed.domain.vocabulary import JST
from jmafeed.files import text
from jmafeed.files.signatures import is_workbook

# Enough for the files that people join by hand, and small beside the import of a larger one.
MAX_SEARCHED_FOR_REPEATS = 100_000

_DEFAULTS = ReadOptions()


class Bulletin:
    """A file being read. Exhaust `batches` before asking for `agency`, `coverage` or `problems`."""

    def __init__(self, stream: BinaryIO, name: str, options: ReadOptions) -> None:
        self._name, self._options = name, options
        try:
            if is_workbook(stream):
                stream = sheet_as_text(stream)
                finalize(self, stream.close)
            self._stream, self._start = stream, stream.tell()
            self._format = find_format(text.head(stream), self._blocks, self._pieces, options)
        except (BulletinError, text.TextError) as error:
            raise BulletinError(f"{name}: {error}") from None
        self.format = self._format.name
        self.quality = self._format.quality
        self.assumptions = [f"{name}: {each}" for each in self._format.assumptions]
        self.agency = JMA
        # Lines left out: bad ones skipped on request, and those that state no position.
        self.problems: list[str] = []
        self._unplaced_count = 0
        self._coverage: Coverage | None = None

    @property
    def coverage(self) -> Coverage:
        if self._coverage is None:
            raise RuntimeError("coverage is known only once batches() is exhausted")
        return self._coverage

    def batches(self) -> Iterator[list[Line]]:
        """The lines in file order. An error can follow any batch: keep none until the end."""
        return join_solutions(self._batches())

    def _batches(self) -> Iterator[list[Line]]:
        self._unplaced_count = 0
        bad = BadLines(self._name, skip=self._options.skip_bad_lines)
        survey, unplaced, credits = Survey(), list[int](), Counter[str | None]()
        all_have_mechanisms = True
        try:
            for block in self._format.records(self._blocks()):
                lines = []
                for parsed in self._parse(block, bad):
                    lines += parsed.lines
                    survey.add(parsed.coverage_lines)
                    credits.update(map(attrgetter("agency"), parsed.lines))
                    bad.add_good(parsed.lines)
                    self._unplaced_count += len(parsed.unplaced)
                    unplaced += parsed.unplaced[: MAX_REPORTED - len(unplaced)]
                all_have_mechanisms &= all(map(attrgetter("mechanisms"), lines))
                if lines and (self._options.skip_bad_lines or not bad.count):
                    yield lines
        except text.TextError as error:
            raise BulletinError(f"{self._name}: {error}") from None
        self.problems = bad.skipped()
        if unplaced:
            self.problems.append(self._unplaced_problem(unplaced))
        self.agency, assumption = attribute(self._format, credits, self._options.agency)
        self._assume(*self._format.assumptions, assumption)
        # A list of the earthquakes that have mechanisms is a selection, in whatever format.
        claim = Claim.NOTHING if all_have_mechanisms else self._format.claim
        try:
            coverage = survey.coverage(claim, self._options)
        except BulletinError as error:
            raise BulletinError(f"{self._name}: {error}") from None
        self._coverage = self._without_skipped_days(coverage, bad) if bad.count else coverage

    def _assume(self, *assumptions: str | None) -> None:
        notes = (f"{self._name}: {each}" for each in assumptions if each)
        self.assumptions += [note for note in notes if note not in self.assumptions]

    def _without_skipped_days(self, coverage: Coverage, bad: BadLines) -> Coverage:
        """A user who states both ends of the coverage has the last word."""
        if not coverage.spans or (self._options.covers_from and self._options.covers_to):
            return coverage
        days = bad.incomplete_days(UTC if self._format.claim is Claim.UTC_DAYS else JST)
        which = "the days around its skipped lines are not"
        if days is None:
            which = "its lines are not in order of time and some were skipped, so no day is"
        self._assume(f"{which} taken as covered; --covers-from with --covers-to overrides this")
        spans = () if days is None else without(coverage.spans, days)
        return replace(coverage, spans=spans) if spans else Coverage()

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

    def _pieces(self) -> Iterator[str]:
        self._stream.seek(self._start)
        return text.bounded_pieces(self._stream)

    def _blocks(self) -> Iterator[Block]:
        self._stream.seek(self._start)
        first = 1
        for texts in text.line_blocks(self._stream):
            yield Block(range(first, first + len(texts)), texts)
            first += len(texts)

    def _parse(self, block: Block, bad: BadLines) -> Iterator[Parsed]:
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
            yield from self._parse(Block(numbers[:half], texts[:half]), bad)
            yield from self._parse(Block(numbers[half:], texts[half:]), bad)
        else:
            bad.add_bad(numbers[0], cause)

    def _unplaced_problem(self, first: Sequence[int]) -> str:
        where = ", ".join(map(str, first))
        if more := self._unplaced_count - len(first):
            where += f" and {more:,} more"
        lines = "line" if len(first) == 1 else "lines"
        return f"{self._name} {lines} {where}: left out, as no position or time is stated"


def read_bulletin(stream: BinaryIO, name: str, options: ReadOptions = _DEFAULTS) -> Bulletin:
    """Start on a seekable stream. An unknown or ambiguous format raises `BulletinError` here."""
    return Bulletin(stream, name, options)
