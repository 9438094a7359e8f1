"""Forecast files. Reading finds the format from the content; writing takes it from the name."""

import gzip
import os
import re
import sys
from collections.abc import Iterable
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.forecastml import read_forecastml, write_forecastml
from jmafeed.forecast.gridded import Forecast
from jmafeed.forecast.gridded_ascii import read_ascii, write_ascii
from jmafeed.forecast.listing import printable
from jmafeed.forecast.schedule import Window
from jmafeed.text import TextError, find_separator, head, line_blocks, pieces

ASCII_SUFFIXES = (".dat", ".txt")
STDOUT = Path("-")


def default_name(forecast: Forecast) -> Path:
    """The name that the testing centre recommends."""
    model = re.sub(r"[^\w.-]", "_", forecast.model)
    return Path(f"csep.{model}.xml")


def read_forecast(path: Path, window: Window | None = None) -> Forecast:
    """ForecastML or gridded ASCII, gzipped or not. `window` is for a file that states none."""
    with path.open("rb") as stream:
        try:
            source = stream if stream.seekable() else BytesIO(stream.read())
            return read_stream(source, printable(_without_gz(path).stem), window)
        except (ForecastError, TextError) as error:
            raise ForecastError(f"{path}: {error}") from None


def read_stream(stream: BinaryIO, default_model: str, window: Window | None = None) -> Forecast:
    beginning = head(stream)
    if beginning.lstrip().startswith("<"):
        return read_forecastml(pieces(stream), default_model)
    separator = find_separator(beginning.split("\n", 200)[:200])
    return read_ascii(chain.from_iterable(line_blocks(stream)), separator, default_model, window)


def write_forecast(forecast: Forecast, path: Path) -> None:
    """Gridded ASCII for .dat and .txt, otherwise ForecastML; gzipped for .gz."""
    write = write_ascii if _without_gz(path).suffix.lower() in ASCII_SUFFIXES else write_forecastml
    if path == STDOUT:
        sys.stdout.buffer.writelines(piece.encode() for piece in write(forecast))
        return
    if path.exists() and not path.is_file():
        _save(write(forecast), path, zipped=False)
        return
    # Half a gridded ASCII file would pass for a forecast of half the region.
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        _save(write(forecast), partial, zipped=path.suffix.lower() == ".gz")
        partial.replace(path.resolve())
    except OSError as error:
        raise ForecastError(f"cannot write {path}: {error.strerror}") from error
    finally:
        partial.unlink(missing_ok=True)


def _save(text: Iterable[str], path: Path, *, zipped: bool) -> None:
    with gzip.open(path, "wb", compresslevel=3) if zipped else path.open("wb") as file:
        file.writelines(piece.encode() for piece in text)


def _without_gz(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path
