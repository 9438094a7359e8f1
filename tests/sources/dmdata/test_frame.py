import base64
import gzip
import json

import pytest

from jmafeed.sources.dmdata.frame import FrameError, read_frame
from jmafeed.telegram.reading.document import MAX_BYTES
from tests.sources.receiver import telegram
from tests.support.dmdata import data_frame

RAW = telegram("震度")


def unpack(frame):
    return read_frame(json.dumps(frame)).telegram()


@pytest.mark.parametrize(
    ("compression", "encoding"),
    [("gzip", "base64"), ("zip", "base64"), (None, "base64"), (None, "utf-8"), (None, None)],
)
def test_every_documented_form_gives_the_same_bytes(compression, encoding):
    assert unpack(data_frame(RAW, compression=compression, encoding=encoding)) == RAW


def test_base64_may_be_broken_into_lines():
    assert (
        unpack(data_frame(RAW) | {"body": base64.encodebytes(gzip.compress(RAW)).decode()}) == RAW
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"body": "not base64!"}, "not base64"),
        ({"body": "震度"}, "not base64"),
        ({"body": base64.b64encode(gzip.compress(RAW)[:-4]).decode()}, "damaged gzip"),
        ({"compression": "zip"}, "damaged zip"),
        ({"compression": "zstd"}, "unknown compression 'zstd'"),
        ({"encoding": "hex"}, "unknown encoding 'hex'"),
        ({"body": None}, "data.body"),
    ],
)
def test_a_bad_frame_is_rejected_with_its_cause(change, cause):
    with pytest.raises(FrameError, match=cause):
        unpack(data_frame(RAW) | change)


@pytest.mark.parametrize("compression", ["gzip", "zip"])
def test_decompression_has_a_limit(compression):
    with pytest.raises(FrameError, match="decompresses to over"):
        unpack(data_frame(bytes(MAX_BYTES + 1), compression=compression))


@pytest.mark.parametrize(
    "message", ["", "[]", "null", "{}", pytest.param("[" * 100_000, id="deep"), b"\xff"]
)
def test_a_message_that_is_no_frame_is_rejected(message):
    with pytest.raises(FrameError):
        read_frame(message)
