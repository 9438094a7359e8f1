"""Read a whole bulletin at once, and write synthetic ones."""

import io
from datetime import datetime
from types import SimpleNamespace

import pytest

from jmafeed.bulletin.errors import BulletinError
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import is_bulletin, read_bulletin
from jmafeed.domain.vocabulary import JST
from tests.support.needs import shared


def read(content, **options):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    assert is_bulletin(stream)
    bulletin = read_bulletin(stream, "f", ReadOptions(**options))
    lines = [line for batch in bulletin.batches() for line in batch]
    return SimpleNamespace(
        lines=lines,
        format=bulletin.format,
        quality=bulletin.quality,
        agency=bulletin.agency,
        coverage=bulletin.coverage,
        problems=bulletin.problems,
        assumptions=bulletin.assumptions,
    )


def refusal(content, **options):
    with pytest.raises(BulletinError) as caught:
        read(content, **options)
    return str(caught.value)


def real(name):
    return shared(f"catalogs/{name}").read_bytes()


def jst(*parts):
    return datetime(*parts, tzinfo=JST)


def record(time=None, **columns):
    """A synthetic 96-column record. `c53="A3"` writes "A3" from column 53."""
    text = (
        f"J{time or jst(2020, 1, 2, 3, 4):%Y%m%d%H%M}0567 012 353000 030 1394500 040 1234056"
        f"21V   511   3 97{'SYNTHETIC BAY':24} 20K"
    )
    for column, value in columns.items():
        start = int(column[1:]) - 1
        text = text[:start] + value + text[start + len(value) :]
    return text + "\n"
