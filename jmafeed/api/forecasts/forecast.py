"""Making one forecast."""

from dataclasses import replace
from pathlib import Path

from jmafeed.api.data import CatalogData
from jmafeed.api.errors import ArgumentError
from jmafeed.api.forecasts.arguments import (
    TimeLike,
    checking_arguments,
    model_of,
    region_of,
    round_time_of,
)
from jmafeed.api.hypocentres import hypocentres
from jmafeed.api.options import PathName
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.selection import select
from jmafeed.domain.vocabulary import utc_now
from jmafeed.forecast.formats.files import default_name, write_forecast
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.weights import read_weights, reweighted
from jmafeed.forecast.models.fit_progress import reporting_fits_to
from jmafeed.forecast.models.learning import before
from jmafeed.forecast.models.registry import ModelLike, make_forecast
from jmafeed.forecast.renewal.model import warn_of_idle_sources, with_renewal
from jmafeed.forecast.renewal.sources import read_sources


def forecast(
    data: CatalogData,
    model: ModelLike,
    *,
    region: str,
    class_: str,
    start: TimeLike,
    nodes: PathName | None = None,
    cell_degrees: float | None = None,
    layer_km: float | None = None,
    weights: PathName | None = None,
    renewal: PathName | None = None,
    learn_until: TimeLike | None = None,
    progress: Progress = no_progress,
) -> GriddedForecast:
    """Forecast one round, learning only from before its start, or before `learn_until`."""
    named, cells = model_of(model), region_of(region, nodes, cell_degrees, layer_km)
    with checking_arguments():
        round = Round.of(cells, class_.lower(), round_time_of(start, "--start"))
    factors = read_weights(Path(weights), cells) if weights else None
    until = round_time_of(learn_until, "--learn-until") if learn_until else round.window.start
    if until > round.window.start:
        raise ArgumentError("it is after the start of the round", "--learn-until")
    if renewal:
        sources = read_sources(Path(renewal), round.window.start)
        warn_of_idle_sources(sources, round)
        named = with_renewal(named, sources)
    past = before(hypocentres(data, select(endtime=until), progress), until)
    progress(f"fitting {named.name}", 0)
    with reporting_fits_to(progress):
        made = make_forecast(named, past, round)
    if learn_until:
        made = replace(made, parameters=made.parameters | {"learn_until": until.isoformat()})
    return replace(made if factors is None else reweighted(made, factors), issued_at=utc_now())


def save(made: GriddedForecast, out: PathName | None, progress: Progress = no_progress) -> Path:
    """Write a forecast to `out`, or else under the name that CSEP recommends. Returns the path."""
    path = Path(out) if out else default_name(made)
    write_forecast(made, path, progress)
    return path
