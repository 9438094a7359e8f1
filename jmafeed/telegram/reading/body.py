"""Reading the Body of a modelled telegram into its report."""

from typing import Any

from jmafeed.domain.vocabulary import Kind
from jmafeed.telegram import reports, terms
from jmafeed.telegram.errors import TelegramRejected
from jmafeed.telegram.reading.earthquake import read_earthquake
from jmafeed.telegram.reading.fields import Fields, Warnings, quote
from jmafeed.telegram.reading.forecast import read_forecast
from jmafeed.telegram.reading.observation import read_observation
from jmafeed.telegram.values import Hypocentre

MODELS: dict[str, type[reports.SeismicReport]] = {
    "VXSE43": reports.EarlyWarning,
    "VXSE44": reports.EarlyWarning,
    "VXSE45": reports.EarlyWarning,
    "VXSE47": reports.RealtimeIntensity,
    "VXSE51": reports.IntensityFlash,
    "VXSE52": reports.HypocentreReport,
    "VXSE53": reports.EarthquakeReport,
    "VXSE61": reports.HypocentreUpdate,
    "VXSE62": reports.LongPeriodReport,
}

# More than there are in JMA's table.
_MAX_COMMENT_CODES = 200
_COMMENT_KINDS = {
    "WarningComment": "warning",
    "ForecastComment": "forecast",
    "ObservationComment": "observation",
    "VarComment": "other",
}


def read_body(body: Fields, head: dict[str, Any], warnings: Warnings) -> dict[str, Any]:
    """The values that a modelled report adds to those of its head."""
    model = MODELS[head["type"]]
    comments = body.within("Comments")
    values: dict[str, Any] = {
        "cancelled": head["info_type"] is terms.InfoType.CANCELLATION,
        "text": body.text("Text"),
        "comments": _fixed_comments(comments),
        "free_comment": comments.text("FreeFormComment"),
    }
    if model is reports.EarthquakeReport:
        values["distant"] = terms.DISTANT_EARTHQUAKE in (head["head_title"] or "")
    if values["cancelled"]:
        return values

    earthquake, intensity = body.within("Earthquake"), body.within("Intensity")
    if not earthquake and not intensity:
        # As the newest of its series, it would replace a report that does say something.
        raise TelegramRejected(
            f"{head['type']} has no Earthquake and no Intensity in its Body, "
            f"yet is no cancellation (InfoType is {quote(head['info_type_text'])})"
        )
    early = reports.EarlyReport in model.__mro__
    if early:
        values["final"] = terms.FINAL_REPORT in (body.text("NextAdvisory") or "")
    if earthquake:
        hypocentre, accuracy = read_earthquake(earthquake, head["issued_at"], early, warnings)
        values["hypocentre"] = hypocentre
        if early:
            values["accuracy"] = accuracy
        if values.get("distant") and _mentions_eruption(values["free_comment"], hypocentre):
            values["kind"] = Kind.ERUPTION
    elif model is not reports.IntensityFlash:
        warnings.append("Body has no Earthquake")

    if model is reports.EarlyWarning:
        if forecast := intensity.within("Forecast"):
            values["forecast"] = read_forecast(forecast, warnings)
    elif reports.ObservedReport in model.__mro__:
        observation = intensity.within("Observation")
        if observation.element is not None:
            values |= read_observation(observation.element, warnings)
        if not early:
            values["max_intensity"] = warnings.intensity("MaxInt", observation.text("MaxInt"))
        if model is reports.LongPeriodReport:
            values |= _long_period_summary(observation, comments, warnings)
    return values


def _fixed_comments(comments: Fields) -> list[dict[str, Any]]:
    return [
        {
            "kind": kind,
            "text": comment.text("Text"),
            "codes": (comment.text("Code") or "").split(maxsplit=_MAX_COMMENT_CODES),
        }
        for name, kind in _COMMENT_KINDS.items()
        if (comment := comments.within(name))
    ]


def _mentions_eruption(free_comment: str | None, hypocentre: Hypocentre) -> bool:
    # JMA reports an eruption abroad as a distant earthquake, and only the free text says otherwise.
    # A real earthquake's text may mention a volcano too, but then it has a magnitude.
    text = free_comment or ""
    return terms.ERUPTION in text and (
        hypocentre.magnitude_note == "unknown" or terms.NO_EARTHQUAKE_OCCURRED in text
    )


def _long_period_summary(
    observation: Fields, comments: Fields, warnings: Warnings
) -> dict[str, Any]:
    strongest = observation.text("MaxLgInt")
    return {
        "max_long_period_class": warnings.long_period_class("MaxLgInt", strongest),
        "long_period_category": warnings.integer("LgCategory", observation.text("LgCategory")),
        "details_url": comments.text("URI"),
    }
