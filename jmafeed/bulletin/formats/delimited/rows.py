"""A table's lines to its columns of cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.bulletin.formats.delimited.header import TIME_PARTS, Header
from jmafeed.bulletin.formats.format import FILLER, Block
from jmafeed.files.text import BLANKS, plain

MAX_LINES_IN_A_ROW = 20

_WHOLE_DEGREES = re.compile(r"\s*([+-]?\d+)(?:[.,]0*)?\s*")


def records(blocks: Iterable[Block], header: Header) -> Iterator[Block]:
    """One text for each row under the header, even a row with a line break in a quoted cell."""
    no_row = re.compile(f"{FILLER}|{re.escape(header.text)}$")
    below = (block.after(header.last_line) for block in blocks)
    return (block.without(no_row) for block in _rejoined(below, header))


def _rejoined(blocks: Iterable[Block], header: Header) -> Iterator[Block]:
    unfinished: list[tuple[int, str]] = []
    for block in blocks:
        if not unfinished and '"' not in "".join(block.texts):
            yield block
            continue
        rows = []
        for number, text in zip(*block, strict=True):
            # A quote left open by mistake must not swallow the whole rows after it.
            if unfinished and (
                text.count(header.separator) >= header.width - 1
                or len(unfinished) == MAX_LINES_IN_A_ROW
            ):
                rows += unfinished
                unfinished = []
            if unfinished and text.count('"') % 2:
                rows.append((unfinished[0][0], " ".join([*(t for _, t in unfinished), text])))
                unfinished = []
            elif unfinished or _ends_in_quotes(text, header.separator):
                unfinished.append((number, text))
            else:
                rows.append((number, text))
        yield Block.of(rows)
    yield Block.of(unfinished)


def _ends_in_quotes(text: str, separator: str) -> bool:
    return text.count('"') % 2 == 1 and len(_split([text, ""], separator)) == 1


def _split(texts: Sequence[str], separator: str) -> list[list[str]]:
    if separator == BLANKS:
        texts = [" ".join(text.split()) for text in texts]
    return list(csv.reader(texts, delimiter=separator, skipinitialspace=True))


def columns(texts: Sequence[str], header: Header) -> dict[str, Sequence[str]]:
    """The cells of these rows by role. A time or an angle in several columns comes joined."""
    cells = _plain_columns(texts, header) or _any_columns(texts, header)
    found = {role: cells[place] for role, place in header.columns.items()}
    if "date" in found or ("time" in found and set(TIME_PARTS[:3]) <= found.keys()):
        found["time"] = _stamps(found)
    for role in ("latitude", "longitude"):
        if minutes := found.get(f"{role}_minutes"):
            seconds = found.get(f"{role}_seconds", repeat("0"))
            found[role] = list(map(_angle, found[role], minutes, seconds))
        if letters := found.get(f"{role}_hemisphere"):
            found[role] = list(map(_with_hemisphere, found[role], letters))
    return found


def _angle(degrees: str, minutes: str, seconds: str) -> str:
    """Degrees that have decimals are the whole angle, whatever other columns repeat of it."""
    whole = _WHOLE_DEGREES.fullmatch(degrees)
    return f"{whole[1]}°{minutes.strip()}′{seconds.strip()}″" if whole else degrees


def _with_hemisphere(angle: str, letter: str) -> str:
    """A sign that agrees with the letter is dropped. Any other leaves the angle unreadable."""
    angle, letter = plain(angle), plain(letter).upper()
    return (angle.removeprefix("-") if letter in ("S", "W") else angle.removeprefix("+")) + letter


def _plain_columns(texts: Sequence[str], header: Header) -> list[Sequence[str]] | None:
    """One split for all the rows, if none is quoted. The newlines show that each is full width."""
    separator, step = header.separator, header.width + 1
    text = f"{separator}\n{separator}".join(texts)
    if separator == BLANKS or '"' in text:
        return None
    cells = text.split(separator)
    if len(cells) + 1 != step * len(texts) or cells[step - 1 :: step].count("\n") + 1 != len(texts):
        return None
    return [cells[place::step] for place in range(header.width)]


def _any_columns(texts: Sequence[str], header: Header) -> list[Sequence[str]]:
    try:
        rows = _split([*texts, ""], header.separator)
    except csv.Error:
        rows = []
    if len(rows) != len(texts) + 1:
        raise BadLineError(f"a quote is never closed in {quoted(texts[0])}")
    rows.pop()
    if set(map(len, rows)) != {header.width}:
        rows = [_fitted(row, header) for row in rows]
    return list(zip(*rows, strict=True))


def _fitted(row: list[str], header: Header) -> list[str]:
    last = header.width - 1
    if len(row) > last and header.separator == BLANKS and header.columns.get("region_name") == last:
        return [*row[:last], " ".join(row[last:])]
    if len(row) < header.width or "".join(row[header.width :]).strip():
        line = quoted(header.separator.join(row))
        raise BadLineError(f"{line} has {len(row)} cells, where the table has {header.width}")
    return row[: header.width]


def _stamps(found: dict[str, Sequence[str]]) -> Sequence[str]:
    dates = found.get("date") or _joined(found, TIME_PARTS[:3], "-")
    clocks = found.get("time") or _joined(found, TIME_PARTS[3:], ":")
    if not clocks:
        return dates
    # Beside a date column, the time column may still hold the whole date and time.
    is_whole = re.compile(r"\s*(\d{4}[-/年]|\d\d?[-/.]\d\d?[-/.]\d{4})").match
    return [
        clock if is_whole(clock) else f"{date.strip()} {clock.strip()}"
        for date, clock in zip(dates, clocks, strict=True)
    ]


def _joined(found: dict[str, Sequence[str]], roles: Sequence[str], mark: str) -> list[str]:
    parts = (map(str.strip, found[role]) for role in roles if role in found)
    return list(map(mark.join, zip(*parts, strict=True)))
