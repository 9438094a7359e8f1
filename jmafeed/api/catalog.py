"""`open_catalog`, and the object that it returns. Each method is one call into this package."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Self

from pydantic import SecretStr

from jmafeed.api.catalog_forecasts import ForecastMethods
from jmafeed.api.errors import ArgumentError
from jmafeed.api.filters import flag_of, read_options_of
from jmafeed.api.options import PathName, paths_of
from jmafeed.api.plot.draw import figure
from jmafeed.api.plot.request import chart_request
from jmafeed.api.reader import ReadOnlyData
from jmafeed.api.stats import stats
from jmafeed.api.status import status
from jmafeed.api.tables import data_frame
from jmafeed.errors import JmafeedError
from jmafeed.settings import check_database_url, load_settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Catalog(ForecastMethods):
    """An earthquake catalog to ask questions of. `open_catalog` makes one.

    Filters are keywords named like the command line's flags, with underscores for dashes. A time is
    text, a date or a datetime, and is UTC unless it states a zone. No method writes.
    """

    def __init__(self, data: ReadOnlyData, *, local: bool) -> None:
        self._data: ReadOnlyData = data
        self._local = local

    def earthquakes(self, **filters: Any) -> "DataFrame":
        """The rows of the `earthquakes` view that pass the filters, oldest first."""
        return data_frame(self._data, "earthquakes", filters)

    def intensities(self, **filters: Any) -> "DataFrame":
        """The rows of the `intensities` view for the earthquakes that pass the filters.

        `latitude`, `longitude` and `borrowed_position` are added, from `station_position`.
        """
        return data_frame(self._data, "intensities", filters)

    def realtime_intensities(self, **filters: Any) -> "DataFrame":
        """Like `intensities`, for the `realtime_intensities` view."""
        return data_frame(self._data, "realtime_intensities", filters)

    def long_period_intensities(self, **filters: Any) -> "DataFrame":
        """Like `intensities`, for the `long_period_intensities` view."""
        return data_frame(self._data, "long_period_intensities", filters)

    def area_intensities(self, **filters: Any) -> "DataFrame":
        """The rows of `area_intensities` for the earthquakes that pass the filters."""
        return data_frame(self._data, "area_intensities", filters)

    def predicted_intensities(self, **filters: Any) -> "DataFrame":
        """The rows of `predicted_intensities` for the earthquakes that pass the filters."""
        return data_frame(self._data, "predicted_intensities", filters)

    def tsunami_comments(self, **filters: Any) -> "DataFrame":
        """The rows of `tsunami_comments` for the earthquakes that pass the filters."""
        return data_frame(self._data, "tsunami_comments", filters)

    def mechanisms(self, **filters: Any) -> "DataFrame":
        """The rows of the `mechanisms` view for the earthquakes that pass the filters.

        The earthquake's time, position, depth and magnitude are added.
        """
        return data_frame(self._data, "mechanisms", filters)

    def stats(self, **keywords: Any) -> dict[str, Any]:
        """What `jmafeed stats --json` prints. Takes the filters, and that command's options."""
        return stats(self._data, keywords)

    def plot(self, kind: str, **keywords: Any) -> "Figure":
        """A chart of `jmafeed plot`, as a matplotlib figure to show, change or save.

        Takes the filters, `language`, `time_zone` and the kind's own options. `--class` is
        `class_`.
        """
        return figure(self._data, chart_request(kind, keywords))

    def status(self) -> dict[str, Any]:
        """What `jmafeed status --json` prints. `daemon` is None for a URL or files."""
        return status(self._data, local=self._local).as_json()

    def close(self) -> None:
        """Let the embedded database stop, and delete the temporary one that files were read to."""
        self._data.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_catalog(
    url: str | None = None,
    *,
    files: PathName | Iterable[PathName] | None = None,
    **reading: Any,
) -> Catalog:
    """Open the settings' database, or the one at `url`, or `files`, for reading.

    A role that sees only the `jmafeed` schema will do. `files` are whatever `jmafeed import` reads,
    and `reading` holds that command's flags for them, such as `time_zone="JST"`.
    """
    read_options = read_options_of(reading)
    paths = [] if files is None else paths_of(files, "--files")
    if files is not None and (url is not None or not paths):
        raise ArgumentError("give either a URL, or at least one file")
    if reading and not paths:
        raise ArgumentError("it says how to read `files`", flag_of(next(iter(reading))))
    for path in paths:
        if not path.exists():
            raise JmafeedError(f"{path}: no such file or folder")
    settings = load_settings()
    if url is not None:
        try:
            checked = SecretStr(check_database_url(str(url)))
        except ValueError as error:
            raise ArgumentError(f"{error}; for files, give files=[...]", "URL") from None
        settings = settings.model_copy(update={"database_url": checked})
    return Catalog(ReadOnlyData(settings, paths, read_options), local=url is None and not paths)
