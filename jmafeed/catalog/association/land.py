"""Roughly where Japan's prefectures and islands lie, which is where its stations stand.

The circles are good to about 30 km. They are enough to tell how far offshore an epicentre is, and
whether it can have shaken an area, with no table to import.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from jmafeed.domain.vocabulary import KM_PER_DEGREE


class Circle(NamedTuple):
    latitude: float
    longitude: float
    radius_km: float


# By the two-digit code of the prefecture. Hokkaido and Okinawa are wholly in the next table.
_PREFECTURES = {
    "02": [(40.8, 140.9, 80)],  # Aomori
    "03": [(39.9, 141.4, 60), (39.25, 141.35, 55)],  # Iwate
    "04": [(38.45, 141.0, 70)],  # Miyagi
    "05": [(40.0, 140.35, 55), (39.35, 140.35, 45)],  # Akita
    "06": [(38.4, 140.1, 70)],  # Yamagata
    "07": [(37.4, 140.55, 60), (37.35, 139.7, 45)],  # Fukushima
    "08": [(36.55, 140.45, 40), (36.05, 140.3, 50)],  # Ibaraki
    "09": [(36.65, 139.8, 50)],  # Tochigi
    "10": [(36.5, 139.0, 55)],  # Gunma
    "11": [(36.0, 139.4, 45)],  # Saitama
    "12": [(35.5, 140.2, 65)],  # Chiba
    "13": [(35.7, 139.5, 35)],  # Tokyo
    "14": [(35.4, 139.35, 35)],  # Kanagawa
    "15": [(37.9, 139.25, 60), (37.2, 138.5, 60)],  # Niigata
    "16": [(36.65, 137.2, 40)],  # Toyama
    "17": [(37.25, 136.95, 45), (36.5, 136.6, 40)],  # Ishikawa
    "18": [(36.0, 136.3, 35), (35.55, 135.8, 30)],  # Fukui
    "19": [(35.6, 138.6, 45)],  # Yamanashi
    "20": [(36.5, 138.2, 55), (35.7, 137.9, 55)],  # Nagano
    "21": [(36.1, 137.2, 45), (35.55, 136.95, 55)],  # Gifu
    "22": [(35.05, 138.7, 50), (34.9, 137.95, 45)],  # Shizuoka
    "23": [(35.0, 137.2, 50)],  # Aichi
    "24": [(34.75, 136.5, 50), (34.05, 136.2, 40)],  # Mie
    "25": [(35.2, 136.1, 40)],  # Shiga
    "26": [(35.25, 135.45, 65)],  # Kyoto
    "27": [(34.65, 135.5, 40)],  # Osaka
    "28": [(35.0, 134.85, 75)],  # Hyogo
    "29": [(34.35, 135.85, 45)],  # Nara
    "30": [(33.9, 135.45, 55)],  # Wakayama
    "31": [(35.4, 133.85, 55)],  # Tottori
    "32": [(35.3, 132.85, 45), (34.75, 132.05, 45)],  # Shimane
    "33": [(34.9, 133.85, 55)],  # Okayama
    "34": [(34.55, 132.75, 65)],  # Hiroshima
    "35": [(34.2, 131.55, 70)],  # Yamaguchi
    "36": [(33.95, 134.25, 50)],  # Tokushima
    "37": [(34.25, 134.0, 40)],  # Kagawa
    "38": [(33.9, 133.1, 45), (33.35, 132.55, 45)],  # Ehime
    "39": [(33.55, 133.7, 55), (33.05, 132.95, 40)],  # Kochi
    "40": [(33.5, 130.65, 55)],  # Fukuoka
    "41": [(33.3, 130.1, 35)],  # Saga
    "42": [(33.0, 129.85, 55)],  # Nagasaki
    "43": [(32.6, 130.7, 65)],  # Kumamoto
    "44": [(33.2, 131.45, 60)],  # Oita
    "45": [(32.45, 131.4, 45), (31.8, 131.2, 45)],  # Miyazaki
    "46": [(31.6, 130.6, 65)],  # Kagoshima
}
# By the code of JMA's area, or by its first two digits, which make a subprefecture or two.
_AREAS = {
    "10": [(43.2, 141.45, 50)],  # Ishikari
    "105": [(42.3, 140.3, 30)],  # northern Oshima
    "106": [(41.9, 140.75, 40)],  # eastern Oshima
    "107": [(41.55, 140.25, 25)],  # western Oshima
    "11": [(42.9, 140.65, 55), (42.1, 139.9, 50)],  # Shiribeshi; Hiyama and Okushiri
    "12": [(43.45, 141.95, 60), (43.4, 142.55, 55), (44.3, 142.4, 60)],  # Sorachi; Kamikawa
    "13": [(44.3, 141.75, 65), (45.1, 141.85, 75)],  # Rumoi; Soya
    "14": [(43.85, 144.15, 70), (44.25, 143.25, 50)],  # Okhotsk
    "145": [(42.55, 140.85, 30)],  # western Iburi
    "146": [(42.6, 141.6, 55)],  # central and eastern Iburi
    "15": [(42.4, 142.65, 65), (42.9, 143.3, 70)],  # Hidaka; Tokachi
    "16": [(43.2, 144.4, 60), (43.5, 145.2, 60)],  # Kushiro; Nemuro
    "354": [(34.2, 139.15, 10)],  # Kozushima
    "355": [(34.75, 139.4, 10)],  # Izu Oshima
    "356": [(34.4, 139.25, 15)],  # Niijima
    "357": [(34.0, 139.55, 15)],  # Miyakejima
    "358": [(33.1, 139.8, 10), (32.45, 139.75, 5)],  # Hachijojima; Aogashima
    "359": [(26.9, 142.2, 30)],  # Ogasawara
    "375": [(38.05, 138.4, 30)],  # Sado
    "575": [(36.15, 133.15, 20)],  # Oki
    "735": [(34.4, 129.35, 35)],  # Tsushima
    "736": [(33.8, 129.7, 10)],  # Iki
    "737": [(32.9, 128.95, 45)],  # Goto
    "774": [(29.8, 129.8, 30), (29.25, 129.35, 35)],  # Tokara
    "775": [(31.75, 129.8, 20)],  # Koshiki
    "776": [(30.6, 131.0, 30), (30.8, 130.2, 30)],  # Tanegashima; Mishima
    "777": [(30.35, 130.45, 30)],  # Yakushima
    "778": [(28.3, 129.55, 45)],  # northern Amami
    "779": [(27.45, 128.7, 55)],  # southern Amami
    "800": [(26.65, 127.85, 60)],  # northern Okinawa Island
    "801": [(26.25, 127.65, 35)],  # central and southern Okinawa Island
    "802": [(26.35, 126.8, 10)],  # Kumejima
    "803": [(25.9, 131.25, 10)],  # Daito
    "804": [(24.75, 125.05, 40)],  # Miyako
    "805": [(24.45, 124.2, 20)],  # Ishigaki
    "806": [(24.45, 123.0, 10)],  # Yonaguni
    "807": [(24.25, 123.85, 25)],  # Iriomote
}
_LAND = [Circle(*each) for table in (_PREFECTURES, _AREAS) for c in table.values() for each in c]


def circles_of(prefecture_code: str | None, area_code: str) -> list[Circle]:
    """Where one of JMA's areas lies. Nothing if its codes are unknown."""
    found = (
        _AREAS.get(area_code)
        or _PREFECTURES.get(prefecture_code or "")
        or _AREAS.get(area_code[:2], [])
    )
    return [Circle(*each) for each in found]


def distance_km(
    latitude: float, longitude: float, to_latitude: float, to_longitude: float
) -> float:
    """The distance on a plane, which is near enough wherever it is small enough to matter."""
    east = (abs(longitude - to_longitude) + 180) % 360 - 180
    east *= math.cos(math.radians((latitude + to_latitude) / 2))
    return KM_PER_DEGREE * math.hypot(latitude - to_latitude, east)


def outside_km(latitude: float, longitude: float, circles: Iterable[Circle]) -> float:
    """How far a point lies outside the nearest of the circles."""
    gaps = (
        distance_km(latitude, longitude, c.latitude, c.longitude) - c.radius_km for c in circles
    )
    return max(0.0, min(gaps))


def offshore_km(latitude: float, longitude: float) -> float:
    """How far an epicentre lies from Japan's stations."""
    return _offshore_km(round(latitude, 1), round(longitude, 1))


@lru_cache(maxsize=4096)
def _offshore_km(latitude: float, longitude: float) -> float:
    return outside_km(latitude, longitude, _LAND)
