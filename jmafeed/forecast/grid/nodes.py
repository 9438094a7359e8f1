"""Node lists: the centres of a region's cells, as the testing centre hands them out."""

from pathlib import Path

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.files.table import Table, read_table
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.region import ForecastRegion, MisplacedNode


def read_nodes(
    path: Path, name: str, cell_deg: float, depth_edges_km: tuple[float, ...]
) -> ForecastRegion:
    table = read_table(path.read_bytes(), str(path))
    longitude, latitude = positions(table)
    try:
        region = ForecastRegion(name, longitude, latitude, cell_deg, cell_deg, depth_edges_km)
    except MisplacedNode as error:
        hint = "; give the cells' size with --cell-degrees" if "grid" in str(error) else ""
        raise ForecastError(
            f"{path} line {table.rows[error.index].number}: {error}{hint}"
        ) from None
    # A coarser list also lies on a finer grid, where it would be a sieve of separate cells.
    stride = int(np.gcd.reduce(np.concatenate([region.columns, region.rows])))
    if stride > 1 and (region.node_at(longitude + stride * cell_deg, latitude) >= 0).mean() >= 0.5:
        raise ForecastError(
            f"{path}: the nodes are {stride * cell_deg:g}° apart, but {name}'s cells are "
            f"{cell_deg:g}°; give --cell-degrees {stride * cell_deg:g}"
        )
    return region


def positions(table: Table) -> tuple[Floats, Floats]:
    """Longitudes and latitudes: the columns with those titles, or else the first two."""
    if not table.rows:
        raise ForecastError(f"{table.name} holds no rows of longitude and latitude")
    east = table.column("lon", "longitude", "long", "lng", "lon deg", "longitude deg", "x", "経度")
    north = table.column("lat", "latitude", "lat deg", "latitude deg", "y", "緯度")
    if east is None or north is None:
        east, north = 0, 1
    return numbers(table, east), numbers(table, north)


def numbers(table: Table, column: int) -> Floats:
    return np.array([table.number(row, column) for row in table.rows])
