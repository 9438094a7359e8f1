"""Reading the Observation element: its prefectures, areas, cities and stations.

Most of the parsing time is spent here, so the tree is read a column at a time: lxml finds every
`Name` in C, which costs less than asking each element for its tag in Python.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from jmafeed.telegram import terms
from jmafeed.telegram.document import Element
from jmafeed.telegram.fields import BODY, INTENSITIES, Warnings, fold, quote, tidy
from jmafeed.vocabulary import Intensity

# The texts of the children of one name, by the element that they describe.
Column = dict[Element | None, str | None]
Row = tuple[Any, ...]

_REGION_TAGS = {"prefectures": "Pref", "areas": "Area", "cities": "City"}
_COMMON_FIELDS = ("Code", "Name", "Int", "MaxInt")
_RARE_TAGS = [BODY + name for name in ("Condition", "Revise", "K", "MaxLgInt", "LgInt", "Sva")]
_NOT_RECEIVED = fold(terms.NOT_RECEIVED)
_BANDS = ("1", "2", "3", "4", "5", "6", "7")
# Intensity 7 starts at 6.5, and the noise of a quiet day is about -3.
_LOWEST_K, _HIGHEST_K = -10, 10


def read_observation(observation: Element, warnings: Warnings) -> dict[str, list[Row]]:
    """Rows in the order of `Region`'s and `Station`'s fields, by the report's name for them."""
    reader = _Reader(observation, warnings)
    rows = {level: reader.regions(tag) for level, tag in _REGION_TAGS.items()}
    return rows | {"stations": reader.stations()}


class _Reader:
    """Reads the levels from the top down, because each needs the codes of those above it."""

    def __init__(self, observation: Element, warnings: Warnings) -> None:
        self.observation = observation
        self.warnings = warnings
        self.parent_codes: Column = {observation: None}
        self.columns: defaultdict[str, Column] = defaultdict(dict)
        for name in _COMMON_FIELDS:
            self.columns[name] = {e.getparent(): e.text for e in observation.iter(BODY + name)}
        for e in observation.iter(*_RARE_TAGS):
            self.columns[str(e.tag).removeprefix(BODY)][e.getparent()] = e.text

    def regions(self, tag: str) -> list[Row]:
        elements, columns = self._level(tag, "MaxInt")
        if not elements:
            return []
        self.parent_codes.update(zip(elements, columns[0], strict=True))
        classes: list[Any] = self._texts("MaxLgInt", elements)
        if any(classes):
            classes = [self.warnings.long_period_class("MaxLgInt", text) for text in classes]
        return self._rows(tag, [*columns, classes])

    def stations(self) -> list[Row]:
        elements, columns = self._level("IntensityStation", "Int")
        if not elements:
            return []
        codes = columns[0]
        if len(set(codes)) < len(codes):
            repeated = (code for code, count in Counter(codes).items() if code and count > 1)
            self.warnings += (
                f"station {quote(code)} is listed more than once" for code in repeated
            )
        ks: list[Any] = self._texts("K", elements)
        if any(ks):
            ks = list(map(self._k, codes, ks))
        motions: list[Any] = [None] * len(elements)
        if self.columns["LgInt"] or self.columns["Sva"]:
            motions = list(map(self._long_period, elements))
        return self._rows("IntensityStation", [*columns, ks, motions])

    def _level(self, tag: str, intensity_field: str) -> tuple[list[Element], list[list[Any]]]:
        """The elements of one level, and the columns that regions and stations share."""
        found = list(self.observation.iter(BODY + tag))
        elements = [each for each in found if each.getparent() in self.parent_codes]
        if len(elements) < len(found):
            self.warnings.append(f"{len(found) - len(elements)} {tag} out of place: passed over")
        if not elements:
            return [], []
        codes = self._texts("Code", elements)
        names = [name or "" for name in self._texts("Name", elements)]
        parents = [self.parent_codes[each.getparent()] for each in elements]
        texts = self._texts(intensity_field, elements)
        intensities = list(map(INTENSITIES.get, texts))
        notes: list[str | None] = [None] * len(elements)
        if not all(intensities):
            for i in (i for i, intensity in enumerate(intensities) if intensity is None):
                intensities[i], notes[i] = self._unusual_intensity(tag, codes[i], texts[i])
        if self.columns["Condition"]:
            for i, condition in enumerate(self._texts("Condition", elements)):
                if condition and fold(condition) == _NOT_RECEIVED:
                    notes[i] = "not_received_5_lower_or_more"
        revisions = self._texts("Revise", elements)
        if any(revisions):
            revisions = [terms.REVISIONS.get(text or "") for text in revisions]
        return elements, [codes, names, parents, intensities, notes, revisions]

    def _texts(self, name: str, elements: list[Element]) -> list[str | None]:
        column = self.columns[name]
        if not column:
            return [None] * len(elements)
        texts = list(map(column.get, elements))
        joined = "".join(filter(None, texts))
        return texts if " " not in joined and joined.isprintable() else list(map(tidy, texts))

    def _rows(self, tag: str, columns: list[list[Any]]) -> list[Row]:
        rows = list(zip(*columns, strict=True))
        if all(columns[0]):
            return rows
        codeless = (name for code, name, *_ in rows if not code)
        self.warnings += (f"{tag} {quote(name)} has no Code: passed over" for name in codeless)
        return [row for row in rows if row[0]]

    def _unusual_intensity(
        self, tag: str, code: str | None, text: str | None
    ) -> tuple[Intensity | None, str | None]:
        if text is None or text == terms.UNKNOWN:
            return None, "unknown"
        if fold(text) == _NOT_RECEIVED:
            return None, "not_received_5_lower_or_more"
        intensity = self.warnings.intensity(f"{tag} {quote(code)}: intensity", text)
        return intensity, None if intensity else "unreadable"

    def _k(self, code: str | None, text: str | None) -> float | None:
        what = f"IntensityStation {quote(code)}: K"
        k = self.warnings.number(what, text)
        if k is not None and not _LOWEST_K <= k <= _HIGHEST_K:
            self.warnings.append(f"{what} {k:g} is implausible")
        return k

    def _long_period(self, station: Element) -> dict[str, Any]:
        def by_band(name: str) -> Iterable[str | None]:
            texts = {e.get("PeriodicBand"): e.text for e in station.iterchildren(BODY + name)}
            return map(tidy, map(texts.get, _BANDS))

        as_class, as_number = self.warnings.long_period_class, self.warnings.number
        return {
            "max_class": as_class("LgInt", tidy(self.columns["LgInt"].get(station))),
            "max_sva_cm_s": as_number("Sva", tidy(self.columns["Sva"].get(station))),
            "class_by_band": [as_class("LgIntPerPeriod", t) for t in by_band("LgIntPerPeriod")],
            "sva_cm_s_by_band": [as_number("SvaPerPeriod", t) for t in by_band("SvaPerPeriod")],
        }
