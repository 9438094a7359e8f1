"""What the readers of reference tables share: the size limit, the text and its JSON."""

import json
from pathlib import Path
from typing import Any

from jmafeed.errors import JmafeedError
from jmafeed.files.text import TextError, count_json_containers, decode

# A table is read whole. JMA's are under 0.5 MB, and DMDATA's list of stations is about 2 MB.
MAX_TABLE_BYTES = 16 * 2**20
MAX_NAME_CHARACTERS = 200
# Tables have a few lists and objects for each station.
MAX_TABLE_CONTAINERS = 500_000


class TableError(JmafeedError):
    """A reference table cannot be read. Nothing of it is stored."""


def read_bounded(path: Path) -> bytes:
    """A file's bytes, but no more of them than `table_text` needs to refuse it."""
    with path.open("rb") as file:
        return file.read(MAX_TABLE_BYTES + 1)


def table_text(raw: bytes, name: str, error_type: type[TableError] = TableError) -> str:
    """A table's text, without the blanks around it."""
    if len(raw) > MAX_TABLE_BYTES:
        raise error_type(f"{name} is larger than the {MAX_TABLE_BYTES >> 20} MB a table may be")
    try:
        text = decode(raw, MAX_TABLE_BYTES).strip().rstrip("\x1a")
    except TextError as error:
        raise error_type(f"{name}: {error}") from None
    if text[:15].lower().startswith(("<!doctype html", "<html")):
        raise error_type(f"{name} is a web page, not a table")
    return text


def table_json(text: str, name: str, error_type: type[TableError] = TableError) -> Any:
    """The value that a table's text holds as JSON."""
    if count_json_containers(text) > MAX_TABLE_CONTAINERS:
        raise error_type(f"{name} has over {MAX_TABLE_CONTAINERS:,} lists and objects")
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise error_type(f"{name} is not valid JSON: {error}") from None
