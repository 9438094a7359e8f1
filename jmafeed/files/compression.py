"""Unpacking one gzipped or zipped message in memory, up to a limit."""

import gzip
import io
import zipfile
import zlib
from typing import Literal

from jmafeed.errors import JmafeedError

# The standard library's unpackers tell of damage in all of these ways, besides their own.
DAMAGE = OSError, EOFError, ValueError, IndexError, RuntimeError, OverflowError, zlib.error


class CompressionError(JmafeedError):
    """Packed bytes are damaged, or unpack to too much."""


def decompress(packed: bytes, compression: Literal["gzip", "zip"], max_bytes: int) -> bytes:
    """The content of a gzip stream, or of a zip archive of one file."""
    try:
        if compression == "gzip":
            with gzip.GzipFile(fileobj=io.BytesIO(packed)) as file:
                raw = file.read(max_bytes + 1)
        else:
            raw = _unzip(packed, max_bytes + 1)
    except (*DAMAGE, zipfile.BadZipFile):
        raise CompressionError(f"damaged {compression} data") from None
    if len(raw) > max_bytes:
        raise CompressionError(f"the body decompresses to over {max_bytes:,} bytes")
    return raw


def _unzip(packed: bytes, size: int) -> bytes:
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        members = [member for member in archive.infolist() if not member.filename.endswith("/")]
        if len(members) != 1:
            raise CompressionError(f"the zip holds {len(members)} files instead of one")
        # zipfile cannot bound what its other methods expand to.
        if members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise CompressionError("the zip is neither stored nor deflated")
        with archive.open(members[0]) as file:
            return file.read(size)
