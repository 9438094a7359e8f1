"""Text and its cells as people save them: any usual encoding, line ending and separator."""

import codecs
import csv
import gzip
import io
import math
import re
import unicodedata
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import BinaryIO

from jmafeed.errors import JmafeedError
from jmafeed.files.signatures import GZIP_MAGIC, bom_encoding

# A few thousand catalog lines: enough to spread the cost of a batch, little enough to stay cached.
CHUNK_BYTES = 1 << 17
MAX_LINE_CHARACTERS = 1 << 16
MAX_DECODED_CHARACTERS = 1 << 28
# Catalogs shrink about 5 times and telegrams some tens of times. Bombs reach deflate's 1,000.
MAX_EXPANSION = 200
ALWAYS_ALLOWED_CHARACTERS = 1 << 22
UNDECODABLE = "\N{REPLACEMENT CHARACTER}"
BLANKS = " "  # as a separator: any run of white space
# What starts with # and is no comment: a cell that a spreadsheet could not work out.
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|VALUE!|REF!|DIV/0|NUM!|NAME\?|NULL!)")

_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_UNIT = re.compile(r"[(\[]?(?:-*|(?:deg|degrees?|°|度)[ _.]?(?:[NE]|north|east)?|k?m)[)\]]?", re.I)
_MINUS_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}", "---")


class TextError(JmafeedError):
    """Bytes that cannot be read as text, or text that cannot be read as a table."""


def decode(raw: bytes, most: int = MAX_DECODED_CHARACTERS) -> str:
    """The whole text, unpacked if it is gzipped, with every line ending as a newline."""
    parts, length = [], 0
    for piece in pieces(io.BytesIO(raw)):
        parts.append(piece)
        if (length := length + len(piece)) > most:
            raise TextError(f"the text is longer than {most:,} characters")
    text = "".join(parts)
    if damage := re.search(f"[{UNDECODABLE}\0]", text):
        line = text.count("\n", 0, damage.start()) + 1
        raise TextError(f"line {line} holds bytes that are not text; save the file as UTF-8")
    return text


def count_json_containers(text: str) -> int:
    """The most lists and objects that JSON text can hold. They, not bytes, decide its memory."""
    return text.count("[") + text.count("{")


def head(stream: BinaryIO) -> str:
    """The first `CHUNK_BYTES` or so, as text. Rewinds the stream."""
    start = stream.tell()
    try:
        return next(pieces(stream), "")
    finally:
        stream.seek(start)


def line_blocks(stream: BinaryIO) -> Iterator[list[str]]:
    """Every line, empty ones too, without its ending and some thousands at a time.

    A damaged byte becomes `UNDECODABLE`, so that the caller can name or skip that line alone.
    """
    rest, count = "", 0
    for piece in bounded_pieces(stream):
        lines = (rest + piece).split("\n")
        if max(map(len, lines)) > MAX_LINE_CHARACTERS:
            index = next(i for i, line in enumerate(lines) if len(line) > MAX_LINE_CHARACTERS)
            raise TextError(
                f"line {count + index + 1} is longer than {MAX_LINE_CHARACTERS:,} characters"
            )
        rest = lines.pop()
        count += len(lines)
        if lines:
            yield lines
    if rest := rest.rstrip("\x1a"):  # DOS ends a file with Ctrl-Z
        yield [rest]


def bounded_pieces(stream: BinaryIO) -> Iterator[str]:
    """The `pieces`, as long as they have not unpacked to an absurd size."""
    length = 0
    for piece in pieces(stream):
        length += len(piece)
        if length > max(ALWAYS_ALLOWED_CHARACTERS, MAX_EXPANSION * stream.tell()):
            raise TextError(f"it unpacks to over {MAX_EXPANSION} times its size; unpack it first")
        yield piece


def _chunks(stream: BinaryIO) -> Iterator[bytes]:
    start = stream.tell()
    zipped = stream.read(2) == GZIP_MAGIC
    stream.seek(start)
    source = gzip.GzipFile(fileobj=stream, mode="rb") if zipped else stream
    try:
        while chunk := source.read(CHUNK_BYTES):
            yield chunk
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise TextError(f"the gzip data is damaged or cut short ({error})") from error


def pieces(stream: BinaryIO) -> Iterator[str]:
    """The text a part at a time, with no regard to lines and no limit on its length."""
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    decoder = None
    chunks = _chunks(stream)
    for index, chunk in enumerate(chunks):
        if decoder is None:
            encoding = _marked_encoding(chunk) if index == 0 else None
            if encoding is None and not chunk.isascii():
                # The first wide character may be this chunk's last: look further before choosing.
                chunk += next(chunks, b"")
                encoding = _likely_encoding(chunk)
            if encoding is not None:
                decoder = codecs.getincrementaldecoder(encoding)("replace")
        piece = decoder.decode(chunk) if decoder else chunk.decode("ascii")
        # Files joined end to end have byte-order marks in the middle.
        yield newlines.decode(piece.replace("\ufeff", ""))
    yield newlines.decode(decoder.decode(b"", final=True) if decoder else "", final=True)


def _marked_encoding(start: bytes) -> str | None:
    if encoding := bom_encoding(start):
        return encoding
    # Without a mark, UTF-16 shows in the zero half of each digit and separator.
    even, odd = start[0:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > max(min(len(start), 4096) / 10, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _likely_encoding(chunk: bytes) -> str:
    sample = chunk.lstrip(bytes(range(128)))[: 1 << 13]

    def wide(encoding: str) -> list[str]:
        text = codecs.getincrementaldecoder(encoding)("replace").decode(sample)
        return re.findall(r"[^\x00-\x7f]", text)

    def everyday_japanese(encoding: str) -> float:
        """The share of symbols, kana and first-level kanji, which a wrong decoding seldom hits."""
        found = wide(encoding)
        common = sum(b"\x81" <= each.encode("cp932", "ignore") < b"\x99" for each in found)
        return common / max(len(found), 1)

    as_utf8 = wide("utf-8")
    if as_utf8 and as_utf8.count(UNDECODABLE) <= len(as_utf8) / 4:
        return "utf-8"
    japanese = max(("cp932", "euc_jp"), key=everyday_japanese)
    if everyday_japanese(japanese) > 0.3:
        return japanese
    # Western accents stand alone. Runs are some other script, better refused than garbled.
    return "utf-8" if re.search(rb"[\x80-\xff]{4}", sample) else "cp1252"


def plain(cell: str) -> str:
    """A cell without padding, and with full-width letters, digits and signs as ASCII."""
    return unicodedata.normalize("NFKC", cell).translate(_MINUS_SIGNS).strip()


def column_key(title: str) -> str:
    """A column's title without case, blanks or punctuation: "Depth (km)" is "depthkm"."""
    return re.sub(r"[\W_]+", "", plain(title).casefold())


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(plain(cell)) is not None


def to_number(cell: str) -> float:
    """A finite number, written with a decimal point or a decimal comma."""
    if is_number(cell) and math.isfinite(value := float(plain(cell).replace(",", "."))):
        return value
    raise TextError(f"{cell.strip()[:40]!r} is not a number")


def split(line: str, separator: str) -> list[str]:
    """The cells of one line, unquoted and trimmed."""
    if separator == BLANKS:
        line = " ".join(line.split())
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise TextError(f"the quoting is broken ({error})") from error
    return [cell.strip() for cell in cells]


def find_separator(lines: Sequence[str]) -> str:
    """The separator that cuts most of these lines into the same number of cells."""
    filled = [line for line in lines if line.strip()]
    sample = ([line for line in filled if not line.lstrip().startswith("#")] or filled)[:100]

    def fits(separator: str) -> bool:
        widths = Counter(len(split(line, separator)) for line in sample)
        del widths[1]
        return bool(widths) and (
            max(widths.values()) * 2 >= len(sample) or widths.total() >= 0.7 * len(sample)
        )

    def numbers(separator: str) -> int:
        return sum(is_number(cell) for line in sample for cell in split(line, separator))

    for separator in "\t;|":
        if fits(separator) and (numbers(separator) * 3 >= numbers(",") or not fits(",")):
            return separator
    if not fits(","):
        return BLANKS
    # In "139,05 35,05" the commas are decimal, but not in "5 Jan 2024,7" below "date,count".
    alike = [line for line in sample if line.count(",") == sample[-1].count(",")]
    titled = any(re.fullmatch(r"[^\s\d]+", line.strip()) for line in alike)
    between_digits = not (titled or re.search(r"\D,|,\D", sample[-1]))
    return BLANKS if between_digits and numbers(BLANKS) >= max(numbers(","), 2) else ","


def are_units(cells: Sequence[str]) -> bool:
    """Whether these cells are a row of units, such as `-`, `deg` and `(km)`, below a header."""
    return all(_UNIT.fullmatch(plain(cell)) for cell in cells)
