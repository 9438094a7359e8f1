"""What a reader must know about the catalog before trusting a statistic or a chart."""

from typing import NamedTuple

import numpy as np

from jmafeed.domain.agencies import JMA
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.seismicity.b_value import BPositive, BValue
from jmafeed.seismicity.magnitudes import TOLERANCE
from jmafeed.seismicity.period import Period


class Caveat(NamedTuple):
    """`advice` says what to run instead. It is for the user, and stays out of a chart."""

    en: str
    ja: str
    advice: str = ""

    @property
    def with_advice(self) -> str:
        return f"{self.en.removesuffix('.')}: {self.advice}." if self.advice else self.en


SYNTHETIC = Caveat(
    "This is the demo's synthetic data: no such earthquakes occurred.",
    "デモ用の架空のデータです。実際の地震ではありません。",
)
SCATTERED_AFTERSHOCKS = Caveat(
    "Many earthquakes in the Omori fit are far from the mainshock.",
    "本震から遠い地震が大森公式の計算に多く含まれています。",
    "select its aftershock zone",
)
MISSED_AFTERSHOCKS = Caveat(
    "Small early aftershocks are missing, which inflates c and biases p.",
    "本震直後の小さな余震に検知漏れがあり、c は過大で p にも偏りがあります。",
    "raise --minmagnitude, or give --mainshock and a later --starttime",
)


def coverage_caveats(period: Period, min_magnitude: float | None, agency: str) -> list[Caveat]:
    """Where the `agency`'s catalog lists less than the selection asks for."""
    # Between JMA's bulletins, its telegrams list what was felt. Another agency has none.
    held, held_ja = "only felt earthquakes", "有感地震のみを含みます"
    if agency != JMA:
        held, held_ja = "only a selection of earthquakes", "一部の地震のみを含みます"
    if not period.covered:
        return [
            Caveat(
                f"No bulletin covers this period: it holds {held}.",
                f"この期間を網羅する震源カタログがなく、{held_ja}。",
            )
        ]
    found = []
    if period.uncovered:
        days = f"{period.uncovered_days:,.{1 if period.uncovered_days >= 1 else 3}f}"
        found.append(
            Caveat(
                f"{days} days are uncovered by any bulletin and hold {held}.",
                f"{days} 日間は震源カタログがなく、{held_ja}。",
            )
        )
    floors = [b.min_magnitude for b in period.cut if b.min_magnitude is not None]
    if floors and (min_magnitude is None or min_magnitude < max(floors) - TOLERANCE):
        found.append(
            Caveat(
                f"A bulletin of this period lists only M ≥ {max(floors):g}.",
                f"M{max(floors):g} 以上のみを収録した震源カタログを含みます。",
            )
        )
    if depths := [b.max_depth_km for b in period.cut if b.max_depth_km is not None]:
        found.append(
            Caveat(
                f"A bulletin of this period lists only depths to {min(depths):g} km.",
                f"深さ {min(depths):g} km までのみを収録した震源カタログを含みます。",
            )
        )
    for south, north, west, east in {b.area for b in period.cut if b.area is not None}:
        area = f"{south:g}–{north:g}°N, {west:g}–{east:g}°E"
        found.append(
            Caveat(
                f"A bulletin of this period lists only {area}.",
                f"{area} のみを収録した震源カタログを含みます。",
            )
        )
    return found


def unknown_magnitudes(hypocentres: Hypocentres) -> list[Caveat]:
    if count := int(np.isnan(hypocentres.magnitude).sum()):
        return [
            Caveat(
                f"Left out for an unknown magnitude: {count:,}.",
                f"マグニチュード不明の {count:,} 個を除きます。",
            )
        ]
    return []


def unmeasured_great(count: int) -> list[Caveat]:
    if count == 0:
        return []
    return [
        Caveat(
            f"Stated by JMA only as over M8, and so counted as of unknown magnitude: {count}.",
            f"「M8 を超える巨大地震」{count} 個はマグニチュード不明として扱っています。",
        )
    ]


def unknown_depths(hypocentres: Hypocentres) -> list[Caveat]:
    if count := int(np.isnan(hypocentres.depth_km).sum()):
        return [
            Caveat(
                f"Left out for an unknown depth: {count:,}.", f"深さ不明の {count:,} 個を除きます。"
            )
        ]
    return []


def cut_completeness(min_magnitude: float | None, maximum_curvature: float) -> list[Caveat]:
    if min_magnitude is None or maximum_curvature > min_magnitude + 0.1 + TOLERANCE:
        return []
    return [
        Caveat(
            f"Completeness is estimated from M ≥ {min_magnitude:g} alone, so it may lie lower.",
            f"検知下限は M{min_magnitude:g} 以上のみからの推定で、過大な場合があります。",
        )
    ]


def low_cutoff(cutoff: float, maximum_curvature: float) -> list[Caveat]:
    # In a complete sample, chance alone often makes the second or third bin the fullest.
    if cutoff >= maximum_curvature - 0.2 - TOLERANCE:
        return []
    return [
        Caveat(
            f"The cut-off M{cutoff:g} is below the fullest bin, M{maximum_curvature:g}: "
            "the catalog is incomplete there, so b is too low.",
            f"下限 M{cutoff:g} は度数が最大の M{maximum_curvature:g} より小さく、"
            "検知漏れのため b 値は過小です。",
        )
    ]


def disagreeing_b(classic: BValue, positive: BPositive) -> list[Caveat]:
    if not positive.disagrees_with(classic):
        return []
    english = f"The b-value, {classic.b:.2f}, disagrees with b-positive, {positive.b:.2f}"
    japanese = f"b 値 {classic.b:.2f} と b-positive {positive.b:.2f} が一致しません。"
    if positive.b < classic.b:
        return [
            Caveat(
                f"{english}, so the magnitudes may not follow one Gutenberg-Richter law.",
                f"{japanese}規模の分布が単一の G-R 則に従っていない可能性があります。",
                "select a smaller area or period, or raise --minmagnitude",
            )
        ]
    return [
        Caveat(
            f"{english}. The catalog is probably incomplete at times, as after a large "
            "earthquake, which makes the b-value too low.",
            f"{japanese}大地震の直後などの検知漏れにより、b 値が過小になっている可能性があります。",
            "use b-positive, raise --minmagnitude, or give a later --starttime",
        )
    ]
