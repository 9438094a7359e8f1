"""TOML files as people save them."""

import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from jmafeed.files.text import TextError, decode


def read_toml(file: Path) -> dict[str, Any]:
    """The file's tables, from any usual encoding. Raises TextError or OSError."""
    try:
        content = decode(file.read_bytes()).rstrip("\x1a")
        return tomllib.loads(content)
    except TextError as error:
        raise TextError(f"{file} is not valid TOML: {error}") from None
    except tomllib.TOMLDecodeError as error:
        raise TextError(f"{file} is not valid TOML: {error}{_hint(content, error)}") from None


def _hint(content: str, error: Exception) -> str:
    """The line may hold a secret, so it is not quoted."""
    if place := re.search(r"line (\d+), column (\d+)", str(error)):
        found = content.split("\n")[int(place[1]) - 1][int(place[2]) - 1 :][:1]
        if not found.isascii():
            return f": retype the {unicodedata.name(found, 'character').lower()} there as ASCII"
    return ": text goes in quotes" if str(error).startswith("Invalid value") else ""
