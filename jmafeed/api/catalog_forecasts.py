"""The methods of `Catalog` that make and test forecasts."""

from collections.abc import Callable, Mapping, Sequence
from inspect import signature
from keyword import iskeyword
from typing import Any, cast

from jmafeed.api.data import CatalogData, OneAgency
from jmafeed.api.errors import ArgumentError
from jmafeed.api.filters import check_keywords, read_options_of
from jmafeed.api.forecasts.backtest import backtest
from jmafeed.api.forecasts.evaluate import evaluate
from jmafeed.api.forecasts.forecast import forecast, save
from jmafeed.api.forecasts.outlook import FILTERS, outlook
from jmafeed.api.forecasts.report import ScoreReport
from jmafeed.api.options import PathName
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.models.registry import ModelLike

_TESTING_KEYWORDS = ("against", "simulations", "seed")


class ForecastMethods:
    """Keywords are named like the flags, with `class_` and `from_` for `--class` and `--from`.

    A model is a name such as "etas", text of the form "module:Class", or an object: see `Model`.
    Every method also takes `agency`, which says whose earthquakes count.
    """

    _data: CatalogData

    def forecast(
        self, model: ModelLike, *, out: PathName | None = None, **keywords: Any
    ) -> GriddedForecast:
        """Forecast one round, learning only from before its start. With `out`, also write it.

        It needs `region`, `class_` and `start`, and takes `nodes`, `cell_degrees`, `layer_km`,
        `weights`, `renewal` and `learn_until`. For example: `catalog.forecast("etas",
        region="kanto", class_="1day", start="2024-02-01").expected`.
        """
        data = self._data_of(keywords.pop("agency", None))
        made = forecast(data, model, **_keywords_for(forecast, keywords))
        if out:
            save(made, out)
        return made

    def evaluate(
        self,
        forecast: GriddedForecast | PathName | None = None,
        *,
        model: ModelLike | None = None,
        **keywords: Any,
    ) -> ScoreReport:
        """Run the CSEP tests, and return what `evaluate --json` prints.

        Give a forecast or its file, or else a `model` with the keywords of `forecast`. It also
        takes `against` (a forecast, a file or a model), `weights`, `simulations` and `seed`, and
        `start` and `end` for a file that states no dates.
        """
        agency = keywords.pop("agency", None)
        data = self._data_of(agency)
        if forecast is not None and model is None:
            if "region" not in keywords:
                return evaluate(data, forecast, **_keywords_for(evaluate, keywords))
            # As in the other methods, the model may come first.
            model, forecast = cast(ModelLike, forecast), None
        if model is None or forecast is not None:
            raise ArgumentError("give either a forecast or a model")
        testing = {key: keywords.pop(key) for key in _TESTING_KEYWORDS if key in keywords}
        return evaluate(data, self.forecast(model, agency=agency, **keywords), **testing)

    def backtest(self, model: ModelLike | Sequence[ModelLike], **keywords: Any) -> ScoreReport:
        """Forecast and test past rounds, and return what `backtest --json` prints.

        It needs `region`, `class_`, `from_` and `to`, and takes `against`, `nodes`,
        `cell_degrees`, `layer_km`, `renewal`, `refit_days`, `workers` and `scheduler`. With
        `live=True`, each forecast sees only what the service would have known. `model` and
        `cell_degrees` may be lists. `pandas.DataFrame(result["results"])` has a row for each round
        and model.
        """
        data = self._data_of(keywords.pop("agency", None))
        return backtest(data, model, **_keywords_for(backtest, keywords))

    def outlook(self, model: ModelLike | None = None, **keywords: Any) -> ScoreReport:
        """The chance of an earthquake in an area, as `outlook --json` prints it.

        It takes `start` (by default now), `days` (7), `minmagnitude` (5), the filters of position
        and depth, `as_of`, `as_issued` and `agency`. A `model` supplies the expected number, on the
        cells of `region` and `nodes`. For example: `catalog.outlook(area="noto")["probability"]`.
        """
        filters = {key: keywords.pop(key) for key in FILTERS if key in keywords}
        return outlook(self._data, model, filters, **_keywords_for(outlook, keywords, FILTERS))

    def _data_of(self, agency: str | None) -> CatalogData:
        if agency is None:
            return self._data
        return OneAgency(self._data, read_options_of({"agency": agency}).agency)


def _keywords_for(
    question: Callable[..., object], given: Mapping[str, Any], also: Sequence[str] = ()
) -> dict[str, Any]:
    """Checked against the function's own, with "class" and "from" as `class_` and `from_`."""
    keywords = {f"{key}_" if iskeyword(key) else key: value for key, value in given.items()}
    if len(keywords) < len(given):
        raise ArgumentError("a keyword is given twice, with and without its underscore")
    parameters = signature(question).parameters.values()
    own = (each.name for each in parameters if each.kind is each.KEYWORD_ONLY)
    check_keywords(keywords, (*own, *also))
    return keywords
