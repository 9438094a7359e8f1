"""Importing a bulletin that a source has downloaded."""

import logging
from io import BytesIO

from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.write.bulletins import import_bulletin
from jmafeed.database.connections import Database

log = logging.getLogger(__name__)


async def import_download(database: Database, content: bytes, name: str) -> None:
    """Sources fetch a file again unasked, so an unchanged one must not undo a later import."""
    stream = BytesIO(content)
    async with database.writer() as connection:
        if done := await import_bulletin(connection, stream, name, ReadOptions(), reinstate=False):
            log.info("imported %d lines of %s", done.summary.line_count, name)
