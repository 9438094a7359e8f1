"""The page that a chart is drawn on: its title, subtitle and footnotes."""

import logging
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib.axes import Axes

from jmafeed.charts.canvas.figure import ChartFigure
from jmafeed.charts.canvas.wording import Wording
from jmafeed.charts.options import ChartOptions
from jmafeed.seismicity.caveats import SYNTHETIC, Caveat
from jmafeed.seismicity.errors import NoEstimateError

logger = logging.getLogger(__name__)

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
SKY, PINK = "#56B4E9", "#CC79A7"
INK, GREY, PALE = "#222222", "#666666", "#E4E4E4"

STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.edgecolor": INK,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "grid.color": PALE,
    "grid.linewidth": 0.6,
    "legend.fontsize": 8,
    "legend.title_fontsize": 8.5,
    "legend.frameon": False,
    "savefig.dpi": 150,
    # With a fixed salt, the same chart is the same SVG file.
    "svg.hashsalt": "jmafeed",
}
_MARGIN_IN = 0.15
_LINE_IN = 0.17


class Sheet:
    def __init__(
        self, options: ChartOptions, say: Wording, title: str, style: dict[Any, Any]
    ) -> None:
        self.options = options
        self.say = say
        self.title = title
        self.subtitle = ""
        self.figure = ChartFigure(style, figsize=(9, 4.2))
        self._notes: list[str] = []
        self._credits: list[str] = []
        self._placed: list[tuple[Axes, tuple[float, float, float, float]]] = []

    def resize(self, width_in: float, height_in: float) -> None:
        """Set the room for the panels. Headings and notes are added to it."""
        self.figure.set_size_inches(width_in, height_in)

    def panel(self) -> Axes:
        return self.figure.add_subplot()

    def place(self, left_in: float, top_in: float, width_in: float, height_in: float) -> Axes:
        """A panel at a fixed place, measured from the top left of the room for panels."""
        axes = self.figure.add_axes((0, 0, 1, 1))
        self._placed.append((axes, (left_in, top_in, width_in, height_in)))
        return axes

    def note(self, english: str, japanese: str) -> None:
        if (text := self.say(english, japanese)) not in self._notes:
            self._notes.append(text)

    def caveats(self, caveats: Iterable[Caveat]) -> None:
        for caveat in caveats:
            self.note(caveat.en, caveat.ja)
            if caveat.advice:
                logger.warning("%s", caveat.with_advice)

    def credit(self, text: str) -> None:
        """Name a source of what is drawn, in the last line of the sheet."""
        if text not in self._credits:
            self._credits.append(text)

    @contextmanager
    def fitting(self) -> Iterator[None]:
        """Where no law fits, what was observed is still drawn, with the reason under it."""
        try:
            yield
        except NoEstimateError as error:
            logger.warning("drawn without a fit: %s", error)
            self.note(f"No fit: {error.reason}.", f"推定できません: {error.reason}.")

    def finish(self) -> ChartFigure:
        if self.options.synthetic:
            self.title = f"{self.say('SYNTHETIC', '架空データ')}: {self.title}"
            self.caveats([SYNTHETIC])
        if self._credits:
            self._notes.append("  ·  ".join(self._credits))
        figure = self.figure
        width, panels = map(float, figure.get_size_inches())
        room = width - 2 * _MARGIN_IN
        subtitle = list(_wrap(self.subtitle, int(room * 14.5)))
        notes = [line for note in self._notes for line in _wrap(note, int(room * 16.5))]
        top = _MARGIN_IN + 0.36 + _LINE_IN * len(subtitle)
        bottom = 0.05 + _LINE_IN * len(notes)
        height = top + panels + bottom
        figure.set_size_inches(width, height)
        for axes, (left, below, wide, high) in self._placed:
            foot = height - top - below - high
            axes.set_position((left / width, foot / height, wide / width, high / height))
        if not self._placed:
            rect = (_MARGIN_IN / width, bottom / height, room / width, panels / height)
            figure.set_layout_engine("constrained", rect=rect)

        def write(text: str, from_top_in: float, **style: Any) -> None:
            figure.text(_MARGIN_IN / width, 1 - from_top_in / height, text, **style)

        write(self.title, _MARGIN_IN + 0.17, size=13, weight="bold", color=INK)
        for index, line in enumerate(subtitle):
            write(line, _MARGIN_IN + 0.39 + _LINE_IN * index, color=INK)
        for index, line in enumerate(notes):
            write(line, top + panels + 0.12 + _LINE_IN * index, size=8, color=GREY)
        return figure


def _wrap(text: str, columns: int) -> Iterator[str]:
    """Unlike `textwrap`, this knows that Japanese is twice as wide and has no blanks."""
    line, width = "", 0.0
    for character in text:
        line += character
        width += _columns(character)
        if width > columns:
            gap = next((gap for gap in ("  ·", " ") if gap in line[-30:]), None)
            full, _, line = line.rpartition(gap) if gap else (line, "", "")
            yield full.strip()
            width = sum(map(_columns, line))
    if line:
        yield line.strip()


def _columns(character: str) -> float:
    """Its width, in small letters."""
    if unicodedata.east_asian_width(character) in "WF":
        return 1.9
    if character in " ,.:·()":
        return 0.7
    return 1.0 if character.islower() else 1.25
