"""Where events are sent."""

from pydantic import BaseModel


class SinkSettings(BaseModel):
    pass
