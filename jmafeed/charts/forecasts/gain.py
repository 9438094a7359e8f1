"""Each model's information gain, round by round."""

import json
from collections import defaultdict
from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.ticker import MaxNLocator
from pydantic import AwareDatetime, BaseModel, ConfigDict, TypeAdapter, ValidationError

from jmafeed.charts.canvas.legend import side_legend
from jmafeed.charts.canvas.sheet import BLUE, GREEN, GREY, INK, ORANGE, PINK, SKY, VERMILION, Sheet
from jmafeed.charts.canvas.time_axis import days, label_time_axis
from jmafeed.charts.forecasts.forecast import note_research
from jmafeed.charts.options import ChartError
from jmafeed.files.text import TextError, decode

_COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PINK, SKY, INK)
_MARKERS = "os^Dv"
# With more rounds than this, intervals and lines merge into a wall.
_MAX_JOINED_ROUNDS = 60
# With more, a bar would be thinner than a pixel.
_MAX_BARS = 500


class _TTest(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    information_gain: float | None = None
    lower: float | None = None
    upper: float | None = None


class _Tests(BaseModel):
    T: _TTest = _TTest()


class RoundGain(BaseModel):
    """As much as this chart needs of one evaluation's JSON."""

    model: str
    against: str | None
    region: str
    start: AwareDatetime
    end: AwareDatetime
    observed: int
    tests: _Tests
    elapsed_share: float = 1
    covered_share: float = 1
    cell_deg: float | None = None
    layer_km: float | None = None


def read_scores(raw: bytes, name: str) -> list[RoundGain]:
    """The output of `jmafeed backtest --json`, or of `jmafeed evaluate --json`."""
    try:
        document = json.loads(decode(raw))
        rows = document.get("results", [document]) if isinstance(document, dict) else document
        return TypeAdapter(list[RoundGain]).validate_python(rows)
    except ValidationError as error:
        first = error.errors()[0]
        cause = f"{'.'.join(map(str, first['loc'][1:]))}: {first['msg']}"
    except (TextError, ValueError, RecursionError) as error:
        cause = str(error)
    raise ChartError(f"{name} is not the output of `jmafeed backtest --json` ({cause})")


def chart(sheet: Sheet, scores: Sequence[RoundGain]) -> None:
    say = sheet.say
    scores = sorted((each for each in scores if each.against), key=lambda each: each.start)
    series = _series(scores)
    if not series:
        raise ChartError("no round has a gain: it takes a model to compare with, and an earthquake")
    sheet.resize(10.5, 5.6)
    upper, lower = sheet.figure.subplots(2, sharex=True, height_ratios=(3, 1))
    rounds = {(each.start.timestamp(), each.end.timestamp()): each.observed for each in scores}
    start, end = days(np.array(list(rounds))).T
    joined = len(rounds) <= _MAX_JOINED_ROUNDS

    entries = []
    styles = zip(series.items(), cycle(_COLOURS), cycle(_MARKERS))
    for index, ((name, own), colour, marker) in enumerate(styles):
        first, last = days(np.array([(s.start.timestamp(), s.end.timestamp()) for s in own])).T
        # Side by side within the round, so that no interval hides another.
        time = first + (last - first) * (0.3 + 0.4 * (index + 0.5) / len(series))
        gain, low, high = np.array(
            [(t.information_gain, t.lower, t.upper) for t in (each.tests.T for each in own)],
            dtype=np.float64,
        ).T
        label = say.name(name, f"model {index + 1}")[:40].strip("_\\")
        width, size = (1, 5) if joined else (0, 2.5)
        entries += upper.plot(time, gain, c=colour, marker=marker, ms=size, lw=width, label=label)
        if joined:
            upper.vlines(time, low, high, color=colour, linewidth=0.8)
    upper.axhline(0, color=INK, linewidth=0.8)
    upper.set_ylabel(say("Information gain per earthquake (nats)", "地震1個あたりの情報利得 (nat)"))
    upper.grid(True)
    side_legend(upper, [(say("Model / reference", "モデル / 基準"), entries)])
    middle, observed = (start + end) / 2, np.array(list(rounds.values()))
    if len(rounds) <= _MAX_BARS:
        lower.bar(middle, observed, (end - start) * 0.9, color=GREY)
    else:
        lower.vlines(middle, 0, observed, color=GREY, linewidth=1)
        lower.set_ylim(bottom=0)
    lower.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    lower.set_ylabel(say("Earthquakes", "地震数"))
    label_time_axis(sheet, lower)

    regions = ", ".join(dict.fromkeys(say.name(each.region, "?")[:60] for each in scores))
    span = say.span(min(rounds)[0], max(rounds)[1])
    count = say(f"rounds: {len(rounds):,}", f"{len(rounds):,} ラウンド")
    sheet.subtitle = "  ·  ".join([regions, span, count])
    sheet.note(
        "Above zero, a model did better than its reference. A round with no earthquake, "
        "or with one where a rate was zero, has no gain.",
        "正の値は基準モデルより良いことを示します。"
        "地震のないラウンドや期待値ゼロの場所で地震が起きたラウンドには値がありません。",
    )
    if joined:
        sheet.note("Vertical lines are 95% intervals.", "縦線は 95% 信頼区間です。")
    if partial := {s.start for s in scores if min(s.elapsed_share, s.covered_share) < 1}:
        sheet.note(
            f"Rounds still running, or not wholly covered by a bulletin: {len(partial):,}.",
            f"進行中または震源カタログが揃っていないラウンド: {len(partial):,}",
        )
    note_research(sheet)


def _series(scores: Sequence[RoundGain]) -> dict[str, list[RoundGain]]:
    """The rounds of each model that has a gain in any. A sweep's grids count as models."""
    swept = len({(each.cell_deg, each.layer_km) for each in scores}) > 1
    series = defaultdict(list)
    for each in scores:
        grid = f" {each.cell_deg}°×{each.layer_km} km" if swept else ""
        series[f"{each.model}{grid} / {each.against}"].append(each)
    return {
        name: own
        for name, own in series.items()
        if any(each.tests.T.information_gain is not None for each in own)
    }
