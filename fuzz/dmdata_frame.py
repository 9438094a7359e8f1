"""Any bytes, as a message, a packed body or an archive, are read or rejected with a cause.

python -m fuzz.dmdata_frame CORPUS_FOLDER -max_total_time=300
"""

import base64
import gzip
import json
import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["jmafeed", "gzip", "tarfile", "zipfile"]):
    from jmafeed.network.client import RequestError
    from jmafeed.sources.dmdata.archives import read_archive
    from jmafeed.sources.dmdata.frame import FrameError, TelegramFrame, read_frame
    from jmafeed.telegram.reading.document import MAX_BYTES


def read_message(message):
    try:
        if isinstance(frame := read_frame(message), TelegramFrame):
            assert len(frame.telegram()) <= MAX_BYTES
    except FrameError as error:
        assert str(error).isprintable()


def read(raw):
    read_message(raw)
    frame = {"type": "data", "encoding": "base64", "body": base64.b64encode(raw).decode()}
    for compression in ("gzip", "zip"):
        read_message(json.dumps(frame | {"compression": compression}))
    with suppress(RequestError):
        list(read_archive(gzip.compress(raw, compresslevel=0)))


if __name__ == "__main__":
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
