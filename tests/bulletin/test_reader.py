import gzip
import io
import random
import subprocess
import sys

import pytest

from jmafeed.bulletin.errors import BulletinError
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import is_bulletin, read_bulletin
from jmafeed.domain.coverage import Coverage
from tests.bulletin.reading import read, record, refusal

HEADER = "time,lat,lon,depth,mag\n"
GOOD = "2024-03-05T01:02:03Z,35,139,10,3\n"
BAD = "2024-03-05T01:02:03Z,north,139,10,3\n"


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b" \n\n",
        b'<?xml version="1.0"?><Report>1,2,3</Report>',
        "<Report/>".encode("utf-16"),
        gzip.compress(b"<Report/>"),
        b"<html><pre>404 Not Found</pre></html>",
        b'{"a": 1,\n"b": 2,\n"c": 3}',
        b"Notes on the 3 files here.\nAsk first, then copy.\n",
        b"\x1f\x8b and no more of gzip",
        random.Random(1).randbytes(5000),
        bytes(5000),
    ],
    ids=range(11),
)
def test_other_content_is_no_bulletin(content):
    stream = io.BytesIO(content)
    assert not is_bulletin(stream)
    assert stream.tell() == 0
    with pytest.raises(BulletinError, match=r"^f: "):
        read_bulletin(stream, "f")


def test_header_alone_is_an_empty_bulletin():
    bulletin = read(HEADER)
    assert (bulletin.lines, bulletin.coverage) == ([], Coverage())


def test_several_bad_lines_are_reported_at_once():
    message = refusal(HEADER + BAD + GOOD * 9000 + BAD * 50)
    assert message.count("latitude 'north'") == 10
    assert "f line 2: " in message
    assert "f line 9003: " in message
    assert "--skip-bad-lines" in message


def test_skipped_lines_are_listed_and_past_a_thousand_counted():
    bulletin = read(HEADER + (GOOD + BAD) * 1005 + GOOD * 19_000, skip_bad_lines=True)
    assert len(bulletin.lines) == 1005 + 19_000
    assert bulletin.problems[0] == "f line 3: latitude 'north' is not a number"
    assert bulletin.problems[1000:] == ["f: 5 more bad lines were skipped"]


def test_skipping_does_not_accept_a_file_of_bad_lines_alone():
    assert "Too few lines are sound" in refusal(HEADER + BAD * 3, skip_bad_lines=True)


def test_lines_come_before_the_file_has_been_read_through():
    stream = io.BytesIO((HEADER + GOOD * 100_000).encode())
    first = next(read_bulletin(stream, "f").batches())
    assert 1000 < len(first) < 10_000
    assert stream.tell() < len(stream.getvalue()) / 10


def test_gzip_cut_short_is_refused_even_when_skipping():
    packed = gzip.compress((HEADER + GOOD * 20_000).encode())
    assert "cut short" in refusal(packed[:-20], skip_bad_lines=True)


@pytest.mark.parametrize("sample", [HEADER + GOOD * 2, record() * 2])
def test_damage_gives_lines_or_a_typed_error(sample):
    generator, outcomes = random.Random(4), set()
    for _ in range(200):
        content = bytearray(sample.encode())
        content[generator.randrange(len(content))] = generator.choice(b'0 9-,"\n\0\xffe.')
        try:
            list(read_bulletin(io.BytesIO(content), "f").batches())
            outcomes.add("read")
        except BulletinError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_options_survive_json():
    options = ReadOptions(
        time_zone="JST", covers_from="2024-01-01T00:00+09:00", covers_area=(30, 40, 130, 140)
    )
    assert ReadOptions.model_validate_json(options.model_dump_json()) == options
    assert ReadOptions.model_validate(options.model_dump(mode="json")) == options


def test_readers_do_not_import_numpy():
    code = (
        "import sys, jmafeed.bulletin.reader, jmafeed.files.archives; print('numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
