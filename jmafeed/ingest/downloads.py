"""Importing a bulletin that a source has downloaded."""

import logging
from io import BytesIO

from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.write.bulletins import import_bulletin
from jmafeed.database.connections import Database

log = logging.getLogger(__name__)


async def import_download(database: Database, content: bytes, name: str) -> None:
    async with database.writer() as connection:
        if done := await import_bulletin(connection, BytesIO(content), name, ReadOptions()):
            log.info("imported %d lines of %s", done.summary.line_count, name)
