"""The frame reader, and the envelope inside a frame, on synthetic streams damaged at random."""

import random
from contextlib import suppress

from jmafeed.sources.jmbsc.frame import MESSAGE_TYPES, BadFrame, FrameReader
from jmafeed.telegram.bch import read_message
from jmafeed.telegram.errors import TelegramRejected
from tests.support.jmbsc import HEALTH_CHECK, frame, message

BODY = b"<Report>synthetic</Report>"
SENT = [*(frame(message(BODY, form)) for form in ("plain", "gzip", "zip")), HEALTH_CHECK] * 2


def damaged(rng):
    """The stream, with a few bytes replaced, added or dropped, and the place of the first."""
    stream = bytearray(b"".join(SENT))
    places = sorted(rng.sample(range(len(stream)), rng.randint(1, 3)), reverse=True)
    for at in places:
        new = rng.choice([rng.randbytes(1), b"%d" % rng.randrange(10), rng.randbytes(5), b""])
        stream[at : at + rng.randrange(3)] = new
    return bytes(stream), places[-1]


def read(stream, size):
    """The frames, and whether a bad one ended them."""
    reader, frames = FrameReader(), []
    try:
        for at in range(0, len(stream), size):
            for each in reader.feed(stream[at : at + size]):
                frames.append(each)
    except BadFrame:
        return frames, True
    return frames, False


def test_damage_costs_no_earlier_frame_and_raises_only_the_known_errors():
    rng, endings = random.Random(1), set()
    for _ in range(2000):
        stream, first_damage = damaged(rng)
        frames, is_bad = read(stream, rng.randint(1, 60))
        assert (frames, is_bad) == read(stream, len(stream))
        taken = b"".join(each.encode() for each in frames)
        assert stream.startswith(taken)
        assert len(b"".join(SENT[: len(frames) + 1])) > first_damage
        for each in frames:
            if each.type in MESSAGE_TYPES:
                with suppress(TelegramRejected):
                    read_message(each.payload, 1000)
        endings.add(is_bad)
    assert endings == {True, False}
