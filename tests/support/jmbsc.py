"""A loopback stand-in for JMBSC's sender, written from what other receivers expect of it."""

import asyncio
import gzip
import io
import zipfile
from contextlib import suppress

from tests.support.waiting import until

HEADING = b"\nVXSE53 RJTD 010710"
HEALTH_CHECK, HEALTH_REPLY = b"00000003ENchk", b"00000003ENCHK"
XML_FLAGS = {None: 0x00, "plain": 0x04, "gzip": 0x08, "zip": 0x0C}


def message(body, form="gzip", sequence=229, heading=HEADING):
    """A BCH, a heading and a body. A `form` of None is a product that is not XML."""
    if form == "gzip":
        body = gzip.compress(body, compresslevel=1, mtime=0)
    elif form == "zip":
        with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("telegram.xml", body)
        body = buffer.getvalue()
    flags = bytes([XML_FLAGS[form], 0x50, 0, 0, 0x30, len(heading)])
    return b"\x45" + sequence.to_bytes(3) + flags + bytes(10) + heading + body


def frame(payload, type=b"bI"):
    return b"%08d" % len(payload) + type + payload


def acknowledgement(sent):
    return b"00000033ENACK" + sent[:30]


class Sender:
    def __init__(self, reader, writer):
        self.reader, self.writer = reader, writer

    @classmethod
    async def connect(cls, port):
        """Returns once something listens there."""

        async def attempt():
            with suppress(ConnectionError):
                return cls(*await asyncio.open_connection("127.0.0.1", port))

        return await until(attempt)

    async def ask(self, sent, reply):
        self.writer.write(sent)
        await self.expect(reply)

    async def expect(self, reply):
        assert await asyncio.wait_for(self.reader.readexactly(len(reply)), 60) == reply

    async def check_health(self):
        await self.ask(HEALTH_CHECK, HEALTH_REPLY)

    async def send(self, raw, form="gzip"):
        """Send a telegram as a checkpoint, and return once it is acknowledged."""
        sent = frame(message(raw, form))
        await self.ask(sent, acknowledgement(sent))

    async def is_closed(self):
        with suppress(ConnectionError):
            return await asyncio.wait_for(self.reader.read(), 60) == b""
        return True

    def close(self):
        self.writer.transport.abort()
