"""Forecast files. Reading finds the format from the content; writing takes it from the name."""

import gzip
import re
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from io import SEEK_END, BytesIO
from itertools import chain
from pathlib import Path
from typing import BinaryIO, TypeVar

from jmafeed.domain.progress import Progress, no_progress
from jmafeed.files.output import open_output
from jmafeed.files.text import TextError, find_separator, head, line_blocks, pieces
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.formats.cells import short_name
from jmafeed.forecast.formats.forecastml import read_forecastml, write_forecastml
from jmafeed.forecast.formats.gridded_ascii import read_ascii, write_ascii
from jmafeed.forecast.formats.gridded_csv import find_columns, read_csv
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.schedule import Window

ASCII_SUFFIXES = (".dat", ".txt")
PIECES_BETWEEN_REPORTS = 500

T = TypeVar("T")


def default_name(forecast: GriddedForecast) -> Path:
    """The name that the testing centre recommends."""
    model = re.sub(r"[^\w.-]", "_", forecast.model)
    return Path(f"csep.{model}.xml")


def read_forecast(
    path: Path, window: Window | None = None, progress: Progress = no_progress
) -> GriddedForecast:
    """ForecastML, or gridded ASCII or CSV, gzipped or not. `window` is for a file with none."""
    with path.open("rb") as stream:
        try:
            source = stream if stream.seekable() else BytesIO(stream.read())
            return read_stream(source, short_name(_without_gz(path).stem), window, progress)
        except (ForecastError, TextError) as error:
            raise ForecastError(f"{path}: {error}") from None


def read_stream(
    stream: BinaryIO,
    default_model: str,
    window: Window | None = None,
    progress: Progress = no_progress,
) -> GriddedForecast:
    size = stream.seek(0, SEEK_END)
    stream.seek(0)

    def with_progress(parts: Iterable[T]) -> Iterator[T]:
        for part in parts:
            progress(f"reading {default_model}", stream.tell() / (size or 1))
            yield part

    beginning = head(stream)
    if beginning.lstrip().startswith("<"):
        return read_forecastml(with_progress(pieces(stream)), default_model)
    first_lines = beginning.split("\n", 200)[:200]
    separator = find_separator(first_lines)
    lines = chain.from_iterable(with_progress(line_blocks(stream)))
    if columns := find_columns(first_lines, separator):
        return read_csv(lines, separator, columns, default_model, window)
    return read_ascii(lines, separator, default_model, window)


def write_forecast(forecast: GriddedForecast, path: Path, progress: Progress = no_progress) -> None:
    """Gridded ASCII for .dat and .txt, otherwise ForecastML; gzipped for .gz."""
    write = write_ascii if _without_gz(path).suffix.lower() in ASCII_SUFFIXES else write_forecastml
    zipped = path.suffix.lower() == ".gz"
    with (
        open_output(path) as file,
        gzip.GzipFile(path.name, "wb", 3, file) if zipped else nullcontext(file) as target,
    ):
        # Both formats come in about one piece for each cell.
        for count, piece in enumerate(write(forecast)):
            target.write(piece.encode())
            if count % PIECES_BETWEEN_REPORTS == 0:
                progress(f"writing {path}", count / len(forecast.region))


def _without_gz(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path
