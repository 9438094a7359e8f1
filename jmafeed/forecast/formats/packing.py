"""Grids and rates as bytes that deflate well. Stored forecasts are read by this for good."""

import json
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.grid.bins import MagnitudeBins
from jmafeed.forecast.grid.gridded import Dense, Factored, GriddedForecast, Rates, Summed
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.schedule import CLASSES, HOURLY

# Of a double's 52: six significant digits, in half the space.
KEPT_BITS = 20
# Hourly forecasts are most of what is stored. Four digits take a third less space again.
HOURLY_KEPT_BITS = 12


def as_stored(forecast: GriddedForecast) -> GriddedForecast:
    """A model's forecast with its rates rounded as a worker stores them."""
    start, end = forecast.window
    is_hourly = end - start == CLASSES[HOURLY].length
    # A table from a user's model keeps its six digits in every class.
    bits = HOURLY_KEPT_BITS if is_hourly and isinstance(forecast.rates, Factored) else KEPT_BITS
    return replace(forecast, rates=rounded(forecast.rates, bits))


def rounded(rates: Rates, bits: int = KEPT_BITS) -> Rates:
    """The same to within 1 in 2 ** (bits + 1). No rate becomes zero, however small."""

    def shorten(values: Floats) -> Floats:
        fraction, exponent = np.frexp(values)
        whole = np.rint(np.ldexp(fraction, bits + 1))
        return np.asarray(np.ldexp(whole, exponent - bits - 1))

    if isinstance(rates, Dense):
        return Dense(shorten(rates.values))
    return replace(rates, cells=shorten(rates.cells))


def pack_rates(rates: Rates) -> bytes:
    return _pack({}, *rates.arrays())


def unpack_rates(packed: bytes) -> Rates:
    _, arrays = _unpack(packed)
    if len(arrays) == 1:
        return Dense(*arrays)
    return Factored(*arrays) if arrays[0].ndim == 1 else Summed(*arrays)


def pack_grid(region: ForecastRegion, magnitudes: MagnitudeBins) -> bytes:
    header = {
        "name": region.name,
        "cell_deg": [region.cell_longitude_deg, region.cell_latitude_deg],
        "depth_edges_km": region.depth_edges_km,
        "approximate": region.approximate,
        "masked": region.masked,
        "magnitudes": asdict(magnitudes),
    }
    return _pack(header, region.longitude, region.latitude)


# Enough for every region with both sets of magnitudes, so that each builds its index once.
@lru_cache(maxsize=12)
def unpack_grid(packed: bytes) -> tuple[ForecastRegion, MagnitudeBins]:
    header, (longitude, latitude) = _unpack(packed)
    east_deg, north_deg = header["cell_deg"]
    edges, masked = tuple(header["depth_edges_km"]), tuple(header["masked"])
    region = ForecastRegion(
        header["name"],
        longitude,
        latitude,
        east_deg,
        north_deg,
        edges,
        header["approximate"],
        masked,
    )
    return region, MagnitudeBins(**header["magnitudes"])


def _pack(header: dict[str, Any], *arrays: Floats) -> bytes:
    """A line of JSON; then the first byte of every double, then every second byte, and so on."""
    line = json.dumps(header | {"shapes": [array.shape for array in arrays]}, sort_keys=True)
    values = np.concatenate([array.ravel() for array in arrays]).astype("<f8")
    return line.encode() + b"\n" + values.view(np.uint8).reshape(-1, 8).T.tobytes()


def _unpack(packed: bytes) -> tuple[dict[str, Any], list[Floats]]:
    line, _, planes = packed.partition(b"\n")
    header = json.loads(line)
    values = np.frombuffer(planes, np.uint8).reshape(8, -1).T.copy().view("<f8").ravel()
    shapes = header["shapes"]
    parts = np.split(values, np.cumsum([np.prod(shape) for shape in shapes[:-1]], dtype=int))
    return header, [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]
