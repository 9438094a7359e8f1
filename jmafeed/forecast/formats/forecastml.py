"""ForecastML, as CSEP-Japan specifies it (Nanjo, Hirata and Tsuruoka 2009) and as it is found."""

import re
from collections.abc import Iterable, Iterator
from xml.parsers import expat
from xml.sax.saxutils import escape

from jmafeed.files.text import TextError
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.formats.cells import (
    UNNAMED_REGION,
    CellCollector,
    ForecastHeader,
    ListedCell,
    add_rate,
    instant,
    number,
    short_name,
    stamp,
)
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.schedule import Window

NAMESPACE = "http://www.scec.org/xml-ns/csep/forecast/0.1"

# The format has no element for a region's name, so it goes in a comment that others pass over.
REGION_COMMENT = re.compile(r" region: ([\w.]{1,40}(?: \(approximate outline\))?) ")

# Real files nest five deep, with a tag every few dozen characters.
MAX_DEPTH = 32
MAX_CHARACTERS_WITHOUT_TAG = 1 << 20
MAX_CHARACTERS = 1 << 31
MAX_TAGS_WITHOUT_CELL = 10_000

HEADER_TEXTS = frozenset(
    {
        "modelName",
        "version",
        "author",
        "issueDate",
        "forecastStartDate",
        "forecastEndDate",
        "defaultMagBinDimension",
        "lastMagBinOpen",
    }
)


def write_forecastml(forecast: GriddedForecast) -> Iterator[str]:
    region, magnitudes = forecast.region, forecast.magnitudes
    issued_at = (forecast.issued_at or forecast.window.start).replace(microsecond=0)
    yield f"""\
<?xml version='1.0' encoding='UTF-8'?>
<!-- region: {region.label} -->
<CSEPForecast xmlns='{NAMESPACE}'>
  <forecastData publicID='smi:org.scec/csep/forecast/1'>
    <modelName>{escape(forecast.model)}</modelName>
    <version>{escape(forecast.version)}</version>
    <author>{escape(forecast.author)}</author>
    <issueDate>{stamp(issued_at)}</issueDate>
    <forecastStartDate>{stamp(forecast.window.start)}</forecastStartDate>
    <forecastEndDate>{stamp(forecast.window.end)}</forecastEndDate>
    <defaultCellDimension latRange='{region.cell_latitude_deg}' \
lonRange='{region.cell_longitude_deg}'/>
    <defaultMagBinDimension>{magnitudes.width}</defaultMagBinDimension>
    <lastMagBinOpen>{magnitudes.last_open:d}</lastMagBinOpen>
"""
    bins = "".join(f"        <bin m='{m}'>%.8e</bin>\n" for m in magnitudes.centres.tolist())
    nodes = list(zip(region.longitude.tolist(), region.latitude.tolist(), strict=True))
    masked, rows = set(region.masked), enumerate(forecast.rows())
    for top, bottom in region.depth_ranges_km:
        yield f"    <depthLayer max='{bottom}' min='{top}'>\n"
        for (longitude, latitude), (cell, rates) in zip(nodes, rows, strict=False):
            mask = " mask='0'" if cell in masked else ""
            opening = f"      <cell lat='{latitude}' lon='{longitude}'{mask}>\n"
            yield f"{opening}{bins % rates}      </cell>\n"
        yield "    </depthLayer>\n"
    yield "  </forecastData>\n</CSEPForecast>\n"


def read_forecastml(pieces: Iterable[str], default_model: str) -> GriddedForecast:
    """Read decoded text piece by piece. No tree is built, so memory goes only to the rates."""
    reader = _Reader()
    reader.feed(pieces)
    return reader.listing.forecast(reader.header(default_model))


class _Reader:
    def __init__(self) -> None:
        self.listing = CellCollector()
        self._texts: dict[str, str] = {}
        self._cell_deg: tuple[float, float] | None = None
        self._region_label = UNNAMED_REGION
        self._layer: tuple[float, float] | None = None
        self._cell: ListedCell | None = None
        self._rates: dict[float, float] = {}
        self._masked_bins = 0
        self._magnitude = 0.0
        self._open: list[str] = []
        self._characters: list[str] = []
        self._without_tag = self._without_cell = 0
        # Prefixes are cut off and namespaces not compared: the element names are telling enough.
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters.append
        parser.CommentHandler = self._comment
        parser.StartDoctypeDeclHandler = self._refuse_doctype

    def feed(self, pieces: Iterable[str]) -> None:
        total = 0
        try:
            for piece in pieces:
                piece = piece if total else piece.lstrip()
                total += len(piece)
                self._without_tag += len(piece)
                self._parser.Parse(piece.rstrip("\x1a"))
                if self._without_tag > MAX_CHARACTERS_WITHOUT_TAG or total > MAX_CHARACTERS:
                    raise self._fault("the file, or one text in it, is too long for a forecast")
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise ForecastError(
                f"line {error.lineno}: the XML is damaged or cut short ({cause})"
            ) from None

    def header(self, default_model: str) -> ForecastHeader:
        texts = self._texts
        if self._cell_deg is None:
            raise ForecastError("<defaultCellDimension> is missing")
        name = ""
        try:
            start = instant(texts[name := "forecastStartDate"])
            end = instant(texts[name := "forecastEndDate"])
            width = number(texts[name := "defaultMagBinDimension"])
            last_open = _truth(texts.get(name := "lastMagBinOpen", "1"))
            issued_at = instant(texts[name]) if texts.get(name := "issueDate") else None
        except KeyError:
            raise ForecastError(f"<{name}> is missing") from None
        except TextError as error:
            raise ForecastError(f"<{name}>: {error}") from None
        return ForecastHeader(
            texts.get("modelName") or default_model,
            self._region_label,
            Window(start, end),
            *self._cell_deg,
            self.listing.bins(0.0, width, last_open),
            texts.get("version", ""),
            texts.get("author", ""),
            issued_at,
        )

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        parent = self._open[-1] if self._open else None
        self._open.append(name)
        self._without_tag = 0
        self._characters.clear()
        try:
            if name == "bin" and parent == "cell":
                self._magnitude = number(attributes["m"])
                self._masked_bins += "mask" in attributes and not _truth(attributes["mask"])
            else:
                self._start_other(name, parent, attributes)
        except KeyError as error:
            raise self._fault(f"<{name}> lacks the attribute {error}") from None
        except TextError as error:
            raise self._fault(f"in <{name}>, {error}") from None

    def _start_other(self, name: str, parent: str | None, attributes: dict[str, str]) -> None:
        if parent is None and name != "CSEPForecast":
            raise self._fault(f"this is not ForecastML: it starts with <{name[:40]}>")
        self._without_cell += 1
        if self._without_cell > MAX_TAGS_WITHOUT_CELL:
            raise self._fault(f"over {MAX_TAGS_WITHOUT_CELL:,} elements follow with no <cell>")
        if name == "cell" and self._layer and self._cell is None:
            position = number(attributes["lon"]), number(attributes["lat"])
            tested = _truth(attributes.get("mask", "1"))
            self._cell = ListedCell(self._parser.CurrentLineNumber, *position, *self._layer, tested)
            self._rates, self._masked_bins, self._without_cell = {}, 0, 0
        elif name == "depthLayer" and self._layer is None:
            self._layer = number(attributes["min"]), number(attributes["max"])
        elif name == "defaultCellDimension":
            self._cell_deg = number(attributes["lonRange"]), number(attributes["latRange"])
        elif name in ("bin", "cell", "depthLayer") or parent == "bin":
            raise self._fault(f"<{name[:40]}> does not belong in <{str(parent)[:40]}>")
        elif len(self._open) > MAX_DEPTH:
            raise self._fault(f"elements nest more than {MAX_DEPTH} deep")

    def _end(self, _: str) -> None:
        name = self._open.pop()
        if name == "bin" and self._cell:
            text, line = "".join(self._characters), self._parser.CurrentLineNumber
            add_rate(self._rates, self._magnitude, text, self._cell, line)
        elif name == "cell" and self._cell:
            if 0 < self._masked_bins < len(self._rates):
                raise self._fault("only some of the cell's bins are masked; mask all or none")
            tested = self._cell.tested and not self._masked_bins
            self.listing.add(self._cell._replace(tested=tested), self._rates)
            self._cell = None
        elif name == "depthLayer":
            self._layer = None
        elif name in HEADER_TEXTS and len(self._open) <= 2:
            if name in self._texts:
                raise self._fault(f"<{name}> is repeated; a file holds one forecast")
            self._texts[name] = short_name("".join(self._characters))

    def _comment(self, text: str) -> None:
        if match := REGION_COMMENT.fullmatch(text):
            self._region_label = match[1]

    def _refuse_doctype(self, *_: object) -> None:
        raise self._fault("ForecastML has no DOCTYPE; remove it")

    def _fault(self, message: str) -> ForecastError:
        return ForecastError(f"line {self._parser.CurrentLineNumber}: {message}")


def _truth(text: str) -> bool:
    word = text.strip().lower()
    if word not in ("0", "1", "0.0", "1.0", "false", "true"):
        raise TextError(f"{word[:40]!r} is neither 0 nor 1")
    return word in ("1", "1.0", "true")
