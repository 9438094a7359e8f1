"""Freezing a forecast in the database, and reading it back."""

import hashlib
import json
from datetime import timedelta

from jmafeed.catalog.forecast_events import ForecastIssued, ForecastKind
from jmafeed.database.connections import Connection
from jmafeed.domain.vocabulary import Clock
from jmafeed.experiment.store import forecasts
from jmafeed.experiment.store.forecasts import ForecastRow, StoredForecastError, get_blob, put_blob
from jmafeed.forecast.formats.packing import pack_grid, pack_rates, unpack_grid, unpack_rates
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import CLASSES, Window

# Until then only an earthquake gives a reason to score a forecast.
FIRST_SCORE_AFTER = timedelta(hours=1)


async def freeze(
    connection: Connection,
    forecast: GriddedForecast,
    kind: ForecastKind,
    catalog_seq: int,
    clock: Clock,
    *,
    fit_id: int | None = None,
    trigger_seq: int | None = None,
) -> ForecastIssued | None:
    """Store and announce a forecast. None if its model already has one for that round."""
    grid = await put_blob(connection, pack_grid(forecast.region, forecast.magnitudes))
    rates = await put_blob(connection, pack_rates(forecast.rates))
    id = await forecasts.next_id(connection, "forecasts")
    (start, end), is_update = forecast.window, kind == ForecastKind.UPDATE
    class_name, number = _place_in_schedule(forecast.round)
    now = clock()
    issued = ForecastIssued(
        id=id,
        kind=kind,
        model=forecast.model,
        version=forecast.version,
        author=forecast.author,
        region=forecast.region.name,
        approximate_region=forecast.region.approximate,
        class_name=class_name,
        round=None if is_update else number,
        starts_at=start,
        ends_at=end,
        min_magnitude=forecast.magnitudes.first,
        expected=forecast.expected,
        issued_at=now,
        retrospective=now > start and not is_update,
        catalog_seq=catalog_seq,
        trigger_seq=trigger_seq,
        sha256=_digest(forecast.model, forecast.window, grid, rates).hex(),
    )
    score_at = end if is_update else start + min(FIRST_SCORE_AFTER, end - start)
    if issued.retrospective:
        score_at = now
    stored = await forecasts.put_forecast(connection, issued, grid, rates, fit_id, score_at)
    return issued if stored else None


def digest_of(forecast: GriddedForecast) -> bytes:
    """The `sha256` that the forecast would be stored with."""
    packed = pack_grid(forecast.region, forecast.magnitudes), pack_rates(forecast.rates)
    grid, rates = (hashlib.sha256(each).digest() for each in packed)
    return _digest(forecast.model, forecast.window, grid, rates)


async def load_forecast(connection: Connection, id: int) -> GriddedForecast:
    """The forecast with this id in the `forecasts` view, checked against its hash."""
    row = await forecasts.forecast_row(connection, id)
    round = await load_round(connection, row)
    if _digest(row.model, round.window, row.grid_digest, row.rates_digest).hex() != row.sha256:
        raise StoredForecastError(f"forecast {id} no longer matches its hash")
    rates = unpack_rates(await get_blob(connection, row.rates_digest))
    digest = row.parameters_digest
    fitted = json.loads(await get_blob(connection, digest)) if digest else {}
    return GriddedForecast(row.model, round, rates, fitted, row.version, row.author, row.issued_at)


async def load_round(connection: Connection, row: ForecastRow) -> Round:
    region, magnitudes = unpack_grid(await get_blob(connection, row.grid_digest))
    return Round(region, row.window, magnitudes)


def _digest(model: str, window: Window, grid: bytes, rates: bytes) -> bytes:
    named = json.dumps([model, window.start.timestamp(), window.end.timestamp()])
    return hashlib.sha256(named.encode() + grid + rates).digest()


def _place_in_schedule(round: Round) -> tuple[str | None, int | None]:
    """The class that the round has the length and magnitudes of, and its number if official."""
    start = round.window.start
    for name, rules in CLASSES.items():
        if Round.of(round.region, name, start) == round:
            number = rules.number_at(start)
            return name, number if number > 0 and rules.window_of(number) == round.window else None
    return None, None
