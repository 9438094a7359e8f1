"""A socket's message to a typed frame, and a data frame to the telegram in it."""

import base64
from typing import Annotated, Literal

from pydantic import BaseModel, Field, JsonValue, TypeAdapter, ValidationError

from jmafeed.errors import JmafeedError
from jmafeed.files.compression import CompressionError, decompress
from jmafeed.telegram.reading.document import MAX_BYTES

MAX_FRAME_BYTES = 2 * MAX_BYTES  # base64 adds a third


class FrameError(JmafeedError):
    """A message cannot be read as DMDATA documents it."""


class StartFrame(BaseModel):
    type: Literal["start"]


class PingFrame(BaseModel):
    type: Literal["ping"]
    ping_id: JsonValue = Field(None, alias="pingId")


class PongFrame(BaseModel):
    type: Literal["pong"]


class ErrorFrame(BaseModel):
    type: Literal["error"]
    # An integer by the documentation's table, and a word in its example.
    code: int | str | None = Field(None, union_mode="left_to_right")
    close: bool = True


class TelegramFrame(BaseModel):
    type: Literal["data"]
    id: str | None = None
    classification: str | None = None
    format: str | None = None
    compression: str | None = None
    encoding: str | None = None
    body: str

    @property
    def is_xml(self) -> bool:
        """False for the BUFR maps and plain-text products that share these classifications."""
        return self.format not in ("binary", "a/n")

    def telegram(self) -> bytes:
        match self.compression:
            case None:
                return self._decoded()
            case "gzip" | "zip":
                try:
                    return decompress(self._decoded(), self.compression, MAX_BYTES)
                except CompressionError as error:
                    raise FrameError(str(error)) from None
        raise FrameError(f"unknown compression {self.compression!r:.40}")

    def _decoded(self) -> bytes:
        try:
            if self.encoding == "base64":
                unbroken = self.body.encode().translate(None, b" \t\r\n")
                return base64.b64decode(unbroken, validate=True)
            if self.encoding in ("utf-8", None):
                return self.body.encode()
        except ValueError:
            raise FrameError(f"the body is not {self.encoding}") from None
        raise FrameError(f"unknown encoding {self.encoding!r:.40}")


Frame = StartFrame | PingFrame | PongFrame | ErrorFrame | TelegramFrame
_FRAME: TypeAdapter[Frame] = TypeAdapter(Annotated[Frame, Field(discriminator="type")])


def read_frame(message: str | bytes) -> Frame | None:
    """None for a type of message that DMDATA has added since."""
    try:
        return _FRAME.validate_json(message)
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        if first["type"] == "union_tag_invalid":
            return None
        raise FrameError(f"{'.'.join(map(str, first['loc']))} {first['msg']}".strip()) from None
