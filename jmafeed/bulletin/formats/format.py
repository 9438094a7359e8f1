"""What the reader asks of each format."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum, auto
from itertools import compress
from re import Pattern
from typing import NamedTuple, Protocol

from jmafeed.bulletin.line import Line
from jmafeed.domain.vocabulary import Quality
from jmafeed.files.text import CHUNK_BYTES, SPREADSHEET_ERROR, TextError

# Of one earthquake. The most widely felt have had under 3,000 stations.
MAX_LINES_IN_A_RECORD = 20_000
# Far over any format's width, so a line that is cut to this still gets its error.
_LONGEST_LINE_IN_A_RECORD = 500

# Empty rows, bare separators, rules, code fences and comments. What a spreadsheet writes for a
# cell that it cannot show ("#N/A", "#####") is a damaged row, not a comment.
FILLER = (
    r"""[\s,;|"=\-\x1a]*+$|```"""
    rf"|\s*+(?!{SPREADSHEET_ERROR.pattern}|#{{4,}}[,;\t])#"
)
_FILLER = re.compile(FILLER)


class Claim(Enum):
    """The time that a format is complete for."""

    NOTHING = auto()
    LISTED_DAYS = auto()
    LISTED_DAYS_MAYBE_CUT = auto()
    # The rest run from the first line to the last.
    UTC_DAYS = auto()
    JST_DAYS = auto()
    JST_DAYS_IF_WHOLE = auto()


class Block(NamedTuple):
    """Lines of text, with their numbers in the file."""

    numbers: Sequence[int]
    texts: Sequence[str]

    @classmethod
    def of(cls, rows: Sequence[tuple[int, str]]) -> "Block":
        return cls([number for number, _ in rows], [text for _, text in rows])

    def without(self, unwanted: Pattern[str]) -> "Block":
        if not any(map(unwanted.match, self.texts)):
            return self
        kept = [not unwanted.match(text) for text in self.texts]
        return Block(list(compress(self.numbers, kept)), list(compress(self.texts, kept)))

    def after(self, number: int) -> "Block":
        count = bisect_right(self.numbers, number)
        return Block(self.numbers[count:], self.texts[count:])


def below_titles(blocks: Iterable[Block], first_line: Pattern[str]) -> Iterator[Block]:
    blocks = iter(blocks)
    for block in blocks:
        for number, text in zip(*block, strict=True):
            if first_line.search(text):
                yield block.after(number - 1)
                yield from blocks
                return


def in_blocks(records: Iterable[tuple[int, str]]) -> Iterator[Block]:
    """Numbered records, gathered into blocks of about the usual size."""
    rows, size = [], 0
    for number, text in records:
        rows.append((number, text))
        if (size := size + len(text)) >= CHUNK_BYTES:
            yield Block.of(rows)
            rows, size = [], 0
    yield Block.of(rows)


def grouped(
    blocks: Iterable[Block], opens: Callable[[str, Sequence[str]], bool]
) -> Iterator[Block]:
    """Records of several lines, each as one text under the number of its first line.

    `opens` tells from a line, and the lines of the record so far, whether it starts the next.
    """

    def records() -> Iterator[tuple[int, str]]:
        first, lines = 0, list[str]()
        for block in blocks:
            for number, text in zip(*block.without(_FILLER), strict=True):
                text = text[:_LONGEST_LINE_IN_A_RECORD].replace("\N{NO-BREAK SPACE}", " ")
                if lines and opens(text, lines):
                    yield first, "\n".join(lines)
                    lines = []
                first = first if lines else number
                lines.append(text)
                if len(lines) > MAX_LINES_IN_A_RECORD:
                    raise TextError(
                        f"line {first} has over {MAX_LINES_IN_A_RECORD:,} lines under it"
                    )
        if lines:
            yield first, "\n".join(lines)

    return in_blocks(records())


class Parsed(NamedTuple):
    lines: list[Line]
    # The lines that show what the file covers: not those taken from other catalogs or telegrams.
    coverage_lines: list[Line]
    # The numbers of sound lines that state no position or no time, and so are no origin.
    unplaced: Sequence[int] = ()


class BulletinFormat(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def quality(self) -> Quality: ...

    @property
    def agency(self) -> str | None:
        """Whose catalog the format or the file's head says it is. None leaves that to its lines."""

    @property
    def claim(self) -> Claim: ...

    @property
    def assumptions(self) -> Sequence[str]: ...

    def records(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """What should be hypocentres, one a text: no titles, headings or empty rows."""

    def parse(self, block: Block) -> Parsed:
        """Read them all, or raise `BadLineError` for any one of them."""
