"""What a reader must know about the catalog before trusting a statistic or a chart."""

from typing import NamedTuple

import numpy as np

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.seismicity.magnitudes import TOLERANCE
from jmafeed.seismicity.period import Period


class Caveat(NamedTuple):
    en: str
    ja: str


SYNTHETIC = Caveat(
    "This is the demo's synthetic data: no such earthquakes occurred.",
    "デモ用の架空のデータです。実際の地震ではありません。",
)
SCATTERED_AFTERSHOCKS = Caveat(
    "Many earthquakes in the Omori fit are far from the mainshock: select its aftershock zone.",
    "本震から遠い地震が大森公式の計算に多く含まれています。余震域を選択してください。",
)
MISSED_AFTERSHOCKS = Caveat(
    "Small early aftershocks are missing, which inflates c and biases p: "
    "raise --minmagnitude, or give --mainshock and a later --starttime.",
    "本震直後の小さな余震に検知漏れがあり、c は過大で p にも偏りがあります。"
    "--minmagnitude を上げるか、--mainshock を指定して --starttime を遅らせてください。",
)


def coverage_caveats(period: Period, min_magnitude: float | None) -> list[Caveat]:
    """Where the catalog lists less than the selection asks for."""
    if not period.covered:
        return [
            Caveat(
                "No bulletin covers this period: it holds only felt earthquakes.",
                "この期間を網羅する震源カタログがなく、有感地震のみを含みます。",
            )
        ]
    found = []
    if period.uncovered:
        days = f"{period.uncovered_days:,.{1 if period.uncovered_days >= 1 else 3}f}"
        found.append(
            Caveat(
                f"{days} days are uncovered by any bulletin and hold only felt earthquakes.",
                f"{days} 日間は震源カタログがなく、有感地震のみを含みます。",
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
