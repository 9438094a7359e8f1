"""Reweighting a forecast by cell, for what is known of Q or velocity structure."""

import hashlib
import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.files.table import Table, read_table
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.bins import OUTSIDE
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.nodes import numbers, positions
from jmafeed.forecast.grid.region import ForecastRegion

log = logging.getLogger(__name__)


def reweighted(forecast: GriddedForecast, weights: Floats) -> GriddedForecast:
    """Each cell's rates times its weight, scaled so that the total stays as it was."""
    weights = weights / (weights.max() or 1.0)
    left = float(forecast.rates.by_cell() @ weights)
    if not left > 0:
        raise ForecastError("the weights are zero wherever the forecast is not")
    digest = hashlib.sha256(weights.tobytes()).hexdigest()
    weighted = forecast.scaled(weights * (forecast.expected / left))
    return replace(weighted, parameters=forecast.parameters | {"weights_sha256": digest})


def read_weights(path: Path, region: ForecastRegion) -> Floats:
    """A weight for each cell, from rows of `lon lat weight` or `lon lat depth_km weight`.

    A row with no depth weights all layers. Cells that no row names get 1.
    """
    table = read_table(path.read_bytes(), str(path))
    node = region.node_at(*positions(table))
    depth_column, weight_column = _columns(table)
    weight = numbers(table, weight_column)
    layer = np.zeros_like(node)
    if depth_column is not None:
        layer = region.layer_at(numbers(table, depth_column))

    weights = np.ones(region.shape)
    lines: dict[tuple[int, int], int] = {}
    for index, row in enumerate(table.rows):
        cell = int(layer[index]), int(node[index])
        if weight[index] < 0:
            raise ForecastError(f"{path} line {row.number}: weight {weight[index]:g} is negative")
        if cell in lines:
            raise ForecastError(f"{path} line {row.number}: the same cell as line {lines[cell]}")
        if OUTSIDE not in cell:
            lines[cell] = row.number
            weights[slice(None) if depth_column is None else cell[0], cell[1]] = weight[index]
    if not lines:
        raise ForecastError(
            f"{path}: no row lies in {region.label}; rows are `lon lat [depth_km] weight`"
        )
    if outside := len(table.rows) - len(lines):
        log.warning("%s: passed over %d rows that lie outside %s", path, outside, region.label)
    return weights.ravel()


def _columns(table: Table) -> tuple[int | None, int]:
    depth = table.column("depth_km", "depth", "dep", "z", "深さ", "深さ(km)")
    weight = table.column("weight", "weights", "w", "factor", "重み")
    if weight is not None:
        return depth, weight
    widths = [max(n for n, cell in enumerate(row.cells, 1) if cell) for row in table.rows]
    width = max(widths)
    if width not in (3, 4) or depth == width - 1:
        raise ForecastError(
            f"{table.name} line {table.rows[widths.index(width)].number}: expected "
            "`lon lat weight`, `lon lat depth_km weight`, or a header with a `weight` column"
        )
    return (2 if width == 4 else None), width - 1
