"""What the entries of an Observation mean: intensities, K and long-period ground motion."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from jmafeed.domain.vocabulary import Intensity
from jmafeed.telegram import terms
from jmafeed.telegram.mismatches import intensity_mismatch
from jmafeed.telegram.reading.document import Element
from jmafeed.telegram.reading.entries import STATION, Entries, walk
from jmafeed.telegram.reading.fields import BODY, INTENSITIES, Fields, Warnings, fold, quote, tidy
from jmafeed.telegram.reading.station_scan import scan

# The values of a level's regions or stations, by field. A field that none has is left out.
Columns = dict[str, list[Any]]

_REPORT_FIELDS = {"Pref": "prefectures", "Area": "areas", "City": "cities", STATION: "stations"}
_NOT_RECEIVED = fold(terms.NOT_RECEIVED)
_BANDS = ("1", "2", "3", "4", "5", "6", "7")
# Intensity 7 starts at 6.5, and no instrument is quiet enough for -10.
_LOWEST_K, _HIGHEST_K = -10, 10
_USUAL_KS = {f"{n / 10:.1f}": n / 10 for n in range(10 * _LOWEST_K, 10 * _HIGHEST_K + 1)}


def read_observation(observation: Element, warnings: Warnings) -> dict[str, Columns]:
    """The values of a report's `prefectures`, `areas`, `cities` and `stations`."""
    levels = scan(observation) or walk(observation, warnings)
    return {
        _REPORT_FIELDS[tag]: (_stations if tag == STATION else _regions)(tag, entries, warnings)
        for tag, entries in levels.items()
        if entries.codes
    }


def _regions(tag: str, entries: Entries, warnings: Warnings) -> Columns:
    columns = _shared_columns(tag, entries, "max_intensity", warnings)
    if entries.fields:
        columns["max_long_period_class"] = [
            warnings.long_period_class("MaxLgInt", each.text("MaxLgInt")) for each in entries.fields
        ]
    return columns


def _stations(tag: str, entries: Entries, warnings: Warnings) -> Columns:
    if len(set(entries.codes)) < len(entries.codes):
        for code, times in Counter(entries.codes).items():
            if times > 1:
                warnings.append(f"{tag} {quote(code)} is listed {times} times")
    columns = _shared_columns(tag, entries, "intensity", warnings)
    if any(entries.ks):
        columns["k"] = [_k(*each, warnings) for each in zip(entries.codes, entries.ks, strict=True)]
        for code, intensity, k in zip(
            entries.codes, columns["intensity"], columns["k"], strict=True
        ):
            if mismatch := intensity_mismatch(intensity, k):
                warnings.append(f"{tag} {quote(code)}: {mismatch}")
    if entries.fields:
        columns["long_period"] = [_long_period(each, warnings) for each in entries.fields]
    return columns


def _shared_columns(
    tag: str, entries: Entries, intensity_field: str, warnings: Warnings
) -> Columns:
    intensities = list(map(INTENSITIES.get, entries.intensities))
    columns: Columns = {
        "code": entries.codes,
        "name": entries.names,
        "parent_code": entries.parent_codes,
        intensity_field: intensities,
    }
    if not all(intensities) or any(entries.conditions):
        notes = columns["intensity_note"] = [None] * len(intensities)
        for i, condition in enumerate(entries.conditions):
            if intensities[i] is None:
                what = f"{tag} {quote(entries.codes[i])}: intensity"
                intensities[i], notes[i] = _unusual_intensity(
                    what, entries.intensities[i], warnings
                )
            if condition and fold(condition) == _NOT_RECEIVED:
                notes[i] = "not_received_5_lower_or_more"
    if any(entries.revisions):
        columns["revision"] = list(map(terms.REVISIONS.get, entries.revisions))
    return columns


def _unusual_intensity(
    what: str, text: str | None, warnings: Warnings
) -> tuple[Intensity | None, str | None]:
    if text is None or text == terms.UNKNOWN:
        return None, "unknown"
    if fold(text) == _NOT_RECEIVED:
        return None, "not_received_5_lower_or_more"
    intensity = warnings.intensity(what, text)
    return intensity, None if intensity else "unreadable"


def _k(code: str, text: str | None, warnings: Warnings) -> float | None:
    if text is None:
        return None
    if text in _USUAL_KS:
        return _USUAL_KS[text]
    what = f"{STATION} {quote(code)}: K"
    k = warnings.number(what, text)
    if k is not None and not _LOWEST_K <= k <= _HIGHEST_K:
        warnings.append(f"{what} {k:g} is implausible")
    return k


def _long_period(station: Fields, warnings: Warnings) -> dict[str, Any] | None:
    max_class, max_sva = station.text("LgInt"), station.text("Sva")
    if max_class is None and max_sva is None:
        return None

    def by_band(name: str, read: Callable[[str, str | None], object]) -> list[object]:
        texts = {each.get("PeriodicBand"): each.text for each in station.all(BODY + name)}
        return [read(name, tidy(texts.get(band))) for band in _BANDS]

    return {
        "max_class": warnings.long_period_class("LgInt", max_class),
        "max_sva_cm_s": warnings.number("Sva", max_sva),
        "class_by_band": by_band("LgIntPerPeriod", warnings.long_period_class),
        "sva_cm_s_by_band": by_band("SvaPerPeriod", warnings.number),
    }
