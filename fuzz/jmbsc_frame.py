"""Any bytes on a JMBSC line give the same frames however they are cut, or a cause to close it.

python -m fuzz.jmbsc_frame CORPUS_FOLDER -max_total_time=300
"""

import sys

import atheris

with atheris.instrument_imports(include=["jmafeed", "gzip", "zipfile"]):
    from jmafeed.sources.jmbsc.frame import BadFrame, FrameReader
    from jmafeed.telegram.bch import read_message, starts_with_bch
    from jmafeed.telegram.errors import TelegramRejected

MAX_BODY_BYTES = 10_000


def read_stream(raw, chunk_bytes):
    reader, frames = FrameReader(), []
    try:
        for at in range(0, len(raw), chunk_bytes):
            for frame in reader.feed(raw[at : at + chunk_bytes]):
                frames.append(frame)
    except BadFrame as error:
        assert str(error).isprintable()
        return frames, str(error)
    return frames, None


def read_payload(payload):
    starts_with_bch(payload)
    try:
        message = read_message(payload, MAX_BODY_BYTES)
    except TelegramRejected as error:
        assert str(error).isprintable()
    else:
        assert message.heading.isprintable()
        assert len(message.body) <= max(MAX_BODY_BYTES, len(payload))


def read(raw):
    frames, cause = read_stream(raw, len(raw) + 1)
    assert (frames, cause) == read_stream(raw, 7)
    assert raw.startswith(b"".join(frame.encode() for frame in frames))
    for frame in frames:
        if reply := frame.reply():
            assert int(reply[:8]) == len(reply) - 10 <= 33
        read_payload(frame.payload)
    read_payload(raw)


if __name__ == "__main__":
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
