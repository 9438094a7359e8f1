"""The demo's synthetic telegrams, and its main shock's focal mechanism."""

import itertools
import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from jmafeed.demo.history import Shock, near
from jmafeed.demo.shaking import observed, on_bedrock, predicted
from jmafeed.domain.vocabulary import JST
from jmafeed.synthetic import telegram

_FELT_DAYS = 14
_AFTERSHOCK_PAUSE_S = 10
MECHANISM_FILE = "synthetic-mechanism.csv"


class Issue(NamedTuple):
    """One telegram, and when it is sent."""

    time: datetime
    raw: bytes


def felt_reports(shocks: list[Shock]) -> Iterator[Issue]:
    """Reports of the history's last felt earthquakes, which the catalog links to its lines."""
    for shock in shocks:
        recent = shocks[-1].time - shock.time < timedelta(days=_FELT_DAYS)
        if recent and shock.magnitude >= 3 and (areas := observed(shock)):
            yield _issue("VXSE53", shock, 240, areas=areas)


def look_alikes(now: datetime) -> Iterator[Issue]:
    """What must not be taken for a located earthquake: a drill, a false alarm, a placeholder."""
    drill = Shock(now - timedelta(seconds=280), 33.0, 135.5, 10, 8.4, "Nankai drill")
    yield _issue("VXSE53", drill, 100, status="drill", max_intensity="7")
    false_alarm = Shock(now - timedelta(seconds=170), 43.2, 145.6, 10, 5.2, "off Nemuro")
    yield _issue("VXSE45", false_alarm, 5)
    yield _issue("VXSE45", false_alarm, 15, info_type="cancellation")
    unlocated = Shock(now - timedelta(seconds=90), 29.4, 129.5, 10, 1.0, "Tokara")
    yield _issue("VXSE45", unlocated, 5, placeholder=True, final=True)


def main_shock(start: datetime) -> Shock:
    return Shock(start.replace(microsecond=0), 35.62, 140.08, 42, 6.8, "Chiba")


def mechanism(shock: Shock) -> bytes:
    """A table with a thrust for `shock`. It is not JMA's, so it replaces and covers nothing."""
    return (
        "time,latitude,longitude,depth,mag,region,agency,strike,dip,rake\n"
        f"{shock.time.isoformat()},{shock.latitude},{shock.longitude},{shock.depth_km},"
        f"{shock.magnitude},{shock.region_name},SYNTHETIC,200,30,105\n"
    ).encode()


def reports(shock: Shock) -> Iterator[Issue]:
    """The main shock's reports, far quicker than JMA's own."""
    for serial, magnitude in enumerate((5.6, 6.1, 6.4, 6.6, 6.7), 1):
        so_far = shock._replace(magnitude=magnitude)
        bedrock = on_bedrock(so_far)[: 6 * serial]
        areas = predicted(so_far)
        yield _issue("VXSE45", so_far, serial, serial=serial, final=serial == 5, areas=areas)
        yield _issue("VXSE47", so_far, serial, serial=serial, final=serial == 5, stations=bedrock)
    yield _issue("VXSE51", shock, 6, areas=observed(shock))
    yield _issue("VXSE52", shock._replace(magnitude=6.7), 7)
    yield _issue("VXSE53", shock._replace(magnitude=6.7), 8, areas=observed(shock))
    yield _issue("VXSE61", shock, 9)


def aftershocks(shock: Shock) -> Iterator[Issue]:
    """Their reports, without end."""
    delay_s = 10.0
    for number in itertools.count(1):
        delay_s += _AFTERSHOCK_PAUSE_S * number**0.5
        after = near(shock, delay_s / 86400, 0.06, random.Random(number))
        after = after._replace(magnitude=min(after.magnitude + 1.4, 5.8))
        yield _issue("VXSE53", after, 2, areas=observed(after))


def _issue(type: str, shock: Shock, delay_s: int, **content: Any) -> Issue:
    issued_at = shock.time + timedelta(seconds=delay_s)
    raw = telegram(
        type,
        f"{shock.time.astimezone(JST):%Y%m%d%H%M%S}",
        issued_at=issued_at,
        latitude=shock.latitude,
        longitude=shock.longitude,
        depth_km=shock.depth_km,
        magnitude=shock.magnitude,
        region_name=shock.region_name,
        **content,
    )
    return Issue(issued_at, raw)
