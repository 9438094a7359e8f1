"""Reading the Observation element: its prefectures, areas, cities and stations.

Most of the parsing time is spent here, so the tree is read a column at a time: lxml finds every
`Name` in C, which costs less than asking each element for its tag in Python.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import compress, count
from operator import not_
from typing import Any

from jmafeed.telegram import terms
from jmafeed.telegram.document import Element
from jmafeed.telegram.fields import (
    BODY,
    INTENSITIES,
    MAX_LABEL_LENGTH,
    Warnings,
    fold,
    is_tidy,
    label,
    quote,
    tidy,
)
from jmafeed.vocabulary import Intensity

# The texts of the children of one name, by the element that they describe.
Texts = dict[Element | None, str | None]
# The values of a level's regions or stations, by field. A field that none has is left out.
Columns = dict[str, list[Any]]

_REGION_TAGS = {"prefectures": "Pref", "areas": "Area", "cities": "City"}
_COMMON_TAGS = {
    "Code": [BODY + "Code"],
    "Name": [BODY + "Name"],
    "Int": [BODY + "Int", BODY + "MaxInt"],
}
_RARE_TAGS = [BODY + name for name in ("Condition", "Revise", "K", "MaxLgInt", "LgInt", "Sva")]
_NOT_RECEIVED = fold(terms.NOT_RECEIVED)
_BANDS = ("1", "2", "3", "4", "5", "6", "7")
# Intensity 7 starts at 6.5, and no instrument is quiet enough for -10.
_LOWEST_K, _HIGHEST_K = -10, 10


def read_observation(observation: Element, warnings: Warnings) -> dict[str, Columns]:
    """The values of a report's `prefectures`, `areas`, `cities` and `stations`."""
    reader = _Reader(observation, warnings)
    levels = {level: reader.regions(tag) for level, tag in _REGION_TAGS.items()}
    levels["stations"] = reader.stations()
    return {level: columns for level, columns in levels.items() if columns}


class _Reader:
    """Reads the levels from the top down, because each needs the codes of those above it."""

    def __init__(self, observation: Element, warnings: Warnings) -> None:
        self.observation = observation
        self.warnings = warnings
        self.parent_codes: Texts = {observation: None}
        self.texts: dict[str, Texts] = {
            name: {e.getparent(): e.text for e in observation.iter(*tags)}
            for name, tags in _COMMON_TAGS.items()
        }
        for e in observation.iter(*_RARE_TAGS):
            self.texts.setdefault(str(e.tag).removeprefix(BODY), {})[e.getparent()] = e.text

    def regions(self, tag: str) -> Columns:
        elements, columns = self._level(tag, "max_intensity")
        if not elements:
            return {}
        self.parent_codes.update(zip(elements, columns["code"], strict=True))
        if "MaxLgInt" in self.texts:
            columns["max_long_period_class"] = [
                self.warnings.long_period_class("MaxLgInt", text)
                for text in self._column("MaxLgInt", elements)
            ]
        return self._those_with_codes(tag, columns)

    def stations(self) -> Columns:
        elements, columns = self._level("IntensityStation", "intensity")
        if not elements:
            return {}
        codes = columns["code"]
        if len(set(codes)) < len(codes):
            for code, times in Counter(filter(None, codes)).items():
                if times > 1:
                    self.warnings.append(f"IntensityStation {quote(code)} is listed {times} times")
        if "K" in self.texts:
            columns["k"] = list(map(self._k, codes, self._column("K", elements)))
        if "LgInt" in self.texts or "Sva" in self.texts:
            classes, peaks = self._column("LgInt", elements), self._column("Sva", elements)
            columns["long_period"] = list(map(self._long_period, elements, classes, peaks))
        return self._those_with_codes("IntensityStation", columns)

    def _level(self, tag: str, intensity_field: str) -> tuple[list[Element], Columns]:
        """The elements of one level, and the columns that regions and stations share."""
        elements = list(self.observation.iter(BODY + tag))
        if not elements:
            return [], {}
        try:
            parents = [self.parent_codes[each.getparent()] for each in elements]
        except KeyError:
            # Under a tag that is not yet defined, the same names could mean something else.
            self.warnings.append(f"{tag} inside an unknown element: passed over")
            elements = [each for each in elements if each.getparent() in self.parent_codes]
            parents = [self.parent_codes[each.getparent()] for each in elements]
        codes, names = self._column("Code", elements), self._column("Name", elements)
        if len(max(filter(None, codes), key=len, default="")) > MAX_LABEL_LENGTH:
            codes = list(map(label, codes))
        intensities = list(map(INTENSITIES.get, map(self.texts["Int"].get, elements)))
        columns: Columns = {
            "code": codes,
            "name": names if all(names) else [name or "" for name in names],
            "parent_code": parents,
            intensity_field: intensities,
        }
        if not all(intensities) or "Condition" in self.texts:
            notes = columns["intensity_note"] = [None] * len(elements)
            for i in _where(map(not_, intensities)):
                intensities[i], notes[i] = self._unusual_intensity(tag, codes[i], elements[i])
            conditions = self.texts.get("Condition", {})
            for i in _where(map(conditions.get, elements)):
                if _is_not_received(tidy(conditions[elements[i]])):
                    notes[i] = "not_received_5_lower_or_more"
        if "Revise" in self.texts:
            columns["revision"] = list(map(terms.REVISIONS.get, self._column("Revise", elements)))
        return elements, columns

    def _column(self, name: str, elements: list[Element]) -> list[str | None]:
        texts = list(map(self.texts.get(name, {}).get, elements))
        return texts if is_tidy("".join(filter(None, texts))) else list(map(tidy, texts))

    def _those_with_codes(self, tag: str, columns: Columns) -> Columns:
        codes = columns["code"]
        if all(codes):
            return columns
        for code, name in zip(codes, columns["name"], strict=True):
            if not code:
                self.warnings.append(f"{tag} {quote(name)} has no usable Code: passed over")
        return {field: list(compress(column, codes)) for field, column in columns.items()}

    def _unusual_intensity(
        self, tag: str, code: str | None, element: Element
    ) -> tuple[Intensity | None, str | None]:
        text = tidy(self.texts["Int"].get(element))
        if text is None or text == terms.UNKNOWN:
            return None, "unknown"
        if _is_not_received(text):
            return None, "not_received_5_lower_or_more"
        intensity = self.warnings.intensity(f"{tag} {quote(code)}: intensity", text)
        return intensity, None if intensity else "unreadable"

    def _k(self, code: str | None, text: str | None) -> float | None:
        what = f"IntensityStation {quote(code)}: K"
        k = self.warnings.number(what, text)
        if k is not None and not _LOWEST_K <= k <= _HIGHEST_K:
            self.warnings.append(f"{what} {k:g} is implausible")
        return k

    def _long_period(
        self, station: Element, max_class: str | None, max_sva: str | None
    ) -> dict[str, Any]:
        def by_band(name: str, read: Callable[[str, str | None], object]) -> list[object]:
            texts = {e.get("PeriodicBand"): e.text for e in station.iterchildren(BODY + name)}
            return [read(name, tidy(texts.get(band))) for band in _BANDS]

        return {
            "max_class": self.warnings.long_period_class("LgInt", max_class),
            "max_sva_cm_s": self.warnings.number("Sva", max_sva),
            "class_by_band": by_band("LgIntPerPeriod", self.warnings.long_period_class),
            "sva_cm_s_by_band": by_band("SvaPerPeriod", self.warnings.number),
        }


def _where(flags: Iterable[object]) -> list[int]:
    return list(compress(count(), flags))


def _is_not_received(text: str | None) -> bool:
    return text is not None and fold(text) == _NOT_RECEIVED
